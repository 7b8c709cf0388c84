"""Weekly hours from text such as "Mon-Fri 06:00-12:00 12:30-14:30; Sat off"."""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

from tending.model.calendar.words import WEEKDAYS, plain, weekday_readings
from tending.model.errors import TendingError, notify
from tending.model.text import quoted

Span: TypeAlias = tuple[int, int]
"""The minutes after midnight at which a shift begins and ends. It may end on the next day."""

DAY_MINUTES = 24 * 60
_NOON = 12 * 60
_MOST_COMPARED = 50  # Of one day's spans, only so many are checked for overlaps.
_LONG_NIGHT = 18 * 60  # A longer shift over midnight may have been meant to end in the afternoon.

_WAY_OUT = 'Write days and hours as in "Mon-Fri 06:00-12:00 12:30-14:30; Sat 06:00-12:00".'
_TO = re.compile(r" ?(?:[-\u2013\u2014]|\b(?:to|through|bis|a las|a|au|as|alle|al|tot|till)\b) ?")
# Polish and Czech "do" means "to" only after "od", since it is also the German Thursday.
_FROM_TO = re.compile(r"\bod ([\w:.]+) do\b")
_FILLER = re.compile(r"\b(?:from|von|de|du|das|dalle|dal|van|and|und|et|y|e|en|uhr)\b|-feira")
_ALL_DAY = re.compile(r"\b(?:24/7|all day)\b|(?<![-\d])24 ?h(?:ours|rs)?\b(?!-)")
_HOUR = r"(\d\d?)(?:[:.h]?(\d\d)(?::00)?)? ?(?:([ap])\.?m\.?|h\b)?"
# Groups 1 to 3 and 4 to 6 are the hour, minute and "a" or "p" of a start and an end. 7 and 8 are
# words: a day, or the first and the last of a range of days.
_PART = re.compile(rf"[ ,:&/+]*(?:{_HOUR}-{_HOUR}|([a-z]+)\.?(?:-([a-z]+)\.?)?)")
_SETS_OF_DAYS = {
    word: days
    for words, days in (
        ("daily taglich quotidien diario dagelijks", range(7)),
        ("weekdays wochentags", range(5)),
        ("weekend weekends wochenende", range(5, 7)),
    )
    for word in words.split()
}
_OFF = re.compile(
    "off|closed|free|none|frei|geschlossen|ferme|repos|cerrado|libre|chiuso|fechado|folga|gesloten|"
    "vrij|stangt|wolne"
)


class _Hour(NamedTuple):
    """A time as it is written.

    Attributes:
        is_ambiguous: Whether it could be on a 12-hour clock, as 10:30 is and 05:30 is not.
        is_short: Whether it is also shorter than `span_text` writes it, as 5:30 and 10 are.
        has_am_pm: Whether it has am or pm.
    """

    minutes: int
    is_ambiguous: bool
    is_short: bool
    has_am_pm: bool


class _Entry(NamedTuple):
    """Some days with one span, or with None if they are off."""

    days: frozenset[int]
    span: Span | None


def read_week(shifts: Any) -> tuple[tuple[Span, ...], ...]:
    """Each weekday's shifts in order, from text, a list of such texts, or `{days: hours}`."""
    if isinstance(shifts, Mapping):
        shifts = [f"{days} {hours}" for days, hours in shifts.items()]
    texts = list(shifts) if isinstance(shifts, list | tuple) else [shifts]
    if not all(isinstance(text, str) for text in texts):
        raise TendingError(f"shifts: {quoted(shifts)} is not text. {_WAY_OUT}")
    groups = filter(None, map(str.strip, re.split(r"[;\n]", ";".join(texts))))
    parts = {group: list(_parts(group)) for group in groups}
    weekdays = _weekdays(parts)
    entries = {entry: None for group in parts for entry in _entries(group, parts[group], weekdays)}
    week = tuple(_day(day, [x for x in entries if day in x.days]) for day in range(7))
    if not any(week):
        raise TendingError(f"shifts: no hours are given. {_WAY_OUT}")
    return week


def span_text(span: Span) -> str:
    """Such as "22:00-06:00"."""
    edges = (edge - DAY_MINUTES if edge > DAY_MINUTES else edge for edge in span)
    return "-".join(f"{edge // 60:02}:{edge % 60:02}" for edge in edges)


def _unclear(group: str) -> TendingError:
    return TendingError(f'shifts: "{group:.80}" is unclear. {_WAY_OUT}')


def _parts(group: str) -> Iterator[re.Match[str]]:
    """Each span, each word and each range of days in a group."""
    text = _FILLER.sub("", _FROM_TO.sub(r"\1-", plain(group)))
    text = _TO.sub("-", " ".join(text.replace("a.m", "am").split())).rstrip(",.")
    text = _ALL_DAY.sub("00-24", text)
    position = 0
    while position < len(text):
        if not (part := _PART.match(text, position)):
            raise _unclear(group)
        position = part.end()
        yield part


