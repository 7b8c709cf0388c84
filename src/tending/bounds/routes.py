"""Heads and tails: how long before each job can start, and how long the plan lasts after it.

Both drop every queue and every limit on waiting, so they hold with any other feature.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from tending.model import SHOP_OBSTACLES, Calendar, IntArray, Ticks

_MOST_LOOKS = 200_000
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
    """By job: a time that passes from its completion to the end of every schedule.

    Each successor takes its lag, its length and its own tail. Successors that share their machines
    take their turns there, and then at least the least of their tails.
    """
    if (routes := ticks.routes) is None:
        return np.zeros(ticks.jobs, np.int64)
    tail, length, lag = [0] * ticks.jobs, ticks.length.tolist(), routes.lag.tolist()
    lots = _Lots(ticks)
    for batch in routes.batch_order[:0:-1]:
        successors = routes.waiting[batch]
        longest = max(lag[job] + length[job] + tail[job] for job in successors)
        for lot, turns in lots.among(successors):
            longest = max(longest, min(lag[j] for j in lot) + turns + min(tail[j] for j in lot))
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
    """By job: times before which it cannot start, and cannot be completed.

    A batch ends no sooner than each of its jobs does. Its jobs that share their machines also take
    their turns there, from the first of their starts on.
    """
    routes, alone, lots = ticks.routes, _Alone(ticks), _Lots(ticks)
    start, end = ticks.release.tolist(), [0] * ticks.jobs
    for batch in routes.batch_order if routes else [0]:
        before = routes.batches[batch] if routes else ()
        ready = max((end[job] for job in before), default=0)
        for lot, turns in lots.among(before):
            ready = max(ready, min(start[job] for job in lot) + turns)
        for job in routes.waiting[batch] if routes else range(ticks.jobs):
            arrival = ready + routes.lag.item(job) if routes else 0
            start[job], end[job] = alone.run(job, max(start[job], arrival))
    return np.array(start, np.int64), np.array(end, np.int64)


class _Lots:
    """Finds jobs that may use the same machines, and outnumber them."""

    def __init__(self, ticks: Ticks) -> None:
        self._sets, number = machines_of_jobs(ticks)
        self._set_of, self._length = number.tolist(), ticks.length.tolist()

    def among(self, jobs: Iterable[int]) -> Iterable[tuple[list[int], int]]:
        """Each such lot, with the least time that some machine spends on it."""
        lots: dict[int, list[int]] = {}
        for job in jobs:
            lots.setdefault(self._set_of[job], []).append(job)
        for number, lot in lots.items():
            if len(lot) > (machines := len(self._sets[number])):
                lengths = sorted(self._length[job] for job in lot)
                most_jobs = -(-len(lot) // machines)
                yield lot, max(sum(lengths[:most_jobs]), -(-sum(lengths) // machines))


class _Alone:
    """Times one job in an empty cell, where it may wait for its unload as long as it likes."""

    def __init__(self, ticks: Ticks) -> None:
        calendar_of, self._ticks = cache(Calendar), ticks
        hours = [
            (calendar_of(x), calendar_of(ticks.stops(k))) for k, x in enumerate(ticks.untended)
        ]
        rows = ticks.choices.rows if ticks.choices else ({},)
        everywhere = dict.fromkeys(range(ticks.machines), 0)
        self._ways = [
            {(*hours[k], more) for k, more in (row or everywhere).items()} for row in rows
        ]
        has_calendars = ticks.breaks or ticks.absences or ticks.machine_breaks
        self._is_exact = has_calendars and ticks.jobs * max(map(len, self._ways)) <= _MOST_LOOKS

    def run(self, job: int, ready: int) -> tuple[int, int]:
        """The first start and the first completion, each on whichever machine is best for it."""
        ticks = self._ticks
        if not self._is_exact:
            return ready, ready + ticks.length.item(job)
        load, unload = ticks.load.item(job), ticks.unload.item(job)
        pauses = ticks.pausable is not None and ticks.pausable.item(job)
        starts, ends = [], []
        for tended, running, extra in self._ways[ticks.choices.row[job] if ticks.choices else 0]:
            processing, start = (
                ticks.processing.item(job) + extra,
                tended.first_fit_one(ready, load),
            )
            while (
                not pauses
                and (clear := running.first_fit_one(start + load, processing)) > start + load
            ):
                start = tended.first_fit_one(clear - load, load)
            starts.append(start)
            ends.append(tended.first_fit_one(running.end_of_work(start + load, processing), unload))
        return int(min(starts)), int(min(ends)) + unload
