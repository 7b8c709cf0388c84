"""Random integers that are the same on any machine for the same seed.

NumPy's generators may change between versions, so all of these come from `random.Random`.
"""

import math
import random
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray

_Value = TypeVar("_Value")


def below(rng: random.Random, limit: int) -> int:
    """A number in range(limit). Unlike `rng.randrange`, it is the same in every Python version."""
    return int(rng.random() * limit)


def one_of(rng: random.Random, values: Sequence[_Value]) -> _Value:
    """One of these values. Unlike `rng.choice`, it is the same in every Python version."""
    return values[below(rng, len(values))]


def random_integers(rng: random.Random, count: int, dtype: str) -> NDArray[Any]:
    """`count` integers from the whole range of a type such as "<u2"."""
    return np.frombuffer(rng.randbytes(count * np.dtype(dtype).itemsize), dtype)


def integers_below(rng: random.Random, limit: int, *shape: int) -> IntArray:
    """An array of numbers in range(limit), for a limit of up to 2**32."""
    words = random_integers(rng, math.prod(shape), "<u4")
    return (words.astype(np.int64) % limit).reshape(shape)
