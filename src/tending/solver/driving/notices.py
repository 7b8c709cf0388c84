"""What a planner should hear about a plan that is right, but may not be what was meant."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

import numpy as np

from tending.engine import insert
from tending.model import (
    UNLIMITED,
    MisfitError,
    Schedule,
    Solution,
    clock_of,
    counted,
    job_name,
    notify,
    solution_of,
    ticks_of,
)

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
    """Warn of work after the last break, and of the price of forbidding waits."""
    solution = solution_of(schedule).on(ticks_of(schedule.instance))
    if _WANTED.get() and solution.ticks.breaks and solution.ticks.jobs:
        for notice in _past_the_breaks(schedule, solution), _without_waits(schedule, solution):
            if notice:
                notify(notice)


def _past_the_breaks(schedule: Schedule, solution: Solution) -> str | None:
    """Jobs that are after the last break because nothing earlier had room, as after listed nights.

    It takes a job longer than any stretch before a break, or several breaks and a longer one after.
    """
    ticks = solution.ticks
    begin, end = np.array(ticks.breaks, np.int64).T
    if ticks.rota or begin[-1] <= ticks.outset:
        return None
    stretch = (begin - np.append(ticks.outset, end[:-1])).max()
    pushed = (solution.start >= end[-1]) & (ticks.release + ticks.length <= end[-1])
    if len(end) == 1 or solution.makespan - end[-1] <= stretch:
        pushed &= ticks.length > stretch
    if not len(jobs := np.flatnonzero(pushed)):
        return None
    first = f'Job "{job_name(schedule.instance, int(jobs[solution.start[jobs].argmin()]))}"'
    who = f"{first} and {counted(len(jobs) - 1, 'other')} are" if len(jobs) > 1 else f"{first} is"
    return (
        f"{who} pushed past the last break, which ends at "
        f"{clock_of(schedule.instance).text(ticks.to_user(end[-1]))}. From then on the servers "
        "never rest. If the breaks repeat, give shifts; if jobs may wait, give max_wait."
    )


def _without_waits(schedule: Schedule, solution: Solution) -> str | None:
    """A rule that lets jobs wait is much quicker, and no more tardy."""
    ticks = solution.ticks
    if ticks.max_wait is not None or ticks.jobs > _MOST_JOBS_TRIED:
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
