"""A sheet of any workbook, and what a number means under its number format."""

import datetime
import functools
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from tending.files.raw import limits
from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.units import basis_of, stated_unit
from tending.files.tables.values import CellValue, Reading, TimeCell, text_of
from tending.model import MILLISECONDS

EPOCH = datetime.datetime(1899, 12, 30)  # Day 0 of most workbooks.

_SMALL = 10_000_000  # A workbook that unpacks to fewer bytes is exempt from MAX_PACKING.
_LONGEST_DAYS = 3650  # A longer "duration" is a date of which only the time is shown.
# In a number format: text that is shown as it is; and colours, conditions, locales and padding.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_STYLING = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].", re.IGNORECASE)
_AGGREGATE = re.compile(
    r"[=+ ]*(ROUND\()?(SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MIN|MAX|COUNT)\w*\("
)


@dataclass
class Sheet:
    """A sheet's rows, and what else it knows of them once they have all been read.

    Rows count from 1, and columns from 0.

    Attributes:
        hidden: The rows that are hidden or filtered out.
        merged: The column, the first row and the last row of each merged range.
        aggregates: For each row, the columns in which a formula sums up other rows.
        unsaved: Whether some formula has no saved value.
    """

    title: str
    visible: bool
    rows: Iterator[Row] = field(init=False)
    hidden: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    aggregates: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    unsaved: bool = False


def is_aggregate(formula: str, column: int) -> bool:
    """Whether a formula is a sum, an average or the like over a range in its own column.

    >>> is_aggregate("SUBTOTAL(9,D2:D3)", 3), is_aggregate("SUM(B4:C4)", 3)
    (True, False)
    """
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    own_column = rf"[(,;]{letters}\d+:{letters}\d+|SUBTOTAL\(\d+,\w*\["
    text = re.sub(r"[$ ]|\[\.|(?<=:)\.", "", formula.upper().removeprefix("OF:"))
    return bool(_AGGREGATE.match(text) and re.search(own_column, text))


def formatted(number: float, number_format: str, epoch: datetime.datetime) -> CellValue:
    """A stored number as its format shows it: a time, a date, or with a unit or leading zeros."""
    if number_format == "General":
        return number
    layout, before, after = _parts(number_format)
    if re.search("[dyhms]", layout) and abs(number) < 2_000_000:
        if re.search("[dy]|mmm", layout) or number > _LONGEST_DAYS:
            moment = epoch + datetime.timedelta(
                milliseconds=round(max(number, 0) * MILLISECONDS["d"])
            )
            return str(moment) if "h" in layout else str(moment).removesuffix(" 00:00:00")
        milliseconds, day = round(number * MILLISECONDS["d"]), MILLISECONDS["d"]
        # Excel shows a typed 1:30 without seconds, but a typed 25:30 as 25:30:00.
        typed = "s" not in layout or milliseconds >= day
        return TimeCell(milliseconds, "h" in layout and typed and milliseconds % 60_000 == 0)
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
    codes, texts = "", ["", ""]
    pieces = _LITERAL.split(number_format.partition(";")[0])
    for code, quoted, escaped in zip_longest(pieces[::3], pieces[1::3], pieces[2::3]):
        codes += _STYLING.sub("", code).strip().lower()
        texts[bool(codes)] += quoted or escaped or ""
    return codes, texts[0], texts[1]


def check_archive(source: Source) -> None:
    """Refuse a workbook that would unpack to too much, before anything is kept in memory."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = archive.infolist()
        allowed = min(limits.MAX_BYTES, max(_SMALL, limits.MAX_PACKING * len(source.data)))
        size = sum(member.file_size for member in members)
        limits.check_limit(source.name, size, allowed, "bytes when unpacked")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is packed in a way that Excel does not use")
            # A part that understates its size fails its checksum here, before it fills the memory.
            with archive.open(member) as part:
                while piece := part.read(1 << 20):
                    if member.filename.endswith((".xml", ".rels")) and b"<!ENTITY" in piece:
                        raise ValueError("it defines XML entities, which can expand without end")
