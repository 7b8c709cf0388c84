"""What one cell says: a number, with a unit or without, or a duration such as 0:01:30 or 1h 30m."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tending.files.raw.options import option
from tending.files.tables.units import PIECE_WORDS, convert, folded, unit_named
from tending.model import MILLISECONDS, Time, begins_with_date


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
        sign = "-" if self.milliseconds < 0 else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}{seconds}"


CLOCK = "clock"
"""The unit of a duration such as 0:01:30. It is read as seconds, but sets no unit for the plan."""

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
IS_A_DATE = "is a calendar date. Give a length of time, such as 90 min."
NOT_A_DATE = 'is not a date. Give one, as in "2026-03-03" or "2026-03-03 14:30".'
DASHES = "-\u2013\u2014"
NOT_A_QUANTITY = "is not a quantity. Give a whole number of jobs."

_WITH_UNIT = re.compile(r"([-+]?[0-9.,][0-9.,' ]*+(?:[eE][-+]?[0-9]+)?) ?([^\W\d_²³¹]+\.?)?")
# Days, as pandas, Python and .NET write them; then the clock; then AM, PM or a unit.
_CLOCK = re.compile(
    r"(?:(\d+)(?: ?d(?:ays?)?,? |\.(?=\d\d:\d\d:)))?"
    r"(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))? ?([^\d:]*)",
    re.ASCII,
)
_PART = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?([^\W\d_]*)\.?(?:,? (?:and )?)?")
_ISO = re.compile(r"P(\d+D)?(?:T((?:[\d.,]+[HMS])+))?")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # As 1,250 is.
# For each decimal mark, the numbers that are written with it. The other mark groups thousands.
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


def text_of(cell: CellValue) -> str:
    """A cell as text, without the padding and invisible characters that exports leave."""
    if not isinstance(cell, str):
        return str(cell).removesuffix(".0")
    if cell.isascii():
        return cell.replace("\0", "").strip()
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE).replace("\xa0", " ")).strip()


def filled_in(cells: Sequence[CellValue]) -> list[int]:
    """The positions of the cells that are not empty."""
    return [position for position, cell in enumerate(cells) if cell != "" and text_of(cell)]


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
    value: Time
    if ":" in text and (match := _CLOCK.fullmatch(text.removeprefix("-"))):
        value, unit = _seconds(match, clock), CLOCK
    elif is_date(text):
        raise Unreadable(IS_A_DATE)
    elif (match := _WITH_UNIT.fullmatch(text)) and (not match[2] or unit_named(match[2])):
        digits = match[1].lstrip("+-").rstrip()
        value = _number(digits, decimal)
        return Reading(_checked(-value if text[0] == "-" else value), unit_named(match[2]))
    elif parts := duration_parts(text):
        unit = parts[-1][1]
        decimal = "." if text[0] == "P" and "," not in text else decimal
        value = sum(convert(_number(digits, decimal), own, unit) for digits, own in parts)
    else:
        raise Unreadable(NOT_A_TIME)
    return Reading(_checked(-value if text[0] == "-" else value), unit)


def duration_parts(text: str) -> list[tuple[str, str]]:
    """The numbers and units of a duration whose units get smaller; [] for any other text.

    >>> duration_parts("1h30"), duration_parts("PT4M30S"), duration_parts("30 s 2 h")
    ([('1', 'h'), ('30', 'min')], [('4', 'min'), ('30', 's')], [])
    """
    if iso := _ISO.fullmatch(text):
        text = "".join(iso.groups(""))
    if _PART.sub("", text):
        return []
    parts = []
    allowed = [*MILLISECONDS]  # From the smallest unit up to the largest that may still come.
    for digits, word in _PART.findall(text):
        unit = unit_named(word)
        # Two digits at the end, as in 1h30, are in the next smaller unit.
        is_tail = not word and text.endswith(digits) and re.fullmatch(r"[0-5]\d", digits)
        if is_tail and allowed and allowed[-1] in ("min", "s"):
            unit = allowed[-1]
        if unit not in allowed:
            return []
        parts.append((digits, unit))
        allowed = allowed[: allowed.index(unit)] if word else []
    return parts


def without_pieces(cell: CellValue) -> CellValue:
    """A quantity without a word such as "pcs" after it."""
    match = re.fullmatch(r"([0-9.,' ]+)(\D+?)\.?", _plain(cell)) if isinstance(cell, str) else None
    return match[1].strip() if match and folded(match[2]) in PIECE_WORDS else cell


def is_date(text: str) -> bool:
    """Whether a text begins with a date in figures, and cannot be a number."""
    return begins_with_date(text) and not _possible_marks(text)


def is_number(cell: CellValue) -> bool:
    """Whether a cell looks like a number or a duration, right or wrong."""
    if not isinstance(cell, str):
        return True
    text = _plain(cell)
    match = _WITH_UNIT.fullmatch(text)
    if match and any(map(str.isdigit, text)):
        return not match[2] or unit_named(match[2]) is not None
    clock = _CLOCK.fullmatch(text)
    # A short word after a clock time may be AM or a unit. A longer one makes the cell a text.
    return len(clock[6]) < 5 if clock else bool(duration_parts(text))


def is_figure(cell: CellValue) -> bool:
    """Whether a cell is a number, a duration or a date. Such a cell cannot be a header."""
    return is_number(cell) or is_date(text_of(cell))


def decimal_marks(cells: Iterable[CellValue]) -> set[str]:
    """The decimal marks that some cell proves, by making sense with that mark alone."""
    # Only the places of zeros, other digits and marks matter, so few distinct texts are left.
    text = "\0".join(cell for cell in set(cells) if isinstance(cell, str))
    shapes = set(text.translate(str.maketrans("23456789", "1" * 8)).split("\0"))
    matches = filter(None, map(_WITH_UNIT.fullmatch, map(_plain, shapes)))
    possible = (_possible_marks(match[1].lstrip("+-").rstrip()) for match in matches)
    return {marks[0] for marks in possible if len(marks) == 1}


def _plain(cell: str) -> str:
    """A cell's text with ASCII digits and marks, or "?" if it is too long to be a time."""
    text = text_of(cell).removeprefix("'")  # Typed in a spreadsheet to keep a number as text.
    if len(text) >= 60:
        return "?"
    return text if text.isascii() else text.translate(_PLAIN_FORMS)


