"""Heads and tails: how long before each job can start, and how long the plan lasts after it.

Both only leave rules out: a job never waits for a busy server, and may wait for its unload for any
time. So they hold with every other feature.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from tending.model import SHOP_OBSTACLES, Calendar, IntArray, Ticks

_MOST_PAIRS = 200_000
"""Beyond so many pairs of a job and a kind of machine, the calendars are ignored."""


def longest_route(ticks: Ticks) -> int:
    """C >= the earliest end of each job within everyone's hours, plus its tail."""
    if not ticks.features & SHOP_OBSTACLES:
        return 0
    return int((_earliest(ticks)[1] + tails(ticks)).max())


def with_heads(ticks: Ticks) -> Ticks:
    """The cell with each release put off to the job's head. It has the same schedules."""
    return replace(ticks, release=_earliest(ticks)[0]) if ticks.routes else ticks


def tails(ticks: Ticks) -> IntArray:
    """By job: the least time from its completion to the end of the schedule.

    Each successor still needs its lag, its length and its own tail. If several successors must
    share a few machines, one of those machines runs some of them one after another. That begins no
    sooner than their least lag, and their least tail follows it.
    """
    if (routes := ticks.routes) is None:
        return np.zeros(ticks.jobs, np.int64)
    tail, length, lag = [0] * ticks.jobs, ticks.length.tolist(), routes.lag.tolist()
    shared = _SharedMachines(ticks)
    for batch in routes.batch_order[:0:-1]:
        successors = routes.waiting[batch]
        longest = max(lag[job] + length[job] + tail[job] for job in successors)
        for group, busy in shared.among(successors):
            longest = max(longest, min(lag[j] for j in group) + busy + min(tail[j] for j in group))
        for job in routes.batches[batch]:
            tail[job] = max(tail[job], longest)
    return np.array(tail, np.int64)


def machines_of_jobs(ticks: Ticks) -> tuple[list[frozenset[int]], IntArray]:
    """The distinct sets of machines that jobs may use, and the number of each job's set."""
    everywhere = frozenset(range(ticks.machines))
    if ticks.choices is None:
        return [everywhere], np.zeros(ticks.jobs, np.int64)
    numbers: dict[frozenset[int], int] = {}
    sets = (frozenset(row) or everywhere for row in ticks.choices.rows)
    number = np.array([numbers.setdefault(own, len(numbers)) for own in sets], np.int64)
    return list(numbers), number[ticks.choices.row]


def _earliest(ticks: Ticks) -> tuple[IntArray, IntArray]:
    """By job: its earliest start and its earliest completion.

    A batch is the set of a job's predecessors. It ends no sooner than any of its jobs. If several
    of them must share a few machines, one of those machines runs some of them one after another,
    beginning no sooner than their earliest start.
    """
    routes, empty_cell, shared = ticks.routes, _EmptyCell(ticks), _SharedMachines(ticks)
    start, end = ticks.release.tolist(), [0] * ticks.jobs
    for batch in routes.batch_order if routes else [0]:
        before = routes.batches[batch] if routes else ()
        ready = max((end[job] for job in before), default=0)
        for group, busy in shared.among(before):
            ready = max(ready, min(start[job] for job in group) + busy)
        for job in routes.waiting[batch] if routes else range(ticks.jobs):
            arrival = ready + routes.lag.item(job) if routes else 0
            start[job], end[job] = empty_cell.run(job, max(start[job], arrival))
    return np.array(start, np.int64), np.array(end, np.int64)


class _SharedMachines:
    """Finds jobs that may use the same machines, and outnumber them."""

    def __init__(self, ticks: Ticks) -> None:
        self._sets, number = machines_of_jobs(ticks)
        self._set_of, self._length = number.tolist(), ticks.length.tolist()

    def among(self, jobs: Iterable[int]) -> Iterable[tuple[list[int], int]]:
        """Each such group among these jobs, with the least time that some machine spends on it."""
        groups: dict[int, list[int]] = {}
        for job in jobs:
            groups.setdefault(self._set_of[job], []).append(job)
        for number, group in groups.items():
            if len(group) > (machines := len(self._sets[number])):
                lengths = sorted(self._length[job] for job in group)
                most_jobs = -(-len(group) // machines)
                yield group, max(sum(lengths[:most_jobs]), -(-sum(lengths) // machines))


class _EmptyCell:
    """Times one job in an empty cell, where it may wait for its unload as long as it likes."""

    def __init__(self, ticks: Ticks) -> None:
        calendar_of, self._ticks = cache(Calendar), ticks
        hours = [
            (calendar_of(x), calendar_of(ticks.stops(k))) for k, x in enumerate(ticks.untended)
        ]
        rows = ticks.choices.rows if ticks.choices else ({},)
        everywhere = dict.fromkeys(range(ticks.machines), 0)
        self._options = [
            {(*hours[k], more) for k, more in (row or everywhere).items()} for row in rows
        ]
        has_calendars = ticks.breaks or ticks.absences or ticks.machine_breaks
        self._uses_calendars = (
            has_calendars and ticks.jobs * max(map(len, self._options)) <= _MOST_PAIRS
        )

    def run(self, job: int, ready: int) -> tuple[int, int]:
        """The first start and the first completion, each on whichever machine is best for it."""
        ticks = self._ticks
        if not self._uses_calendars:
            return ready, ready + ticks.length.item(job)
        load, unload = ticks.load.item(job), ticks.unload.item(job)
        pauses = ticks.pausable is not None and ticks.pausable.item(job)
        starts, ends = [], []
        for tended, running, extra in self._options[ticks.choices.row[job] if ticks.choices else 0]:
            processing = ticks.processing.item(job) + extra
            start = tended.first_fit_one(ready, load)
            while not pauses:
                clear = running.first_fit_one(start + load, processing)
                if clear == start + load:
                    break
                start = tended.first_fit_one(clear - load, load)
            starts.append(start)
            ends.append(tended.first_fit_one(running.end_of_work(start + load, processing), unload))
        return int(min(starts)), int(min(ends)) + unload
