"""What a planner should hear about a plan that is right, but may not be what was meant."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from itertools import islice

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

_SERVER_ARGUMENTS = ("shifts", "breaks", "travel", "absences", "skills")
_MOST_MACHINES_TRIED = 100
_MUCH_LONGER = 1.25
"""A plan gets the notice on waits if it is this many times as long as a plan with waits."""
_MOST_JOBS_TRIED = 2000
"""With more jobs, a further list schedule would take a noticeable share of a short time limit."""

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
        for check in _no_effect, _past_the_breaks, _past_a_machines_calendar, _without_waits:
            if notice := check(schedule, solution):
                notify(notice)


def _no_effect(schedule: Schedule, solution: Solution) -> str:
    """The arguments that were given, and cannot change any plan of these jobs."""
    instance, ticks = schedule.instance, solution.ticks
    sentences = []
    attended = ticks.changeovers is not None and ticks.changeovers.attended
    needs_server = attended or ticks.load.any() or ticks.unload.any()
    given = [name for name in _SERVER_ARGUMENTS if getattr(instance, name, None)]
    if given and not needs_server:
        sentences.append(
            f"{' and '.join(given)}: no effect, since no load or unload takes time, and so no job "
            "needs a server. If someone must start each job, give it a load."
        )
    # A replan may have finished the jobs that had due dates.
    if ticks.due is None and not instance.memory and (instance.weight != 1).any():
        sentences.append(
            "weight: no effect, since it is the cost of being late, and no job has a due date."
        )
    return " ".join(sentences)


def _pushed(
    solution: Solution, spans: Sequence[Sequence[int]], size: IntArray
) -> NDArray[np.bool_]:
    """Which jobs run after the last of these spans of time off, for lack of room before it.

    That suggests a list of nights which ends too soon. A job counts if its `size` exceeds every
    working stretch before a span. Any job there counts if there are several spans, and the plan
    goes on after them for longer than any such stretch. A job that is not ready before the last
    span ends never counts.
    """
    ticks, ready = solution.ticks, solution.ticks.release
    if routes := ticks.routes:
        earlier = routes.last_of_batch(solution.completion)
        ready = np.maximum(ready, (solution.completion[earlier] + routes.lag) * (earlier >= 0))
    begin, end = np.array(spans, np.int64).T
    stretch = (begin - np.append(ticks.earliest_start, end[:-1])).max()
    pushed = (solution.load_end >= end[-1]) & (ready + ticks.length <= end[-1])
    if len(end) == 1 or solution.makespan - end[-1] <= stretch:
        pushed &= size > stretch
    return np.asarray(pushed & (begin[-1] > ticks.earliest_start))


def _past(schedule: Schedule, solution: Solution, jobs: IntArray, what: str, end: int) -> str:
    """The sentence that names the jobs which are pushed past the end of a calendar."""
    first = f'Job "{job_name(schedule.instance, int(jobs[solution.start[jobs].argmin()]))}"'
    who = f"{first} and {counted(len(jobs) - 1, 'other')} are" if len(jobs) > 1 else f"{first} is"
    when = clock_of(schedule.instance).text(solution.ticks.to_user(end))
    return f"{who} pushed past the last {what}, which ends at {when}."


def _past_the_breaks(schedule: Schedule, solution: Solution) -> str | None:
    """A list of breaks may end too soon. A time when all servers are absent counts as a break."""
    ticks, weekly = solution.ticks, solution.ticks.weekly
    if not ticks.breaks or (weekly and (weekly.shifts or weekly.server_shifts)):
        return None
    end = ticks.breaks[-1][1]
    pushed = _pushed(solution, ticks.breaks, ticks.length) & (solution.start >= end)
    if not len(jobs := np.flatnonzero(pushed)):
        return None
    if schedule.instance.absences and ticks.to_user(end) not in np.ravel(schedule.instance.breaks):
        return (
            f"{_past(schedule, solution, jobs, 'absence of all servers', end)} From then on "
            "someone is always at work. If the absences repeat, give shifts; if jobs may wait, "
            "give max_wait."
        )
    return (
        f"{_past(schedule, solution, jobs, 'break', end)} From then on the servers "
        "never rest. If the breaks repeat, give shifts; if jobs may wait, give max_wait."
    )


def _past_a_machines_calendar(schedule: Schedule, solution: Solution) -> str | None:
    """A list of downtimes, or of a machine's breaks, may be a calendar that ends too soon."""
    ticks, weekly = solution.ticks, solution.ticks.weekly
    stops = ticks.machine_breaks or {}
    with_shifts = weekly.machine_shifts if weekly else ()
    listed = {machine: spans for machine, spans in stops.items() if machine not in with_shifts}
    unbroken = solution.processing * ~schedule.instance.pausable
    for what, calendars, size, way_out in (
        ("downtime", ticks.outages, ticks.length, "downtime repeats, list it for the whole plan"),
        ("break", listed, unbroken, "breaks repeat, give machine_shifts"),
    ):
        for machine, all_spans in islice(calendars.items(), _MOST_MACHINES_TRIED):
            spans = [(begin, end) for begin, end in all_spans if end > ticks.earliest_start]
            if not spans or (end := spans[-1][1]) >= solution.makespan:
                continue
            pushed = _pushed(solution, spans, size) & (schedule.machine == machine)
            if len(spans) == 1:
                pushed &= size < end - spans[0][0]
            if len(jobs := np.flatnonzero(pushed)):
                last = f"{what} of {machines_of(schedule.instance).name(machine)}"
                return (
                    f"{_past(schedule, solution, jobs, last, end)} From then on that machine "
                    f"never stops. If the {way_out}."
                )
    return None


def _without_waits(schedule: Schedule, solution: Solution) -> str | None:
    """Suggest `max_wait` if a list schedule with waits is much shorter, and no more tardy."""
    ticks = solution.ticks
    own = (*(ticks.absences or {}).values(), *(ticks.machine_breaks or {}).values())
    has_times_off = ticks.breaks or any(spans[0][0] < solution.makespan for spans in own)
    if not has_times_off or ticks.max_wait is not None or ticks.jobs > _MOST_JOBS_TRIED:
        return None
    with_waits = replace(ticks, max_wait=np.broadcast_to(UNLIMITED, ticks.jobs))
    try:
        other = insert(with_waits, np.argsort(solution.start, kind="stable"))
    except MisfitError:
        return None
    span, shorter = (each.makespan - ticks.earliest_start for each in (solution, other))
    if span < _MUCH_LONGER * shorter or other.objective.tardiness > solution.objective.tardiness:
        return None
    end = clock_of(schedule.instance).end_text
    return (
        f"No finished job may wait, so the plan ends at {end(schedule.makespan)}. If jobs can stay "
        f"on their machines, give max_wait (None is no limit): {end(other.time(other.makespan))} "
        "is then enough."
    )
