"""What a date or a time of day looks like as text. No other module has a pattern for one."""

import re
from collections.abc import Iterable
from datetime import date, time

import numpy as np

from tending.model.calendar.words import month_named, plain, weekday_readings

# Its groups: hour, minute, second, decimals of the second, "a" or "p", and the offset from UTC.
TIME = re.compile(
    r"(?:(?<=\d)t|\bat |(?<![\d:]))(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m\b))"
    r"(?: ?([ap])\.?m\b\.?| uhr\b)?(?: ?(z|[+-]\d\d(?::?\d\d)?)$)?"
)
YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[.日]?")
YEAR_LAST = re.compile(r"(?<!\d)(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?![\d:])")
NO_YEAR = re.compile(r"(\d\d?)\. ?(\d\d?)\.")
MONTH_NAMED = [
    re.compile(pattern + r"(?:(?: de)?[-/ ](?P<year>\d{4}|\d\d))?")
    for pattern in (
        r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:of |de )?(?P<month>[a-z]+)\.?",
        r"(?P<month>[a-z]+)\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?",
    )
]

_IN_FIGURES = re.compile(r"\d{4}[-/.年]\d\d?[-/.月]\d|\d\d?([-/.])(\d\d?|[A-Za-z]{3})\1\d\d")
_TIME_OF_DAY = re.compile(r"\s*\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)?\s*", re.IGNORECASE)
_PACKED = re.compile(r"((?:199|20\d|999)\d)(0[1-9]|1[0-2])([0-2]\d|3[01])(?:(\d\d)(\d\d)(\d\d)?)?")
_DAY_AND_MONTH = re.compile(r"(0?[1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2]?)")
_MIDNIGHT = re.compile(r"[ T](00?:00(:00(\.0+)?)?|12:00(:00)? ?AM)( ?(Z|UTC|[+-]\d\d:?\d\d))?$")
_LAST_YEAR = re.compile(r"9999[-/.]\d\d[-/.]\d\d|\d\d[-/.]\d\d[-/.]9999")
# What lies between the ends of a span: a word or dots, or else a hyphen that is in no date.
_BETWEEN = re.compile(r"(?<![a-z])(?:to|until|bis)(?![a-z])|\.\.+|\u2013| - ", re.IGNORECASE)
_HYPHEN = re.compile(r"\d{4}-\d\d?-\d\d?|(?<![\d:])\d\d?-(?:\d\d?|[A-Za-z]{3})-\d{4}|(-)")


def looks_like_moment(value: object) -> bool:
    """Whether a value is meant as a date or a time of day, though it may be a faulty one."""
    if not isinstance(value, str):
        return isinstance(value, date | time | np.datetime64)
    text = plain(value[:100])
    if any(pattern.search(text) for pattern in (TIME, YEAR_FIRST, YEAR_LAST, NO_YEAR)):
        return True
    return any(month_named(word) or weekday_readings([word]) for word in _long_words(text))


def begins_with_date(text: str) -> bool:
    """Whether a text begins with a whole date, such as 2026-03-02 or 2-Mar-26."""
    return bool(_IN_FIGURES.match(text))


def is_time_of_day(text: str) -> bool:
    """Whether a text is a time such as 14:30 and no more, which could be a duration too."""
    return bool(_TIME_OF_DAY.fullmatch(text))


def has_time_of_day(text: str) -> bool:
    """Whether the text of a moment says more than a day."""
    return bool(TIME.search(plain(text)))


def names_date(text: str) -> bool:
    """Whether the text of a moment has a date, and not just a weekday or a time of day."""
    return any(map(str.isdigit, TIME.sub("", plain(text))))


def year_first(text: str, order: str | None) -> str:
    """The text with its date in the one order that leaves no doubt.

    >>> year_first("04.03.26 14:00", "dmy")
    '2026-3-4 14:00'
    """
    if not order or YEAR_FIRST.search(text) or not (found := YEAR_LAST.search(text)):
        return text
    day, month = map(int, found.group(1, 2) if order == "dmy" else found.group(2, 1))
    return text.replace(found[0], f"{('20' + found[3])[-4:]}-{month}-{day}")


def may_be_day_and_month(number: str) -> bool:
    """Whether a number such as 13.03 could be a date. A spreadsheet shortens 13.10 to 13.1."""
    return bool(_DAY_AND_MONTH.fullmatch(number))


def is_never(value: object) -> bool:
    """Whether a value is a date in the year 9999, which ERP systems write for no date."""
    return isinstance(value, str | date | np.datetime64) and bool(_LAST_YEAR.match(str(value)))


def unpacked(text: str) -> str:
    """A text, with separators if it is a date such as 20260302."""
    if not (match := _PACKED.fullmatch(text)):
        return text
    return f"{'-'.join(match.groups()[:3])} {':'.join(filter(None, match.groups()[3:]))}".strip()


def without_midnight(text: str) -> str:
    """The day alone, if the text is a date at 00:00 in any zone."""
    return _MIDNIGHT.sub("", text)


def date_orders(values: Iterable[object], year: int) -> dict[str, str]:
    """For "dmy" and "mdy", the first of some values that can be read only in that order.

    A short year counts only if it is near `year`, since 26/03/02 could also begin with its year.

    >>> date_orders(["04.03.2026", "13.03.2026 14:00", 5], 2026)
    {'dmy': '13.03.2026 14:00'}
    """
    proofs: dict[str, str] = {}
    for text in values:
        if isinstance(text, str) and (found := YEAR_LAST.search(text[:200])):
            first, second, last = map(int, found.groups())
            is_sure = last > 99 or abs(last - year % 100) <= 1 < abs(first - year % 100)
            if is_sure and min(first, second) <= 12 < max(first, second):
                proofs.setdefault("dmy" if first > 12 else "mdy", text)
    return proofs


def split_span(text: str) -> list[str]:
    """The start and the end in a text. Anything but two parts means that it is no span.

    >>> split_span("240-270"), split_span("2026-03-03 10:00-14:00"), split_span("Tue to Wed 8:00")
    (['240', '270'], ['2026-03-03 10:00', '14:00'], ['Tue', 'Wed 8:00'])
    """
    if len(parts := _BETWEEN.split(text)) == 1:
        parts = _HYPHEN.sub(lambda match: "\0" if match[1] else match[0], text).split("\0")
    return [part.strip() for part in parts]


def _long_words(text: str) -> list[str]:
    return re.findall("[a-z]{3,}", text)
