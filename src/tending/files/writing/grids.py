"""Rows under a header, and the values in them: times, dates and machines."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import zip_longest
from typing import Any, NamedTuple

from tending.model import Instance, TendingError, clock_of, format_moment, machines_of

_EXCEL_YEARS = range(1910, 7000)  # Outside them a date cell would not read back as one.

SHORT_DATE = "ddd d mmm hh:mm"

Columns = dict[str, Sequence[Any]]
"""The values under each header."""


class Grid(NamedTuple):
    """A header and its rows. Values are text, numbers, dates, durations, or None for no value.

    Attributes:
        page_for_each: In a workbook, each value under this header begins a new page on paper.
        alert: In a workbook, a row is red if it has a value under a header that begins with this.
        date_format: How a workbook shows dates. Seconds are left off if no date has any.
        is_active: Whether a workbook opens on this sheet, rather than on its first.
        printed_rows, printed_columns: If given, a workbook prints only this many.
        hides_format_mark: Whether a workbook hides the row with the format mark, if there is one.
    """

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    page_for_each: str | None = None
    alert: str | None = None
    date_format: str = "ddd yyyy-mm-dd hh:mm:ss"
    is_active: bool = False
    printed_rows: int | None = None
    printed_columns: int | None = None
    hides_format_mark: bool = True


def grid_of(columns: Mapping[str, Iterable[Any]]) -> Grid:
    """A grid of columns by header. Short ones end in empty cells."""
    return Grid(list(columns), zip_longest(*columns.values()))


def with_unit(title: str, unit: str | None) -> str:
    """The title with its unit, unless the unit has characters that would not read back."""
    return f"{title} ({unit})" if unit and re.fullmatch(r"[\w ./%-]{1,30}", unit) else title


def machine_names(instance: Instance, machines: Iterable[int]) -> list[str]:
    """The name of each of these machines."""
    return list(map(machines_of(instance).name, machines))


def points(instance: Instance, times: Sequence[Any], *, are_ends: bool = False) -> list[Any]:
    """Points in time as dates, if the instance has a start. No time, or no limit, is None.

    A date must read back as exactly the same time. If a date cell would not, the date is written
    as text; if text would not either, the time stays a number. With `are_ends`, midnight is
    written as the day that ends then.
    """
    clock = clock_of(instance)

    def as_date(value: Any) -> Any:
        with suppress(TendingError):
            moment = clock.moment(value)
            text = format_moment(moment, exact=True)
            local = moment.replace(tzinfo=None, fold=0)
            fits = local.year in _EXCEL_YEARS and not local.microsecond % 1000
            for form in (local, text) if fits else (text,):
                if float(clock.read(form, "")) == value:
                    ends_day = are_ends and isinstance(form, datetime) and local.time() == time()
                    return local.date() - timedelta(days=1) if ends_day else form
        return value

    if instance.starts_at is None and math.inf not in times:
        return list(times)
    known = [None if value is None or value == math.inf else value for value in times]
    if instance.starts_at is None:
        return known
    dates = {value: as_date(value) for value in set(known) - {None}}
    return list(map(dates.get, known))


def point_header(title: str, instance: Instance, unit: str | None) -> str:
    """The header over `points`. Dates have no unit."""
    return with_unit(title, None if instance.starts_at else unit)


def point_column(
    title: str, times: Sequence[Any], instance: Instance, unit: str | None, are_ends: bool = False
) -> Columns:
    """One column of `points` under its header."""
    return {point_header(title, instance, unit): points(instance, times, are_ends=are_ends)}
