"""Instances and schedules laid out as the rows of a spreadsheet."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from tending.files.headers import JOBS
from tending.files.settings import settings_of
from tending.files.units import unit_named
from tending.model import Instance, Schedule, given_names, operations


class Grid(NamedTuple):
    """A header and its rows. Values are text, numbers, or None for an empty cell."""

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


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


def _machines(schedule: Schedule) -> list[str]:
    return [f"M{machine + 1}" for machine in schedule.machine.tolist()]


def _headed(title: str, unit: str | None) -> str:
    """Brackets within the unit would hide the title from the reader."""
    return f"{title} ({unit})" if unit and re.fullmatch(r"[\w ./%-]{1,30}", unit) else title
