"""Instances and schedules laid out as the rows of a spreadsheet."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import zip_longest
from types import MappingProxyType
from typing import Any, NamedTuple

from tending.files.headers import JOBS
from tending.files.settings import settings_of
from tending.files.units import unit_named
from tending.model import Instance, Schedule, given_names, operations


class Grid(NamedTuple):
    """A header and its rows. Values are text, numbers, or None for an empty cell."""

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


class Plan(NamedTuple):
    """A schedule, what to call it, and facts such as its lower bound as plain JSON values."""

    label: str
    schedule: Schedule
    summary: Mapping[str, object] = MappingProxyType({})


def instance_grid(instance: Instance) -> Grid:
    """One row a job. What holds for all jobs is in the first row of columns of its own."""
    unit = instance.unit if instance.unit == unit_named(instance.unit) else None
    columns: dict[str, Sequence[Any]] = {"name": instance.names} if given_names(instance) else {}
    for field in JOBS.times:
        if field != "release" or instance.release.any():
            columns[_headed(field, unit)] = getattr(instance, field).tolist()
    columns |= {header: [value] for header, value in settings_of(instance).items()}
    return Grid(list(columns), zip_longest(*columns.values()))


def jobs_grid(schedule: Schedule, unit: str | None) -> Grid:
    """One row a job, in job order."""
    fields = "start", "unload_start", "completion"
    times = [getattr(schedule, field).tolist() for field in fields]
    header = ["job", "machine", *(_headed(field.replace("_", " "), unit) for field in fields)]
    return Grid(header, zip(schedule.instance.names, _machines(schedule), *times, strict=True))


def server_grid(schedule: Schedule, unit: str | None) -> Grid:
    """The to-do list of the server, or of both servers, in time order."""
    names, machines = schedule.instance.names, _machines(schedule)
    steps = zip(*(column.tolist() for column in operations(schedule)), strict=True)
    rows = (
        (start, end, "load" if is_load else "unload", names[job], machines[job])
        for start, end, job, is_load in steps
    )
    return Grid([_headed("from", unit), _headed("to", unit), "action", "job", "machine"], rows)


def stacked(plans: Sequence[Plan], lay_out: Callable[[Schedule, str | None], Grid]) -> Grid:
    """The plans' grids under one header. If their units differ, those get a column."""
    units = [plan.schedule.instance.unit for plan in plans]
    mixed = len(set(units)) > 1
    grids = [lay_out(plan.schedule, None if mixed else units[0]) for plan in plans]
    if len(plans) == 1:
        return grids[0]
    rows = (
        (plan.label, *row, *[unit] * mixed)
        for plan, grid, unit in zip(plans, grids, units, strict=True)
        for row in grid.rows
    )
    return Grid(["instance", *grids[0].header, *["unit"] * mixed], rows)


def summary_grid(plans: Sequence[Plan]) -> Grid:
    """One row a plan."""
    facts = [
        {
            **({"instance": label} if label else {}),
            "jobs": schedule.instance.jobs,
            "machines": schedule.instance.machines,
            "makespan": schedule.makespan,
            **({"unit": schedule.instance.unit} if schedule.instance.unit else {}),
            **summary,
        }
        for label, schedule, summary in plans
    ]
    keys = list({key: None for row in facts for key in row})
    header = [key.replace("_", " ") for key in keys]
    return Grid(header, [[row.get(key) for key in keys] for row in facts])


def _machines(schedule: Schedule) -> list[str]:
    return [f"M{machine + 1}" for machine in schedule.machine.tolist()]


def _headed(title: str, unit: str | None) -> str:
    """Brackets within the unit would hide the title from the reader."""
    return f"{title} ({unit})" if unit and re.fullmatch(r"[\w ./%-]{1,30}", unit) else title
