"""An instance as tables: one of jobs and, from format 2 on, one for each part of the cell."""

import json
import math
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from tending.files.meaning.machines import as_list
from tending.files.meaning.people import server_names_in
from tending.files.meaning.routes import SAME_AS
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import FORMAT_MARKS, INSTANCE_SHEET, ON, TIMES, sheet_title
from tending.files.writing.grids import Grid, grid_of, headed, machine_names, point_header, points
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

_Columns = dict[str, list[Any]]


def instance_sheets(instance: Instance) -> dict[str, Grid]:
    """The tables by title, beginning with that of the jobs."""
    if (version := instance_version(instance)) == 1:
        return {INSTANCE_SHEET: _format_1(instance)}
    jobs = marked(grid_of(job_columns(instance)), version)
    return {INSTANCE_SHEET: jobs, **cell_sheets(instance)}


def marked(jobs: Grid, version: int) -> Grid:
    """The jobs under the row that stops an older reader, which would leave some of the cell out."""
    text = FORMAT_MARKS[version - 2]
    mark = [text if title.startswith("processing") else None for title in jobs.header]
    return Grid(jobs.header, chain([mark], jobs.rows))


def _format_1(instance: Instance) -> Grid:
    """One row a job. What holds for all jobs is in the first row of columns of its own."""
    unit = instance.unit if instance.unit == unit_named(instance.unit) else None
    columns: dict[str, Any] = {"name": instance.names} if given_names(instance) else {}
    columns |= _work_orders(instance)
    for field in TIMES:
        if field != "release" or instance.release.any():
            columns[headed(field, unit)] = getattr(instance, field).tolist()
    settings = {
        "machines": instance.machines,
        "servers": instance.servers if instance.servers != "shared" else None,
        "breaks": "; ".join(" to ".join(map(format_time, span)) for span in instance.breaks),
        "resolution": instance.resolution,
        "time unit": None if unit else instance.unit,
    }
    return grid_of(columns | {header: [value] for header, value in settings.items() if value})


def _work_orders(instance: Instance) -> _Columns:
    """The orders, if any were given. Without the names beside them they would be read as names."""
    orders = arguments_of(instance).get("work_order")
    return {"name": list(instance.names), "work order": list(orders)} if orders else {}


def job_columns(instance: Instance) -> _Columns:
    """A column for each thing that is said of some job."""
    arguments, unit = arguments_of(instance), unit_named(instance.unit)
    times = instance.processing.tolist()
    rows = arguments["processing"] if isinstance(arguments["processing"], tuple) else times
    by_machine = [row if isinstance(row, dict) else {} for row in rows]
    columns: _Columns = {"name": list(instance.names), **_work_orders(instance)}
    columns[headed("processing", unit)] = [
        None if row else time for row, time in zip(by_machine, times, strict=True)
    ]
    used = sorted({machine for row in by_machine for machine in row})
    for machine, name in zip(used, machine_names(instance, used), strict=True):
        columns[headed(ON + name, unit)] = [row.get(machine) for row in by_machine]
    for field in "load", "unload":
        columns[headed(field, unit)] = getattr(instance, field).tolist()
    for field in filter(arguments.__contains__, ("release", "due")):
        times = getattr(instance, field).tolist()
        if field == "release" and instance.starts_at:
            times = [time or None for time in times]
        dates = points(instance, times, are_ends=field == "due")
        columns[point_header(field, instance, unit)] = dates
    if "weight" in arguments:
        columns["weight"] = instance.weight.tolist()
    if instance.eligible:
        lists = (own and as_list(machine_names(instance, own)) for own in instance.eligible)
        columns["eligible machines"] = list(lists)
    if instance.family:
        columns["family"] = list(instance.family)
    if hasattr(arguments.get("max_wait"), "__len__"):
        columns[headed("max wait", unit)] = list(map(_limit, instance.max_wait.tolist()))
    if isinstance(arguments.get("pausable"), tuple):
        columns["pausable"] = list(map(_yes_or_no, arguments["pausable"]))
    if "after" in arguments:
        columns["after"] = [_after(instance, entry) for entry in predecessors(instance)]
    if isinstance(arguments.get("lag"), tuple):
        columns[headed("lag", unit)] = list(arguments["lag"])
    if started := instance.started:
        states: list[Any] = [(*started.get(name, ()), None, None, None) for name in instance.names]
        columns["running on"] = [
            None if state[0] is None else as_list(machine_names(instance, state[:1]))
            for state in states
        ]
        for place, title in (1, "running since"), (2, "unloading since"):
            if any(state[place] is not None for state in states):
                dates = points(instance, [state[place] for state in states])
                columns[point_header(title, instance, unit)] = dates
    return columns