def _possible_marks(digits: str) -> list[str]:
    return [mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(digits)]


def _number(digits: str, decimal: str | None) -> Time:
    marks = _possible_marks(digits)
    if not marks:
        raise Unreadable(NOT_A_TIME)
    if decimal is None and _AMBIGUOUS.fullmatch(digits):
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
    if point:
        return float(f"{whole}.{rest}")
    return int(whole) if whole.isdigit() else float(whole)


def _seconds(match: re.Match[str], clock: str | None) -> Time:
    days, first, second, third, fraction, word = match.groups()
    half_day = word.lower().replace(".", "")
    unit = unit_named(word)
    if half_day in ("am", "pm") and int(first) <= 12:
        first = int(first) % 12 + (12 if half_day == "pm" else 0)
        clock = "h:mm"
    elif days or unit in ("h", "min", "s"):
        clock = "m:ss" if unit in ("min", "s") else "h:mm"
    elif word:
        raise Unreadable(NOT_A_TIME)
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
    whole += int(days or 0) * 86_400
    return float(f"{whole}.{fraction}") if fraction else whole


def _checked(value: Time) -> Time:
    if value < 0:
        raise Unreadable("is negative. Give a time of 0 or more.")
    if not value < LARGEST:
        raise Unreadable("is too large to be a time." if value >= LARGEST else NOT_A_TIME)
    return value
