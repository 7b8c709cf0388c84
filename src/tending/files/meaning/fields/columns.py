"""Small operations on a table's columns that many readers need."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from tending.files.tables.table import InputTable
from tending.files.tables.units import entries, folded
from tending.files.tables.values import DASHES, CellValue, text_of
from tending.files.tables.words import CHECK_MARKS, NO, YES

_FLAGS = dict.fromkeys(entries(f"{YES},{CHECK_MARKS}"), True) | dict.fromkeys(entries(NO), False)


def cells_of(table: InputTable, field: str) -> list[CellValue]:
    """A column's cells, or an empty list if the table has no such column."""
    return table.columns[field].cells if field in table.columns else []


def with_column(table: InputTable, field: str, cells: Sequence[CellValue]) -> InputTable:
    """The table with other cells in one of its columns."""
    column = replace(table.columns[field], cells=list(cells))
    return replace(table, columns=table.columns | {field: column})


def without_columns(table: InputTable, fields: Collection[str]) -> InputTable:
    """The table without the columns of these fields."""
    kept = {field: column for field, column in table.columns.items() if field not in fields}
    return replace(table, columns=kept)


def is_chosen(table: InputTable, field: str) -> bool:
    """Whether the user has said which column holds this field, with the option `columns`."""
    return field in (table.source.options.columns or {})


def content_of(cell: CellValue) -> str:
    """A cell's text without dashes at its ends, since people type a dash for an empty cell."""
    return text_of(cell).strip(DASHES)


def word_in(cell: CellValue) -> str:
    """A cell's content in lower case and without accents, as the lists of words have it."""
    return folded(text_of(cell)).strip(DASHES)


def read_flags(table: InputTable, field: str, default: bool = False) -> list[bool]:
    """A column of yes and no, or of check marks. An empty cell gets the default."""
    words = list(map(word_in, table.take(field).cells))
    for index, word in enumerate(words):
        if word and word not in _FLAGS:
            raise table.error(field, index, 'is neither "yes" nor "no".')
    return [_FLAGS.get(word, default) for word in words]
