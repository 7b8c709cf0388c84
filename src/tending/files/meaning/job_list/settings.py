"""The columns of a job list that hold one value for all jobs, such as the number of machines."""

from dataclasses import replace
from itertools import chain
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.argument_times import is_moment, numbers_in, states_own_unit
from tending.files.meaning.fields.columns import without_columns
from tending.files.meaning.fields.machines import servers_in
from tending.files.meaning.fields.names import name_in
from tending.files.raw.options import shown
from tending.files.tables.table import InputTable
from tending.files.tables.units import stated_unit, unit_named
from tending.files.tables.values import CellValue, Unreadable, is_number, read_cell, text_of
from tending.files.tables.vocabulary import TIMES
from tending.model import Time, split_span

# Each setting, and what a message calls its value.
_SETTINGS = {
    "machines": "number of machines",
    "servers": 'servers ("shared", "separate" or a number)',
    "breaks": 'breaks, such as "240 to 270; 480 to 510"',
    "resolution": "resolution",
    "unit": "unit of time",
}


def split_settings(table: InputTable, given: Arguments) -> tuple[InputTable, dict[str, Any]]:
    """The table of the jobs alone, and the settings in it that are not among those `given`."""
    if "machines" in table.columns:
        table = _with_machines_per_job(table, "machines" in given)
    present = [field for field in _SETTINGS if field in table.columns]
    for field in present:
        table.take(field)
    if not present:
        return table, {}
    read = (f for f in present if f == "unit" or f not in given)
    settings = {field: value for field in read if (value := _setting(table, field)) is not None}
    jobs = without_columns(table, present)
    # A row may hold only settings: an instance may have no jobs, or more breaks than jobs.
    empty = [*range(len(table.rows))]
    for column in jobs.columns.values():
        empty = [index for index in empty if not text_of(column.cells[index])]
    with_setting = {i for i in empty if any(text_of(table.columns[f].cells[i]) for f in present)}
    return jobs.without(with_setting), settings


def in_unit(settings: dict[str, Any], table: InputTable, unit: str | None) -> dict[str, Any]:
    """The settings with their times converted from the unit that `table`'s headers state."""
    units = {field: stated_unit(column.remark) for field, column in table.columns.items()}
    stated = set(filter(None, map(units.get, TIMES)))
    common = None if len(stated) > 1 else next(iter(stated), unit_named(settings.get("unit")))
    return settings | {
        field: numbers_in(settings[field], units[field] or common, unit_named(unit))
        for field in settings.keys() & {"breaks", "resolution"}
    }


def _setting(table: InputTable, field: str) -> Any:
    """The one value in a column, which may be in any row or in all; or the breaks of all rows."""
    column = table.columns[field]
    filled = [cell for cell in dict.fromkeys(column.cells) if text_of(cell)]
    units = [cell for cell in map(text_of, filled) if field == "unit" and unit_named(cell)]
    # Among units of measure such as PC and KG, an M is a metre.
    names_time = "time" in column.title.casefold() or units not in ([], ["M"])
    if not filled:
        return None
    if field == "unit" and not names_time:
        table.source.note(f"left out the column {column.title}, which gives no {_SETTINGS[field]}.")
        return None
    for other in filled[1:] if field != "breaks" else ():
        if text_of(other).casefold() != text_of(filled[0]).casefold():
            raise table.error(
                field,
                column.cells.index(other),
                f"differs from {shown(filled[0])} above, but this holds for all jobs. "
                "Give one value, or rename the column.",
            )
    values = []
    for cell in filled:
        try:
            values.append(_value(field, cell, table.source.options.decimal))
        except (Unreadable, ValueError):
            complaint = f"gives no {_SETTINGS[field]}. Correct it, or rename the column."
            raise table.error(field, column.cells.index(cell), complaint) from None
    return [*chain.from_iterable(values)] if field == "breaks" else values[0]


def _with_machines_per_job(table: InputTable, is_given: bool) -> InputTable:
    """A column "machines" that has names, and not a count, gives each job's eligible machines."""
    columns = dict(table.columns)
    texts = set(map(text_of, set(columns["machines"].cells))) - {""}
    if not all(is_number(text) and "," not in text.removesuffix(",0") for text in texts):
        columns.setdefault("eligible", columns.pop("machines"))
    elif is_given and len(texts) > 1:
        table.source.note(
            f"left out the column {columns['machines'].title}, which has several counts. "
            "If these are the machines that each job may use, write them as M1, M2."
        )
    return replace(table, columns=columns)


def _value(field: str, cell: CellValue, decimal: str | None) -> Any:
    if field == "unit":
        return name_in(cell)
    if field == "servers":
        return servers_in(text_of(cell))
    if field == "breaks":
        spans = map(split_span, text_of(cell).strip(";").split(";"))
        return [[_time(start, decimal), _time(end, decimal)] for start, end in spans]
    return _number(cell, decimal)


def _time(text: str, decimal: str | None) -> Time | str:
    """A date, or a time with a unit of its own, stays text until the instance's unit is known."""
    return text if states_own_unit(text) or is_moment(text, True) else _number(text, decimal)


def _number(cell: CellValue, decimal: str | None) -> Time:
    """A point is always decimal here: Excel does not localise a text such as "1.5 to 2"."""
    value, unit = read_cell(cell, decimal if "," in str(cell) else ".", None)
    if unit:
        raise ValueError(unit)
    return value
