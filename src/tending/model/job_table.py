"""An instance's jobs one by one, by name, so that they can be set aside and taken up again."""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from tending.model.errors import TendingError
from tending.model.instance import Instance, arguments_of, clock_of, machines_of
from tending.model.memory import Fact, Memory, details_of, plain_time
from tending.model.reading.arguments import is_single
from tending.model.reading.memory import JOB_DEFAULTS

Job: TypeAlias = dict[str, Any]
"""A job's arguments of `Instance`, but for those at their defaults. Machines go by name."""


def jobs_of(instance: Instance) -> dict[str, Job]:
    """Each job by its name."""
    arguments, name = arguments_of(instance), machines_of(instance).name
    jobs: list[Job] = [{} for _ in range(instance.jobs)]
    for key in filter(arguments.__contains__, JOB_DEFAULTS):
        column = arguments[key]
        column = [column] * len(jobs) if is_single(column) else column
        for job, value in zip(
            jobs, column.tolist() if isinstance(column, np.ndarray) else column, strict=True
        ):
            if isinstance(value, dict):
                job[key] = {name(machine): time for machine, time in value.items()}
            elif value != JOB_DEFAULTS[key]:
                is_list = isinstance(value, tuple)
                job[key] = (
                    list(map(name if key == "eligible" else str, value)) if is_list else value
                )
    return dict(zip(instance.names, jobs, strict=True))


def with_jobs(instance: Instance, jobs: dict[str, Job], **changes: Any) -> Instance:
    """The instance's cell with these jobs in place of its own, and with other changes."""
    columns: dict[str, Any] = dict(JOB_DEFAULTS, processing=[], names=list(jobs))
    for key in {key for job in jobs.values() for key in job}:
        columns[key] = [job.get(key, JOB_DEFAULTS[key]) for job in jobs.values()]
    return Instance(**arguments_of(instance) | columns | changes)


def with_finished(jobs: dict[str, Job], memory: Memory) -> dict[str, Job]:
    """The jobs, after the finished ones whose values the memory has."""
    facts = [fact for fact in memory if fact.kind == "finished" and fact.details]
    return {fact.name: fact.value for fact in facts} | jobs


def time_of(job: Job, key: str, machine: str = "") -> Fraction | None:
    """A job's exact time on a machine. None means no limit, or that it may not run there."""
    time = job.get(key, JOB_DEFAULTS[key])
    if key == "processing" and machine not in job.get("eligible", [machine]):
        return None
    time = time.get(machine) if isinstance(time, dict) else time
    return None if time is None else Fraction(str(time))


def ending_at(
    instance: Instance, name: str, job: Job, machine: str, start: Fraction, end: Fraction
) -> tuple[Job, Fact]:
    """A running job whose processing ends at `end`, and the fact that keeps its usual time."""
    time, usual = end - start - (time_of(job, "load") or 0), job["processing"]
    if time < 0:
        began, ends = (clock_of(instance).text(plain_time(each)) for each in (start, end))
        raise TendingError(
            f'Job "{name}" cannot end at {ends}, as its load began only at {began}. '
            "Give a later end, or say since when it has been running."
        )
    own = usual | {machine: plain_time(time)} if isinstance(usual, dict) else plain_time(time)
    return job | {"processing": own}, Fact("runs long", name, details=details_of(usual))
