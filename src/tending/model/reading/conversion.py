"""From the user's times to whole ticks. No other module rounds or rescales what the user gave."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time
from tending.model.errors import TendingError
from tending.model.limits import MAX_DECIMALS, MAX_HORIZON, MAX_TICKS
from tending.model.reading.dates import Role, Scale, as_numbers, in_decimals
from tending.model.reading.decimals import (
    MILLION,
    Decimals,
    Numbers,
    Place,
    as_fraction,
    noise,
    read_decimals,
)
from tending.model.scaling import scaled, scaled_array
from tending.model.text import format_time
from tending.model.ticks import Ticks

# A float start such as 4/3 is taken as that fraction if its denominator is at most this.
_SIMPLE_DENOMINATOR = 1000

_PLAIN = Scale()

FieldsAndGiven = tuple[dict[str, Any], dict[str, Any]]
"""Fields of `Ticks`, and arguments of `Instance` in a normal form that reads back equal."""


@dataclass(frozen=True)
class Multiples:
    """Exact times: `counts * step`. `place` says where each came from."""

    counts: IntArray
    step: Fraction
    place: Place

    def time(self, index: int) -> Time:
        """The time with this index, in the user's unit."""
        return scaled(int(self.counts[index]), self.step)


class Reading(NamedTuple):
    """An argument that has been checked, but cannot be put into ticks until the tick is known.

    Attributes:
        times: Its times, in one flat array.
        finish: Completes the reading. It takes those times in ticks, and the tick.
    """

    times: Multiples
    finish: Callable[[IntArray, Fraction], FieldsAndGiven]


