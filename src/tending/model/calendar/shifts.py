"""The weekly hours of a server or a machine."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import count, groupby
from typing import Any, Self

from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import DAY
from tending.model.calendar.shift_text import DAY_MINUTES, read_week, span_text
from tending.model.calendar.spans import merged
from tending.model.calendar.words import WEEKDAYS
from tending.model.errors import TendingError

MOST_WEEKS = 200 * 52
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
            if hours:
                groups.append(" ".join(["-".join([first, *others[-1:]]), *spans]))
        return "; ".join(groups)

    @property
    def working_share(self) -> Fraction:
        """The share of the week that the shifts cover."""
        spans = [
            (day * DAY_MINUTES + a, day * DAY_MINUTES + b)
            for day in range(7)
            for a, b in self.days[day]
        ]
        week = 7 * DAY_MINUTES
        # A shift that runs past the end of Sunday also covers the start of Monday.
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


class Rota:
    """The shifts of a cell in the pickles of earlier releases, which name this class."""
