"""A column of times in which a cell may also be empty, unlimited, or a date and time."""

import math
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from tending.files.meaning.given_times import is_moment, is_unlimited
from tending.files.meaning.lots_and_dates import check_points, unpacked_date
from tending.files.meaning.times import read_numbers
from tending.files.raw.options import shown
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import stated_unit, states_time, unit_named
from tending.files.tables.values import (
    DASHES,
    NEEDS_START,
    CellValue,
    Reading,
    text_of,
)
from tending.files.tables.vocabulary import remark_in
from tending.files.tables.workbooks.sheet import EPOCH
from tending.model import read_moment

_DATE_ORDER = 'date_order="{0}" (--date-order {0})'
_SIGNED = ("due", "started", "unloading", "start", "unload_start", "end")
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
_MIDNIGHT = re.compile(r"[ T]00:00(:00)?$")


def read_times(table: InputTable, field: str, known: Mapping[str, Any]) -> list[Any]:
    """Lengths of time, as `with_times_read` takes them. An empty cell is None.

    `known` holds those of `Instance`'s arguments that have been read.
    """
    return _with_numbers(table, field, known, _without_figures(table, field), is_point=False)


def read_points(table: InputTable, field: str, known: Mapping[str, Any]) -> list[Any]:
    """Likewise for points in time. Dates stay text, once they are known to be readable."""
    column, special = table.columns[field], _without_figures(table, field)
    start = known.get("starts_at")
    has_clock = start is not None and not stated_unit(remark_in(column.header))
    dates = {}
    for cell in dict.fromkeys(column.cells):
        text = unpacked_date(cell) if has_clock else text_of(cell)
        if cell not in special and is_moment(text, has_clock):
            dates[cell] = text
    if dates and start is None:
        raise Unusable(str(table.error(field, column.cells.index(next(iter(dates))), NEEDS_START)))
    if dates:
        origin = checked_moment(start, "starts_at", known)
        for cell, index in _first_places(column.cells).items():
            if cell in dates:
                checked_moment(dates[cell], table.at(field, index), known, origin)
    if has_clock:
        _check_serials(table, field, checked_moment(start, "starts_at", known))
    if field == "due" and dates and all(map(_MIDNIGHT.search, dates.values())):
        table.source.note(f"took each date in {column.title} as the end of its day, not as 00:00.")
        dates = {cell: _MIDNIGHT.split(text)[0] for cell, text in dates.items()}
    return _with_numbers(table, field, known, special | dates, is_point=True)


def checked_moment(
    value: Any, place: str, known: Mapping[str, Any], after: datetime | None = None
) -> datetime:
    """The model's reading of a date, with an error that names this place and the flag."""
    order = known.get("date_order")
    return read_moment(value, place, after=after, date_order=order, option=_DATE_ORDER)


def _check_serials(table: InputTable, field: str, origin: datetime) -> None:
    """Refuse the plain numbers that a spreadsheet keeps for the dates around the start."""
    cells, today = table.columns[field].cells, (origin.replace(tzinfo=None) - EPOCH).days
    texts = {text_of(cell): cell for cell in dict.fromkeys(cells) if text_of(cell)}
    days = [int(match[1]) if (match := _SERIAL.fullmatch(text)) else 0 for text in texts]
    if days and all(abs(day - today) < 1000 for day in days):
        complaint = (
            f"may be a spreadsheet's number for {(EPOCH + timedelta(days[0])).date()}. "
            "Format the column as dates, or put a unit in its header, as in (min)."
        )
        raise table.error(field, cells.index(next(iter(texts.values()))), complaint)


def _first_places(cells: list[CellValue]) -> dict[CellValue, int]:
    places: dict[CellValue, int] = {}
    for index, cell in enumerate(cells):
        places.setdefault(cell, index)
    return places


def _without_figures(table: InputTable, field: str) -> dict[CellValue, Any]:
    texts = {cell: text_of(cell).strip(DASHES) for cell in set(table.columns[field].cells)}
    limitless = field in ("max_wait", "due")
    special: dict[CellValue, Any] = {cell: None for cell, text in texts.items() if not text}
    return special | {c: math.inf for c, text in texts.items() if limitless and is_unlimited(text)}


def _with_numbers(
    table: InputTable,
    field: str,
    known: Mapping[str, Any],
    special: dict[CellValue, Any],
    is_point: bool,
) -> list[Any]:
    """The `special` cells as given, and the others as numbers, each with its unit if it has one."""
    column, signed = table.columns[field], field in _SIGNED
    cells = ["0" if cell in special else cell for cell in column.cells]
    signs = [-1 if signed and text_of(cell).startswith("-") else 1 for cell in cells]
    cells = [c if s > 0 else text_of(c)[1:] for c, s in zip(cells, signs, strict=True)]
    numbers = read_numbers(table.with_cells({field: cells}), [field])[field]
    if is_point:
        check_points(table, field, numbers)
    own = stated_unit(column.remark)
    if not own and numbers.first_plain() is not None:
        if column.remark not in ("", known.get("unit")) and not states_time(column.remark):
            raise Unusable(f"{shown(column.remark)} is not a unit of time. Give one such as (min).")
        if unit := unit_named(known.get("unit")):
            table.source.note(f"took the plain numbers in {column.title} to be in {unit}.")
    units = (unit or own for unit in numbers.units or [None] * len(cells))
    times = zip(column.cells, signs, numbers.values, units, strict=True)
    return [
        special[cell] if cell in special else Reading(sign * value, unit) if unit else sign * value
        for cell, sign, value, unit in times
    ]
