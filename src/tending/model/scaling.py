"""Whole numbers of ticks as times in the user's unit."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import Time, TimeArray, compact, read_only


def scaled(count: int, step: Fraction) -> Time:
    """`count * step`: an int if `step` is whole, else the nearest float."""
    product = count * step.numerator
    return product if step.denominator == 1 else product / step.denominator


def scaled_array(counts: NDArray[Any], step: Fraction) -> TimeArray:
    """`scaled` for each entry, as a read-only array."""
    stored = compact(counts)
    if step == 1 and stored.dtype == np.int64:
        return read_only(counts)
    largest = max(int(stored.max(initial=1)), -int(stored.min(initial=0))) * step.numerator
    if step.denominator == 1 and largest < 2**63:
        times = (stored * step.numerator).astype(np.int64, copy=False)
    elif max(largest, step.denominator) <= 2**53:
        # Both sides are exact as floats, so the division is the only rounding.
        times = (stored * step.numerator).astype(np.float64) / step.denominator
    else:
        times = np.array([scaled(count, step) for count in stored.tolist()], dtype=np.float64)
    return np.broadcast_to(times, counts.shape)