def read_times(
    values: Numbers,
    place: Place,
    scale: Scale = _PLAIN,
    *,
    role: Role = "duration",
    round_down: bool = False,
    signed: bool = False,
) -> Multiples:
    """Read times exactly, or rounded up (or down) to multiples of the resolution."""
    resolution = scale.resolution
    try:
        decimals = read_decimals(values, place)
    except TendingError:  # Looking for dates first would cost every plain list a second pass.
        if (numbers := as_numbers(values, place, scale.clock, role)) is values:
            raise
        decimals = read_decimals(in_decimals(numbers, values, place, scale, round_down), place)
    if not signed and decimals.whole.min(initial=0) < 0:
        raise decimals.error(int(np.argmax(decimals.whole < 0)), "is negative. Give 0 or more.")
    if resolution is None and decimals.inexact.any():
        raise decimals.error(
            int(decimals.inexact.argmax()),
            "needs more than six decimals. Round it, or pass resolution= (0.01, say) to have "
            "all times rounded on the safe side.",
        )
    parts = _parts(decimals) if resolution is None else resolution.denominator
    size = np.abs(decimals.whole) if signed else decimals.whole
    if int(size.max(initial=0)) * parts > MAX_HORIZON:
        raise decimals.error(int(size.argmax()), _too_many_ticks(Fraction(1, parts)))
    # Rounding twice in one direction, to a grid and then to a coarser one, is rounding once.
    if resolution is None or round_down:
        rest = decimals.millionths // (MILLION // parts)
    else:
        rest = -(-(decimals.millionths + decimals.inexact) // (MILLION // parts))
    counts = decimals.whole * parts + rest if parts > 1 or rest.any() else decimals.whole
    if resolution is None:
        return Multiples(counts, Fraction(1, parts), place)
    step = resolution.numerator
    return Multiples(counts // step if round_down else -(-counts // step), resolution, place)


def read_resolution(resolution: object) -> Fraction | None:
    """The exact value of the `resolution` argument."""
    if resolution is None:
        return None
    decimals = read_decimals([resolution], lambda _: "resolution")
    step = int(decimals.whole[0]) + Fraction(int(decimals.millionths[0]), MILLION)
    if step <= 0 or decimals.inexact.any():
        raise decimals.error(0, "cannot be used. Give a positive number of up to six decimals.")
    if step.numerator > MAX_HORIZON:
        raise decimals.error(0, "has too many digits. Give a rounder number.")
    return step


def common_ticks(columns: Sequence[Multiples]) -> tuple[list[IntArray], Fraction]:
    """The largest tick that divides every time, and the columns counted in it."""
    divisors = [_gcd(column.counts) for column in columns]
    steps = [column.step * divisor for column, divisor in zip(columns, divisors, strict=True)]
    tick = Fraction(math.gcd(*(int(step * MILLION) for step in steps)) or MILLION, MILLION)
    for column in columns:
        largest = max(int(column.counts.max(initial=0)), -int(column.counts.min(initial=0)))
        if largest * column.step > MAX_TICKS * tick:
            place = column.place(int(np.abs(column.counts).argmax()))
            time = scaled(largest, column.step)
            raise TendingError(f"{place}: {format_time(time)} {_too_many_ticks(tick)}")
    in_ticks = []
    for column, divisor, step in zip(columns, divisors, steps, strict=True):
        is_ready = column.step == tick or not step  # A step of 0 means that all times are 0.
        in_ticks.append(column.counts if is_ready else column.counts // divisor * int(step / tick))
    return in_ticks, tick


def lossless_times(counts: IntArray, tick: Fraction) -> Numbers:
    """Ticks as values that `read_times` reads back exactly. A float keeps any 15 digits."""
    digits = next(power for power in range(MAX_DECIMALS + 1) if 10**power % tick.denominator == 0)
    if digits == 0 or int(np.abs(counts).max(initial=0)) * tick * 10**digits < 10**15:
        return scaled_array(counts, tick)
    return [count * tick for count in counts.tolist()]


def lossless_list(counts: IntArray, tick: Fraction) -> list[Any]:
    """`lossless_times` as plain Python values."""
    times = lossless_times(counts, tick)
    return times.tolist() if isinstance(times, np.ndarray) else list(times)


def check_horizon(ticks: Ticks) -> None:
    """Refuse an instance whose schedules could hold a time that overflows."""
    size = math.ceil(ticks.horizon * max(ticks.tick, Fraction(1)))
    if size > MAX_HORIZON:
        raise TendingError(
            f"The times add up to {size:,}, beyond the limit of {MAX_HORIZON:,}. "
            "Use a larger unit, with resolution= to round the times."
        )


def read_starts(values: Numbers, place: Place, tick: Fraction) -> tuple[NDArray[Any], int]:
    """A user's starts, exactly, as whole counts of `tick / division`; and that division.

    The division is the smallest that will do. The counts are Python ints if int64 is too small.
    """
    decimals = read_decimals(values, place)
    parts = math.lcm(_parts(decimals), tick.denominator)
    inexact_starts = {
        index: _exact_start(values[index]) for index in np.flatnonzero(decimals.inexact).tolist()
    }
    whole: NDArray[Any] = decimals.whole
    rest: NDArray[Any] = decimals.millionths // (MILLION // parts)
    finer = math.lcm(parts, *(start.denominator for start in inexact_starts.values()))
    if (int(np.abs(whole).max(initial=0)) + 1 + tick) * finer > MAX_HORIZON:
        whole, rest = whole.astype(object), rest.astype(object)
    counts = whole * finer + rest * (finer // parts)
    for index, start in inexact_starts.items():
        counts[index] = int(start * finer)
    per_tick = int(tick * finer)
    divisor = math.gcd(per_tick, _gcd(counts))
    counts, division = counts // divisor, per_tick // divisor
    if int(np.abs(counts).max(initial=0)) > MAX_HORIZON * division:
        raise decimals.error(int(np.abs(counts).argmax()), _too_many_ticks(tick, MAX_HORIZON))
    return counts, division


def _exact_start(value: Any) -> Fraction:
    """A start with more than six decimals. The floats 1/3 and 4/3 must stay exactly 1 apart."""
    exact = as_fraction(value)
    if isinstance(value, float | np.floating):
        simple = exact.limit_denominator(_SIMPLE_DENOMINATOR)
        if abs(simple - exact) <= float(noise(np.array([value]))[0]):
            return simple
    return exact


def _parts(decimals: Decimals) -> int:
    """Into how many parts the user's unit must be cut for every value to be whole."""
    return MILLION // math.gcd(MILLION, _gcd(decimals.millionths))


def _gcd(counts: NDArray[Any]) -> int:
    # The first few values nearly always settle it, which saves a slow pass over millions.
    head = math.gcd(*counts[:64].tolist())
    return head if head == 1 or len(counts) <= 64 else int(np.gcd.reduce(counts))


def _too_many_ticks(tick: Fraction, limit: int = MAX_TICKS) -> str:
    return (
        f"is beyond the limit of {limit:,} ticks of {format_time(scaled(1, tick))}. "
        "Pass resolution= to round all times to a coarser tick."
    )