def _weekdays(groups: Mapping[str, list[re.Match[str]]]) -> dict[str, int]:
    """The day that each word names. Where languages disagree on a word, the others decide."""
    words: dict[str, set[tuple[int, ...]]] = {}
    for group, parts in groups.items():
        for word in (word for part in parts for word in part.groups()[6:] if word):
            names_one_day = word not in _SETS_OF_DAYS and not _OFF.fullmatch(word)
            if names_one_day and not words.setdefault(word, weekday_readings([word])):
                raise _unclear(group)
    if len(readings := weekday_readings(words)) == 1:
        return dict(zip(words, readings.pop(), strict=True))
    for word in (word for word, days in words.items() if len(days) > 1):
        days = " or ".join(WEEKDAYS[day] for (day,) in sorted(words[word]))
        raise TendingError(f'shifts: "{word}" could be {days}. Write the day in full.')
    return {word: days.pop()[0] for word, days in words.items()}


def _entries(group: str, parts: list[re.Match[str]], weekdays: dict[str, int]) -> Iterator[_Entry]:
    """Days are followed by their hours. Hours alone are for every day."""
    days: list[int] = []
    has_hours = False  # Whether `days` have been given hours, so that another day begins anew.
    before = None
    is_short_clock = all(int(hour) <= 12 for part in parts for hour in part.group(1, 4) if hour)
    for part in parts:
        first, last = part.groups()[6:]
        if first and not _OFF.fullmatch(first):
            if last and not weekdays.keys() >= {first, last}:
                raise _unclear(group)
            named = _SETS_OF_DAYS.get(first) or _between(weekdays[first], weekdays[last or first])
            days = list(named) if has_hours else [*days, *named]
            has_hours, before = False, None
            continue
        span = None if first else _span(group, part, before if is_short_clock else None)
        if span is None and (has_hours or not days):
            raise _unclear(group)
        has_hours, before = True, span
        yield _Entry(frozenset(days or range(7)), span)
    if not has_hours:
        raise _unclear(group)


def _between(first: int, last: int) -> list[int]:
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]


def _span(group: str, part: re.Match[str], before: Span | None) -> Span:
    """The hours that are meant, on a 24-hour clock. `before` is the span that they follow."""
    first, last = _hour(group, *part.groups()[:3]), _hour(group, *part.groups()[3:6])
    begin, end = first.minutes, last.minutes
    if begin == DAY_MINUTES:
        raise _unclear(group)
    if first.is_ambiguous and last.has_am_pm:  # As in 9-5pm, the shift is the shorter of the two.
        begin = (end - ((end - begin) % _NOON or _NOON)) % DAY_MINUTES
    elif (
        first.is_short and before and begin < before[0] and before[1] <= begin + _NOON < DAY_MINUTES
    ):
        begin += _NOON  # As in 8-12 1-5.
    could_be_pm = last.is_short and (first.is_ambiguous or first.has_am_pm or begin < _NOON + 60)
    if could_be_pm and end < begin < end + _NOON <= DAY_MINUTES:
        end += _NOON  # As in 9-5.
    span = begin, end if begin < end else end + DAY_MINUTES
    has_am_pm = first.has_am_pm or last.has_am_pm
    length = span[1] - begin
    is_whole_day = length == DAY_MINUTES and not last.is_short
    if (begin, end) != (first.minutes, last.minutes) and not has_am_pm:
        notify(
            f'shifts: "{part[0].strip(" ,:&/+")}" is taken as {span_text(span)}. '
            "If that is wrong, write the hours with am and pm."
        )
    elif 0 < end <= begin <= _NOON and length > _LONG_NIGHT and not (has_am_pm or is_whole_day):
        notify(
            f"shifts: {span_text(span)} lasts {length / 60:.3g} hours, until the next day. "
            f"For the afternoon, write {span_text((begin, end + _NOON))}."
        )
    return span


def _hour(group: str, hour: str, minute: str | None, half: str | None) -> _Hour:
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    minutes = hours * 60 + int(minute or 0)
    if minutes > DAY_MINUTES or int(minute or 0) >= 60 or (half and int(hour) > 12):
        raise _unclear(group)
    is_ambiguous = not half and hour[0] != "0" and int(hour) <= 12
    return _Hour(minutes, is_ambiguous, is_ambiguous and (len(hour) == 1 or not minute), bool(half))


def _day(day: int, entries: list[_Entry]) -> tuple[Span, ...]:
    """A day's spans from all entries that name it. An overlap gets a notice."""
    spans = [(days, span) for days, span in entries if span]
    if len(spans) < len(entries):
        return ()
    kept: list[Span] = []
    for span in sorted((span for _, span in spans), key=lambda span: (span[0], -span[1])):
        if not kept or span[1] > kept[-1][1]:
            kept.append(span)
    for (days, one), (other_days, other) in combinations(spans[:_MOST_COMPARED], 2):
        overlap = one != other and max(one[0], other[0]) < min(one[1], other[1])
        if overlap and days != other_days and day == min(days & other_days):
            both = span_text((min(one[0], other[0]), max(one[1], other[1])))
            notify(
                f"shifts: {WEEKDAYS[day]} has both {span_text(one)} and {span_text(other)}, so "
                f"work goes on for {both}. For other hours on one day, name that day only once."
            )
    return tuple(kept)
