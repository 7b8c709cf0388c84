"""A sheet of any workbook, and the limits that hold for a workbook as a whole."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from tending.files.raw import limits
from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.values import CellValue

_SMALL = 10_000_000  # A workbook that unpacks to fewer bytes is exempt from MAX_PACKING.
_AGGREGATE = re.compile(
    r"[=+ ]*(ROUND\()?(SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MIN|MAX|COUNT)\w*\("
)


@dataclass
class Sheet:
    """A sheet's rows, and what else it knows of them once they have all been read.

    Rows count from 1, and columns from 0.

    Attributes:
        hidden: The rows that are hidden or filtered out.
        merged: The rows and the columns of each merged range.
        aggregates: For each row, the columns in which a formula sums up other rows.
        unsaved: Whether some formula has no saved value.
        zeros: The row and the column of each formula whose value is 0. It becomes None once a
            formula has another value, which shows that the workbook was calculated.
        is_stale: Whether the file asks for its formulas to be calculated when it is opened.
        has_cells: Whether a row with anything in it has been read.
        is_taken: Whether it is read as a table, or a notice of its own names it.
    """

    title: str
    visible: bool
    rows: Iterator[Row] = field(init=False)
    hidden: list[int] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)
    aggregates: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    unsaved: bool = False
    zeros: list[tuple[int, int]] | None = field(default_factory=list)
    is_stale: bool = False
    has_cells: bool = False
    is_taken: bool = False

    def note_formula(self, row: int, column: int, formula: str, value: CellValue | None) -> None:
        """Record a formula, and the value that was saved for it."""
        self.unsaved |= value is None
        if formula and is_aggregate(formula, column):
            self.aggregates[row].add(column)
        if value == 0 and self.zeros is not None:
            self.zeros.append((row, column))
        elif value is not None:
            self.zeros = None


class CellCount:
    """Counts the cells of all sheets. An empty cell counts if a value follows it in its row."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.cells = 0
        by_size = max(limits.FREE_CELLS, limits.CELLS_PER_BYTE * len(source.data))
        self.limit = min(limits.MAX_VALUES, by_size)

    def add(self, cells: int, row: int = 0, width: int = 0) -> None:
        """Count more cells, which reach to this row and this width. Refuse too many."""
        self.cells += cells
        limits.check_limit(self.name, row, limits.EXCEL_ROWS, "rows")
        limits.check_limit(self.name, width, limits.MAX_COLUMNS, "columns")
        limits.check_limit(self.name, self.cells, self.limit, "cells on all sheets together")


def is_aggregate(formula: str, column: int) -> bool:
    """Whether a formula is a sum, an average or the like over a range in its own column.

    >>> is_aggregate("SUBTOTAL(9,D2:D3)", 3), is_aggregate("SUM(B4:C4)", 3)
    (True, False)
    """
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    own_column = rf"[(,;]{letters}\d+:{letters}\d+|SUBTOTAL\(\d+,\w*\["
    text = re.sub(r"[$ ]|\[\.|(?<=:)\.", "", formula.upper().removeprefix("OF:"))
    return bool(_AGGREGATE.match(text) and re.search(own_column, text))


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
