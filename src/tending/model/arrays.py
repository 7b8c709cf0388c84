"""The array types of the library, and how they are kept small and read-only."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
IntArray: TypeAlias = NDArray[np.int64]
TimeArray: TypeAlias = NDArray[Any]
"""Times in the user's unit: int64 when every input is whole, else float64."""
Time: TypeAlias = int | float

_Scalar = TypeVar("_Scalar", bound=np.generic)


def read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A view of `array` that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


def compact(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Just the one stored value of an array made by broadcasting; any other array as it is."""
    return array[:1] if array.strides == (0,) else array


def exact_sum(values: IntArray) -> int:
    """The sum of up to 2**31 non-negative values, even where it does not fit in int64."""
    if int(values.max(initial=0)) * len(values) < 2**63:
        return int(values.sum())
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())
