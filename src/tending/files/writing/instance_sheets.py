"""An instance as tables: one of jobs and, in format 2, one for each part of the cell."""

import math
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from tending.files.meaning.machines import as_list
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import FORMAT_MARK, INSTANCE_SHEET, ON, TIMES, sheet_title
from tending.files.writing.grids import Grid, grid_of, headed, machine_names, point_header, points
from tending.files.writing.versions import instance_version
from tending.model import Instance, arguments_of, format_moment, format_time, given_names, news_of

_Columns = dict[str, list[Any]]


def instance_sheets(instance: Instance) -> dict[str, Grid]:
    """The tables by title, beginning with that of the jobs."""
    if instance_version(instance) == 1:
        return {INSTANCE_SHEET: _format_1(instance)}
    return {INSTANCE_SHEET: marked(grid_of(job_columns(instance))), **cell_sheets(instance)}


def marked(jobs: Grid) -> Grid:
    """The jobs under the row that stops a reader of format 1, which would leave the cell out."""
    mark = [FORMAT_MARK if title.startswith("processing") else None for title in jobs.header]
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
    """Format 2: a column for each thing that is said of some job."""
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


def cell_sheets(instance: Instance) -> dict[str, Grid]:
    """Format 2: the settings, and a table for each part of the cell that needs one."""
    grids = {"settings": Grid(["setting", "value"], list(_settings(instance)))}
    grids |= {kind: grid_of(columns) for kind, columns in _parts(instance)}
    return {sheet_title(kind): grid for kind, grid in grids.items()}


def _settings(instance: Instance) -> Iterator[tuple[str, Any]]:
    arguments, unit = arguments_of(instance), unit_named(instance.unit)
    if isinstance(arguments["machines"], int):
        yield "machines", instance.machines
    yield "servers", instance.servers
    if instance.unit:
        yield "time unit", instance.unit
    if start := instance.starts_at:
        yield (
            "starts at",
            format_moment(start, exact=True) if start.tzinfo else points(instance, [0])[0],
        )
    if instance.now:
        yield point_header("now", instance, unit), points(instance, [instance.now])[0]
    for key in "max_wait", "changeover", "travel":
        if key in arguments and not hasattr(arguments[key], "__len__"):
            yield headed(key.replace("_", " "), unit), _limit(arguments[key])
    if instance.family or not instance.attended_changeover:
        yield "attended changeover", "yes" if instance.attended_changeover else "no"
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
    if instance.shifts:
        groups = [
            re.split(r" ?(?=\d)", group, maxsplit=1) for group in str(instance.shifts).split("; ")
        ]
        yield (
            "shifts",
            {"days": [days for days, _ in groups], "hours": [hours for _, hours in groups]},
        )
    if instance.breaks:
        yield "breaks", spans(instance.breaks)
    if instance.downtime:
        down = [as_list(machine_names(instance, row[:1])) for row in instance.downtime]
        yield "downtime", {"machine": down, **spans(instance.downtime)}
    if instance.memory:
        kind, name, machine, *_, details = map(list, zip(*instance.memory, strict=True))
        when = spans([(fact.start, fact.end) for fact in instance.memory], by_day=False)
        yield (
            "memory",
            {"fact": kind, "name": name, "machine": machine, **when, "details": details},
        )


def _limit(time: Any) -> Any:
    return "unlimited" if time is None or time == math.inf else time
