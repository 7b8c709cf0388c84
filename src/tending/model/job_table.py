"""An instance's jobs one by one, by name, so that they can be set aside and taken up again."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from tending.model.calendar.exact_hours import ExactHours
from tending.model.errors import TendingError
from tending.model.instance import Instance, arguments_of, clock_of, machines_of, ticks_of
from tending.model.memory import Fact, Memory, details_of, plain_time
from tending.model.reading.arguments import is_single
from tending.model.reading.memory import JOB_DEFAULTS

_MOST_CHARACTERS = 10_000

Job: TypeAlias = dict[str, Any]
"""A job's arguments of `Instance`, without those at their defaults. Machines go by name.

`after` is a frozenset of the predecessors' names. Jobs with the same predecessors share one set.
"""


def jobs_of(instance: Instance) -> dict[str, Job]:
    """Each job by its name."""
    arguments = arguments_of(instance)
    machine_name = machines_of(instance).name
    jobs: list[Job] = [{} for _ in range(instance.jobs)]
    if routes := ticks_of(instance).routes:
        batches = [frozenset(map(instance.names.__getitem__, batch)) for batch in routes.batches]
        for job, batch in zip(jobs, routes.awaits.tolist(), strict=True):
            if batch:
                job["after"] = batches[batch]
    for key in (key for key in JOB_DEFAULTS if key in arguments and key != "after"):
        column = arguments[key]
        if is_single(column):
            column = [column] * len(jobs)
        elif isinstance(column, np.ndarray):
            column = column.tolist()
        for job, value in zip(jobs, column, strict=True):
            if isinstance(value, dict):
                job[key] = {machine_name(machine): time for machine, time in value.items()}
            elif value != JOB_DEFAULTS[key]:
                job[key] = list(map(machine_name, value)) if key == "eligible" else value
    return dict(zip(instance.names, jobs, strict=True))


def with_jobs(instance: Instance, jobs: dict[str, Job], **changes: Any) -> Instance:
    """The instance's cell with these jobs in place of its own, and with other changes."""
    columns: dict[str, Any] = dict(JOB_DEFAULTS, processing=[], names=list(jobs))
    for key in {key for job in jobs.values() for key in job}:
        columns[key] = [job.get(key, JOB_DEFAULTS[key]) for job in jobs.values()]
    return Instance(**arguments_of(instance) | columns | changes)


def without_finished(
    jobs: dict[str, Job], finished: list[Fact], started: Collection[str], now: Fraction
) -> tuple[dict[str, Job], list[Fact]]:
    """The jobs that are left, and the facts from which `with_finished` gets all of them back.

    A finished predecessor leaves only its lag, as a release. If its end is not known, the lag
    counts from `now`. A job that has `started` waits for nothing.
    """
    over = {fact.name: fact for fact in finished}
    lagging = {job["after"] for job in jobs.values() if job.get("lag") and "after" in job}
    lagging -= {jobs[name].get("after") for name in (*over, *started) if name in jobs}
    for name in {name for after in lagging for name in after if name in over}:
        if over[name].end is None:
            over[name] = over[name]._replace(end=plain_time(now))

    @cache
    def split(after: frozenset[str], has_begun: bool) -> tuple[frozenset[str], frozenset[str], Any]:
        """The predecessors that are still awaited, the others, and the last end among those."""
        kept = frozenset(x for x in after if x in jobs and x not in over and not has_begun)
        gone = frozenset(x for x in after - kept if x in jobs or x in over)
        ends = (end for x in gone if x in over and (end := over[x].end) is not None)
        return kept, gone, max(ends, default=None)

    left: dict[str, Job] = {}
    links: list[Fact] = []
    # Only the first job with some lost predecessors lists them. The others refer to that job.
    first_with: dict[frozenset[str], str] = {}
    for name, job in jobs.items():
        job = dict(job)
        has_begun = name in over or name in started
        kept, gone, end = split(job.pop("after", frozenset()), has_begun)
        if gone:
            first = first_with.setdefault(gone, name)
            parts = _in_parts(sorted(gone)) if first == name else [first]
            details: dict[str, Any] = {"jobs": parts.pop()}
            links += [Fact("after", name, details=details_of({"jobs": part})) for part in parts]
            ready = 0 if end is None else Fraction(str(end)) + (time_of(job, "lag") or 0)
            raised = None
            if not has_begun and ready > max(now, time_of(job, "release") or 0):
                details["release"] = job.get("release", 0)
                job["release"] = raised = plain_time(ready)
            links.append(Fact("after", name, end=raised, details=details_of(details)))
        if name in over:
            over[name] = over[name]._replace(details=details_of(job))
        else:
            left[name] = job | {"after": kept} if kept else job
    return left, [*over.values(), *links]


def _in_parts(names: list[str]) -> list[Any]:
    """Lists that are short enough for a spreadsheet's cell."""
    size = max(_MOST_CHARACTERS // (4 + max(map(len, names))), 1)
    return [names[first : first + size] for first in range(0, len(names), size)]


def with_finished(jobs: dict[str, Job], memory: Memory) -> dict[str, Job]:
    """The inverse of `without_finished`: the finished jobs, then the given ones, with all links."""
    facts = [fact for fact in memory if fact.kind == "finished" and fact.details]
    jobs = {fact.name: fact.value for fact in facts} | jobs
    gone: dict[str, frozenset[str]] = {}
    for fact in (fact for fact in memory if fact.kind == "after"):
        name, details = fact.name, fact.value
        if isinstance(details["jobs"], str):  # It names a job with the same predecessors.
            gone[name] = gone.get(details["jobs"], frozenset())
        else:
            gone[name] = gone.get(name, frozenset()).union(details["jobs"])
        if "release" in details and jobs.get(name, {}).get("release") == fact.end:
            jobs[name] = {key: x for key, x in jobs[name].items() if key != "release"}
            if details["release"]:
                jobs[name]["release"] = details["release"]
    return with_links(jobs, gone)


def with_links(jobs: dict[str, Job], more: Mapping[str, frozenset[str]]) -> dict[str, Job]:
    """The jobs, some of them with more predecessors."""
    joined = cache(frozenset[str].union)
    return jobs | {
        name: jobs[name] | {"after": joined(names, jobs[name].get("after", frozenset()))}
        for name, names in more.items()
        if name in jobs and names
    }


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
    usual = job["processing"]
    time = end - start - (time_of(job, "load") or 0)
    if time < 0:
        began, ends = (clock_of(instance).text(plain_time(each)) for each in (start, end))
        raise TendingError(
            f'Job "{name}" cannot end at {ends}, as its load began only at {began}. '
            "Give a later end, or say since when it has been running."
        )
    if job.get("pausable"):
        number = machines_of(instance).number(machine, name)
        time = ExactHours.of_machine(ticks_of(instance), number, start).worked(end - time, end)
    own = usual | {machine: plain_time(time)} if isinstance(usual, dict) else plain_time(time)
    return job | {"processing": own}, Fact("runs long", name, details=details_of(usual))
