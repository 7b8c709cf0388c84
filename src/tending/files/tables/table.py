"""The table that every format is read into, and how its columns are collected from rows."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, compress, islice
from operator import itemgetter

from tending.files.raw import limits
from tending.files.raw.account import MOST_NAMED, Account
from tending.files.raw.options import position_in, shown, some
from tending.files.raw.source import Source
from tending.files.tables.header import HEAD_ROWS, Header, Row, choose_columns
from tending.files.tables.heading import is_unit_column, units_around, with_unit_from
from tending.files.tables.values import CellValue, is_number, text_of
from tending.files.tables.vocabulary import FORMAT_MARKS, OPTIONAL, Vocabulary
from tending.model import TendingError

_LABEL_COLUMNS = 4
_SPELLED = {"open": "quantity still open"}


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
        """A column that is going to be used, or to be named in a notice of its own."""
        self.account.taken.add(self.columns[field].position)
        return self.columns[field]

    def take_all(self) -> None:
        """Take every column, since a notice names the whole table."""
        self.account.taken.update(self.account.titles)

    def note(self, text: str) -> None:
        """A notice that names the sheet, if there is one."""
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


def take_head(rows: Iterator[Row]) -> list[Row]:
    """The first rows that are not empty, among which the header is sought."""
    filled = (row for row in rows if any(map(text_of, row[1])) and not has_mark(row[1]))
    return list(islice(filled, HEAD_ROWS))


def has_mark(cells: Sequence[object]) -> bool:
    """Whether this is the row that marks a table's format."""
    return any(mark in cells for mark in FORMAT_MARKS)


def gather(
    source: Source,
    place: str,
    header: Header,
    rows: Iterator[Row],
    vocabulary: Vocabulary,
    separator: str | None = None,
) -> InputTable:
    """Collect the columns under `header`. `rows` are all rows, from the first."""
    limits.check_limit(place, len(header.titles), limits.MAX_COLUMNS, "columns")
    head, chosen = take_head(rows), choose_columns(header, place, source.options)
    _note_rows_above(source, head, header, vocabulary.required)
    times = (*vocabulary.times, *filter(vocabulary.is_time, chosen))
    timed = {field: chosen[field] for field in times if field in chosen}
    remarks, start = units_around(source, head, header, timed)
    key = chosen[vocabulary.key_among(chosen) or ""].position
    wanted = [key, *(match.position for match in chosen.values())]
    needed = [key, *(m.position for field, m in chosen.items() if field not in OPTIONAL)]
    beside = {match.position + 1 for match in timed.values()} - set(wanted)
    units = [
        p for p in beside if head[start:] and is_unit_column(header, head[start], p, vocabulary)
    ]
    filled = set(filled_in(header.titles)).union(*(filled_in(cells) for _, cells in head[start:]))
    width = 1 + max(*wanted, *units, *filled_in(header.titles))
    labels = sorted(p for p in filled - {*needed, *units} if p < width)[:_LABEL_COLUMNS]

    positions = [*dict.fromkeys(wanted + units + labels)]
    pick_needed, pick = itemgetter(*needed), itemgetter(*positions, key)
    numbers: list[int] = []
    kept: list[CellValue] = []
    remarks_at, blank = list[int](), [p for p in range(width) if p not in filled]
    for number, cells in chain(head[start:], rows):
        if len(cells) != width:
            filled.update(_untitled(place, (number, cells), width, header, separator))
            cells = cells + [""] * (width - len(cells))
        if blank:
            filled.update(p for p in blank if cells[p] != "" and text_of(cells[p]))
        if cells[key] in FORMAT_MARKS:
            continue
        # With a name column, a row that is blank in every needed column is just a remark.
        if text_of(cells[key]) or any(
            map(text_of, pick_needed(cells) if "name" in chosen else cells)
        ):
            numbers.append(number)
            kept += pick(cells)
        elif any(text_of(cells[p]) for p in wanted):
            remarks_at.append(number)
    if remarks_at:
        source.note(f"left out {rows_named(remarks_at)}, with no name and no time.")
    at = {p: kept[offset :: len(positions) + 1] for offset, p in enumerate(positions)}
    for position in units:
        at[position - 1] = list(map(with_unit_from, at[position - 1], at[position]))

    titles = dict(enumerate(header.titles))
    columns = {
        field: Column(at[p], titles.get(p, ""), remarks.get(field, remark), p)
        for field, (_, p, remark) in chosen.items()
    }
    is_loose = any(match.rank[1] for match in chosen.values())
    account = source.accounts[place] = Account(
        partial(_job_account, columns, is_loose, vocabulary),
        {p: titles.get(p) or p + 1 for p in filled if p not in wanted or any(map(text_of, at[p]))},
        set(units),
    )
    table = InputTable(source, place, numbers, columns, separator, [at[p] for p in labels])
    return replace(table, account=account)


