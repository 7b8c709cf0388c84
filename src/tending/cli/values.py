"""Parsers for the values of flags. They check the form; the library checks the meaning."""

import re
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any

from tending.files import ByName, is_moment, is_unlimited, names_table, split_span, states_own_unit
from tending.model import Time

_MOST_COUNTS = 1000


def _refused(text: str, wanted: str) -> ArgumentTypeError:
    return ArgumentTypeError(f'"{text}" will not do. Give {wanted}')


def count(least: int) -> Callable[[str], int]:
    """A reader of whole numbers from `least` up."""

    def read(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", text.strip()) or int(text) < least:
            raise _refused(text, f"a whole number, {least} or more")
        return int(text)

    return read


def nonnegative(text: str) -> Time:
    """A finite number of 0 or more."""
    try:
        value = int(text) if text.isdecimal() else float(text)
        if 0 <= value < sys.float_info.max:
            return value
    except ValueError:
        pass
    raise _refused(text, "a number of 0 or more, such as 12 or 0.5")


def time(text: str) -> Time | str:
    """A number, or a text such as 30s, which is read once the instance's unit is known."""
    try:
        return text if states_own_unit(text) else nonnegative(text)
    except ArgumentTypeError:
        wanted = "a number of 0 or more, such as 12 or 0.5, or a time with a unit, such as 30s"
        raise _refused(text, wanted) from None


def point(text: str) -> Time | str:
    """A time, or a date and time."""
    try:
        return text if is_moment(text, True) else time(text)
    except ArgumentTypeError:
        raise _refused(
            text, 'a number of 0 or more, or a date such as "2026-03-03 10:15"'
        ) from None


def wait(text: str) -> Time | str:
    """A time, or "unlimited"."""
    try:
        return text if is_unlimited(text) else time(text)
    except ArgumentTypeError:
        raise _refused(text, 'a time such as 30min, or "unlimited"') from None


def or_table(read: Callable[[str], Any]) -> Callable[[str], Any]:
    """A reader like `read` that also accepts the path of a table."""
    return lambda text: text if names_table(text) else read(text)


def listed(text: str) -> list[str]:
    """Words with commas between them."""
    return [word.strip() for word in text.split(",")]


def _names(text: str) -> list[str]:
    """The names in a list such as "Mill,Lathe" or "Mill,". Any other text has none."""
    has_names = "," in text and any(map(str.isalpha, text))
    return listed(text.removesuffix(",")) if has_names else []


def machines(text: str) -> int | list[str]:
    """A count, or names with commas between them."""
    try:
        return _names(text) or count(1)(text)
    except ArgumentTypeError:
        wanted = "a whole number (1 or more), names such as Mill,Lathe, or a file of machines"
        raise _refused(text, wanted) from None


class ServerChoices(tuple[str, ...]):
    """The `choices` of --servers. argparse lists these words, and accepts any count or names."""

    def __contains__(self, value: object) -> bool:
        return isinstance(value, int | list) or super().__contains__(value)


SERVERS = ServerChoices(["shared", "separate"])


def servers(text: str) -> int | str | list[str]:
    """A number of identical servers, their names, or "shared" or "separate"."""
    try:
        return text if text in SERVERS else _names(text) or count(1)(text)
    except ArgumentTypeError:
        wanted = 'a whole number (1 or more), names such as Ann,Bob, "shared" or "separate"'
        raise _refused(text, wanted) from None


def hours(text: str) -> str | ByName:
    """Weekly hours for all, the path of a table, or some people's as "Ann=06-14; Bob=14-22"."""
    if "=" not in text or names_table(text):
        return text
    first, *parts = re.split(r"(?:^|[;,])([^=;,]+)=", text)
    if first or not all(map(str.strip, parts)):
        raise _refused(text, 'NAME=HOURS, such as "Ann=Mon-Fri 06:00-14:00"')
    found = ByName()
    for name, week in zip(map(str.strip, parts[::2]), parts[1::2], strict=True):
        found[name] = None if week.strip() == "always" else week.strip()
    return found


def skills(text: str) -> str | ByName:
    """Some people's machines, as "Ann=Mill,Lathe; Bob=all"; the path of a table; or "none"."""
    if text.lower() == "none" or names_table(text):
        return text
    pairs = map(named(str, "Ann=Mill,Lathe"), re.split(r"[;,](?=[^=;,]+=)", text))
    return ByName({person: None if own == "all" else listed(own) for person, own in pairs})


def rows(text: str) -> int:
    """A number of rows, or "all"."""
    try:
        return sys.maxsize if text == "all" else count(0)(text)
    except ArgumentTypeError:
        raise _refused(text, 'a whole number, or "all"') from None


def time_limit(text: str) -> float | None:
    """A time limit, or "none"."""
    if text.lower() in ("none", "inf"):
        return None
    try:
        return nonnegative(text)
    except ArgumentTypeError:
        raise _refused(text, 'a number of seconds, or "none"') from None


def percentage(text: str) -> float:
    """A share, as 0.02 or as 2%."""
    try:
        return nonnegative(text[:-1]) / 100 if text.endswith("%") else nonnegative(text)
    except ArgumentTypeError:
        raise _refused(text, "a percentage, such as 2%") from None


def counts(text: str) -> list[int]:
    """Counts and ranges of them, as "1-4,6,8"."""
    found: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,30})(?:-([0-9]{1,30}))?\s*", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last:
            raise _refused(text, "a range or a list of numbers, such as 1-8 or 2,4,6")
        found.update(range(first, last + 1)[: _MOST_COUNTS + 1])
        if len(found) > _MOST_COUNTS:
            raise ArgumentTypeError(f'"{text}" names over {_MOST_COUNTS:,} counts. Give fewer')
    return sorted(found)


