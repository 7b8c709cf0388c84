"""Heads and tails: how long before each job can start, and how long the plan lasts after it.

Both are computed with rules left out: a job never waits for a busy server, and may wait for its
unload for any time. So they hold with every other feature.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tending.bounds.sums import ceil_div
from tending.model import SHOP_OBSTACLES, Calendar, IntArray, Ticks, read_only

_MOST_PAIRS = 200_000
"""With more pairs of a job and a kind of machine than this, the calendars are ignored."""


class _Earliest(NamedTuple):
    """For each job, a time before which it cannot start, and one before which it cannot end."""

    start: IntArray
    end: IntArray


# Several bounds need these, and they are slow to compute. An entry is dropped with its cell.
_KNOWN_EARLIEST: WeakKeyDictionary[Ticks, _Earliest] = WeakKeyDictionary()
_KNOWN_TAILS: WeakKeyDictionary[Ticks, IntArray] = WeakKeyDictionary()


def longest_route(ticks: Ticks) -> int:
    """C >= the earliest end of each job within everyone's hours, plus its tail."""
    if not ticks.features & SHOP_OBSTACLES:
        return 0
    return int((_earliest(ticks).end + tails(ticks)).max())


def with_heads(ticks: Ticks) -> Ticks:
    """The cell with each release put off to the job's head. It has the same schedules."""
    if not ticks.routes:
        return ticks
    earliest = _earliest(ticks)
    later = replace(ticks, release=earliest.start)
    _KNOWN_EARLIEST[later] = earliest  # The same schedules have the same earliest times.
    return later


def tails(ticks: Ticks) -> IntArray:
    """By job: the least time from its completion to the end of the schedule.

    Each successor still needs its lag, its length and its own tail. If several successors must
    share a few machines, one of those machines runs some of them one after another. That begins no
    sooner than their least lag, and their least tail follows it.
    """
    if (routes := ticks.routes) is None:
        return np.zeros(ticks.jobs, np.int64)
    if ticks in _KNOWN_TAILS:
        return _KNOWN_TAILS[ticks]
    tail, length, lag = [0] * ticks.jobs, ticks.length.tolist(), routes.lag.tolist()
    shared = _SharedMachines(ticks)
    for batch in reversed(routes.batch_order[1:]):  # The first batch is the empty one.
        successors = routes.waiting[batch]
        longest = max(lag[job] + length[job] + tail[job] for job in successors)
        for group, busy in shared.among(successors):
            longest = max(longest, min(lag[j] for j in group) + busy + min(tail[j] for j in group))
        for job in routes.batches[batch]:
            tail[job] = max(tail[job], longest)
    _KNOWN_TAILS[ticks] = read_only(np.array(tail, np.int64))
    return _KNOWN_TAILS[ticks]


def machines_of_jobs(ticks: Ticks) -> tuple[list[frozenset[int]], IntArray]:
    """The distinct sets of machines that jobs may use, and the number of each job's set."""
    everywhere = frozenset(range(ticks.machines))
    if ticks.choices is None:
        return [everywhere], np.zeros(ticks.jobs, np.int64)
    numbers: dict[frozenset[int], int] = {}
    sets = (frozenset(row) or everywhere for row in ticks.choices.rows)
    number = np.array([numbers.setdefault(own, len(numbers)) for own in sets], np.int64)
    return list(numbers), number[ticks.choices.row]


def _earliest(ticks: Ticks) -> _Earliest:
    """The earliest start and the earliest end of each job.

    A batch is the set of a job's predecessors. It ends no sooner than any of its jobs. If several
    of them must share a few machines, one of those machines runs some of them one after another,
    beginning no sooner than their earliest start.
    """
    if ticks in _KNOWN_EARLIEST:
        return _KNOWN_EARLIEST[ticks]
    empty_cell, shared = _EmptyCell(ticks), _SharedMachines(ticks)
    start, end = ticks.release.tolist(), [0] * ticks.jobs
    if routes := ticks.routes:
        for batch in routes.batch_order:
            predecessors = routes.batches[batch]
            ready = max((end[job] for job in predecessors), default=0)
            for group, busy in shared.among(predecessors):
                ready = max(ready, min(start[job] for job in group) + busy)
            for job in routes.waiting[batch]:
                arrival = max(start[job], ready + routes.lag.item(job))
                start[job], end[job] = empty_cell.run(job, arrival)
    else:
        for job in range(ticks.jobs):
            start[job], end[job] = empty_cell.run(job, start[job])
    earliest = _Earliest(read_only(np.array(start, np.int64)), read_only(np.array(end, np.int64)))
    _KNOWN_EARLIEST[ticks] = earliest
    return earliest


class _SharedMachines:
    """Finds groups of jobs that may use the same machines and that outnumber those machines."""

    def __init__(self, ticks: Ticks) -> None:
        self._sets, number = machines_of_jobs(ticks)
        self._set_of, self._length = number.tolist(), ticks.length.tolist()

    def among(self, jobs: Iterable[int]) -> Iterable[tuple[list[int], int]]:
        """Each such group among these jobs, with the least time that its fullest machine needs."""
        groups: dict[int, list[int]] = {}
        for job in jobs:
            groups.setdefault(self._set_of[job], []).append(job)
        for number, group in groups.items():
            if len(group) > (machines := len(self._sets[number])):
                lengths = sorted(self._length[job] for job in group)
                most_jobs = ceil_div(len(group), machines)
                yield group, max(sum(lengths[:most_jobs]), ceil_div(sum(lengths), machines))


class _EmptyCell:
    """Times one job in an empty cell, within the hours of its machines and of their servers.

    It ignores downtime and `max_wait`, and it takes the best of the job's machines. `Shop.earliest`
    of the machine paths keeps both rules, but for one given machine. `Alone` of the reports works
    on the cell before its `Outlook`, so it must also know the jobs under way.
    """

    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks
        calendar_of = cache(Calendar)
        hours = [
            (calendar_of(untended), calendar_of(ticks.stops(machine)))
            for machine, untended in enumerate(ticks.untended)
        ]
        rows = ticks.choices.rows if ticks.choices else ({},)
        everywhere = dict.fromkeys(range(ticks.machines), 0)
        # For each row of choices, the distinct (servers' hours, machine's hours, extra processing).
        self._options = [
            {(*hours[machine], extra) for machine, extra in (row or everywhere).items()}
            for row in rows
        ]
        has_calendars = ticks.breaks or ticks.absences or ticks.machine_breaks
        pairs = ticks.jobs * max(map(len, self._options))
        self._uses_calendars = has_calendars and pairs <= _MOST_PAIRS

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
            while not pauses:  # Put off the start until the processing meets no machine break.
                clear = running.first_fit_one(start + load, processing)
                if clear == start + load:
                    break
                start = tended.first_fit_one(clear - load, load)
            starts.append(start)
            ends.append(tended.first_fit_one(running.end_of_work(start + load, processing), unload))
        return int(min(starts)), int(min(ends)) + unload
