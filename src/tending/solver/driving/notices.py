"""What a planner should hear about a plan that is right, but may not be what was meant."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from itertools import groupby, islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from tending.engine import insert
from tending.model import (
    UNLIMITED,
    IntArray,
    MisfitError,
    Schedule,
    Solution,
    clock_of,
    counted,
    job_name,
    machines_of,
    notify,
    solution_of,
    ticks_of,
)

_OF_SERVERS = ("shifts", "breaks", "travel", "absences")
_MOST_MACHINES_TRIED = 100
_MUCH_LONGER = 1.25
_MOST_JOBS_TRIED = 2000
"""For more, a further list schedule would take a noticeable share of a short time limit."""

_WANTED = ContextVar("notices", default=True)


@contextmanager
def no_notices() -> Iterator[None]:
    """Keep this thread's solves from giving notices on their plans."""
    token = _WANTED.set(False)
    try:
        yield
    finally:
        _WANTED.reset(token)


def give_notices(schedule: Schedule) -> None:
    """Warn of arguments with no effect, of work past a calendar, and of the price of no waits."""
    solution = solution_of(schedule).on(ticks_of(schedule.instance))
    if _WANTED.get() and solution.ticks.jobs:
        for check in _no_effect, _past_the_breaks, _past_the_downtime, _without_waits:
            if notice := check(schedule, solution):
                notify(notice)


def _no_effect(schedule: Schedule, solution: Solution) -> str:
    """The arguments that were given, and cannot change any plan of these jobs."""
    instance, ticks, sentences = schedule.instance, solution.ticks, []
    attended = ticks.changeovers is not None and ticks.changeovers.attended
    if not (attended or ticks.load.any() or ticks.unload.any()) and (
        idle := [name for name in _OF_SERVERS if getattr(instance, name, None)]
    ):
        sentences.append(
            f"{' and '.join(idle)}: no effect, since no load or unload takes time, and so no job "
            "needs a server. If someone must start each job, give it a load."
        )
    # A replan may have finished the jobs that had due dates.
    if ticks.due is None and not instance.memory and (instance.weight != 1).any():
        sentences.append(
            "weight: no effect, since it is the cost of being late, and no job has a due date."
        )
    return " ".join(sentences)


def _pushed(solution: Solution, spans: Sequence[Sequence[int]]) -> NDArray[np.bool_]:
    """Which jobs are after the last span because nothing earlier had room, as after listed nights.

    It takes a job longer than any stretch before a span, or several spans and a longer one after.
    """
    ticks = solution.ticks
    begin, end = np.array(spans, np.int64).T
    stretch = (begin - np.append(ticks.outset, end[:-1])).max()
    pushed = (solution.start >= end[-1]) & (ticks.release + ticks.length <= end[-1])
    if len(end) == 1 or solution.makespan - end[-1] <= stretch:
        pushed &= ticks.length > stretch
    return np.asarray(pushed & (begin[-1] > ticks.outset))


def _past(schedule: Schedule, solution: Solution, jobs: IntArray, what: str, end: int) -> str:
    first = f'Job "{job_name(schedule.instance, int(jobs[solution.start[jobs].argmin()]))}"'
    who = f"{first} and {counted(len(jobs) - 1, 'other')} are" if len(jobs) > 1 else f"{first} is"
    when = clock_of(schedule.instance).text(solution.ticks.to_user(end))
    return f"{who} pushed past the last {what}, which ends at {when}."


def _past_the_breaks(schedule: Schedule, solution: Solution) -> str | None:
    breaks = () if solution.ticks.rotas else solution.ticks.breaks
    if not breaks or not len(jobs := np.flatnonzero(_pushed(solution, breaks))):
        return None
    return (
        f"{_past(schedule, solution, jobs, 'break', breaks[-1][1])} From then on the servers "
        "never rest. If the breaks repeat, give shifts; if jobs may wait, give max_wait."
    )


def _past_the_downtime(schedule: Schedule, solution: Solution) -> str | None:
    """A list of downtimes may be a calendar that ends too soon."""
    ticks = solution.ticks
    for machine, rows in islice(groupby(ticks.downtime, key=itemgetter(0)), _MOST_MACHINES_TRIED):
        spans = [(begin, end) for _, begin, end in rows if end > ticks.outset]
        if not spans or spans[-1][1] >= solution.makespan:
            continue
        pushed = _pushed(solution, spans) & (schedule.machine == machine)
        if len(spans) == 1:
            pushed &= ticks.length < spans[0][1] - spans[0][0]
        if len(jobs := np.flatnonzero(pushed)):
            what = f"downtime of {machines_of(schedule.instance).name(machine)}"
            return (
                f"{_past(schedule, solution, jobs, what, spans[-1][1])} From then on that machine "
                "never stops. If the downtime repeats, list it for the whole plan."
            )
    return None


def _without_waits(schedule: Schedule, solution: Solution) -> str | None:
    """A rule that lets jobs wait is much quicker, and no more tardy."""
    ticks = solution.ticks
    if not ticks.breaks or ticks.max_wait is not None or ticks.jobs > _MOST_JOBS_TRIED:
        return None
    patient = replace(ticks, max_wait=np.broadcast_to(UNLIMITED, ticks.jobs))
    try:
        other = insert(patient, np.argsort(solution.start, kind="stable"))
    except MisfitError:
        return None
    span, shorter = (each.makespan - ticks.outset for each in (solution, other))
    if span < _MUCH_LONGER * shorter or other.objective.tardiness > solution.objective.tardiness:
        return None
    end = clock_of(schedule.instance).end_text
    return (
        f"No finished job may wait, so the plan ends at {end(schedule.makespan)}. If jobs can stay "
        f"on their machines, give max_wait (None is no limit): {end(other.time(other.makespan))} "
        "is then enough."
    )
