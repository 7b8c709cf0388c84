"""Dates and timedeltas among the times of an argument, as numbers."""

import math
from datetime import timedelta
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from tending.model.calendar.clock import Clock
from tending.model.calendar.date_texts import has_time_of_day, is_time_of_day, looks_like_moment
from tending.model.calendar.moments import DAY, shown
from tending.model.errors import TendingError, notify
from tending.model.reading.decimals import MILLION, Numbers, Place
from tending.model.text import format_time, with_unit
from tending.model.units import unit_of

Role: TypeAlias = Literal["duration", "opening", "deadline", "exact"]
"""What a time is for, which decides how a date is read.

- "duration": it may be a timedelta, but not a date.
- "opening": a date before time 0 becomes 0, as for a release.
- "deadline": a day with no time of day means the end of that day.
- "exact": a date is taken as it is.
"""


class Scale(NamedTuple):
    """The time scale of an instance: the step to which times are rounded, and the clock."""

    resolution: Fraction | None = None
    clock: Clock = Clock()

    @property
    def rounding_step(self) -> Fraction:
        """The step to which a time with no exact decimal is rounded, as 20 minutes in hours is."""
        return self.resolution or Fraction(1, 10_000 if unit_of(self.clock.unit) == "d" else 100)


def as_number(value: Any, place: str, clock: Clock, role: Role, after: Any = 0) -> Any:
    """A timedelta or a moment as an exact number, and anything else as it is."""
    if isinstance(value, timedelta | np.timedelta64):
        return clock.duration(value, place)
    is_moment = role != "duration" and (
        looks_like_moment(value) or (clock.origin and type(value) is str)
    )
    if not is_moment:
        return value
    time = clock.read(value, place, end_of_day=role == "deadline", after=after)
    return max(time, Fraction(0)) if role == "opening" else time


def as_span(first: Any, last: Any, place: str, clock: Clock) -> tuple[Any, Any]:
    """`as_number` for the start and the end of a time off. An end that is a day includes it."""
    start = as_number(first, place, clock, "exact")
    after = start if isinstance(start, int | float | Fraction) else 0
    end = as_number(last, place, clock, "deadline", after)
    if start is first or end is last or not looks_like_moment(last):
        return start, end
    begins = clock.moment(start)
    is_midnight = not (begins.hour or begins.minute)
    if start == end and is_midnight and has_time_of_day(str(last)):
        return start, clock.time(begins + DAY)  # Spreadsheets and pandas hold a day as its 00:00.
    if start == end and not has_time_of_day(str(last)):
        raise TendingError(f"{place}: {shown(last)} is before {shown(first)}. Give a later end.")
    if start == end:
        notify(f"{place}: this ends as it begins, at {clock.text(start)}, and has no effect.")
    elif isinstance(last, str) and is_time_of_day(last) and last[0] != "0" and last[-1].isdigit():
        # In "11:00 to 2:00", the end has no leading 0 and no am or pm, so it may mean 14:00.
        ends = clock.moment(end)
        afternoon = ends - DAY / 2
        if begins.hour <= 12 < afternoon.hour and begins.date() == afternoon.date():
            raise TendingError(
                f"{place}: the end {shown(last)} could be in the afternoon or on the next day. "
                f'Write {afternoon:%H:%M}, or "{ends:%Y-%m-%d %H:%M}".'
            )
    return start, end


def as_numbers(values: Numbers, place: Place, clock: Clock, role: Role) -> Numbers:
    """`as_number` for each value; the very same collection if none of them changes."""
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "iuf"):
        kinds = set(map(type, values))
        if not all(issubclass(kind, int | float | np.floating | Fraction) for kind in kinds):
            plain = [str(x) if isinstance(x, str) else x for x in values]  # not NumPy's str
            clock = clock.with_date_order_of(plain, place(0))
            numbers = [as_number(x, place(i), clock, role) for i, x in enumerate(plain)]
            if any(type(new) is not type(old) for new, old in zip(numbers, plain, strict=True)):
                return numbers
    return values


def in_decimals(
    numbers: Numbers, given: Numbers, place: Place, scale: Scale, round_down: Any
) -> Numbers:
    """The numbers, with any converted date or timedelta that has no exact decimal rounded.

    `given` has the values before they were converted. `round_down` is one flag for all numbers, or
    a flag for each. A notice tells of the first number that is rounded.
    """
    if numbers is given or scale.resolution:
        return numbers
    rounded, step = list(numbers), scale.rounding_step
    downward = np.broadcast_to(round_down, len(numbers))
    changed = [
        index
        for index, new in enumerate(numbers)
        if isinstance(new, Fraction) and new is not given[index] and MILLION % new.denominator
    ]
    for index in changed:
        to_whole = math.floor if downward[index] else math.ceil
        rounded[index] = to_whole(numbers[index] / step) * step
    if changed:
        first = changed[0]
        used = with_unit(format_time(float(rounded[first])), scale.clock.unit)
        notify(
            f"{place(first)}: {shown(given[first])} is taken as {used}, on the safe side, "
            "as no decimal is exact. A smaller unit needs no rounding."
        )
    return rounded