def intervals(text: str) -> list[Any]:
    """A list of (start, end) for a text such as "240-270,480-510".

    The path of a table gives a list of that path, and "none" gives [None].
    """
    if text.lower() == "none":
        return [None]
    if names_table(text):
        return [text]
    try:
        return [(point(start), point(end)) for start, end in map(split_span, text.split(","))]
    except (ValueError, ArgumentTypeError):
        raise _refused(text, "START-END, such as 12:00-12:30 or 240-270,480-510") from None


def times_off(owner: str, example: str) -> Callable[[str], list[Any]]:
    """A reader like `intervals` for triples of name, start and end, as "Mill=240-270,Saw=0-60"."""

    def read(text: str) -> list[Any]:
        if text.lower() == "none" or names_table(text):
            return intervals(text)
        try:
            parts = (part.split("=" if "=" in part else ":", 1) for part in text.split(","))
            return [(name.strip(), *_span_or_day(span)) for name, span in parts]
        except (ValueError, TypeError, ArgumentTypeError):
            examples = f'{example}=240-270 or "{example}=2026-03-03 10:00-14:00"'
            raise _refused(text, f"{owner}=START-END, such as {examples}") from None

    return read


def _span_or_day(text: str) -> Any:
    """A start and an end. A date or a weekday stands for the whole day."""
    is_day = re.fullmatch(r"\d{4}-\d\d-\d\d|[^\W\d]+", text) and is_moment(text, False)
    return (text, text) if is_day else intervals(text)[0]


def column(text: str) -> tuple[str, str]:
    """A field and the header of its column, as "processing=Spindle"."""
    field, equals, header = text.partition("=")
    if not equals:
        raise _refused(text, "FIELD=HEADER, such as processing=Spindle")
    return field.strip().lower().replace("-", "_"), header


def named(read: Callable[[str], Any], example: str) -> Callable[[str], tuple[str, Any]]:
    """A reader of a name and a value, as "Hub=4"."""

    def read_pair(text: str) -> tuple[str, Any]:
        name, _, value = text.rpartition("=")
        if not name.strip():
            raise _refused(text, f"a name and a value, such as {example}")
        return name.strip(), read(value.strip())

    return read_pair


def some_of(*allowed: str) -> Callable[[str], list[str]]:
    """A reader of some of the allowed words, with commas between them."""

    def read(text: str) -> list[str]:
        chosen = listed(text.lower())
        if not set(chosen) <= set(allowed):
            raise _refused(text, f"any of {','.join(allowed)}")
        return list(dict.fromkeys(chosen))

    return read
