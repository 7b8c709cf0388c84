"""A time axis in dates: marks at round times on the wall clock, and short labels for them."""

import math
from bisect import bisect_left
from datetime import datetime, timedelta
from itertools import count, pairwise, takewhile

from tending.model import Clock, day_text, format_moment

_DAY = 86_400
STEPS = (1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, _DAY, 2 * _DAY)
"""The possible distances between marks, in seconds. Longer distances are whole weeks."""

_MONDAY, _EPOCH = datetime(1970, 1, 5), datetime(1970, 1, 1)


def round_dates(clock: Clock, origin: float, end: float, most: int) -> list[float]:
    """The times of at most `most` + 1 marks in origin..end."""
    first, last = clock.moment(origin), clock.moment(end)
    least = (end - origin) * clock.microseconds("unit") / 1e6 / max(most, 1)
    week = 7 * _DAY
    step = timedelta(seconds=next((x for x in STEPS if x >= least), math.ceil(least / week) * week))
    since, until = ((each.replace(tzinfo=None) - _MONDAY) / step for each in (first, last))
    walls = (_MONDAY + step * k for k in range(math.ceil(since), math.floor(until) + 1))
    times = {float(clock.time(wall.replace(tzinfo=first.tzinfo))) for wall in walls}
    return sorted(time for time in times if origin <= time <= end)


def date_label(clock: Clock, time: float, since: float | None = None) -> str:
    """A mark's label: "Tue 14:30", or "Tue 3 Mar" at midnight or on a later day than `since`."""
    moment = clock.moment(time)
    weekday, _, hours = format_moment(moment.replace(tzinfo=None)).split()
    is_new = hours == "00:00" or (since is not None and clock.moment(since).date() < moment.date())
    return day_text(moment) if is_new else f"{weekday} {hours}"


def dates_title(clock: Clock, origin: float, end: float) -> str:
    """The days that an axis covers, and their time zone."""
    days = dict.fromkeys(clock.text(time)[:14] for time in (origin, end))
    zone = clock.moment(origin).tzinfo
    return " to ".join(days) + (f" ({zone})" if zone else "")


def wall_clock(clock: Clock, origin: float, end: float) -> dict[str, object]:
    """What the page's script needs to turn a time into a reading of the shop's clock.

    The reading is `zero + time * unit`, in milliseconds since 1970. `zero` jumps when the clocks
    are changed, so `zeros` lists each value as a pair: the time from which it holds, and the value.
    """
    unit = clock.microseconds("unit") / 1000

    def zero(time: float) -> int:
        wall = (clock.moment(time).replace(tzinfo=None) - _EPOCH) / timedelta(milliseconds=1)
        return round(wall - time * unit)

    # Compare the clock week by week, and bisect for the minute of any change.
    minute = 60_000 / unit
    zeros = [(origin, zero(origin))]
    begin = math.floor(origin / minute)
    weeks = takewhile(lambda k: k * minute < end, count(begin, 7 * 1440))
    for first, last in pairwise([*weeks, math.ceil(end / minute)]):
        if (new := zero(last * minute)) != zeros[-1][1]:
            minutes = range(first, last + 1)
            change = minutes[bisect_left(minutes, True, key=lambda k: zero(k * minute) == new)]
            zeros.append((change * minute, new))
    return {"unit": unit, "zeros": zeros, "steps": STEPS}
