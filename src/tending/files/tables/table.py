"""The table that every format is read into, and how its columns are collected from rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from operator import itemgetter

from tending.files.raw import limits
from tending.files.raw.options import position_in, shown, some
from tending.files.raw.source import Source
from tending.files.tables.header import HEAD_ROWS, Header, Row, choose_columns
from tending.files.tables.values import CellValue, is_number, text_of
from tending.files.tables.vocabulary import Vocabulary, states_time
from tending.model import TendingError


@dataclass(frozen=True)
class Column:
    """One field's cells. `remark` is what the header has in brackets, usually a unit."""

    title: str
    remark: str
    cells: list[CellValue]


@dataclass(frozen=True)
class InputTable:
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
    last: Sequence[CellValue] = ()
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

    def with_cells(self, cells: dict[str, list[CellValue]]) -> "InputTable":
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
    rows: Iterator[Row],
    vocabulary: Vocabulary,
    separator: str | None = None,
) -> InputTable:
    """Collect the columns under `header`. `rows` are all rows, from the first."""
    limits.check_limit(place, len(header.titles), limits.MAX_COLUMNS, "columns")
    head, chosen = take_head(rows), choose_columns(header, place, source.options)
    remarks = {field: match.remark for field, match in chosen.items()}
    _note_rows_above(source, head, header, vocabulary.required)
    below = head[header.index + 1 :]
    timed = {field: chosen[field].position for field in vocabulary.times if field in chosen}
    if below and (units := _units_row(below[0][1], timed, vocabulary.required)):
        remarks |= {field: unit for field, unit in units.items() if not remarks[field]}
        below = below[1:]

    key = chosen[vocabulary.required].position
    positions = [key, *(match.position for match in chosen.values())]
    filled = set(filled_in(header.titles)).union(*(filled_in(cells) for _, cells in below))
    width, pick = 1 + max(key, *positions, *filled_in(header.titles)), itemgetter(*positions)
    numbers: list[int] = []
    kept: list[CellValue] = []
    last: Sequence[CellValue] = ()
    for number, cells in chain(below, rows):
        if len(cells) != width:
            filled.update(_untitled(place, (number, cells), width, header, separator))
            cells = cells + [""] * (width - len(cells))
        # With a name column, a row that is blank in every wanted column is just a remark.
        if text_of(cells[key]) or any(map(text_of, pick(cells) if "name" in chosen else cells)):
            numbers.append(number)
            kept += pick(cells)
            last = cells

    titles = {p: title for p, title in enumerate(header.titles) if title}
    if left_out := [titles.get(p, p + 1) for p in sorted(filled - set(positions))]:
        source.note(
            f"left out the column{'s' * (len(left_out) > 1)} {some(left_out)}. To read one, give "
            "columns={FIELD: HEADER} (--column FIELD=HEADER)."
        )
    columns = {
        field: Column(shown(titles.get(p, p + 1)), remarks[field], kept[k :: len(positions)])
        for k, (field, p) in enumerate(zip(chosen, positions[1:], strict=True), start=1)
    }
    return InputTable(source, place, numbers, columns, last, separator)


def filled_in(cells: Sequence[CellValue]) -> list[int]:
    """The positions of the cells that are not empty."""
    return [position for position, cell in enumerate(cells) if text_of(cell)]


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


def _units_row(cells: list[CellValue], timed: dict[str, int], required: str) -> dict[str, str]:
    """The units in a row under the header that holds nothing else."""
    texts = {field: "".join(map(text_of, cells[p : p + 1])) for field, p in timed.items()}
    if not states_time(texts[required]) or any(map(is_number, cells)):
        return {}
    return {field: text.strip("()[]-") for field, text in texts.items()}


def _note_rows_above(source: Source, head: list[Row], header: Header, required: str) -> None:
    """A title needs no mention, but a row with a number in it might have been a job."""
    numbers = any(is_number(cell) for _, cells in head[: header.index + 1] for cell in cells)
    by_position = position_in((source.options.columns or {}).get(required)) is not None
    if header.index >= 0 and (numbers or by_position):
        number = head[header.index][0]
        source.note(f"took row {number} as the header, and read no job from it or above it.")
