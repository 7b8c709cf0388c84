"""A schedule as tables: its jobs, the servers' to-do lists, and a summary."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import attrgetter
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from tending.files.writing.grids import Grid, grid_of, headed, machine_names, point_header, points
from tending.files.writing.versions import schedule_version
from tending.model import Feature, Schedule, operations, solution_of, ticks_of

_MOST_LISTS = 30  # A larger crew shares the sheet Server.

_Columns = dict[str, Sequence[Any]]
_Layout = Callable[[Schedule, str | None, int], _Columns]
"""The columns of a schedule, given the unit for their headers and the format's version."""


class Plan(NamedTuple):
    """A schedule, what to call it, and facts such as its lower bound as plain JSON values."""

    label: str
    schedule: Schedule
    summary: Mapping[str, object] = MappingProxyType({})


class Step(NamedTuple):
    """An entry of a to-do list. The action is "changeover", "load" or "unload"."""

    start: Any
    end: Any
    action: str
    job: int
    server: int


def to_do(schedule: Schedule, server: int | None = None) -> list[Step]:
    """What one server does, or all do, in time order."""
    starts, steps = schedule.start.tolist(), []
    servers = schedule.unload_server.tolist(), schedule.load_server.tolist()
    columns = (column.tolist() for column in operations(schedule, server))
    for begin, end, job, is_load in zip(*columns, strict=True):
        who = servers[is_load][job]
        if is_load and begin < starts[job]:
            steps.append(Step(begin, starts[job], "changeover", job, who))
            begin = starts[job]
        if begin < end:
            steps.append(Step(begin, end, "load" if is_load else "unload", job, who))
    return sorted(steps, key=attrgetter("start"))


def plan_sheets(plans: Sequence[Plan], table: str, whole: bool) -> dict[str, Grid]:
    """The `table` ("jobs" or "server") and, for a `whole` workbook, the other sheets."""
    layouts: dict[str, _Layout] = {"Jobs": _jobs, "Server": _to_do_list}
    layouts = dict([*layouts.items()][:: 1 if table == "jobs" else -1][: 1 + whole])
    solution = solution_of(plans[0].schedule)
    if whole and len(plans) == 1 and 1 < len(solution.ticks.server_names) <= _MOST_LISTS:
        for server, name in enumerate(solution.ticks.server_names):
            layouts[name.capitalize()] = partial(_to_do_list, server=server)
    version = max(schedule_version(plan.schedule) for plan in plans)
    sheets = {title: _stacked(plans, layout, version) for title, layout in layouts.items()}
    return sheets | ({"Summary": _summary(plans)} if whole else {})


def _jobs(schedule: Schedule, unit: str | None, version: int) -> _Columns:
    """One row a job, in job order.

    Format 2 has no column "start", so a reader of format 1 refuses it.
    """
    instance, ticks = schedule.instance, ticks_of(schedule.instance)
    titles = {
        "changeover_start": "changeover start" * (Feature.CHANGEOVERS in ticks.features),
        "start": "start" if version == 1 else "loading start",
        "processing_end": "processing end" * (Feature.WAITING in ticks.features),
        "unload_start": "unload start",
        "completion": "completion",
    }
    times = {title: getattr(schedule, field).tolist() for field, title in titles.items() if title}
    if "changeover start" in times:
        pairs = zip(times["changeover start"], schedule.start.tolist(), strict=True)
        times["changeover start"] = [None if own == start else own for own, start in pairs]
    columns: _Columns = {"job": instance.names}
    columns["machine"] = machine_names(instance, schedule.machine.tolist())
    columns |= {point_header(t, instance, unit): points(instance, at) for t, at in times.items()}
    if instance.due is not None:
        due = points(instance, instance.due.tolist(), are_ends=True)
        columns[point_header("due", instance, unit)] = due
        columns[headed("late by", unit)] = [late or None for late in schedule.late_by.tolist()]
    servers = {"load server": schedule.load_server, "unload server": schedule.unload_server}
    if version > 1 and (len(ticks.server_names) > 1 or np.any([*servers.values()])):
        columns |= {title: _server_names(schedule, who.tolist()) for title, who in servers.items()}
    return columns


def _to_do_list(
    schedule: Schedule, unit: str | None, version: int, server: int | None = None
) -> _Columns:
    instance, steps, machine = schedule.instance, to_do(schedule, server), schedule.machine.tolist()
    start, end, action, jobs, who = list(zip(*steps, strict=True)) or [()] * len(Step._fields)
    columns: _Columns = {
        point_header("from", instance, unit): points(instance, start),
        point_header("to", instance, unit): points(instance, end),
        "action": action,
        "job": [instance.names[job] for job in jobs],
        "machine": machine_names(instance, (machine[job] for job in jobs)),
    }
    if instance.family and Feature.CHANGEOVERS in ticks_of(instance).features:
        columns["family"] = [instance.family[job] for job in jobs]
    if version > 1 and server is None and len(ticks_of(instance).server_names) > 1:
        columns["server"] = _server_names(schedule, who)
    return columns


def _server_names(schedule: Schedule, servers: Sequence[int]) -> list[str]:
    names = dict(enumerate(ticks_of(schedule.instance).server_names))
    return [names.get(server) or f"server {server + 1}" for server in servers]


def _stacked(plans: Sequence[Plan], layout: _Layout, version: int) -> Grid:
    """The columns of all plans under one header, with a column of units if those differ."""
    units = [plan.schedule.instance.unit for plan in plans]
    mixed = len(set(units)) > 1
    tables = [layout(plan.schedule, None if mixed else units[0], version) for plan in plans]
    if len(plans) == 1:
        return grid_of(tables[0])
    header = list(dict.fromkeys(title for table in tables for title in table))
    rows = (
        (plan.label, *row, *[unit] * mixed)
        for plan, table, unit in zip(plans, tables, units, strict=True)
        for row in grid_of({title: table.get(title, ()) for title in header}).rows
    )
    return Grid(["instance", *header, *["unit"] * mixed], rows)


def _summary(plans: Sequence[Plan]) -> Grid:
    """One row a plan."""
    facts = []
    for label, schedule, summary in plans:
        instance = schedule.instance
        sizes = {
            "jobs": instance.jobs,
            "machines": instance.machines,
            "makespan": schedule.makespan,
        }
        end = points(instance, [schedule.makespan])[0] if instance.starts_at else None
        row = {"instance": label or None, **sizes, "unit": instance.unit, "ends_at": end}
        facts.append(
            {key: value for key, value in row.items() if value is not None} | dict(summary)
        )
    keys = list({key: None for row in facts for key in row})
    header = [key.replace("_", " ") for key in keys]
    return Grid(header, [[row.get(key) for key in keys] for row in facts])
