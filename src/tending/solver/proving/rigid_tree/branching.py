"""Every way in which the next job to start can stand among the jobs that hold machines.

Take any feasible schedule and list its jobs by start. For each job in turn, read off which
unloads precede its load, which precede its unload, whose machine it takes and between which
breaks it works. `vacancies`, `constraints` and `clear_ranges` offer every such answer, so
some path of the search has a zone that contains the schedule.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from tending.model import Calendar
from tending.solver.proving.rigid_tree.zone import GATE, LOADED, ZERO, Constraints, Zone


class Job(NamedTuple):
    """One kind of job, in ticks."""

    length: int
    load: int
    unload: int
    release: int


class Vacancy(NamedTuple):
    """A way to find a machine: the holder to wait for, if any, and the holders that remain."""

    awaited: int | None
    kept: tuple[int, ...]
    queued: int
    """How many of the kept holders, the first ones, need the server to unload."""


def vacancies(zone: Zone, machines: int, *, contends: bool, unloading: bool) -> list[Vacancy]:
    """The ways to find a machine for a job. Its load `contends` if it needs the unloads' server.

    If all machines are held, some holder completes before the job starts. Holders that need the
    server complete in their order, so of those only the first need be tried.

    If no job of the instance is `unloading`, nothing ever pushes a job later. Each is then best at
    its earliest time on the machine that is free first. Later jobs start no earlier than it does,
    so to them the machines that it leaves are as good as those that any other choice would leave.
    """
    rows = tuple(range(1, len(zone.unloads) + 1))
    queued = sum(map(bool, zone.unloads))
    if len(rows) < machines:
        found = [Vacancy(None, rows, queued)]
    else:
        unqueued = rows[queued:] if unloading else [min(rows, key=zone.lags[ZERO].__getitem__)]
        found = [Vacancy(row, rows[: row - 1] + rows[row:], queued) for row in unqueued]
    passed = queued if contends else min(queued, len(rows) == machines)
    return found + [Vacancy(row, rows[row:], queued - row) for row in range(1, passed + 1)]


def constraints(
    zone: Zone, job: Job, vacancy: Vacancy, *, shared: bool
) -> Iterator[tuple[Constraints, Constraints, int]]:
    """A `Placement`'s `after`, `before` and `position`, for each place in the queue of unloads."""
    length, load, unload, release = job
    awaited, kept, queued = vacancy
    after: list[tuple[int, float]] = [(GATE, length)]
    before: list[tuple[int, float]] = []
    if release:
        after.append((ZERO, release + length))
    if awaited is not None:
        after.append((awaited, length))
    if load:
        after.append((LOADED, length))
        if shared and queued:
            before.append((kept[0], zone.unloads[kept[0] - 1] + load - length))
    elif shared and unload:
        after.append((LOADED, unload))
    if not unload:
        yield after, before, len(kept)
        return
    behind = after
    for position, row in enumerate(kept[:queued]):
        yield behind, [*before, (row, zone.unloads[row - 1])], position
        behind = [*after, (row, unload)]
    yield behind, before, queued


def clear_ranges(job: Job, completion: float, calendar: Calendar) -> Iterator[tuple[float, float]]:
    """The closed ranges of completions, from `completion` on, that keep the job off all breaks.

    There is one for each break that is passed, so that the caller can count them. It is empty,
    with its first above its last, where the job does not fit before that break.
    """
    operations = [
        (lead, duration)
        for lead, duration in ((job.length, job.load), (job.unload, job.unload))
        if duration
    ]
    while completion < inf:
        last, resume = inf, inf
        for lead, duration in operations:
            begin, end = calendar.next_break(completion - lead)
            if begin - duration + lead < last:
                last, resume = begin - duration + lead, end + lead
        yield completion, last
        completion = resume
