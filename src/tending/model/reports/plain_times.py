"""Times as people say them: "Tue 12 May 14:30" and "2 h 10 min"."""

from datetime import datetime, timedelta

from tending.model.arrays import Time
from tending.model.calendar.clock import Clock
from tending.model.calendar.words import MONTHS, WEEKDAYS
from tending.model.errors import TendingError
from tending.model.text import format_time, with_unit
from tending.model.units import units_per_hour


def duration_text(length: Time, unit: str | None) -> str:
    """A length of time, rounded to what matters. In a unit that is only a label it is exact.

    >>> [duration_text(minutes, "min") for minutes in (0.25, 2.44, 130, 6238)]
    ['15 s', '2.4 min', '2 h 10 min', '4 d 8 h']
    """
    if not (per_hour := units_per_hour(unit)) or length <= 0:
        return with_unit(format_time(length), unit)
    minutes = 60 * length / per_hour
    if minutes < 1:
        return f"{format_time(float(f'{60 * minutes:.2g}'))} s"
    if minutes < 59.5:
        return f"{round(minutes, 1 if minutes < 10 else 0):g} min"
    if round(minutes) < 24 * 60:
        parts = zip(divmod(round(minutes), 60), ("h", "min"), strict=True)
    else:
        parts = zip(divmod(round(minutes / 60), 24), ("d", "h"), strict=True)
    return " ".join(f"{count:,} {name}" for count, name in parts if count)


def day_text(moment: datetime) -> str:
    """Such as "Tue 12 May"."""
    return f"{WEEKDAYS[moment.weekday()][:3]} {moment.day} {MONTHS[moment.month - 1][:3]}"


def moment_text(
    clock: Clock, time: Time, *, since: Time | None = None, seconds: bool = False
) -> str:
    """A point in time, to the minute or with its `seconds`. The day of `since` is not repeated."""
    if (moment := _moment(clock, time)) is None:
        return with_unit(format_time(time), clock.unit)
    earlier = None if since is None else _moment(clock, since)
    same_day = earlier is not None and earlier.date() == moment.date()
    hours = f"{moment:%H:%M:%S}" if seconds and moment.second else f"{moment:%H:%M}"
    return hours if same_day else f"{_day(clock, moment)} {hours}"


def due_text(clock: Clock, time: Time) -> str:
    """A due date. Midnight is shown as the day that ends then, as it was typed."""
    moment = _moment(clock, time)
    if moment is None or moment.hour or moment.minute or moment.year == 1:
        return moment_text(clock, time)
    return _day(clock, moment - timedelta(days=1))


def _day(clock: Clock, moment: datetime) -> str:
    """With its year, if that could be in doubt."""
    is_far = clock.origin and abs(moment - clock.origin).days > 180
    return f"{day_text(moment)} {moment.year}" if is_far else day_text(moment)


def _moment(clock: Clock, time: Time) -> datetime | None:
    try:
        return clock.moment(time) if clock.origin else None
    except TendingError:  # It lies beyond the calendar.
        return None
