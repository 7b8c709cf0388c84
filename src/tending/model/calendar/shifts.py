"""The servers' weekly hours, and the breaks that they leave as the weeks go by."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import count, groupby
from typing import Any, Self

from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import DAY, WEEKDAYS, name_in
from tending.model.errors import TendingError
from tending.model.text import quoted

_MINUTES = 24 * 60
_MOST_WEEKS = 200 * 52
TOO_LONG = "shifts: the plan lasts for more than 200 years. Check the unit and starts_at."

_WAY_OUT = 'Write days and hours as in "Mon-Fri 06:00-12:00 12:30-14:30; Sat 06:00-12:00".'
_HOUR = r"(\d\d?)(?:[:.](\d\d)(?::00)?)? ?(?:([ap])m)?"
_PART = re.compile(rf"[ ,:&]*(?:and )?(?:{_HOUR}-{_HOUR}|([a-z]+)(?:-([a-z]+))?)")
_SETS_OF_DAYS = {"daily": range(7), "weekdays": range(5), "weekends": range(5, 7)}


@dataclass(frozen=True)
class Shifts:
    """For each day from Monday, the minutes at which its shifts begin and end, in order."""

    days: tuple[tuple[tuple[int, int], ...], ...]

    @classmethod
    def read(cls, shifts: Any) -> Self:
        """From text, from a list of such texts, or from `{days: hours}`."""
        if isinstance(shifts, Mapping):
            shifts = [f"{days} {hours}" for days, hours in shifts.items()]
        texts = list(shifts) if isinstance(shifts, list | tuple) else [shifts]
        if not all(isinstance(text, str) for text in texts):
            raise TendingError(f"shifts: {quoted(shifts)} is not text. {_WAY_OUT}")
        days: list[list[tuple[int, int]]] = [[] for _ in WEEKDAYS]
        for group in filter(str.strip, re.split(r"[;\n]", ";".join(texts))):
            for day, hours in _read_group(group.strip()):
                days[day].append(hours)
        if not any(days):
            raise TendingError(f"shifts: no hours are given. {_WAY_OUT}")
        return cls(tuple(tuple(sorted(set(hours))) for hours in days))

    def __str__(self) -> str:
        groups = []
        for hours, run in groupby(range(7), key=self.days.__getitem__):
            first, *others = (WEEKDAYS[day][:3] for day in run)
            spans = ("-".join(map(_hour_text, span)) for span in hours)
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


def _read_group(group: str) -> Iterator[tuple[int, tuple[int, int]]]:
    """Each day and span of some days followed by their hours. Hours alone are for every day."""
    text = re.sub(r" ?(?:[-\u2013\u2014]|\bto\b) ?", "-", " ".join(group.lower().split()))
    text, refusal = (
        text.rstrip(",."),
        TendingError(f"shifts: {quoted(group)} is unclear. {_WAY_OUT}"),
    )
    days: list[int] = []
    position, has_hours = 0, False
    while position < len(text):
        if not (part := _PART.match(text, position)):
            raise refusal
        position = part.end()
        if part[7]:
            if not (named := _days(part[7], part[8])):
                raise refusal
            days, has_hours = named if has_hours else days + named, False
            continue
        begin, end = _minutes(*part.groups()[:3]), _minutes(*part.groups()[3:6])
        if begin is None or end is None or begin == _MINUTES or (part[6] and not part[3]):
            raise refusal
        has_hours = True
        yield from ((day, (begin, end + _MINUTES * (end <= begin))) for day in days or range(7))
    if not has_hours:
        raise refusal


def _days(first: str, last: str | None) -> list[int]:
    if first in _SETS_OF_DAYS and not last:
        return list(_SETS_OF_DAYS[first])
    begin, end = name_in(WEEKDAYS, first), name_in(WEEKDAYS, last or first)
    if begin is None or end is None:
        return []
    return [(begin + step) % 7 for step in range((end - begin) % 7 + 1)]


def _minutes(hour: str, minute: str | None, half: str | None) -> int | None:
    minutes = (int(hour) % 12 + 12 * (half == "p") if half else int(hour)) * 60 + int(minute or 0)
    valid = minutes <= _MINUTES and int(minute or 0) < 60 and not (half and int(hour) > 12)
    return minutes if valid else None


def _hour_text(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes - _MINUTES * (minutes > _MINUTES), 60))
