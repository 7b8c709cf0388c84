"""Whole-number arithmetic on arrays that cannot overflow."""

from bisect import bisect_left
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from tending.model import IntArray

# An eighth of the range of int64, so that a formula may add up several guarded terms.
_SAFE = 2**60

_Whole = TypeVar("_Whole", int, IntArray)


def widened(values: IntArray, factor: int) -> IntArray:
    """The non-negative `values`, as Python ints if `factor` times one might not fit int64."""
    if values.size and int(values.max()) * factor >= _SAFE:
        return values.astype(object)
    return values


def plus(values: IntArray, amount: int) -> IntArray:
    """Each of the `values` with a non-negative `amount` of any size added."""
    return (values if amount < _SAFE else values.astype(object)) + amount


def total(values: IntArray) -> int:
    """The exact sum."""
    return int(_summable(values).sum())


def running_sums(values: IntArray) -> IntArray:
    """The exact sums of the first 0, 1, ..., n values."""
    values = _summable(values)
    sums = np.zeros(values.size + 1, dtype=values.dtype)
    np.cumsum(values, out=sums[1:])
    return sums


def smallest(values: IntArray, count: int) -> IntArray:
    """The `count` smallest values, rising."""
    if count < values.size:
        values = np.partition(values, count)[:count]
    return np.sort(values)


def largest(values: IntArray, count: int) -> IntArray:
    """The `count` largest values, falling."""
    return -smallest(-values, count)


def falling_order(values: IntArray) -> IntArray:
    """The indices of non-negative values, from the largest to the smallest."""
    if values.max(initial=0) < 2**16:  # NumPy sorts these by radix, several times faster.
        return np.argsort(values.astype(np.uint16), kind="stable")[::-1]
    return np.argsort(values)[::-1]


def ceil_div(dividend: _Whole, divisor: _Whole | int) -> _Whole:
    """The quotient, rounded up."""
    return -(-dividend // divisor)


def largest_quotient(dividends: IntArray, divisors: IntArray) -> int:
    """The largest of the quotients, rounded up."""
    return -int((-dividends // divisors).min())


def least_quotient(dividends: IntArray, divisors: IntArray) -> int:
    """The least of the quotients, rounded up."""
    return -int((-dividends // divisors).max())


def first_enough(low: int, suffices: Callable[[int], bool]) -> int:
    """`low` if that suffices, or else a later value that suffices while the one before it does not.

    If every value above one that suffices also suffices, this is the first from `low` on.
    """
    step = 1
    while not suffices(low + step - 1):
        low, step = low + step, 2 * step
    return low + bisect_left(range(step - 1), True, key=lambda more: suffices(low + more))


def _summable(values: IntArray) -> IntArray:
    return values if values.sum(dtype=np.float64) < _SAFE else values.astype(object)
