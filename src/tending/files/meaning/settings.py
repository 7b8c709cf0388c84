"""The columns in which a table keeps what is not per job: machines, servers, breaks and so on."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from tending.files.meaning.json_objects import numbers_in
from tending.files.meaning.totals import name_in
from tending.files.raw.options import shown
from tending.files.tables.table import InputTable
from tending.files.tables.values import CellValue, Unreadable, read_cell, text_of, unit_named
from tending.files.tables.vocabulary import JOBS, stated_unit
from tending.model import Time

# Each setting, and what a message calls its value.
_SETTINGS = {
    "machines": "number of machines",
    "servers": 'kind of server ("shared" or "separate")',
    "breaks": 'breaks, such as "240 to 270; 480 to 510"',
    "resolution": "resolution",
    "unit": "unit of time",
}


def split_settings(table: InputTable, given: Collection[str]) -> tuple[InputTable, dict[str, Any]]:
    """The table of the jobs alone, and the settings in it that are not among those `given`."""
    present = [field for field in _SETTINGS if field in table.columns]
    if not present:
        return table, {}
    read = (f for f in present if f == "unit" or f not in given)
    settings = {field: value for field in read if (value := _setting(table, field)) is not None}
    cells = {field: c.cells for field, c in table.columns.items() if field not in _SETTINGS}
    if table.rows and not any(text_of(column[0]) for column in cells.values()):
        # An instance with no jobs, or whose first job was cleared, has a row of settings only.
        cells = {field: column[1:] for field, column in cells.items()}
        table = replace(table, rows=table.rows[1:])
    table = table.with_cells(cells)
    if unit := unit_named(settings.get("unit")):
        columns = {f: replace(c, remark=c.remark or unit) for f, c in table.columns.items()}
        table = replace(table, columns=columns)
    return table, settings


def in_unit(settings: dict[str, Any], table: InputTable, unit: str | None) -> dict[str, Any]:
    """The settings with their times converted from the unit that `table`'s headers state."""
    units = {field: stated_unit(column.remark) for field, column in table.columns.items()}
    stated = set(filter(None, map(units.get, JOBS.times)))
    common = None if len(stated) > 1 else next(iter(stated), unit_named(settings.get("unit")))
    return settings | {
        field: numbers_in(settings[field], units[field] or common, unit_named(unit))
        for field in settings.keys() & {"breaks", "resolution"}
    }


def _setting(table: InputTable, field: str) -> Any:
    """The one value in a column, which may be in any row or in all of them."""
    column = table.columns[field]
    filled = [cell for cell in dict.fromkeys(column.cells) if text_of(cell)]
    names_time = "time" in column.title.casefold() or any(unit_named(str(c)) for c in filled)
    if not filled or (field == "unit" and not names_time):
        table.source.note(f"left out the column {column.title}, which gives no {_SETTINGS[field]}.")
        return None
    for other in filled[1:]:
        if text_of(other).casefold() != text_of(filled[0]).casefold():
            raise table.error(
                field,
                column.cells.index(other),
                f"differs from {shown(filled[0])} above, but this holds for all jobs. "
                "Give one value, or rename the column.",
            )
    try:
        return _value(field, filled[0], table.source.options.decimal)
    except (Unreadable, ValueError):
        raise table.error(
            field,
            column.cells.index(filled[0]),
            f"gives no {_SETTINGS[field]}. Correct it, or rename the column.",
        ) from None


def _value(field: str, cell: CellValue, decimal: str | None) -> object:
    if field == "unit":
        return name_in(cell)
    if field == "servers":
        return text_of(cell).casefold()
    if field == "breaks":
        spans = (re.split(r"to|-|\u2013", span) for span in text_of(cell).strip(";").split(";"))
        return [[_number(start, decimal), _number(end, decimal)] for start, end in spans]
    return _number(cell, decimal)


def _number(cell: CellValue, decimal: str | None) -> Time:
    """A point is always decimal here: Excel does not localise a text such as "1.5 to 2"."""
    value, unit = read_cell(cell, decimal if "," in str(cell) else ".", None)
    if unit:
        raise ValueError(unit)
    return value
