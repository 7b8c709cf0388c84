"""How the columns of a job list or a schedule are collected from the rows under its header."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from operator import itemgetter

from tending.files.raw import limits
from tending.files.raw.account import Account
from tending.files.raw.options import position_in, shown
from tending.files.raw.source import Source
from tending.files.tables.columns_notice import columns_notice
from tending.files.tables.header import Header, Row, choose_columns, take_head
from tending.files.tables.header_units import is_unit_column, units_around, with_unit_from
from tending.files.tables.table import Column, InputTable, rows_named
from tending.files.tables.values import CellValue, filled_in, is_number, text_of
from tending.files.tables.vocabulary import FORMAT_MARKS, OPTIONAL, Vocabulary
from tending.model import TendingError

_LABEL_COLUMNS = 4  # How many other columns are searched for a word such as "Total".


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
    head = take_head(rows)
    chosen = choose_columns(header, place, source.options)
    _note_rows_above(source, head, header, vocabulary.required)
    times = (*vocabulary.times, *filter(vocabulary.is_time, chosen))
    timed = {field: chosen[field] for field in times if field in chosen}
    remarks, start = units_around(source, head, header, timed)
    body = head[start:]

    # The positions of the columns to keep: the fields, the units beside them, and some labels.
    required = chosen[vocabulary.required_among(chosen) or ""].position
    wanted = [required, *(match.position for match in chosen.values())]
    needed = [required, *(chosen[field].position for field in chosen if field not in OPTIONAL)]
    beside = {match.position + 1 for match in timed.values()} - set(wanted)
    units = [p for p in beside if body and is_unit_column(header, body[0], p, vocabulary)]
    filled = set(filled_in(header.titles)).union(*(filled_in(cells) for _, cells in body))
    width = 1 + max(*wanted, *units, *filled_in(header.titles))
    labels = sorted(p for p in filled - {*needed, *units} if p < width)[:_LABEL_COLUMNS]
    positions = [*dict.fromkeys(wanted + units + labels)]

    # This loop may see millions of rows. `kept` has the picked cells of one row after another, and
    # `filled` the positions at which any row so far has a value. `required` is picked twice, since
    # itemgetter gives a tuple only for two or more positions.
    pick, pick_needed = itemgetter(*positions, required), itemgetter(*needed)
    blank = [p for p in range(width) if p not in filled]
    numbers: list[int] = []
    skipped: list[int] = []
    kept: list[CellValue] = []
    for number, cells in chain(body, rows):
        if len(cells) != width:
            filled.update(_beyond_header(place, (number, cells), width, header, separator))
            cells = cells + [""] * (width - len(cells))
        if blank:
            filled.update(p for p in blank if cells[p] != "" and text_of(cells[p]))
        if cells[required] in FORMAT_MARKS:
            continue
        # With a name column, a row that is blank in every needed column is just a comment.
        if text_of(cells[required]) or any(
            map(text_of, pick_needed(cells) if "name" in chosen else cells)
        ):
            numbers.append(number)
            kept += pick(cells)
        elif any(text_of(cells[p]) for p in wanted):
            skipped.append(number)
    if skipped:
        source.note(f"left out {rows_named(skipped)}, with no name and no time.")
    cells_at = {p: kept[offset :: len(positions) + 1] for offset, p in enumerate(positions)}
    for p in units:
        cells_at[p - 1] = list(map(with_unit_from, cells_at[p - 1], cells_at[p]))

    titles = dict(enumerate(header.titles))
    columns = {
        field: Column(cells_at[p], titles.get(p, ""), remarks.get(field, remark), p)
        for field, (_, p, remark) in chosen.items()
    }
    is_loose = any(match.rank.is_loose for match in chosen.values())
    empty = {p for p in wanted if not any(map(text_of, cells_at[p]))}
    account = source.accounts[place] = Account(
        partial(columns_notice, columns, is_loose, vocabulary),
        titles={p: titles.get(p) or p + 1 for p in filled - empty},
        taken=set(units),
    )
    label_cells = [cells_at[p] for p in labels]
    return InputTable(source, place, numbers, columns, separator, label_cells, account=account)


def _beyond_header(
    place: str, row: Row, width: int, header: Header, separator: str | None
) -> list[int]:
    """The positions of a row's values to the right of the last header.

    They are notes. But in CSV a stray separator may have pushed them there, and that is refused.
    """
    number, cells = row
    limits.check_limit(place, len(cells), limits.MAX_COLUMNS, "columns")
    positions = [width + offset for offset in filled_in(cells[width:])]
    if not separator:
        return positions
    for position in positions:
        if position >= len(header.titles) or (separator == "," and is_number(cells[position])):
            raise TendingError(
                f"{place}, row {number}: {shown(text_of(cells[position]))} has no header, so the "
                "row's cells may have shifted. Put quotes around a name or a number that "
                f"holds {shown(separator)}, or give the column a header."
            )
    return positions


def _note_rows_above(source: Source, head: list[Row], header: Header, required: str) -> None:
    """Say which row is the header, if that row or one above it might have been a job."""
    has_number = any(is_number(cell) for _, cells in head[: header.index + 1] for cell in cells)
    by_position = position_in((source.options.columns or {}).get(required)) is not None
    if header.index >= 0 and (has_number or by_position):
        number = head[header.index][0]
        source.note(f"took row {number} as the header, and read no job from it or above it.")
