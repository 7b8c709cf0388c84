"""A date and time from what people and programs give for one, and back to text."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from tending.model.calendar.date_texts import MONTH_NAMED, NO_YEAR, TIME, YEAR_FIRST, YEAR_LAST
from tending.model.calendar.words import WEEKDAYS, month_named, plain, weekday_readings
from tending.model.errors import TendingError
from tending.model.text import quoted

DATE_ORDERS = ("dmy", "mdy")
DAY = timedelta(days=1)

_NOT_A_MOMENT = 'is not a date and time. Write it as in "2026-03-03 14:30".'
_UNKNOWN_ZONE = (
    "names an unknown time zone. Give one such as Europe/Berlin; "
    "if that is unknown too, run pip install tzdata."
)
_ZONE = re.compile(r"[ \[]([A-Za-z_]+(?:/[\w+-]+)+|(?![AP]M$)[A-Z][\w+-]+)\]?$")


class _Refusal(Exception):
    """What is wrong with a value, as the rest of a sentence that starts with it."""


def read_moment(
    value: Any,
    place: str,
    *,
    after: datetime | None = None,
    end_of_day: bool = False,
    date_order: str | None = None,
    option: str = 'date_order="{}"',
) -> datetime:
    """A plain `datetime` from a date, a time of day, NumPy's or pandas' kinds of them, or text.

    Args:
        value: Text may end in an offset, or in a zone such as Europe/Berlin.
        place: Where the value came from, for an error message.
        after: "14:30" and "Tue 14:30" are the first such time from this one on, and a date with no
            year is the nearest. Without it they are refused.
        end_of_day: Whether a day with no time means the midnight at its end.
        date_order: "dmy" or "mdy". Without it, a date that could be either is refused.
        option: How that refusal spells the way to give `date_order`.

    >>> night = read_moment("2 March 2026, 10 pm", "starts_at")
    >>> format_moment(night), format_moment(read_moment("01:30", "release", after=night))
    ('Mon 2026-03-02 22:00', 'Tue 2026-03-03 01:30')
    """
    if date_order not in (None, *DATE_ORDERS):
        raise TendingError(f'date_order: {quoted(date_order)} is unknown. Give "dmy" or "mdy".')
    try:
        if isinstance(value, np.datetime64):
            whole_days = np.datetime_data(value.dtype)[0] in "YMWD"
            value = value.astype("M8[D]" if whole_days else "M8[us]").item()
        if isinstance(value, datetime):
            return _plain(value)
        if isinstance(value, date):
            return datetime.combine(value + DAY if end_of_day else value, time())
        if isinstance(value, str | time):
            return _from_text(str(value), after, end_of_day, date_order, option)
        complaint = _NOT_A_MOMENT
    except _Refusal as refusal:
        complaint = str(refusal)
    except (ValueError, OverflowError, TypeError):  # 30 February, 25:00, or pandas' NaT
        complaint = _NOT_A_MOMENT
    raise TendingError(f"{place}: {shown(value)} {complaint}")


def format_moment(moment: datetime, *, exact: bool = False) -> str:
    """A moment for people, to the second; or, if `exact`, as text that reads back equal.

    >>> format_moment(read_moment("2026-03-02T06:00Z", "starts_at"), exact=True)
    '2026-03-02 06:00 UTC'
    """
    if not exact and moment.microsecond:
        moment = shifted(moment, timedelta(seconds=0.5)).replace(microsecond=0)
    zone = getattr(moment.tzinfo, "key", "UTC" if moment.tzinfo is UTC else None)
    occurs_twice = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    clock = moment if occurs_twice or (exact and not zone) else moment.replace(tzinfo=None)
    text = clock.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
    if exact:
        return f"{text} {zone}" if zone else text
    return f"{WEEKDAYS[moment.weekday()][:3]} {text}"


def shifted(moment: datetime, by: timedelta) -> datetime:
    """The moment so much later. Plain addition would miss a change of the clocks."""
    zone = moment.tzinfo
    return (moment.astimezone(UTC) + by).astimezone(zone) if zone else moment + by


def shown(value: object) -> str:
    """A value as an error message shows it, with a date as people write it."""
    return str(value) if isinstance(value, date | time | np.datetime64) else quoted(value)


def _plain(moment: datetime) -> datetime:
    """The moment as a plain `datetime`. A named zone becomes a `ZoneInfo`, which files keep."""
    zone = moment.tzinfo
    # pytz has the name under "zone", and dateutil has only the path of the zone's file.
    names = (getattr(zone, key, None) for key in ("key", "zone", "_filename"))
    name = str(next(filter(None, names), "")).replace("\\", "/").rpartition("zoneinfo/")[2]
    if name and (own := _zone(name)) and own is not zone:
        there = moment.astimezone(UTC)
        return datetime.combine(there.date(), there.time(), UTC).astimezone(own)
    return datetime.combine(moment.date(), moment.time(), zone)


@lru_cache(maxsize=256)
def _zone(name: str) -> tzinfo | None:
    try:
        return UTC if name in ("UTC", "GMT") else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _from_text(
    text: str, after: datetime | None, end_of_day: bool, order: str | None, option: str
) -> datetime:
    text = " ".join(text[:200].split())
    zone = None
    if (named := _ZONE.search(text)) and (zone := _zone(named[1])):
        text = text[: named.start()]
    elif named and "/" in named[1]:
        raise _Refusal(_UNKNOWN_ZONE)
    text = plain(text)
    clock = None
    if found := TIME.search(text):
        clock = _time_of_day(found)
        text = f"{text[: found.start()]} {text[found.end() :]}"
    words = text.replace(",", " ").split()
    weekdays = _weekdays(words)
    if rest := " ".join(words[1:] if weekdays else words):
        day = _date(rest, after, order, option)
        if weekdays and day.weekday() not in weekdays:
            raise _Refusal(f"is a {WEEKDAYS[day.weekday()]}. Mend the date or the weekday.")
    elif len(weekdays) > 1 or (not weekdays and clock is None):
        raise _Refusal(_NOT_A_MOMENT)
    elif after is None:
        raise _Refusal('has no date. Give one, as in "2026-03-03 14:30".')
    else:
        day = after.date() + DAY * ((weekdays[0] - after.weekday()) % 7 if weekdays else 0)
        if clock is not None and datetime.combine(day, time()) + clock < after.replace(tzinfo=None):
            day += 7 * DAY if weekdays else DAY
    if clock is None:
        clock = DAY if end_of_day else timedelta()
    moment = datetime.combine(day, time()) + clock
    if found and (offset := found[6]):
        moment = datetime.fromisoformat(moment.isoformat() + offset.upper())
        return moment.astimezone(zone) if zone else moment
    return moment.replace(tzinfo=zone)


def _weekdays(words: list[str]) -> list[int]:
    """The weekdays that the first word can name. "Mar" is March, unless a whole date follows."""
    first, rest = "".join(words[:1]).rstrip("."), " ".join(words[1:])
    if month_named(first) and any(p.fullmatch(f"{first} {rest}") for p in MONTH_NAMED):
        return []
    return [day for (day,) in weekday_readings([first])]


def _time_of_day(found: re.Match[str]) -> timedelta:
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if half := found[5]:
        if not 1 <= hour <= 12:
            raise _Refusal(_NOT_A_MOMENT)
        hour = hour % 12 + (12 if half == "p" else 0)
    clock = timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{found[4] or 0}"))
    if clock > DAY or max(minute, second) > 59:
        raise _Refusal(_NOT_A_MOMENT)
    return clock


def _date(text: str, near: datetime | None, order: str | None, option: str) -> date:
    if found := YEAR_FIRST.fullmatch(text):
        return date(*map(int, found.groups()))
    if found := YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[2])
        could_swap = first != second and max(first, second) <= 12
        # With a short year, 26/03/02 could even begin with its year.
        if order is None and (could_swap or len(found[3]) == 2):
            raise _Refusal(
                "could have the day or the month first. Write it as year-month-day, or give "
                f"{' or '.join(map(option.format, DATE_ORDERS))}."
            )
        day_first = order == "dmy" if order else first > 12
        day, month_number = (first, second) if day_first else (second, first)
        return date(_year(found[3]), month_number, day)
    if found := NO_YEAR.fullmatch(text):
        return _nearest(int(found[2]), int(found[1]), near)
    for found in filter(None, (pattern.fullmatch(text) for pattern in MONTH_NAMED)):
        if (month := month_named(found["month"])) is None:
            break
        if found["year"]:
            return date(_year(found["year"]), month, int(found["day"]))
        return _nearest(month, int(found["day"]), near)
    raise _Refusal(_NOT_A_MOMENT)


def _nearest(month: int, day: int, near: datetime | None) -> date:
    if near is None:
        raise _Refusal('has no year. Give one, as in "2026-03-03 14:30".')
    return date(near.year + round((near.month - month) / 12), month, day)


def _year(digits: str) -> int:
    return 2000 + int(digits) if len(digits) == 2 else int(digits)
