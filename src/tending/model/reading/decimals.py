"""Numbers of every type, read as the exact decimals that they print as."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.errors import TendingError
from tending.model.limits import MAX_DECIMALS, MAX_HORIZON
from tending.model.text import quoted

MILLION: int = 10**MAX_DECIMALS

Numbers: TypeAlias = Sequence[Any] | NDArray[Any]
Place: TypeAlias = Callable[[int], str]
"""Says where the value with a given index came from, for an error message."""


@dataclass(frozen=True)
class Decimals:
    """Values as `whole + millionths / MILLION`, rounded down where `inexact` is set.

    If all values are whole, `millionths` and `inexact` may hold one entry that stands for all.
    """

    whole: IntArray
    millionths: IntArray
    inexact: NDArray[np.bool_]
    source: Numbers
    place: Place

    def error(self, index: int, complaint: str) -> TendingError:
        """An error about one of the values."""
        return _error(self.source, self.place, index, complaint)


def read_decimals(values: Numbers, place: Place) -> Decimals:
    """Read finite numbers that are within the limit, and refuse anything else."""
    array = _as_numeric_array(values)
    if array is None:
        return _read_one_by_one(values, place)
    wide = array.astype(np.float64, copy=False) if array.dtype.kind == "f" else array
    if len(wide) and not -MAX_HORIZON < wide.min().item() <= wide.max().item() < MAX_HORIZON:
        for index in np.flatnonzero(~(np.abs(wide.astype(np.float64)) < MAX_HORIZON)).tolist():
            _check_number(values, place, index)
    if array.dtype.kind == "f":
        return Decimals(*_split_floats(array), values, place)
    return Decimals(array.astype(np.int64), np.zeros(1, np.int64), np.zeros(1, bool), values, place)


def as_fraction(value: Any) -> Fraction:
    """The exact value of a finite number, taking a float as the decimal that it prints as."""
    if isinstance(value, float | np.floating):
        return Fraction(str(value))
    return Fraction(int(value)) if isinstance(value, np.integer) else Fraction(value)


def noise(values: NDArray[Any]) -> NDArray[np.float64]:
    """How far each float may be from a decimal and still count as that decimal.

    Half a unit in the last place is what printing allows. Arithmetic adds a few units more, and a
    difference such as 100.3 - 100.2 inherits the error of its larger terms. The allowance for
    those stays well under a millionth, so it never hides a real seventh decimal.
    """
    size = np.abs(values.astype(np.float64))
    with np.errstate(over="ignore"):
        last_place = np.spacing(np.abs(values)).astype(np.float64)
    last_place = np.clip(np.nan_to_num(last_place, posinf=0), np.spacing(size), None)
    arithmetic = np.maximum(4 * last_place, np.clip(size * 1e-9, 1e-15, 2e-11))
    allowance: NDArray[np.float64] = np.maximum(last_place / 2, np.minimum(arithmetic, 4e-8))
    return allowance


def _as_numeric_array(values: Numbers) -> NDArray[Any] | None:
    """The values as one array of ints or floats, or None if that would lose or hide anything."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        return values if values.dtype.kind in "iuf" else None
    types = set(map(type, values))
    try:
        if types <= {int, np.int64}:
            return np.array(values, dtype=np.int64)
        if types <= {int, float, np.float64}:
            array = np.array(values, dtype=np.float64)
            return None if int in types and np.abs(array).max() >= 2**53 else array
    except OverflowError:
        return None
    if len(types) == 1 and issubclass(types.pop(), np.number):
        return _as_numeric_array(np.array(values))
    return None


def _split_floats(values: NDArray[Any]) -> tuple[IntArray, IntArray, NDArray[np.bool_]]:
    """Match each float with the shortest decimal that is within its noise."""
    wide = values.astype(np.float64, copy=False)
    whole = np.floor(wide).astype(np.int64)
    pending = np.flatnonzero(wide != whole)
    if not len(pending):
        return whole, np.zeros(1, np.int64), np.zeros(1, bool)
    rest, allowance = wide[pending] - whole[pending], noise(values[pending])
    millionths, inexact = np.zeros_like(whole), np.zeros(len(whole), bool)
    for decimals in range(MAX_DECIMALS + 1):
        digits = np.rint(rest * 10**decimals)
        missed = np.abs(rest - digits / 10**decimals) > allowance
        millionths[pending] = digits * 10 ** (MAX_DECIMALS - decimals)
        pending, rest, allowance = pending[missed], rest[missed], allowance[missed]
    millionths[pending] = np.floor(rest * MILLION)
    inexact[pending] = True
    carry = millionths == MILLION
    whole[carry] += 1
    millionths[carry] = 0
    return whole, millionths, inexact


def _read_one_by_one(values: Numbers, place: Place) -> Decimals:
    """The slow path, for Decimal, Fraction and mixed types. It also finds a value at fault."""
    whole, millionths = np.zeros((2, len(values)), np.int64)
    inexact = np.zeros(len(values), bool)
    floats: dict[type, list[int]] = {}
    for index, value in enumerate(values):
        _check_number(values, place, index)
        if isinstance(value, float | np.floating):
            floats.setdefault(type(value), []).append(index)
        elif isinstance(value, Decimal) and value and value.adjusted() < -MAX_DECIMALS:
            # The exact ratio of 1e-999999999 would take minutes to write down.
            whole[index], millionths[index] = divmod(-1 if value < 0 else 0, MILLION)
            inexact[index] = True
        else:
            exact = as_fraction(value)
            count, rest = divmod(exact.numerator * MILLION, exact.denominator)
            whole[index], millionths[index] = divmod(count, MILLION)
            inexact[index] = rest != 0
    for indices in floats.values():
        same_type = np.array([values[index] for index in indices])
        whole[indices], millionths[indices], inexact[indices] = _split_floats(same_type)
    return Decimals(whole, millionths, inexact, values, place)


def _check_number(values: Numbers, place: Place, index: int) -> None:
    value: Any = values[index]
    if isinstance(value, timedelta | np.timedelta64):
        complaint = "is not a plain number. Divide it by your unit, such as timedelta(minutes=1)."
        raise _error(values, place, index, complaint)
    if isinstance(value, bool) or not isinstance(value, Rational | float | np.floating | Decimal):
        raise _error(values, place, index, "is not a time. Give a plain number, such as 12.5.")
    size: Any = value.item() if isinstance(value, np.generic) else value
    if not (size.is_finite() if isinstance(size, Decimal) else abs(size) < float("inf")):
        raise _error(values, place, index, "is not a time. Give a finite number.")
    if not -MAX_HORIZON < size < MAX_HORIZON:
        complaint = f"is beyond the limit of {MAX_HORIZON:,}. Use a larger unit."
        raise _error(values, place, index, complaint)


def _error(values: Numbers, place: Place, index: int, complaint: str) -> TendingError:
    return TendingError(f"{place(index)}: {quoted(values[index])} {complaint}")
