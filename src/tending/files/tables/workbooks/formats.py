"""What a workbook's number means under its number format."""

import datetime
import functools
import re
from itertools import zip_longest

from tending.files.tables.units import basis_of, stated_unit
from tending.files.tables.values import CellValue, Reading, TimeCell, text_of
from tending.model import MILLISECONDS

EPOCH = datetime.datetime(1899, 12, 30)  # Day 0 of most workbooks.

LOCAL_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 75), 81], "yyyy-mm-dd"),
    **{32: "h:mm", 33: "h:mm:ss", 75: "h:mm", 76: "h:mm:ss", 77: "yyyy-mm-dd h:mm"},
    **{78: "mm:ss", 79: "[h]:mm:ss", 80: "mm:ss.0"},
}
"""By number, the built-in formats of East Asian and Thai Excel, whose codes no file spells out."""

_LONGEST_DAYS = 3650  # A longer "duration" is a date of which only the time is shown.
# In a number format: text that is shown as it is; and colours, conditions, locales and padding.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_STYLING = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].", re.IGNORECASE)
_DAYS_AND_HOURS = re.compile(r"dd?[ :.]*hh?(:?mm?(:?ss?)?)?")


def formatted(number: float, number_format: str, epoch: datetime.datetime) -> CellValue:
    """A stored number as its format shows it: a time, a date, or with a unit or leading zeros.

    >>> [str(formatted(x, 'd "d" h:mm', EPOCH)) for x in (1.25, 46083.25)]
    ['30:00:00', '2026-03-02 06:00:00']
    """
    if number_format == "General":
        return number
    layout, before, after = _parts(number_format)
    if re.search("[dyhms]", layout) and abs(number) < (datetime.datetime.max - epoch).days + 1:
        day = MILLISECONDS["d"]
        milliseconds = round(number * day)
        has_days = bool(_DAYS_AND_HOURS.fullmatch(layout))
        is_date = re.search("[dy]|mmm", layout) and not has_days
        # A time of day that is typed into a cell for dates is stored as a fraction of day 0.
        if number > _LONGEST_DAYS or (is_date and not 0 < number < 1):
            moment = epoch + datetime.timedelta(milliseconds=max(milliseconds, 0))
            return str(moment) if "h" in layout else str(moment).removesuffix(" 00:00:00")
        # Excel shows a typed 1:30 without seconds, but a typed 25:30 as 25:30:00.
        typed = is_date or ("h" in layout and ("s" not in layout or milliseconds >= day))
        return TimeCell(milliseconds, bool(typed) and not has_days and milliseconds % 60_000 == 0)
    words = before + after
    if (unit := stated_unit(words)) and basis_of(words) == 1:
        return Reading(number, unit)
    padded = re.fullmatch("00+", layout) and number % 1 == 0
    if padded or any(map(str.isalpha, words)):
        return before + text_of(number).zfill(len(layout) if padded else 0) + after
    return number


@functools.lru_cache(maxsize=256)
def _parts(number_format: str) -> tuple[str, str, str]:
    """The codes of a format for positive numbers, and the text that it puts before and after."""
    codes = before = after = ""
    pieces = _LITERAL.split(number_format.partition(";")[0])
    for code, quoted, escaped in zip_longest(pieces[::3], pieces[1::3], pieces[2::3]):
        codes += _STYLING.sub("", code).strip().lower()
        if codes:
            after += quoted or escaped or ""
        else:
            before += quoted or escaped or ""
    return codes, before, after
