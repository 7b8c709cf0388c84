"""Times that come from outside the table's columns: keywords, flags and breaks."""

import re
from collections.abc import Mapping
from typing import Any

from tending.files.meaning.times import TimeColumns
from tending.files.raw.options import option, shown
from tending.files.tables.table import InputTable
from tending.files.tables.units import convert, unit_named
from tending.files.tables.values import CLOCK, Unreadable, is_number, read_cell
from tending.model import TendingError

_TIMED_ARGUMENTS = ("load", "unload", "release", "breaks", "resolution")


def with_times_read(
    arguments: Mapping[str, Any], unit: str | None, clock: str | None
) -> dict[str, Any]:
    """`Instance`'s arguments, with times such as "30s" or "12:00" as numbers in `unit`."""

    def read(name: str, value: Any) -> Any:
        if name == "breaks" and isinstance(value, list | tuple):
            return [read(name, item) for item in value]
        if not states_own_unit(value):
            return value
        if not unit_named(unit):
            raise TendingError(
                f"{name}: {shown(value)} has a unit, but the jobs' times have none. "
                f"Give a plain number, or their unit, as in {option('unit', 'min')}."
            )
        try:
            number, own = read_cell(value, ".", "h:mm" if name in ("breaks", "release") else clock)
        except Unreadable as complaint:
            raise TendingError(f"{name}: {shown(value)} {complaint}") from None
        return convert(number, "s" if own == CLOCK else own, unit_named(unit))

    return {k: read(k, value) if k in _TIMED_ARGUMENTS else value for k, value in arguments.items()}


def states_own_unit(value: object) -> bool:
    """Whether a value is a text such as "30s" or "12:00", as opposed to a plain number."""
    return isinstance(value, str) and is_number(value) and bool(re.search(r"[^\d.,' +eE-]", value))


def check_unit_of_others(table: InputTable, times: TimeColumns, others: Mapping[str, Any]) -> None:
    """Refuse a time given without a unit, such as a break, if the table mixes several units."""

    def needs_unit(value: Any) -> bool:
        if isinstance(value, list | tuple):
            return any(map(needs_unit, value))
        return bool(value) if isinstance(value, int | float) else not states_own_unit(value)

    for name in _TIMED_ARGUMENTS if not times.evident else ():
        if needs_unit(others.get(name, 0)):
            raise TendingError(
                f"{table.place} has times in several units, so that of {name} is not clear. "
                f"Give it, as in {option('unit', 'min')}."
            )
