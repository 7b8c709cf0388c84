"""A table's columns as numbers, with one decimal mark and in one unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from tending.files.meaning.fields.columns import is_chosen
from tending.files.meaning.fields.missing import needs_start
from tending.files.raw.options import column_option, option, shown
from tending.files.tables.table import InputTable
from tending.files.tables.units import clock_named, convert, stated_unit, states_time, unit_named
from tending.files.tables.values import (
    CLOCK,
    IS_A_DATE,
    NOT_A_QUANTITY,
    NOT_A_TIME,
    CellValue,
    Reading,
    TimeCell,
    Unreadable,
    decimal_marks,
    read_cell,
    text_of,
    without_pieces,
)
from tending.model import MILLISECONDS, TendingError, Time, format_time

# Cells that `int` or `float` reads as `read_cell` would, only many times faster. Fifteen digits
# are exact as a float.
_PLAIN = {
    mark: re.compile(rf"(?:\d{{1,15}}+(?:[{mark}]\d{{1,20}}+)?+ *+\n)*+", re.ASCII) for mark in ".,"
}
_LEAST_ROUNDED = 0.001  # Six decimals cannot hold a smaller time to a thousandth.
_THREE_DIGITS = re.compile(r"[.,]\d\d\d")
_AMBIGUOUS_NUMBER = re.compile(r"(?<![\d.,:])[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE])")
_WHOLE_MINUTES = re.compile(r"((\d{1,9}):\d\d):00")
_TWO_PARTS = re.compile(r"\s*\d+:\d\d\s*")


@dataclass(frozen=True)
class Numbers:
    """A column as it is written. `units` has one entry a cell, or is None if no cell states any."""

    values: list[Time]
    units: list[str | None] | None = None

    def in_unit(self, own: str | None, target: str | None) -> list[Time]:
        """The values in the unit `target`. Plain numbers are in the unit `own`."""
        if self.units is None and own in (None, target):
            return self.values
        pairs = list(zip(self.values, self.units or [None] * len(self.values), strict=True))
        converted = {
            (value, unit): convert(value, "s" if unit == CLOCK else unit or own, target)
            for value, unit in set(pairs)
        }
        return list(map(converted.__getitem__, pairs))

    def first_plain(self) -> int | None:
        """The index of the first number, other than 0, whose cell states no unit."""
        plain = (i for i, v in enumerate(self.values) if v and not (self.units and self.units[i]))
        return next(plain, None)


@dataclass(frozen=True)
class TimeColumns:
    """Columns in one unit. `is_unit_clear` is False if the unit had to be chosen among several."""

    columns: dict[str, list[Time]]
    unit: str | None
    is_unit_clear: bool


def read_numbers(table: InputTable, fields: Sequence[str]) -> dict[str, Numbers]:
    """The numbers in these columns. What one cell proves about the decimal mark holds for all."""
    texts = {  # Searching a column's text at once, a cell a line, is far faster than cell by cell.
        field: "\n".join([c for c in table.take(field).cells if isinstance(c, str)] + [""])
        for field in fields
    }
    decimal = table.source.options.decimal or _decimal_mark(table, texts)
    return {field: _read_column(table, field, texts[field], decimal) for field in fields}


def in_one_unit(table: InputTable, numbers: dict[str, Numbers], wanted: str | None) -> TimeColumns:
    """The times in the unit `wanted`, or else in the smallest one that the table states."""
    own, label = _column_units(table, list(numbers), wanted)
    in_headers = {unit for unit in own.values() if unit}
    in_cells = {unit for column in numbers.values() for unit in set(column.units or ()) if unit}
    target = unit_named(wanted)
    # The columns that have a number with no unit, each with the index of the first such number.
    plain = {f: i for f in numbers if not own[f] and (i := numbers[f].first_plain()) is not None}
    if plain and target is None and (in_cells or len(in_headers) > 1):
        field, index = next(iter(plain.items()))
        complaint = "has no unit, while other times have. Put one in the header, as in (min), "
        raise table.error(field, index, f"{complaint}or give {option('unit', 'min')}.")
    stated = in_headers or in_cells - {CLOCK} or ({"s"} if in_cells else set())
    unit = target or min(stated, key=MILLISECONDS.__getitem__, default=None)
    columns = {field: numbers[field].in_unit(own[field] or unit, unit) for field in numbers}
    is_clear = bool(target) or len(stated) < 2
    mixed = len(in_headers | in_cells) > 1 and unit not in (target, "ms")
    if mixed and any(first_inexact(column) is not None for column in columns.values()):
        # 20 s has no exact value in minutes, but any time is exact in seconds.
        columns = {field: numbers[field].in_unit(own[field] or unit, "s") for field in numbers}
        unit, is_clear = "s", False
    if plain and (in_headers | in_cells):
        titles = " and ".join(table.columns[field].title for field in plain)
        table.source.note(f"took the plain numbers in {titles} to be in {unit}.")
    if unit and not target and not (is_clear and in_headers):
        table.source.note(_unit_notice(columns, unit))
    return TimeColumns(columns, wanted or unit or label, is_clear)


def first_inexact(values: ArrayLike) -> int | None:
    """The index of the first value that clearly needs more than six decimals."""
    array = np.array(values, dtype=np.float64)
    inexact = np.abs(array - array.round(6)) > 5e-8 + array * 1e-14
    return int(inexact.argmax()) if inexact.any() else None


def rounded_up(table: InputTable, field: str, typed: list[Time], values: list[Time]) -> list[Time]:
    """Round up the values that have endless decimals, such as 100/3, by at most a thousandth.

    `typed` are the same values before their unit was converted. A value is not rounded if its
    decimals come only from that conversion.
    """
    if first_inexact(typed) is None:
        return values
    rounded = {}
    for own, value in set(zip(typed, values, strict=True)):
        if value > _LEAST_ROUNDED and None not in (first_inexact([own]), first_inexact([value])):
            decimals = max(2, 3 - math.floor(math.log10(value)))
            rounded[value] = math.ceil(value * 10**decimals) / 10**decimals
    if (index := next((i for i, value in enumerate(values) if value in rounded), None)) is not None:
        table.source.note(
            f"rounded up the times in {table.columns[field].title} that have over six decimals: "
            f"in row {table.rows[index]}, to {format_time(rounded[values[index]])}."
        )
    return [rounded.get(value, value) for value in values]


def _unit_notice(columns: dict[str, list[Time]], unit: str) -> str:
    other = "s" if unit == "min" else "min"
    change = option("unit", other)
    factor = MILLISECONDS[unit] / MILLISECONDS[other]
    if any(first_inexact(np.multiply(column, factor)) is not None for column in columns.values()):
        change += f" and {option('resolution', 0.01)}, which rounds them up"
    return (
        f"all times are in {unit}, and so is any that you give, such as a break. "
        f"To change that, give {change}."
    )


def _first_ambiguous(text: str) -> re.Match[str] | None:
    """The first number such as 1,250. A quicker search goes first, since most files have none."""
    return _THREE_DIGITS.search(text) and _AMBIGUOUS_NUMBER.search(text)


def _decimal_mark(table: InputTable, texts: dict[str, str]) -> str | None:
    """The mark for numbers such as 1,250, or None if there are none or nothing decides."""
    doubtful = next(filter(None, map(_first_ambiguous, texts.values())), None)
    if doubtful is None:
        return None
    has_comma = any("," in text for text in texts.values())
    if table.separator == "," and not has_comma:
        return "."
    cells = chain.from_iterable(table.columns[field].cells for field in texts)
    proven = decimal_marks(cells)
    if proven:
        return proven.pop() if len(proven) == 1 else None
    # Where semicolons separate the cells, 1.250 usually means 1250, so it is not guessed.
    if has_comma or (table.separator == ";" and ";" in table.source.text):
        return None
    table.source.note(
        f"read the point in {doubtful[0]} as a decimal mark. "
        f"If it separates thousands, give {option('decimal', ',')}."
    )
    return "."


def _read_column(table: InputTable, field: str, text: str, decimal: str | None) -> Numbers:
    cells = table.columns[field].cells
    if text.count("\n") == len(cells) and set(map(type, cells)) <= {str}:
        for mark in decimal or ".,":
            if _PLAIN[mark].fullmatch(text) and (decimal or not _first_ambiguous(text)):
                number = float if mark in text else int
                return Numbers(list(map(number, text.replace(",", ".").split())))
    clock = _clock(table, field)
    readings: dict[CellValue, Reading] = {}
    for cell in dict.fromkeys(cells):
        try:
            value = without_pieces(cell) if field == "quantity" else cell
            readings[cell] = read_cell(_as_typed(table, field, value), decimal, clock)
        except Unreadable as complaint:
            raise table.error(field, cells.index(cell), _advice(table, field, complaint)) from None
    has_units = any(reading.unit for reading in readings.values())
    units = [readings[cell].unit for cell in cells] if has_units else None
    return Numbers([readings[cell].value for cell in cells], units)


def _as_typed(table: InputTable, field: str, cell: CellValue) -> CellValue:
    """Under (mm:ss), undo what a spreadsheet does to a typed 34:15: it shows it as 34:15:00."""
    column = table.columns[field]
    if not column.remark or clock_named(column.remark) != "m:ss":
        return cell
    match = _WHOLE_MINUTES.fullmatch(text_of(cell))
    if not match or table.source.options.clock == "h:mm" or not int(match[2]):
        return cell
    if int(match[2]) < 24:  # Only from 24 hours on does a spreadsheet add the seconds unasked.
        minutes = int(match[2]) * 60 + int(match[1][-2:])
        raise Unreadable(
            f"has three parts under {column.remark}. Write {match[1]} or {minutes}:00."
        )
    table.source.note(f"read times from 24:00:00 on in {column.title} as minutes and seconds.")
    return match[1]


def _advice(table: InputTable, field: str, complaint: Unreadable) -> str:
    """The complaint about a cell, in words that fit its field."""
    text = str(complaint)
    if field == "quantity":
        text = NOT_A_QUANTITY if text in (NOT_A_TIME, IS_A_DATE) else text
        text = text.replace("a time", "a quantity")
    if field == "weight" and text == IS_A_DATE:
        text = "is a calendar date. Give a plain number."
    if field in ("release", "start"):
        text = text.replace(IS_A_DATE, needs_start(table.source))
    if text.startswith("is empty") and table.unsaved:
        text += " A formula has no value until a spreadsheet program has saved it."
    return text


def _clock(table: InputTable, field: str) -> str | None:
    """How to read 1:30 in this column: as the user says, or else as its header does."""
    column = table.columns[field]
    clock = table.source.options.clock or clock_named(column.remark)
    if clock in ("h:mm", "m:ss"):
        return clock
    unit = stated_unit(column.remark)
    clock = {"h": "h:mm", "min": "m:ss", "s": "m:ss"}.get(unit or "")
    cells = dict.fromkeys(column.cells) if unit != "h" else {}
    stored = [c for c in cells if isinstance(c, TimeCell) and c.milliseconds > 0]
    typed = [c for c in cells if clock and isinstance(c, str) and _TWO_PARTS.fullmatch(c)]
    if stored and typed:
        row = table.rows[column.cells.index(stored[0])]
        complaint = (
            f"is text, and so minutes and seconds, but row {row} is a time cell, and so hours "
            f"and minutes. Give {option('clock', 'h:mm')} or {option('clock', 'm:ss')}."
        )
        raise table.error(field, column.cells.index(typed[0]), complaint)
    if doubtful := [*typed, *(cell for cell in stored if cell.two_parts)]:
        clock, other = ("m:ss", "h:mm") if typed else ("h:mm", "m:ss")
        table.source.note(
            f"read {shown(str(doubtful[0]))} in {column.title} as {clock}. "
            f"If that is wrong, give {option('clock', other)}."
        )
    return clock


def _column_units(
    table: InputTable, fields: list[str], wanted: str | None
) -> tuple[dict[str, str | None], str | None]:
    """The unit in each header, and a label such as "slots" if all headers have that instead.

    Any other remark in a header may be an unknown unit, so it is refused. It gets only a notice if
    the user chose the column, and either gave `unit` or no header has a different remark.
    """
    remarks = {field: table.columns[field].remark for field in fields}
    distinct = {remark.casefold() for remark in remarks.values()}
    label = None
    for field, remark in remarks.items():
        if not remark or states_time(remark):
            continue
        named = is_chosen(table, field)
        title = table.columns[field].title
        is_rate = remark != wanted and any(map(unit_named, remark.split("/")[1:]))  # As pcs/h is.
        if named and not is_rate and (wanted or len(distinct - {""}) == 1):
            table.source.note(
                f"{shown(remark)} in {title} is no known unit, and was not converted."
            )
        elif len(distinct) == 1 and not is_rate:
            label = remark
        else:
            way_out = "" if named else f"name it with {column_option(field, 'HEADER')} and "
            raise TendingError(
                f"{table.place}, column {title}: {shown(remark)} is not a unit of time "
                f"({', '.join(MILLISECONDS)}). Change it; or leave the column out with "
                f"{column_option(field, '')}; or {way_out}give its unit, as in "
                f"{option('unit', 'min')}."
            )
    return {field: stated_unit(remark) for field, remark in remarks.items()}, label
