"""The servers' weekly hours, and the breaks that they leave as the weeks go by."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import count, groupby
from typing import Any, Self

from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import DAY
from tending.model.calendar.shift_text import read_week, span_text
from tending.model.calendar.words import WEEKDAYS
from tending.model.errors import TendingError

_MINUTES = 24 * 60
_MOST_WEEKS = 200 * 52
TOO_LONG = "shifts: the plan lasts for more than 200 years. Check the unit and starts_at."


@dataclass(frozen=True)
class Shifts:
    """For each day from Monday, the minutes at which its shifts begin and end, in order."""

    days: tuple[tuple[tuple[int, int], ...], ...]

    @classmethod
    def read(cls, shifts: Any) -> Self:
        """From text, from a list of such texts, or from `{days: hours}`."""
        return cls(read_week(shifts))

    def __str__(self) -> str:
        groups = []
        for hours, run in groupby(range(7), key=self.days.__getitem__):
            first, *others = (WEEKDAYS[day][:3] for day in run)
            spans = map(span_text, hours)
            groups += [" ".join(["-".join([first, *others[-1:]]), *spans])] * bool(hours)
        return "; ".join(groups)

    @property
    def duty(self) -> Fraction:
        """The share of the week in which the servers work."""
        spans = [
            (day * _MINUTES + a, day * _MINUTES + b) for day in range(7) for a, b in self.days[day]
        ]
        week = 7 * _MINUTES
        both = merged([*spans, *((a - week, b - week) for a, b in spans)])
        return Fraction(sum(max(min(b, week) - max(a, 0), 0) for a, b in both), week)

    def hours(self, clock: Clock) -> Iterator[tuple[Fraction, Fraction]]:
        """The start and end of every shift in order of start, from the day before time 0 on."""
        assert clock.origin is not None
        for number in count(-1):
            try:
                day = datetime.combine(clock.origin + number * DAY, time(), clock.origin.tzinfo)
                for span in self.days[day.weekday()]:
                    begin, end = (clock.time(day + timedelta(minutes=edge)) for edge in span)
                    yield begin, end
            except OverflowError:
                raise TendingError("shifts: the calendar ends too soon. Check starts_at.") from None


@dataclass(frozen=True)
class Rota:
    """Shifts in ticks.

    Attributes:
        breaks: The other breaks, which do not repeat.
    """

    shifts: Shifts
    clock: Clock
    tick: Fraction
    breaks: tuple[tuple[int, int], ...]

    @property
    def week(self) -> int:
        """The ticks of a week, rounded up."""
        return math.ceil(self.clock.duration(7 * DAY, "shifts") / self.tick)

    @property
    def reach(self) -> int:
        """The furthest time to which the shifts are ever written out."""
        return _MOST_WEEKS * self.week

    def breaks_before(self, until: int) -> tuple[tuple[int, int], ...]:
        """The other breaks, merged with those of the shifts that begin by a time or `reach`."""
        off, busy = list(self.breaks), Fraction(0)
        limit = min(until, self.reach) * self.tick
        for begin, end in self.shifts.hours(self.clock):
            if busy > limit:
                break
            if begin > busy:
                off.append((math.floor(busy / self.tick), math.ceil(begin / self.tick)))
            busy = max(busy, end)
        return merged(off)


def merged(spans: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """The spans in order, with those that touch or overlap joined."""
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(spans):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((begin, end))
    return tuple(joined)
