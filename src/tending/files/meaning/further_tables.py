"""The sheets or files beside a job list: settings, machines, changeovers, travel and times off."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tending.files.meaning.given_times import POINTS, TIMED
from tending.files.meaning.loose_times import checked_moment, read_points, read_times
from tending.files.meaning.machines import listed, machine_numbers, read_machine_lists
from tending.files.meaning.names import name_in
from tending.files.meaning.settings import read_servers
from tending.files.raw.options import option, shown, some
from tending.files.raw.source import Unusable
from tending.files.tables.from_json import check_version
from tending.files.tables.table import Column, InputTable
from tending.files.tables.units import entries, stated_unit, unit_named
from tending.files.tables.values import text_of
from tending.files.tables.vocabulary import FURTHER, SETTINGS, remark_in, split_header
from tending.files.tables.words import NO, YES
from tending.model import Fact, Machines, TendingError

_Known = Mapping[str, Any]
_FLAGS = dict.fromkeys(entries(YES), True) | dict.fromkeys(entries(NO), False)


def read_further(kind: str, table: InputTable, known: _Known) -> dict[str, Any]:
    """The arguments in a further table. Settings and machines need nothing to be `known`."""
    return _READERS[kind](table, known) if table.rows or kind in ("settings", "machines") else {}


def _headed(table: InputTable, *needed: str) -> InputTable:
    """The table with its columns under the fields that their headers name."""
    meanings = [(FURTHER.meaning(column.header), column) for column in table.columns.values()]
    ranked = sorted(((m.rank, m.field, c.position) for m, c in meanings if m), reverse=True)
    columns = {field: table.columns[str(position)] for _, field, position in ranked}
    if not columns.keys() >= set(needed):
        raise Unusable(f"{table.place}: give it the columns {some(needed)}.")
    return replace(table, columns=columns)


def _with_header_as_row(table: InputTable) -> InputTable:
    """For a table that may have no header."""
    cells = {field: [column.header, *column.cells] for field, column in table.columns.items()}
    return replace(table.with_cells(cells), rows=[table.header_row, *table.rows])


def _settings(table: InputTable, known: _Known) -> dict[str, Any]:
    """A label and a value in each row. Whatever stands further right is a comment."""
    if len(table.columns) < 2:
        raise Unusable(f"{table.place}: give a setting and its value in each row.")
    table, cells, unknown = _with_header_as_row(table), {}, []
    labels, values, *_ = table.columns.values()
    for row, label, value in zip(table.rows, map(text_of, labels.cells), values.cells, strict=True):
        if (meaning := SETTINGS.meaning(label)) and text_of(value):
            field, column = meaning.field, Column([value], label, remark_in(label), values.position)
            if field in cells:
                raise TendingError(
                    f"{table.place}, row {row}: {shown(label)} comes twice. Remove one."
                )
            cells[field] = replace(table, rows=[row], columns={field: column})
        elif not meaning and row > table.rows[0] and text_of(value):
            unknown.append(label)
    if unknown:
        table.source.note(f"left out the settings {some(unknown)}, which are unknown.")
    found: dict[str, Any] = {}
    for field in sorted(cells, key=lambda field: (field in TIMED, field == "starts_at")):
        if field not in known or field == "unit":
            alone = cells[field].assuming(unit_named(found.get("unit", known.get("unit"))))
            found[field] = _setting(alone, field, {**found, **known})
    check_version(found, table.place)
    return found


def _setting(table: InputTable, field: str, known: _Known) -> Any:
    text = name_in(table.columns[field].cells[0])
    if field in TIMED:
        return (read_points if field in POINTS else read_times)(table, field, known)[0]
    if field == "starts_at":
        return checked_moment(text, table.at(field, 0), known)
    if field == "tolerance":
        return _share(table, text)
    if field == "machines":
        return int(text) if text.isdecimal() and len(text) < 40 else listed(text)
    if field == "attended_changeover":
        if text.casefold() not in _FLAGS:
            raise table.error(field, 0, 'is neither "yes" nor "no".')
        return _FLAGS[text.casefold()]
    if (
        field == "servers"
        and not text.isdecimal()
        and text.casefold() not in ("shared", "separate")
    ):
        raise table.error(field, 0, 'gives no servers. Give a number, or "separate".')
    return read_servers(text) if field == "servers" else text


def _share(table: InputTable, text: str) -> float:
    with suppress(ValueError):
        number = float(text.removesuffix("%").replace(",", "."))
        if 0 <= (share := round(number / 100, 12) if text.endswith("%") else number) < 1:
            return share
    raise table.error("tolerance", 0, "is not a share below 100%. Give one such as 2%.")


def _machines(table: InputTable, _: _Known) -> dict[str, Any]:
    """A name in each row, perhaps with the family that the machine is set up for."""
    if len(table.columns) == 1 and not FURTHER.meaning(next(iter(table.columns.values())).header):
        table = _with_header_as_row(table)
        table = replace(table, columns={"machine": next(iter(table.columns.values()))})
    else:
        table = _headed(table, "machine")
    names = list(map(name_in, table.columns["machine"].cells))
    for index, name in enumerate(names):
        if not name or name in names[:index]:
            raise table.error("machine", index, "is no name of its own. Give each machine one.")
    families = table.columns["family"].cells if "family" in table.columns else []
    mounted = {
        name: name_in(cell) for name, cell in zip(names, families, strict=False) if text_of(cell)
    }
    return {"machines": names} | ({"mounted": mounted} if mounted else {}) if names else {}


def _pairs(table: InputTable, known: _Known) -> dict[str, dict[str, Any]]:
    """Times by where from and where to: a matrix, or a row for each pair."""
    headed = _headed(table)
    if headed.columns.keys() >= {"from", "to", "time"} and not _is_matrix(table):
        origins, targets = (map(name_in, headed.columns[end].cells) for end in ("from", "to"))
        times = list(zip(origins, targets, read_times(headed, "time", known), strict=True))
    else:
        (_, corner), *others = table.columns.items()
        unit = stated_unit(corner.remark) or unit_named(known.get("unit")) or ""
        if unit and not stated_unit(corner.remark):
            table.source.note(f"took the plain numbers under {corner.title} to be in {unit}.")
        table = replace(table, columns={f: replace(c, remark=unit) for f, c in others})
        times = [
            (name_in(origin), name_in(column.header), time)
            for field, column in others
            for origin, time in zip(corner.cells, read_times(table, field, known), strict=True)
        ]
    pairs: dict[str, dict[str, Any]] = {}
    for origin, target, time in times:
        if time is not None and pairs.setdefault(origin, {}).setdefault(target, time) != time:
            raise TendingError(
                f"{table.place}: there are two times from {shown(origin)} to {shown(target)}. "
                "Remove one."
            )
    return pairs


def _is_matrix(table: InputTable) -> bool:
    return split_header(next(iter(table.columns.values())).header)[0][0] in ("", "fromto")


def _changeover(table: InputTable, known: _Known) -> dict[str, Any]:
    headed = _headed(table)
    if headed.columns.keys() in ({"family", "time"}, {"to", "time"}) and not _is_matrix(table):
        families = map(name_in, headed.columns["to" if "to" in headed.columns else "family"].cells)
        return {"changeover": dict(zip(families, read_times(headed, "time", known), strict=True))}
    return {"changeover": _pairs(table, known)}


def _travel(table: InputTable, known: _Known) -> dict[str, Any]:
    """A trip that is given one way takes as long the other way."""
    pairs = _pairs(table, known)
    places = {name: table.place for origin, row in pairs.items() for name in (origin, *row)}
    number = machine_numbers(table, places, Machines.read(known["machines"]))
    trips = {(number[a], number[b]): time for a, row in pairs.items() for b, time in row.items()}
    matrix: dict[int, dict[int, Any]] = {}
    for (origin, target), time in ({trip[::-1]: t for trip, t in trips.items()} | trips).items():
        matrix.setdefault(origin, {})[target] = time
    return {"travel": matrix or 0}


def _shifts(table: InputTable, known: _Known) -> dict[str, Any]:
    """Days, and either their hours as text or one start and end."""
    headed = _headed(table)
    fields = (
        ["hours"] if "hours" in headed.columns and "to" not in headed.columns else ["from", "to"]
    )
    texts = {f: list(map(text_of, c.cells)) for f, c in _headed(table, *fields).columns.items()}
    if "starts_at" not in known:
        raise Unusable(f"shifts need a start, as in {option('starts_at', '2026-03-02 06:00')}.")
    shifts, days = [], ""
    for index in range(len(table.rows)):
        days = texts.get("days", [""] * len(table.rows))[index] or days  # Empty means as above.
        hours = "-".join(_clock_time(texts[field][index]) for field in fields)
        if hours.strip("-"):
            shifts.append(f"{days} {hours}".strip())
    return {"shifts": "; ".join(shifts)} if shifts else {}


def _clock_time(text: str) -> str:
    return text.removesuffix(":00") if text.count(":") == 2 and "-" not in text else text


def _spans(table: InputTable, known: _Known) -> list[tuple[Any, Any]]:
    ends = [read_points(table, field, known) for field in ("from", "to")]
    for field, times in zip(("from", "to"), ends, strict=True):
        if None in times:
            raise table.error(field, times.index(None), "is empty. Give a start and an end.")
    return list(zip(*ends, strict=True))


def _downtime(table: InputTable, known: _Known) -> dict[str, Any]:
    table, machines = _headed(table, "machine", "from", "to"), Machines.read(known["machines"])
    for index, cell in enumerate(table.columns["machine"].cells):
        if not text_of(cell):
            raise table.error("machine", index, 'is empty. Give a machine, or "all".')
    rows = zip(read_machine_lists(table, "machine", machines), _spans(table, known), strict=True)
    every = range(machines.distinct)
    return {"downtime": [(each, *span) for some, span in rows for each in some or every]}


def _memory(table: InputTable, known: _Known) -> dict[str, Any]:
    """A fact in each row, with the columns in the order in which they were written."""
    if len(table.columns) != len(Fact._fields):
        raise TendingError(f"{table.place}: it must have six columns. Leave it as it was saved.")
    table = replace(table, columns=dict(zip(Fact._fields, table.columns.values(), strict=True)))
    columns = [
        read_points(table, field, known) if field in ("start", "end") else map(name_in, x.cells)
        for field, x in table.columns.items()
    ]
    rows = zip(*columns, strict=True)
    return {"memory": [dict(zip(Fact._fields, row, strict=True)) for row in rows]}


_READERS: dict[str, Callable[[InputTable, _Known], dict[str, Any]]] = {
    "settings": _settings,
    "machines": _machines,
    "changeover": _changeover,
    "travel": _travel,
    "shifts": _shifts,
    "breaks": lambda table, known: {"breaks": _spans(_headed(table, "from", "to"), known)},
    "downtime": _downtime,
    "memory": _memory,
}
