"""Times inside the arguments of `Instance`, which may still be texts such as "30s" or dates."""

import math
import re
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from numbers import Real
from typing import Any

from tending.files.meaning.arguments import POINTS, TIMED, Arguments
from tending.files.meaning.fields.times import first_inexact
from tending.files.raw.options import option, shown
from tending.files.tables.table import InputTable
from tending.files.tables.units import convert, entries, folded, unit_named
from tending.files.tables.values import (
    CLOCK,
    LARGEST,
    Reading,
    Unreadable,
    is_date,
    is_number,
    read_cell,
)
from tending.files.tables.words import NO_LIMIT
from tending.model import (
    MILLISECONDS,
    TIMES_OFF,
    TendingError,
    format_time,
    is_time_of_day,
    looks_like_moment,
)

_NO_LIMIT = frozenset(entries(NO_LIMIT))
_NUMBER = re.compile(r"\s*-?\d{1,30}(\.\d{1,30})?([eE][-+]?\d{1,2})?\s*", re.ASCII)


class _Duration(timedelta):
    """A time with no exact decimal in the unit. The model rounds it safely, and says so."""

    def __repr__(self) -> str:
        return f"{format_time(self.total_seconds())} s"


def each_time(name: str, value: Any, change: Callable[[Any], Any]) -> Any:
    """The value of the argument `name`, with `change` applied to each time in it.

    The numbers of machines and servers in it, as in a row of `downtime`, are left alone.
    """

    def within(item: Any) -> Any:
        if type(item) is dict:
            return dict(zip(item, map(within, item.values()), strict=True))
        return list(map(within, item)) if type(item) in (list, tuple) else change(item)

    def after_owner(row: Any) -> Any:
        return [*row[:1], *within(row[1:])] if type(row) in (list, tuple) else row

    def in_fact(fact: Any) -> Any:
        if type(fact) is not dict:
            return fact
        return {key: change(x) if key in ("start", "end") else x for key, x in fact.items()}

    if name == "started" and type(value) is dict:
        return dict(zip(value, map(after_owner, value.values()), strict=True))
    if name == "memory":
        return list(map(in_fact, value)) if type(value) is list else value
    if TIMES_OFF.get(name) and type(value) in (list, tuple):
        return list(map(after_owner, value))
    return within(value)


def with_times_read(arguments: Arguments, known: Arguments, clock: str | None) -> dict[str, Any]:
    """`Instance`'s arguments, with times such as "30s" as numbers in the unit that is `known`.

    Dates are left to the model, and so is "12:00" where `starts_at` is known.
    """
    unit = unit_named(str(known.get("unit")))

    def read(name: str, value: Any) -> Any:
        if isinstance(value, str) and is_unlimited(value) and name in ("max_wait", "due"):
            return math.inf
        if name in POINTS and is_moment(value, known.get("starts_at") is not None):
            return value
        if not isinstance(value, Reading) and not states_own_unit(value):
            return value
        if not unit:
            raise TendingError(
                f"{name}: {shown(str(value))} has a unit, but the jobs' times have none. "
                f"Give a plain number, or their unit, as in {option('unit', 'min')}."
            )
        try:
            layout = "h:mm" if name in POINTS else clock
            number, own = value if isinstance(value, Reading) else read_cell(value, ".", layout)
        except Unreadable as complaint:
            raise TendingError(f"{name}: {shown(value)} {complaint}") from None
        own = "s" if own == CLOCK else own or unit
        converted = convert(number, own, unit)
        if name == "resolution" or type(converted) is int or first_inexact([converted]) is None:
            return converted
        return _Duration(milliseconds=number * MILLISECONDS[own])

    def is_plain(value: Any) -> bool:
        return type(value) is list and set(map(type, value)) <= {int, float}

    result = dict(arguments)
    for name in TIMED:
        if name in arguments and not is_plain(arguments[name]):
            result[name] = each_time(name, arguments[name], partial(read, name))
    return result


def states_own_unit(value: object) -> bool:
    """Whether a value is a text such as "30s" or "12:00", as opposed to a plain number."""
    return isinstance(value, str) and is_number(value) and bool(re.search(r"[^\d.,' +eE-]", value))


def is_unlimited(text: str) -> bool:
    """Whether a text says that there is no limit."""
    return folded(text).strip() in _NO_LIMIT


def is_moment(value: object, has_start: bool) -> bool:
    """Whether a text is meant as a date or, in a plan that `has_start`, as a time of day."""
    if not isinstance(value, str):
        return False
    if is_time_of_day(value):
        return has_start
    # A day and a month such as "13.03." look like a number, but no number has two such points.
    may_be_number = is_number(value) and not (value.count(".") == 2 and value.endswith("."))
    return is_date(value) or (not may_be_number and looks_like_moment(value))


def check_unit_of_others(table: InputTable, others: Arguments) -> None:
    """For a table that mixes units: refuse any other time that has no unit, such as a break."""

    def check(name: str, value: Any) -> None:
        if isinstance(value, Real) and 0 < float(value) < math.inf:
            raise TendingError(
                f"{table.place} has times in several units, so that of {name} is not clear. "
                f"Give it, as in {option('unit', 'min')}."
            )

    for name in TIMED:
        each_time(name, others.get(name), partial(check, name))


def numbers_in(value: Any, unit: str | None = None, target: str | None = None) -> Any:
    """`value` with texts such as "7" read as numbers, and all converted from `unit` to `target`.

    Anything else is left as it is, for the model to refuse in its own words.
    """
    converts = bool(unit and target and unit != target)
    if isinstance(value, dict):
        return dict(zip(value, numbers_in(list(value.values()), unit, target), strict=True))
    if isinstance(value, list):
        if not converts and set(map(type, value)) <= {int, float}:
            return value
        return [numbers_in(item, unit, target) for item in value]
    if isinstance(value, str) and (match := _NUMBER.fullmatch(value)):
        value = float(value) if any(match.groups()) else int(value)
    if converts and is_plain_number(value):
        return convert(value, unit, target)
    return value


def is_plain_number(value: Any) -> bool:
    """Whether a JSON value is a number that could be a time."""
    return type(value) in (int, float) and abs(value) < LARGEST
