"""A column of times in which a cell may also be empty, unlimited, or a date and time."""

import math
from dataclasses import replace
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.argument_times import is_unlimited
from tending.files.meaning.fields.columns import content_of
from tending.files.meaning.fields.dates import check_points, read_dates
from tending.files.meaning.fields.times import read_numbers, rounded_up
from tending.files.raw.options import shown
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import stated_unit, states_time, unit_named
from tending.files.tables.values import NOT_A_DATE, NOT_A_TIME, CellValue, Reading, text_of
from tending.files.tables.vocabulary import remark_in
from tending.model import TendingError, is_never, unpacked

_MAY_BE_NEGATIVE = (
    *("due", "started", "unloading", "end"),
    *("changeover_start", "start", "processing_end", "unload_start", "completion"),
)


def read_times(table: InputTable, field: str, known: Arguments) -> list[Any]:
    """A column of durations, in the form that `with_times_read` takes. An empty cell is None."""
    return _with_numbers(table, field, known, _empty_or_unlimited(table, field), is_point=False)


def read_points(table: InputTable, field: str, known: Arguments) -> list[Any]:
    """A column of points in time. An empty cell is None, and a date is checked but stays text."""
    special = _empty_or_unlimited(table, field)
    dates = read_dates(table, field, known, special)
    return _with_numbers(table, field, known, special | dates, is_point=True)


def _empty_or_unlimited(table: InputTable, field: str) -> dict[CellValue, Any]:
    """None for each empty cell, and infinity for each that says there is no limit."""
    special: dict[CellValue, Any] = {}
    may_be_unlimited = field in ("max_wait", "due")
    for cell in set(table.columns[field].cells):
        text = content_of(cell)
        if (may_be_unlimited and is_unlimited(text)) or (
            field == "due" and is_never(unpacked(text))
        ):
            special[cell] = math.inf
        elif not text:
            special[cell] = None
    return special


def _with_numbers(
    table: InputTable,
    field: str,
    known: Arguments,
    special: dict[CellValue, Any],
    is_point: bool,
) -> list[Any]:
    """The `special` cells as given, and the others as numbers, each with its unit if it has one."""
    column = table.columns[field]
    signed = field in _MAY_BE_NEGATIVE
    cells = ["0" if cell in special else cell for cell in column.cells]
    signs = [-1 if signed and text_of(cell).startswith("-") else 1 for cell in cells]
    cells = [c if s > 0 else text_of(c)[1:] for c, s in zip(cells, signs, strict=True)]
    has_dates = is_point and known.get("starts_at") is not None
    try:
        numbers = read_numbers(table.with_cells({field: cells}), [field])[field]
    except TendingError as error:
        message = str(error).replace(NOT_A_TIME, NOT_A_DATE) if has_dates else str(error)
        raise TendingError(message) from None
    own = stated_unit(column.remark)
    if is_point:
        check_points(table, field, numbers)
    elif "resolution" not in known:
        numbers = replace(numbers, values=rounded_up(table, field, numbers.values, numbers.values))
    index = numbers.first_plain()
    is_unit_assumed = own and not stated_unit(remark_in(column.header))
    if field == "due" and has_dates and is_unit_assumed and index is not None:
        table.source.note(
            f"took the plain numbers in {column.title}, as in row {table.rows[index]}, to be {own} "
            "from the start. If they are weeks or days, give dates."
        )
    if not own and index is not None:
        if column.remark not in ("", known.get("unit")) and not states_time(column.remark):
            raise Unusable(f"{shown(column.remark)} is not a unit of time. Give one such as (min).")
        if unit := unit_named(known.get("unit")):
            table.source.note(f"took the plain numbers in {column.title} to be in {unit}.")
    units = (unit or own for unit in numbers.units or [None] * len(cells))
    times = zip(column.cells, signs, numbers.values, units, strict=True)
    return [
        special.get(cell, Reading(sign * value, unit) if unit else sign * value)
        for cell, sign, value, unit in times
    ]