def filled_in(cells: Sequence[CellValue]) -> list[int]:
    """The positions of the cells that are not empty."""
    return [position for position, cell in enumerate(cells) if cell != "" and text_of(cell)]


def rows_named(numbers: Sequence[int]) -> str:
    """Such as "row 4" or "rows 4, 7"."""
    return f"row{'s' * (len(numbers) > 1)} {some(numbers)}"


def _untitled(place: str, row: Row, width: int, header: Header, separator: str | None) -> list[int]:
    """The filled cells beyond the last header: notes, unless a stray separator moved them there."""
    number, cells = row
    limits.check_limit(place, len(cells), limits.MAX_COLUMNS, "columns")
    positions = [width + offset for offset in filled_in(cells[width:])]
    for position in positions if separator else ():
        if position >= len(header.titles) or (separator == "," and is_number(cells[position])):
            raise TendingError(
                f"{place}, row {number}: {shown(text_of(cells[position]))} has no header, so the "
                "row's cells may have shifted. Put quotes around a name or a number that "
                f"holds {shown(separator)}, or give the column a header."
            )
    return positions


def _note_rows_above(source: Source, head: list[Row], header: Header, required: str) -> None:
    """A title needs no mention, but a row with a number in it might have been a job."""
    numbers = any(is_number(cell) for _, cells in head[: header.index + 1] for cell in cells)
    by_position = position_in((source.options.columns or {}).get(required)) is not None
    if header.index >= 0 and (numbers or by_position):
        number = head[header.index][0]
        source.note(f"took row {number} as the header, and read no job from it or above it.")


def _job_account(
    found: dict[str, Column], is_loose: bool, vocabulary: Vocabulary, account: Account
) -> str:
    """Which column became which field, and which were left out: first those that may matter."""
    left_out = account.left_out
    if not left_out and not is_loose:
        return ""
    columns = {field: x for field, x in found.items() if x.position in account.taken}
    text = "took " + ", ".join(
        f"{x.title} as {_SPELLED.get(field, field)}" for field, x in columns.items()
    )
    if not left_out:
        return text + "."
    kinds = {title: vocabulary.resembles(str(title)) for title in left_out}
    first = [title for title in left_out if kinds[title]]
    listed = some(first + [t for t in left_out if not kinds[t]], MOST_NAMED)
    text += f"; left out the column{'s' * (len(left_out) > 1)} {listed}."
    if ignored := [kind for kind in vocabulary.not_planned if kind in kinds.values()]:
        text += f" Not planned for: {'; '.join(ignored)}."
    if "quantity" in vocabulary.fields:
        counted = "quantity" in columns or "open" in columns
        text += " Each time is for one piece." if counted else " Each row is one job."
    if any(kind not in vocabulary.not_planned for kind in kinds.values()):
        text += " To choose a field's column, give columns={FIELD: HEADER} (--column FIELD=HEADER)."
    return text
