"""Further tables: the sheets or CSV sections beside a job list, such as Shifts or Travel."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from tending.files.raw import limits
from tending.files.raw.account import MOST_NAMED, Account
from tending.files.raw.options import noun_and_some, some
from tending.files.raw.source import Source, Unusable
from tending.files.tables.header import Row
from tending.files.tables.table import Column, InputTable
from tending.files.tables.units import states_time
from tending.files.tables.values import filled_in, is_figure, text_of
from tending.files.tables.vocabulary import FURTHER, header_key, remark_in


class FurtherTables(list[InputTable]):
    """The sheets or sections that give one argument, before they are read.

    With `is_demanded`, a fault in them is an error even if the list could be planned without them.
    """

    is_demanded = False


def whole_table(
    source: Source, place: str, rows: Iterable[Row], separator: str | None = None
) -> InputTable:
    """A small table with all of its columns, each under its position as text.

    A row with one text above wider ones is a title. A unit in it holds for the table.
    """
    filled = [row for row in rows if any(map(text_of, row[1]))]
    first = _header_index(filled)
    titles = (text_of(cell) for _, cells in filled[:first] for cell in cells)
    unit = next(filter(states_time, map(remark_in, titles)), None)
    positions = sorted({position for _, cells in filled[first:] for position in filled_in(cells)})
    limits.check_limit(place, len(positions) * len(filled), limits.MAX_VALUES, "cells")
    columns = {}
    for position in positions:
        top, *cells = (row[position] if position < len(row) else "" for _, row in filled[first:])
        remark = remark_in(text_of(top))
        own_unit = remark if states_time(remark) else ""
        columns[str(position)] = Column(cells, text_of(top), own_unit, position)
    top_row, *numbers = [number for number, _ in filled[first:]] or [0]
    is_one_data_row = not numbers and not any(_is_header(x.header) for x in columns.values())
    account = source.accounts[f"{place} {top_row}"] = Account(partial(_notice, source, place))
    for column in columns.values():
        if filled_in(column.cells) or (is_one_data_row and column.header):
            account.titles[column.position] = column.header or column.position + 1
    table = InputTable(
        source, place, numbers, columns, separator, header_row=top_row, account=account
    )
    return table.assuming(unit)


def _header_index(rows: list[Row]) -> int:
    """The index of the header, which is the first row with several cells.

    If a lone number or date comes sooner, the table has one column. Its header is then the first
    known one above that cell, or else the row just above.
    """
    for index, (_, cells) in enumerate(rows):
        if len(filled_in(cells)) > 1:
            return index
        if any(map(is_figure, cells)):
            above = (k for k in range(index) if any(_is_header(text_of(x)) for x in rows[k][1]))
            return next(above, max(index - 1, 0))
    return 0


def _is_header(text: str) -> bool:
    is_corner = header_key(text) == "fromto"  # The top left cell of a matrix.
    return is_corner or any(vocabulary.meaning(text) for vocabulary in FURTHER.values())


def has_content(table: InputTable) -> bool:
    """Whether a table has more than a header."""
    return bool(table.account.titles)


def headed(table: InputTable, kind: str, *needed: str) -> InputTable:
    """The table with its columns keyed by field, by the headers of this `kind` in `SHEETS`."""
    meanings = [(FURTHER[kind].meaning(column.header), column) for column in table.columns.values()]
    # The best column for a field comes last, and so replaces the others.
    ranked = sorted(((m.rank, c.position, m.field) for m, c in meanings if m), reverse=True)
    columns = {field: table.columns[str(position)] for _, position, field in ranked}
    if not columns.keys() >= set(needed):
        raise Unusable(f"{table.place}: give it the columns {some(needed)}.")
    return replace(table, columns=columns)


def name_list(table: InputTable, kind: str, field: str) -> InputTable:
    """`headed`, for a table that may also be just a column of names with no header."""
    first, *others = table.columns.values()
    if others or FURTHER[kind].meaning(first.header):
        return headed(table, kind, field)
    table = with_header_as_row(table)
    return replace(table, columns=dict(zip([field], table.columns.values(), strict=True)))


def with_header_as_row(table: InputTable) -> InputTable:
    """The table with its header as the first row of data, for a table that has no header."""
    cells = {field: [column.header, *column.cells] for field, column in table.columns.items()}
    return replace(table.with_cells(cells), rows=[table.header_row, *table.rows])


def _notice(source: Source, place: str, account: Account) -> str:
    if not (titles := account.left_out):
        return ""
    sheet = place.removeprefix(source.name).replace(", sheet", " of the sheet")
    return f"left out the {noun_and_some('column', titles, MOST_NAMED)}{sheet}."
