"""Rows of cells, from text or from a workbook, gathered into the columns that are wanted."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from operator import itemgetter

from tending.files import limits
from tending.files.cells import Cell, is_number, text_of
from tending.files.headers import Vocabulary, states_time
from tending.files.layout import HEAD_ROWS, Header, Row, choose_columns
from tending.files.options import position_in, shown, some
from tending.files.source import Source
from tending.model import TendingError


@dataclass(frozen=True)
class Column:
    """One field's cells. `remark` is what the header has in brackets, usually a unit."""

    title: str
    remark: str
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    """The wanted columns, by field, without empty rows.

    Attributes:
        place: The file, and the sheet if it has any.
        rows: Each row's number as a spreadsheet shows it.
        last: All cells of the last row, which may be a total.
        separator: The character between cells; None in a workbook.
    """

    source: Source
    place: str
    rows: list[int]
    columns: dict[str, Column]
    last: Sequence[Cell] = ()
    separator: str | None = None

    def at(self, field: str, index: int) -> str:
        """The place of one cell."""
        title = self.columns[field].title
        return f"{self.place}, row {self.rows[index]}" + (f", column {title}" if title else "")

    def error(self, field: str, index: int, complaint: object) -> TendingError:
        """An error that names a cell's place and value, followed by `complaint`."""
        cell = self.columns[field].cells[index]
        value = shown(text_of(cell)) if text_of(cell) else "the cell"
        return TendingError(f"{self.at(field, index)}: {value} {complaint}")

    def with_cells(self, cells: dict[str, list[Cell]]) -> "Table":
        """The table with only these columns, holding these cells."""
        columns = {field: replace(self.columns[field], cells=cells[field]) for field in cells}
        return replace(self, columns=columns)


def take_head(rows: Iterator[Row]) -> list[Row]:
    """The first rows that are not empty, among which the header is sought."""
    return list(islice((row for row in rows if any(map(text_of, row[1]))), HEAD_ROWS))


def gather(
    source: Source,
    place: str,
    header: Header,
    rows: tuple[list[Row], Iterable[Row]],
    vocabulary: Vocabulary,
    separator: str | None = None,
) -> Table:
    """Collect the columns under `header`. `rows` are the first rows and all the rest."""
    head, rest = rows
    limits.check_limit(place, len(header.titles), limits.MAX_COLUMNS, "columns")
    chosen = choose_columns(header, place, source.options)
    remarks = {field: match.remark for field, match in chosen.items()}
    _note_rows_above(source, head, header, vocabulary.required)
    below = head[header.index + 1 :]
    timed = {field: chosen[field].position for field in vocabulary.times if field in chosen}
    if below and (units := _units_row(below[0][1], timed, vocabulary.required)):
        remarks |= {field: unit for field, unit in units.items() if not remarks[field]}
        below = below[1:]
    positions = [chosen[vocabulary.required].position, *(m.position for m in chosen.values())]
    collector = _Collector(place, header, positions, separator, named="name" in chosen)
    collector.add(chain(below, rest))
    columns = {
        field: Column(
            shown(header.titles[match.position] or match.position + 1),
            remarks[field],
            collector.cells[offset :: len(positions)],
        )
        for offset, (field, match) in enumerate(chosen.items(), start=1)
    }
    filled = {p for _, cells in below for p, cell in enumerate(cells) if text_of(cell)}
    filled |= collector.untitled | {p for p, title in enumerate(header.titles) if title}
    titles = dict(enumerate(header.titles))
    if left_out := [titles.get(p) or p + 1 for p in sorted(filled - set(positions))]:
        source.note(
            f"left out the column{'s' * (len(left_out) > 1)} {some(left_out)}. To read one, give "
            "columns={FIELD: HEADER} (--column FIELD=HEADER)."
        )
    return Table(source, place, collector.rows, columns, collector.last, separator)


class _Collector:
    """Keeps the cells at `positions`, row after row. The first position is the required field's."""

    def __init__(
        self, place: str, header: Header, positions: list[int], separator: str | None, named: bool
    ) -> None:
        self.place, self.positions, self.separator, self.named = place, positions, separator, named
        self.length = len(header.titles)
        self.width = 1 + max(*positions, *(p for p, title in enumerate(header.titles) if title))
        self.rows: list[int] = []
        self.cells: list[Cell] = []
        self.last: Sequence[Cell] = ()
        self.untitled: set[int] = set()

    def add(self, rows: Iterable[Row]) -> None:
        pick, key, width = itemgetter(*self.positions), self.positions[0], self.width
        for number, cells in rows:
            if len(cells) != width:
                self._check_overhang(number, cells)
                cells = cells + [""] * (width - len(cells))
            # With a name column, a row that is blank in every wanted column is just a remark.
            if text_of(cells[key]) or any(map(text_of, pick(cells) if self.named else cells)):
                self.rows.append(number)
                self.cells += pick(cells)
                self.last = cells

    def _check_overhang(self, number: int, cells: list[Cell]) -> None:
        """Cells beyond the last header are notes, unless a stray separator pushed them there."""
        limits.check_limit(self.place, len(cells), limits.MAX_COLUMNS, "columns")
        for position in range(self.width, len(cells)):
            if text := text_of(cells[position]):
                shifted = position >= self.length or (self.separator == "," and is_number(text))
                if shifted and self.separator is not None:
                    raise TendingError(
                        f"{self.place}, row {number}: {shown(text)} has no header, so the row's "
                        f"cells may have shifted. Put quotes around a name or a number that "
                        f"holds {shown(self.separator)}, or give the column a header."
                    )
                self.untitled.add(position)


def _units_row(cells: list[Cell], timed: dict[str, int], required: str) -> dict[str, str]:
    """The units in a row under the header that holds nothing else."""
    texts = {field: "".join(map(text_of, cells[p : p + 1])) for field, p in timed.items()}
    if not states_time(texts[required]) or any(map(is_number, cells)):
        return {}
    return {field: text.strip("()[]-") for field, text in texts.items()}


def _note_rows_above(source: Source, head: list[Row], header: Header, required: str) -> None:
    """A title needs no mention, but a row with a number in it might have been a job."""
    if header.index < 0:
        return
    number = head[header.index][0]
    numbers = any(is_number(cell) for _, cells in head[: header.index + 1] for cell in cells)
    by_position = position_in((source.options.columns or {}).get(required)) is not None
    if numbers or by_position:
        source.note(f"took row {number} as the header, and read no job from it or above it.")
