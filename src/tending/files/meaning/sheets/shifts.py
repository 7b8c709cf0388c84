"""The tables of weekly hours: for everyone, for some people, or for machines."""

import warnings
from contextlib import suppress
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.columns import cells_of, content_of
from tending.files.meaning.fields.machines import machine_names, read_machine_lists
from tending.files.meaning.sheets.people import (
    has_names,
    people_listed,
    read_people,
    server_names_in,
    servers_called,
)
from tending.files.raw.options import option
from tending.files.raw.source import Unusable
from tending.files.tables.further import headed
from tending.files.tables.sheet_words import ONE_OPERATOR
from tending.files.tables.table import InputTable
from tending.files.tables.units import entries, folded
from tending.files.tables.values import DASHES, text_of
from tending.files.tables.vocabulary import key_of, keys_of
from tending.files.tables.words import ALWAYS
from tending.model import Machines, Shifts, TendingError

_ALWAYS = frozenset(entries(ALWAYS))
_LARGEST_CREW = 99  # A larger number is somebody's staff number.


def read_shifts(table: InputTable, known: Arguments) -> dict[str, Any]:
    """The servers' hours. A row that names a machine gives that machine's hours instead."""
    table = _with_hours(headed(table, "shifts"), known)
    found: dict[str, Any] = {}
    if of_machines := _filled(table, "machine"):
        for index in set(of_machines).intersection(_filled(table, "operator")):
            complaint = "stands beside an operator. Give each a row of their own."
            raise table.error("machine", index, complaint)
        others = set(range(len(table.rows))).difference(of_machines)
        found = _machine_hours(table.without(others), known)
        table = table.without(of_machines)
    if not table.rows:
        return found
    if not _filled(table, "operator"):
        return found | {"shifts": _week(table, "shifts", range(len(table.rows)))}
    if _counts_people(table, known):
        return found | _crew_hours(table, known)
    if not has_names(known):
        found |= servers_called((x for row in people_listed(table, known) for x in row), known)
    known = {**known, **found}
    hours = _by_owner(table, "operator", read_people(table, known), server_names_in(known))
    return found | {"shifts": hours}


def read_machine_shifts(table: InputTable, known: Arguments) -> dict[str, Any]:
    """The hours in which machines process."""
    table = _with_hours(headed(table, "machine_shifts"), known)
    return _machine_hours(table, known) if table.rows else {}


def _with_hours(table: InputTable, known: Arguments) -> InputTable:
    """The rows that have any hours, with their days and hours as one text under "hours"."""
    present = table.columns
    fields = ["hours"] if "hours" in present and "to" not in present else ["from", "to"]
    if not present.keys() >= set(fields):
        raise Unusable(f'{table.place}: give it the columns "days" and "hours", or "from", "to".')
    if "starts_at" not in known:
        raise Unusable(f"shifts need a start, as in {option('starts_at', '2026-03-02 06:00')}.")
    texts = {f: list(map(text_of, table.take(f).cells)) for f in ("days", *fields) if f in present}
    shifts: list[Any] = []
    days = ""
    for index in range(len(table.rows)):
        if "days" in texts:
            days = texts["days"][index] or days  # An empty cell means the days of the row above.
        hours = "-".join(texts[field][index] for field in fields).strip(DASHES)
        shifts.append(hours if not hours or folded(hours) in _ALWAYS else f"{days} {hours}".strip())
    cells = {field: table.take(field).cells for field in present.keys() & {"operator", "machine"}}
    table = table.with_cells(cells | {fields[0]: shifts})
    table.columns["hours"] = table.columns[fields[0]]
    return table.without({index for index, text in enumerate(shifts) if not text})


def _filled(table: InputTable, field: str) -> list[int]:
    return [index for index, cell in enumerate(cells_of(table, field)) if content_of(cell)]


def _week(table: InputTable, subject: str, rows: Any) -> list[str] | None:
    """The hours in some rows, or None for always. An error about `subject` will name the row."""
    texts = [str(table.columns["hours"].cells[index]) for index in rows]
    for index, text in zip(rows, texts, strict=True):
        table.source.places[f'{subject}: "{text:.80}"'] = f"{table.place}, row {table.rows[index]}"
    return None if _ALWAYS.intersection(map(folded, texts)) else texts


def _machine_hours(table: InputTable, known: Arguments) -> dict[str, Any]:
    machines = Machines.read(known["machines"])
    lists: list[list[int] | None] = [None] * len(table.rows)
    if "machine" in table.columns:
        lists = read_machine_lists(table, "machine", known)
    named = [list(map(machines.name, numbers or ())) for numbers in lists]
    return {"machine_shifts": _by_owner(table, "machine", named, machine_names(known))}


def _by_owner(
    table: InputTable, field: str, named: list[list[str]], owners: tuple[str, ...]
) -> Any:
    """The hours of each person or machine, or one week if no row names any.

    A row that says "all" applies to everyone. A row with an empty cell applies to those who have
    no row of their own. If everyone has a row of their own, it applies to everyone.
    """
    argument = "shifts" if field == "operator" else "machine_shifts"
    if not any(named):
        return _week(table, argument, range(len(named)))
    others = set(owners).difference(*named) or owners
    filled = set(_filled(table, field))
    rows: dict[str, list[int]] = {}
    for index, some in enumerate(named):
        for name in some or (owners if index in filled else others):
            rows.setdefault(name, []).append(index)
    return {name: _week(table, f"{argument} of {name}", own) for name, own in rows.items()}


def _counts_people(table: InputTable, known: Arguments) -> bool:
    """Whether the column of operators says how many they are, and not who."""
    column = table.columns["operator"]
    texts = {text_of(column.cells[index]) for index in _filled(table, "operator")}
    are_small = all(x.isdecimal() and len(x) < 9 and int(x) <= _LARGEST_CREW for x in texts)
    is_singular = key_of(column.header) in keys_of(ONE_OPERATOR)
    return are_small and not is_singular and not texts <= set(server_names_in(known))


def _crew_hours(table: InputTable, known: Arguments) -> dict[str, Any]:
    """As few people as can work these shifts, if nobody works two of them on one day."""
    busy: list[set[int]] = []  # Each person's weekdays.
    rows: list[list[int]] = []  # Each person's rows.
    for index, cell in enumerate(table.columns["operator"].cells):
        if has_names(known) or not text_of(cell).isdecimal():
            advice = "their names, as they have any" if has_names(known) else "their number"
            raise table.error("operator", index, f"does not say who works then. Give {advice}.")
        days = _days_of(str(table.columns["hours"].cells[index]))
        count = int(text_of(cell))
        free = [person for person, own in enumerate(busy) if not own & days][:count]
        for _ in range(count - len(free)):
            free.append(len(busy))
            busy.append(set())
            rows.append([])
        for person in free:
            busy[person] |= days
            rows[person].append(index)
    if not rows:
        raise table.error("operator", 0, "is the number in every shift. Give some shift people.")
    if all(own == rows[0] for own in rows):
        return {"servers": len(rows), "shifts": _week(table, "shifts", rows[0])}
    crew = zip(server_names_in({"servers": len(rows)}), rows, strict=True)
    return {"servers": len(rows), "shifts": {x: _week(table, f"shifts of {x}", k) for x, k in crew}}


def _days_of(hours: str) -> set[int]:
    """The weekdays on which these hours begin. If they are faulty, `Instance` will say so."""
    with suppress(TendingError), warnings.catch_warnings(action="ignore"):
        return {day for day, spans in enumerate(Shifts.read(hours).days) if spans}
    return set(range(7))
