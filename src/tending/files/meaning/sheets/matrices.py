"""The tables of changeovers and of travel. Each is a matrix, or has a row for each pair."""

from dataclasses import replace
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.columns import without_columns
from tending.files.meaning.fields.machines import machine_numbers
from tending.files.meaning.fields.names import name_in
from tending.files.meaning.fields.optional_times import read_times
from tending.files.raw.options import shown
from tending.files.raw.source import Unusable
from tending.files.tables.further import headed
from tending.files.tables.table import InputTable
from tending.files.tables.units import stated_unit, unit_named
from tending.files.tables.values import is_number
from tending.files.tables.vocabulary import header_key
from tending.model import Machines, TendingError


def read_changeover_table(table: InputTable, known: Arguments) -> dict[str, Any]:
    """The changeovers between families or, from a list of families, the changeover to each."""
    listing = headed(table, "changeover")
    if _is_matrix(table) or listing.columns.keys() not in ({"family", "time"}, {"to", "time"}):
        return {"changeover": _pairs(table, "changeover", known)}
    families = listing.take("to" if "to" in listing.columns else "family").cells
    times: dict[str, Any] = {}
    for index, time in enumerate(read_times(listing, "time", known)):
        name = name_in(families[index])
        if times.setdefault(name, time) != time:
            raise listing.error("time", index, f"is a second time for {shown(name)}. Remove one.")
    return {"changeover": times}


def read_travel(table: InputTable, known: Arguments) -> dict[str, Any]:
    """The travel between machines. A trip that is given one way takes as long the other way."""
    pairs = _pairs(table, "travel", known)
    places = {name: table.place for origin, row in pairs.items() for name in (origin, *row)}
    lines = "its row and its column" if _is_matrix(table) else "the rows that name it"
    advice = f"Correct it, add that machine, or delete {lines}."
    number = machine_numbers(table, places, Machines.read(known["machines"]), advice)
    trips = {(number[a], number[b]): time for a, row in pairs.items() for b, time in row.items()}
    ways_back = {(b, a): time for (a, b), time in trips.items()}
    matrix: dict[int, dict[int, Any]] = {}
    for (origin, target), time in (ways_back | trips).items():
        matrix.setdefault(origin, {})[target] = time
    return {"travel": matrix or 0}


def _pairs(table: InputTable, kind: str, known: Arguments) -> dict[str, dict[str, Any]]:
    """The times, by origin and then by target."""
    listing = headed(table, kind)
    if listing.columns.keys() >= {"from", "to", "time"} and not _is_matrix(table):
        origins, targets = (map(name_in, listing.take(end).cells) for end in ("from", "to"))
        times = list(zip(origins, targets, read_times(listing, "time", known), strict=True))
    else:
        times = _matrix_entries(table, known)
    pairs: dict[str, dict[str, Any]] = {}
    for origin, target, time in times:
        if time is not None and pairs.setdefault(origin, {}).setdefault(target, time) != time:
            raise TendingError(
                f"{table.place}: there are two times from {shown(origin)} to {shown(target)}. "
                "Remove one."
            )
    return pairs


def _matrix_entries(table: InputTable, known: Arguments) -> list[tuple[str, str, Any]]:
    """Each cell's origin, target and time. The unit may stand in the top left corner."""
    first = next(iter(table.columns))
    origins = table.take(first)
    targets = without_columns(table, [first]).columns
    if not _is_matrix(table) and not any(is_number(x) for c in targets.values() for x in c.cells):
        raise Unusable(f'{table.place}: give a matrix, or the columns "from", "to", "time".')
    unit = stated_unit(origins.remark) or unit_named(known.get("unit")) or ""
    if unit and not stated_unit(origins.remark):
        table.source.note(f"took the plain numbers under {origins.title} to be in {unit}.")
    table = replace(table, columns={f: replace(c, remark=unit) for f, c in targets.items()})
    return [
        (name_in(origin), name_in(column.header), time)
        for field, column in targets.items()
        for origin, time in zip(origins.cells, read_times(table, field, known), strict=True)
    ]


def _is_matrix(table: InputTable) -> bool:
    """Whether the top left corner is empty, or says "from/to"."""
    corner = next(iter(table.columns.values())).header
    return header_key(corner) in ("", "fromto")
