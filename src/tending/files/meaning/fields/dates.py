"""The dates in a column of points in time. The column is judged as a whole."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.argument_times import is_moment
from tending.files.meaning.fields.missing import needs_start
from tending.files.meaning.fields.times import Numbers
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import stated_unit
from tending.files.tables.values import CLOCK, NOT_A_DATE, CellValue, text_of
from tending.files.tables.vocabulary import remark_in
from tending.files.tables.workbooks.formats import EPOCH
from tending.model import (
    Clock,
    may_be_day_and_month,
    names_date,
    read_moment,
    unpacked,
    without_midnight,
    year_first,
)

_DATE_ORDER = 'date_order="{0}" (--date-order {0})'
_DATED = ("release", "due", "started", "unloading", "running_until", "from", "to", "date")
_HOUR = 3600
_SERIAL_2000 = 36_526  # The number that a spreadsheet keeps for 1 January 2000.
_NEAR_DAYS = 1000  # A number this close to that of the plan's first day may be a date.
_LAST_EMPTY_YEAR = 1970  # Programs show 0, or a small number, as a date in 1899 to 1970.


def read_dates(
    table: InputTable, field: str, known: Arguments, skipped: Collection[CellValue]
) -> dict[CellValue, str]:
    """For each cell that is a date or a time of day, a text that the model cannot misread."""
    column = table.columns[field]
    start = known.get("starts_at")
    # Under a header with a unit, 12:30 is a duration and 20260302 is a number.
    has_clock = start is not None and not stated_unit(remark_in(column.header))
    first: dict[CellValue, int] = {}
    for index, cell in enumerate(column.cells):
        first.setdefault(cell, index)
    texts = {cell: text_of(cell) for cell in first if cell not in skipped}
    if has_clock:
        texts = {cell: unpacked(text) for cell, text in texts.items()}
    dates = {cell: text for cell, text in texts.items() if is_moment(text, has_clock)}
    if start is None and dates:
        raise Unusable(str(table.error(field, first[next(iter(dates))], needs_start(table.source))))
    if not (dates or has_clock):
        return {}
    origin = checked_moment(start, "starts_at", known)
    if has_clock and (numbers := [text for cell, text in texts.items() if cell not in dates]):
        index = first[next(cell for cell in texts if cell not in dates)]
        _refuse_disguised_dates(table, field, index, numbers, origin)
        if any(map(names_date, dates.values())) and numbers[0] in map(str, range(1, 54)):
            raise table.error(field, index, f"may be a week or a day, and {NOT_A_DATE}")
    # Any date in the table may show whether the day or the month comes first.
    others = (x for name, c in table.columns.items() if name in (field, *_DATED) for x in c.cells)
    clock = Clock(None, origin, known.get("date_order"))
    order = (
        clock.with_date_order_of(dict.fromkeys(others), table.place).date_order if dates else None
    )
    is_stale = False
    for cell, text in dates.items():
        moment = checked_moment(text, table.at(field, first[cell]), {"date_order": order}, origin)
        if moment.year <= _LAST_EMPTY_YEAR < origin.year - 10:
            complaint = (
                f"is in the year {moment.year}, as a small number in a cell for dates is. "
                "Type the whole date, or empty the cell."
            )
            raise table.error(field, first[cell], complaint)
        if field == "due" and not is_stale and moment.year < origin.year - 1:
            is_stale = True
            table.note(f"row {table.rows[first[cell]]} was due in {moment.year}. Check the year.")
    dates = {cell: year_first(text, order) for cell, text in dates.items()}
    if field == "due" and dates and all(without_midnight(x) != x for x in dates.values()):
        table.source.note(f"took each date in {column.title} as the end of its day, not as 00:00.")
        return {cell: without_midnight(text) for cell, text in dates.items()}
    return dates


def checked_moment(
    value: Any, place: str, known: Arguments, after: datetime | None = None
) -> datetime:
    """The model's reading of a date, with an error that names this place and the flag."""
    order = known.get("date_order")
    return read_moment(value, place, after=after, date_order=order, option=_DATE_ORDER)


def _refuse_disguised_dates(
    table: InputTable, field: str, index: int, numbers: list[str], origin: datetime
) -> None:
    """Refuse plain numbers that all look like dates: as a spreadsheet keeps them, or as 13.03."""
    today = (origin.replace(tzinfo=None) - EPOCH).days
    wholes = (text.replace(",", ".").partition(".")[0] for text in numbers)
    days = [int(whole) if whole.isdecimal() and len(whole) == 5 else 0 for whole in wholes]
    if all(day and abs(day - today) < _NEAR_DAYS for day in days):
        day = (EPOCH + timedelta(days[0])).date()
        doubt = f"a spreadsheet's number for {day}. Format the column as dates"
    elif all(map(may_be_day_and_month, numbers)):
        doubt = "a day and a month. Add the year"
    else:
        return
    raise table.error(field, index, f"may be {doubt}, or put a unit in its header, as in (min).")


def check_points(table: InputTable, field: str, points: Numbers) -> None:
    """Check points in time that were read as numbers, but may be meant as dates or times of day.

    Dates such as 20260302 are refused. Times of day and other large numbers get a notice.
    """
    column, values = table.columns[field], points.values
    unit = stated_unit(column.remark)
    earliest = min(filter(None, values), default=0)
    if CLOCK in (points.units or ()) and max(values) >= _HOUR:
        table.source.note(
            f"the times in {column.title} count from 00:00 of one day. Add 24 hours for the next "
            "day, as in 25:30:00, or give starts_at (--starts-at)."
        )
    elif earliest >= _SERIAL_2000 and unit not in ("s", "ms") and not points.units:
        if all(unpacked(text_of(value)) != text_of(value) for value in values if value):
            complaint = needs_start(table.source)
            raise Unusable(str(table.error(field, values.index(earliest), complaint)))
        if not column.header.islower():  # `write_instance` writes its headers in lower case.
            table.source.note(
                f"took {column.title} as times from the start of the plan. If they are dates, "
                "format them as dates, and give starts_at (--starts-at)."
            )
