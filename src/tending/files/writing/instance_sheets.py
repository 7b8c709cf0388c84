"""An instance as tables: one of jobs and, from format 2 on, one for each part of the cell."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from tending.files.meaning.fields.machines import as_list
from tending.files.meaning.job_list.routes import SAME_AS
from tending.files.meaning.sheets.people import server_names_in
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import (
    FORMAT_MARKS,
    INSTANCE_SHEET,
    TIME_ON,
    TIMES,
    sheet_title,
)
from tending.files.writing.grids import (
    Columns,
    Grid,
    grid_of,
    machine_names,
    point_column,
    point_header,
    points,
    with_unit,
)
from tending.files.writing.predecessors import in_ranges, predecessors
from tending.files.writing.versions import instance_version
from tending.model import (
    TIMES_OFF,
    Instance,
    arguments_of,
    format_moment,
    format_time,
    given_names,
    news_of,
)


def instance_sheets(instance: Instance) -> dict[str, Grid]:
    """The tables by title, beginning with that of the jobs."""
    if (version := instance_version(instance)) == 1:
        return {INSTANCE_SHEET: _format_1(instance)}
    jobs = with_format_mark(grid_of(_job_columns(instance)), version)
    return {INSTANCE_SHEET: jobs, **_cell_sheets(instance)}


def with_format_mark(jobs: Grid, version: int) -> Grid:
    """The jobs under a row that makes an older reader refuse the file, rather than misread it."""
    text = FORMAT_MARKS[version - 2]
    mark = [text if title.startswith("processing") else None for title in jobs.header]
    return Grid(jobs.header, chain([mark], jobs.rows))


def _format_1(instance: Instance) -> Grid:
    """One row a job. Each setting of the cell has a column, with its value in the first row."""
    unit = instance.unit if instance.unit == unit_named(instance.unit) else None
    columns: dict[str, Any] = {"name": instance.names} if given_names(instance) else {}
    columns |= _work_orders(instance)
    for field in TIMES:
        if field != "release" or instance.release.any():
            columns[with_unit(field, unit)] = getattr(instance, field).tolist()
    settings = {
        "machines": instance.machines,
        "servers": instance.servers if instance.servers != "shared" else None,
        "breaks": "; ".join(" to ".join(map(format_time, span)) for span in instance.breaks),
        "resolution": instance.resolution,
        "time unit": None if unit else instance.unit,
    }
    return grid_of(columns | {header: [value] for header, value in settings.items() if value})


def _work_orders(instance: Instance) -> Columns:
    """The orders, if any were given. Without a column of names, they would be read as names."""
    orders = arguments_of(instance).get("work_order")
    return {"name": list(instance.names), "work order": list(orders)} if orders else {}


def _job_columns(instance: Instance) -> Columns:
    """The columns of the jobs. An optional column is written only if some job needs it."""
    arguments, unit = arguments_of(instance), unit_named(instance.unit)
    times = instance.processing.tolist()
    rows = arguments["processing"] if isinstance(arguments["processing"], tuple) else times
    by_machine = [row if isinstance(row, dict) else {} for row in rows]
    columns: Columns = {"name": list(instance.names), **_work_orders(instance)}
    columns[with_unit("processing", unit)] = [
        None if row else time for row, time in zip(by_machine, times, strict=True)
    ]
    used = sorted({machine for row in by_machine for machine in row})
    for machine, name in zip(used, machine_names(instance, used), strict=True):
        columns[with_unit(TIME_ON + name, unit)] = [row.get(machine) for row in by_machine]
    for field in "load", "unload":
        columns[with_unit(field, unit)] = getattr(instance, field).tolist()
    if "release" in arguments:
        releases = instance.release.tolist()
        if instance.starts_at:
            releases = [time or None for time in releases]
        columns |= point_column("release", releases, instance, unit)
    if instance.due is not None:
        columns |= point_column("due", instance.due.tolist(), instance, unit, are_ends=True)
    if "weight" in arguments:
        columns["weight"] = instance.weight.tolist()
    if instance.eligible:
        lists = (own and _machine_list(instance, own) for own in instance.eligible)
        columns["eligible machines"] = list(lists)
    if instance.family:
        columns["family"] = list(instance.family)
    if hasattr(arguments.get("max_wait"), "__len__"):
        columns[with_unit("max wait", unit)] = list(map(_limit, instance.max_wait.tolist()))
    if isinstance(arguments.get("pausable"), tuple):
        columns["pausable"] = list(map(_yes_or_no, arguments["pausable"]))
    if "after" in arguments:
        columns["after"] = [_after(instance, entry) for entry in predecessors(instance)]
    if isinstance(arguments.get("lag"), tuple):
        columns[with_unit("lag", unit)] = list(arguments["lag"])
    return columns | _started_columns(instance, unit) if instance.started else columns


def _started_columns(instance: Instance, unit: str | None) -> Columns:
    """For the jobs under way: the machine, the start of the load and that of the unload."""
    started = instance.started or {}
    states = [(*started.get(name, ()), None, None, None)[:3] for name in instance.names]
    machines, loads, unloads = zip(*states, strict=True)
    columns: Columns = {
        "running on": [None if own is None else _machine_list(instance, [own]) for own in machines]
    }
    for title, times in ("running since", loads), ("unloading since", unloads):
        if any(time is not None for time in times):
            columns |= point_column(title, times, instance, unit)
    return columns


def _after(instance: Instance, entry: tuple[str, ...] | int | None) -> str | None:
    """The cell for one entry of `predecessors`."""
    if entry is None:
        return None
    if isinstance(entry, int):
        return SAME_AS + instance.names[entry]
    names = list(in_ranges(entry))
    text = as_list(names)
    return json.dumps(names, ensure_ascii=False) if text.startswith(SAME_AS) else text


def _cell_sheets(instance: Instance) -> dict[str, Grid]:
    """The settings, and a table for each part of the cell that needs one."""
    grids = {"settings": Grid(["setting", "value"], list(_settings(instance)))}
    grids |= {kind: grid_of(columns) for kind, columns in _parts(instance)}
    return {sheet_title(kind): grid for kind, grid in grids.items()}


def _settings(instance: Instance) -> Iterator[tuple[str, Any]]:
    arguments, unit = arguments_of(instance), unit_named(instance.unit)
    if isinstance(arguments["machines"], int):
        yield "machines", instance.machines
    if not isinstance(servers := arguments.get("servers", "shared"), tuple):
        yield "servers", servers
    elif servers == server_names_in({"servers": len(servers)}):
        # These are the default names, which the sheet Operators would read back as no names.
        yield "servers", json.dumps(servers, ensure_ascii=False)
    if instance.unit:
        yield "time unit", instance.unit
    if start := instance.starts_at:
        moment = format_moment(start, exact=True) if start.tzinfo else points(instance, [0])[0]
        yield "starts at", moment
    if instance.now:
        yield point_header("now", instance, unit), points(instance, [instance.now])[0]
    for key in "max_wait", "changeover", "travel", "lag":
        if key in arguments and not hasattr(arguments[key], "__len__"):
            yield with_unit(key.replace("_", " "), unit), _limit(arguments[key])
    if instance.family or not instance.attended_changeover:
        yield "attended changeover", _yes_or_no(instance.attended_changeover)
    if arguments.get("pausable") is True:
        yield "pausable", "yes"
    if instance.resolution:
        yield with_unit("resolution", unit), instance.resolution
    for key, value in news_of(instance).settings.items():
        yield with_unit(key, unit if key == "freeze" else None), value
    yield "format version", instance_version(instance)


def _parts(instance: Instance) -> Iterator[tuple[str, Columns]]:
    """The columns of each further table that the cell needs, with its key in `SHEETS`."""
    unit = unit_named(instance.unit)
    changeover, travel = instance.changeover, instance.travel

    def spans(rows: Any, by_day: bool = True) -> Columns:
        *_, starts, ends = zip(*rows, strict=True)
        columns = point_column("from", starts, instance, unit)
        return columns | point_column("to", ends, instance, unit, are_ends=by_day)

    def matrix(rows: dict[str, dict[str, Any]]) -> Columns:
        targets = dict.fromkeys([*rows, *(name for row in rows.values() for name in row)])
        columns = {to: [row.get(to) for row in rows.values()] for to in targets}
        return {with_unit("from \\ to", unit): list(rows), **columns}

    if not isinstance(arguments_of(instance)["machines"], int) or instance.mounted:
        mounted = {"mounted": list(instance.mounted)} if instance.mounted else {}
        yield "machines", {"machine": list(instance.machine_names), **mounted}
    if isinstance(changeover, dict) and isinstance(next(iter(changeover.values())), dict):
        yield "changeover", matrix(changeover)
    elif isinstance(changeover, dict):
        times = list(changeover.values())
        yield "changeover", {"family": list(changeover), with_unit("changeover", unit): times}
    if isinstance(travel, tuple):
        names = instance.machine_names
        rows = (dict(zip(names, row, strict=True)) for row in travel)
        yield "travel", matrix(dict(zip(names, rows, strict=True)))
    if instance.skills or isinstance(arguments_of(instance).get("servers"), tuple):
        skills = instance.skills or [None] * len(instance.server_names)
        tended = [None if own is None else _machine_list(instance, own) for own in skills]
        yield "skills", {"operator": list(instance.server_names), "machines": tended}
    for kind, owner in ("shifts", "operator"), ("machine_shifts", "machine"):
        if hours := getattr(instance, kind):
            yield kind, _weeks(hours, owner)
    for kind in "breaks", "downtime", "absences", "machine_breaks":
        if times_off := getattr(instance, kind):
            yield kind, _owners(instance, kind, times_off) | spans(times_off)
    if instance.memory:
        kinds, name, machine, *_, details = map(list, zip(*instance.memory, strict=True))
        when = spans([(fact.start, fact.end) for fact in instance.memory], by_day=False)
        what: Columns = {"fact": kinds, "name": name, "machine": machine}
        yield "memory", what | when | {"details": details}


def _weeks(hours: str | dict[str, str | None], owner: str) -> Columns:
    """A row for each group of days. Unless the hours are everyone's, a column says whose."""
    rows: list[tuple[str | None, ...]] = []
    for name, week in hours.items() if isinstance(hours, dict) else [("", hours)]:
        if not week:
            rows.append((as_list([name]), None, "always"))
            continue
        for group in week.split("; "):  # Such as "Mon-Fri 06:00-14:00".
            rows.append((as_list([name]), *re.split(r" ?(?=\d)", group, maxsplit=1)))
    names, days, times = zip(*rows, strict=True)
    columns: Columns = {owner: names} if isinstance(hours, dict) else {}
    return columns | {"days": days, "hours": times}


def _owners(instance: Instance, kind: str, times_off: Any) -> Columns:
    if TIMES_OFF[kind] == "server":
        return {"operator": [as_list([instance.server_names[row[0]]]) for row in times_off]}
    if TIMES_OFF[kind] == "machine":
        return {"machine": [_machine_list(instance, row[:1]) for row in times_off]}
    return {}


def _machine_list(instance: Instance, machines: Iterable[int]) -> str:
    return as_list(machine_names(instance, machines))


def _yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


def _limit(time: Any) -> Any:
    return "unlimited" if time is None or time == math.inf else time
