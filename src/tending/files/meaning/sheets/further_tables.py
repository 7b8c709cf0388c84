"""The sheets or files beside a job list: which reader takes each, and how their results add up."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.names import name_in
from tending.files.meaning.fields.optional_times import read_points
from tending.files.meaning.sheets.machines import read_machines
from tending.files.meaning.sheets.matrices import read_changeover_table, read_travel
from tending.files.meaning.sheets.people import read_operators
from tending.files.meaning.sheets.settings import read_settings
from tending.files.meaning.sheets.shifts import read_machine_shifts, read_shifts
from tending.files.meaning.sheets.times_off import read_times_off
from tending.files.tables.further import FurtherTables, has_content
from tending.files.tables.sheet_words import SHEETS
from tending.files.tables.table import InputTable
from tending.files.tables.vocabulary import sheet_title
from tending.model import TIMES_OFF, Fact, TendingError


def read_further(tables: Mapping[str, FurtherTables], known: Arguments) -> dict[str, Any]:
    """The arguments in these tables, by kind. The times off in several tables add up."""
    found: dict[str, Any] = {}
    for kind in filter(tables.get, SHEETS):
        source = tables[kind][0].source
        with source.optional(f"the table of {sheet_title(kind).lower()}", tables[kind].is_demanded):
            found |= _read_kind(kind, tables[kind], known, found)
    return found


def _read_kind(
    kind: str, tables: FurtherTables, known: Arguments, earlier: Arguments
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    # Times off add to those of the earlier tables, but replace any others that are known.
    no_times_off = dict.fromkeys(TIMES_OFF, ()) if kind in TIMES_OFF else {}
    for table in (table for table in tables if has_content(table) or kind == "settings"):
        so_far = {**no_times_off, **earlier, **found}
        try:
            found |= _READERS[kind](table, {**known, **so_far})
        except TendingError:
            table.take_all()  # The error, or the notice that it becomes, is about the whole table.
            if len(tables) == 1:
                raise
            with table.source.optional(f"one table of {kind}"):
                raise
        below = f", from row {table.header_row}" if table.separator else ""  # CSV has no sheets.
        for argument in found:
            table.source.places.setdefault(argument, table.place + below)
    return found


def _memory(table: InputTable, known: Arguments) -> dict[str, Any]:
    """A fact in each row, with the columns in the order in which they were written."""
    if len(table.columns) != len(Fact._fields):
        raise TendingError(f"{table.place}: it must have six columns. Leave it as it was saved.")
    table = replace(table, columns=dict(zip(Fact._fields, table.columns.values(), strict=True)))
    table.take_all()
    columns = [
        read_points(table, field, known) if field in ("start", "end") else map(name_in, x.cells)
        for field, x in table.columns.items()
    ]
    rows = zip(*columns, strict=True)
    return {"memory": [dict(zip(Fact._fields, row, strict=True)) for row in rows]}


_READERS: dict[str, Callable[[InputTable, Arguments], dict[str, Any]]] = {
    "settings": read_settings,
    "machines": read_machines,
    "changeover": read_changeover_table,
    "travel": read_travel,
    "skills": read_operators,
    "shifts": read_shifts,
    "machine_shifts": read_machine_shifts,
    **{kind: partial(read_times_off, kind) for kind in TIMES_OFF},
    "memory": _memory,
}
