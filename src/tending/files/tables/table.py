"""The table that every format is read into."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

from tending.files.raw.account import Account
from tending.files.raw.options import noun_and_some, shown
from tending.files.raw.source import Source
from tending.files.tables.values import CellValue, text_of
from tending.model import TendingError


@dataclass(frozen=True)
class Column:
    """One field's cells.

    Attributes:
        header: The text above them, if there is any.
        remark: What the header or the rows around it say besides the field, usually a unit.
        position: The column's place in its file, from 0; -1 for a bare list.
    """

    cells: list[CellValue]
    header: str = ""
    remark: str = ""
    position: int = -1

    @property
    def title(self) -> str:
        """What a message calls the column."""
        return shown(self.header or self.position + 1) if self.position >= 0 else ""


@dataclass(frozen=True)
class InputTable:
    """The wanted columns, by field, without empty rows.

    Attributes:
        place: The file, and the sheet if it has any.
        rows: Each row's number as a spreadsheet shows it.
        separator: The character between cells; None in a workbook.
        labels: The cells of the first few other columns, which may mark a row as a total.
        hidden, aggregates, unsaved: What a workbook knows, as in `Sheet`.
        header_row: The number of the header's row, in a `whole_table`.
        account: Which columns hold anything, and which are taken. Copies of the table share it.
    """

    source: Source
    place: str
    rows: list[int]
    columns: dict[str, Column]
    separator: str | None = None
    labels: Sequence[list[CellValue]] = ()
    hidden: Sequence[int] = ()
    aggregates: Mapping[int, set[int]] = dataclasses.field(default_factory=dict)
    unsaved: bool = False
    header_row: int = 0
    account: Account = dataclasses.field(default_factory=Account)

    def take(self, field: str) -> Column:
        """Return a column, and record that it is used or that a notice of its own names it."""
        self.account.taken.add(self.columns[field].position)
        return self.columns[field]

    def take_all(self) -> None:
        """Record every column as taken. This is for a table that a notice names as a whole."""
        self.account.taken.update(self.account.titles)

    def note(self, text: str) -> None:
        """Keep a notice for the user. It names the sheet, if there is one."""
        self.source.notices[f"{self.place}: {text}"] = None

    def at(self, field: str, index: int) -> str:
        """The place of one cell."""
        title = self.columns[field].title
        return f"{self.place}, row {self.rows[index]}" + (f", column {title}" if title else "")

    def error(self, field: str, index: int, complaint: object) -> TendingError:
        """An error that names a cell's place and value, followed by `complaint`."""
        cell = self.columns[field].cells[index]
        value = shown(text_of(cell)) if text_of(cell) else "the cell"
        return TendingError(f"{self.at(field, index)}: {value} {complaint}")

    def with_cells(self, cells: dict[str, list[CellValue]]) -> "InputTable":
        """The table with only these columns, holding these cells."""
        columns = {field: replace(self.columns[field], cells=cells[field]) for field in cells}
        return replace(self, columns=columns)

    def assuming(self, unit: str | None) -> "InputTable":
        """The table with this unit for the columns that state none."""
        columns = {f: replace(c, remark=c.remark or unit or "") for f, c in self.columns.items()}
        return replace(self, columns=columns)

    def without(self, indices: Collection[int]) -> "InputTable":
        """The table without the rows at these indices."""
        kept = [index not in indices for index in range(len(self.rows))]
        cells = {field: [*compress(c.cells, kept)] for field, c in self.columns.items()}
        labels = [[*compress(column, kept)] for column in self.labels]
        return replace(self.with_cells(cells), rows=[*compress(self.rows, kept)], labels=labels)


def rows_named(numbers: Sequence[int]) -> str:
    """Rows as a message names them: "row 4" or "rows 4, 7"."""
    return noun_and_some("row", numbers)
