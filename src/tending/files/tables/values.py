"""What one cell says: a number, with a unit of time or without, or a duration such as 0:01:30."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import NamedTuple, TypeAlias

from tending.files.raw.options import option
from tending.model import MILLISECONDS, UNITS, Time

_ARITHMETIC = Context(prec=40)


@dataclass(frozen=True)
class TimeCell:
    """A workbook's cell that is formatted as a time.

    `two_parts` says that it may have been typed as 1:30, which Excel takes for h:mm.
    """

    milliseconds: int
    two_parts: bool

    def __str__(self) -> str:
        minutes, rest = divmod(abs(self.milliseconds), 60_000)
        seconds = "" if self.two_parts else f":{rest / 1000:06.3f}".removesuffix(".000")
        return f"{'-' * (self.milliseconds < 0)}{minutes // 60}:{minutes % 60:02}{seconds}"


CLOCK = "clock"
"""The unit of a duration such as 0:01:30: seconds, but the instance need not be in seconds."""

LARGEST = 2**63


class Reading(NamedTuple):
    """A cell's value, and its unit if the cell itself states one."""

    value: Time
    unit: str | None = None

    def __str__(self) -> str:
        return f"{self.value} {self.unit}"


CellValue: TypeAlias = str | int | float | TimeCell | Reading
"""Text, or what a workbook stores as a number, a time, or a number that is shown with a unit."""


class Unreadable(Exception):
    """What is wrong with a cell, as the rest of a sentence that starts with its value."""


NOT_A_TIME = "is not a time. Give a number, or h:mm:ss."
NOT_A_QUANTITY = "is not a quantity. Give a whole number of jobs."

_WITH_UNIT = re.compile(r"([-+]?[\d.,][\d.,' ]*+(?:[eE][-+]?\d+)?) ?([A-Za-z]+\.?)?", re.ASCII)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SPELLING = {
    point: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*|(?=[{point}]\d))"
        rf"(?:[{point}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for point, group in (".,", ",.")
}
# Only full-width forms: a wider normalisation would turn 10² into 102.
_PLAIN_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "\xa0\u202f\u2009\u3000\u2019\u2212", "    '-"
)
_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\ufeff"))


def unit_named(text: str | None) -> str | None:
    """The short name of the unit of time that `text` spells, if it spells one.

    >>> unit_named(" Minutes "), unit_named("sec."), unit_named("kg")
    ('min', 's', None)
    """
    word = unicodedata.normalize("NFKC", text or "").casefold().strip(" .()[]")
    return UNITS.get(word.removeprefix("in "))


def convert(value: Time, unit: str | None, target: str | None) -> Time:
    """`value` in another unit. Decimal arithmetic avoids the rounding errors of floats.

    >>> convert(4.1, "min", "s"), 4.1 * 60
    (246, 245.99999999999997)
    """
    if unit is None or target is None or unit == target:
        return value
    product = _ARITHMETIC.multiply(Decimal(repr(value)), MILLISECONDS[unit])
    exact = _ARITHMETIC.divide(product, MILLISECONDS[target])
    return int(exact) if exact == int(exact) else float(exact)


def text_of(cell: CellValue) -> str:
    """A cell as text, without the padding and invisible characters that exports leave."""
    if not isinstance(cell, str):
        return str(cell).removesuffix(".0")
    if cell.isascii():
        return cell.replace("\0", "").strip()
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " ")).strip()


