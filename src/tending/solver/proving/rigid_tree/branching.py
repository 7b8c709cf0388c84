"""Branching: every way to place the next job among the holders, the jobs that hold machines.

Take any feasible schedule and list its jobs by start. For each job, the schedule answers four
questions: whose machine it takes, which unloads precede its load, which unloads precede its unload,
and between which breaks it is served. `vacancies`, `constraints` and `clear_ranges` together offer
every possible answer. So some path of the search has a zone that contains the schedule.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from tending.model import Calendar
from tending.solver.proving.rigid_tree.zone import LOADED, NEXT_START, ZERO, Constraints, Zone


class Job(NamedTuple):
    """One kind of job, in ticks."""

    length: int
    load: int
    unload: int
    release: int


class Vacancy(NamedTuple):
    """A way for a job to get a machine.

    Attributes:
        awaited: The row of a holder that must complete before the job starts, or None.
        kept: The rows of the holders that remain.
        queued: How many of the kept holders need the server to unload. They come first in `kept`.
    """

    awaited: int | None
    kept: tuple[int, ...]
    queued: int


def vacancies(zone: Zone, machines: int, *, contends: bool, unloading: bool) -> list[Vacancy]:
    """The ways for a job to get a machine. `contends` says that its load needs the unloads' server.

    If all machines are held, some holder must complete before the job starts. Holders that need the
    server complete in the order of their rows, so only the first of them has to be tried. But a
    load that contends may also come after any number of their unloads, and each number is a branch.

    `unloading` is false if no job of the instance has an unload. Then no job ever delays an earlier
    one, so each job is best started as early as possible, on the machine that is free first.
    Another choice of machine would not help later jobs: they start no earlier than this job, so
    they gain nothing from a machine that is free before it starts.
    """
    rows = tuple(range(1, len(zone.unloads) + 1))
    queued = sum(map(bool, zone.unloads))
    if len(rows) < machines:
        found = [Vacancy(None, rows, queued)]
    else:
        unqueued = rows[queued:] if unloading else [min(rows, key=zone.lags[ZERO].__getitem__)]
        found = [Vacancy(row, rows[: row - 1] + rows[row:], queued) for row in unqueued]
    # The job may also wait for up to `passed` of the holders that queue for their unloads.
    passed = queued if contends else min(queued, len(rows) == machines)
    return found + [Vacancy(row, rows[row:], queued - row) for row in range(1, passed + 1)]


def constraints(
    zone: Zone, job: Job, vacancy: Vacancy, *, shared: bool
) -> Iterator[tuple[Constraints, Constraints, int]]:
    """Yield a `Placement`'s `after`, `before` and `position` for each place among the unloads."""
    length, load, unload, release = job
    awaited, kept, queued = vacancy
    after: list[tuple[int, float]] = [(NEXT_START, length)]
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
    """Yield the ranges of completion times at which the job's load and unload meet no break.

    A range is its first and its last time, and none begins before `completion`. There is one range
    for each break that is passed, so that the caller can count the work. If the job does not fit
    before that break, the range is empty: its first time is greater than its last.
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