def _after(instance: Instance, entry: tuple[str, ...] | int | None) -> str | None:
    if entry is None or isinstance(entry, int):
        return None if entry is None else SAME_AS + instance.names[entry]
    text = as_list(names := list(in_ranges(entry)))
    return json.dumps(names, ensure_ascii=False) if text.startswith(SAME_AS) else text


def cell_sheets(instance: Instance) -> dict[str, Grid]:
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
        yield "servers", json.dumps(servers, ensure_ascii=False)  # Operators would not show it.
    if instance.unit:
        yield "time unit", instance.unit
    if start := instance.starts_at:
        yield (
            "starts at",
            format_moment(start, exact=True) if start.tzinfo else points(instance, [0])[0],
        )
    if instance.now:
        yield point_header("now", instance, unit), points(instance, [instance.now])[0]
    for key in "max_wait", "changeover", "travel", "lag":
        if key in arguments and not hasattr(arguments[key], "__len__"):
            yield headed(key.replace("_", " "), unit), _limit(arguments[key])
    if instance.family or not instance.attended_changeover:
        yield "attended changeover", _yes_or_no(instance.attended_changeover)
    if arguments.get("pausable") is True:
        yield "pausable", "yes"
    if instance.resolution:
        yield headed("resolution", unit), instance.resolution
    for key, value in news_of(instance).settings.items():
        yield headed(key, unit if key == "freeze" else None), value
    yield "format version", instance_version(instance)


def _parts(instance: Instance) -> Iterator[tuple[str, _Columns]]:
    unit, changeover, travel = unit_named(instance.unit), instance.changeover, instance.travel

    def spans(rows: Any, by_day: bool = True) -> _Columns:
        *_, starts, ends = zip(*rows, strict=True)
        return {
            point_header("from", instance, unit): points(instance, starts),
            point_header("to", instance, unit): points(instance, ends, are_ends=by_day),
        }

    def matrix(rows: dict[str, dict[str, Any]]) -> _Columns:
        targets = dict.fromkeys([*rows, *(name for row in rows.values() for name in row)])
        columns = {to: [row.get(to) for row in rows.values()] for to in targets}
        return {headed("from \\ to", unit): list(rows), **columns}

    if not isinstance(arguments_of(instance)["machines"], int) or instance.mounted:
        mounted = {"mounted": list(instance.mounted)} if instance.mounted else {}
        yield "machines", {"machine": list(instance.machine_names), **mounted}
    if isinstance(changeover, dict) and isinstance(next(iter(changeover.values())), dict):
        yield "changeover", matrix(changeover)
    elif isinstance(changeover, dict):
        times = list(changeover.values())
        yield "changeover", {"family": list(changeover), headed("changeover", unit): times}
    if isinstance(travel, tuple):
        names = instance.machine_names
        rows = (dict(zip(names, row, strict=True)) for row in travel)
        yield "travel", matrix(dict(zip(names, rows, strict=True)))
    if instance.skills or isinstance(arguments_of(instance).get("servers"), tuple):
        skills = instance.skills or [None] * len(instance.server_names)
        tended = [None if own is None else as_list(machine_names(instance, own)) for own in skills]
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
        yield (
            "memory",
            {"fact": kinds, "name": name, "machine": machine, **when, "details": details},
        )


def _weeks(hours: str | dict[str, str | None], owner: str) -> _Columns:
    """A row for each group of days, with whose hours they are unless they are everyone's."""
    rows = [
        (as_list([name]), *(re.split(r" ?(?=\d)", group, maxsplit=1) if week else (None, group)))
        for name, week in (hours.items() if isinstance(hours, dict) else [("", hours)])
        for group in (week or "always").split("; ")
    ]
    names, days, times = map(list, zip(*rows, strict=True))
    return ({owner: names} if isinstance(hours, dict) else {}) | {"days": days, "hours": times}


def _owners(instance: Instance, kind: str, times_off: Any) -> _Columns:
    if TIMES_OFF[kind] == "server":
        return {"operator": [as_list([instance.server_names[row[0]]]) for row in times_off]}
    if TIMES_OFF[kind] == "machine":
        return {"machine": [as_list(machine_names(instance, row[:1])) for row in times_off]}
    return {}


def _yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


def _limit(time: Any) -> Any:
    return "unlimited" if time is None or time == math.inf else time