def read_cell(cell: CellValue, decimal: str | None, clock: str | None) -> Reading:
    """Read a time. `decimal` and `clock` settle 1,250 and 1:30; without them those are refused.

    >>> read_cell("1.234,5 min", None, None), read_cell("1:30", None, "m:ss")
    (Reading(value=1234.5, unit='min'), Reading(value=90, unit='clock'))
    """
    if isinstance(cell, TimeCell):
        divisor = 60 if cell.two_parts and clock == "m:ss" else 1
        return Reading(_checked(convert(cell.milliseconds // divisor, "ms", "s")), CLOCK)
    if isinstance(cell, Reading):
        return Reading(_checked(cell.value), cell.unit)
    if not isinstance(cell, str):
        return Reading(_checked(cell))
    text = _plain(cell)
    if not text:
        raise Unreadable("is empty. Give a time, or remove the row.")
    if ":" in text and (match := _CLOCK.fullmatch(text.removeprefix("-"))):
        seconds = _seconds(match, clock)
        return Reading(_checked(-seconds if text[0] == "-" else seconds), CLOCK)
    match = _WITH_UNIT.fullmatch(text)
    unit = unit_named(match[2]) if match and match[2] else None
    if not match or (match[2] and not unit):
        raise Unreadable(NOT_A_TIME)
    value = _number(match[1].lstrip("+-").rstrip(), decimal)
    return Reading(_checked(-value if text[0] == "-" else value), unit)


def is_number(cell: CellValue) -> bool:
    """Whether a cell looks like a number or a duration, right or wrong."""
    if not isinstance(cell, str):
        return True
    text = _plain(cell)
    match = _WITH_UNIT.fullmatch(text)
    if match and any(map(str.isdigit, text)):
        return not match[2] or unit_named(match[2]) is not None
    return bool(_CLOCK.fullmatch(text))


def decimal_marks(cells: Iterable[CellValue]) -> set[str]:
    """The decimal marks that some cell proves, by making sense with that mark alone."""
    # Only the places of zeros, other digits and marks matter, so few distinct texts are left.
    text = "\0".join(cell for cell in set(cells) if isinstance(cell, str))
    shapes = set(text.translate(str.maketrans("23456789", "1" * 8)).split("\0"))
    matches = filter(None, map(_WITH_UNIT.fullmatch, map(_plain, shapes)))
    possible = (_possible_marks(match[1].lstrip("+-").rstrip()) for match in matches)
    return {marks[0] for marks in possible if len(marks) == 1}


def _plain(cell: str) -> str:
    text = text_of(cell).removeprefix("'")  # Typed in a spreadsheet to keep a number as text.
    return (text if text.isascii() else text.translate(_PLAIN_FORMS)) if len(text) < 60 else "?"


def _possible_marks(digits: str) -> list[str]:
    return [mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(digits)]


def _number(digits: str, decimal: str | None) -> Time:
    marks = _possible_marks(digits)
    if not marks:
        raise Unreadable(NOT_A_TIME)
    if decimal is None and _EITHER.fullmatch(digits):
        raise Unreadable(
            f"is {_number(digits, '.')} with a decimal point and {_number(digits, ',')} with a "
            f"decimal comma. Give {option('decimal', '.')} or {option('decimal', ',')}."
        )
    if decimal is not None and decimal not in marks:
        raise Unreadable(
            f'is not a number if the decimal mark is "{decimal}". '
            f"Correct it, or give {option('decimal', marks[0])}."
        )
    whole, point, rest = digits.partition(decimal or marks[0])
    whole = re.sub(r"[.,' ]", "", whole)
    return int(whole) if whole.isdigit() and not point else float(whole + "." * len(point) + rest)


def _seconds(match: re.Match[str], clock: str | None) -> Time:
    first, second, third, fraction = match.groups()
    whole = int(first) * 60 + int(second)
    if third:
        whole = whole * 60 + int(third)
    elif not fraction and whole:  # Only seconds have a fraction, so 1:30.5 leaves no doubt.
        if clock is None:
            raise Unreadable(
                "may be hours and minutes, or minutes and seconds. "
                f"Give {option('clock', 'h:mm')} or {option('clock', 'm:ss')}."
            )
        whole *= 60 if clock == "h:mm" else 1
    return float(f"{whole}.{fraction}") if fraction else whole


def _checked(value: Time) -> Time:
    if value < 0:
        raise Unreadable("is negative. Give a time of 0 or more.")
    if not value < LARGEST:
        raise Unreadable("is too large to be a time." if value >= LARGEST else NOT_A_TIME)
    return value
