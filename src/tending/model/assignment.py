"""Which machine takes which job and which server does what, when only the times are known."""

import heapq
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.changeovers import UNMOUNTED
from tending.model.ticks import Ticks

_PATIENCE = 50_000
"""The steps back that a search for an assignment may take, beyond one for each item."""


def assign_machines(start: NDArray[Any], end: NDArray[Any], machines: int) -> IntArray:
    """Give each job, in order of start, the machine that is free first.

    Two jobs then overlap on a machine only when all machines are busy, so this finds an assignment
    without overlaps whenever there is one.
    """
    order = np.argsort(start, kind="stable")
    start, end = start[order], end[order]
    handover = np.argsort(end, kind="stable")[: max(0, len(order) - machines)]
    machine = np.empty(len(order), np.int64)
    if (end[handover] <= start[machines:]).all():
        machine[order] = _follow_handovers(handover, len(order))
    else:
        machine[order] = _first_free(end.tolist(), machines)
    return machine


def _follow_handovers(handover: NDArray[np.intp], jobs: int) -> NDArray[np.intp]:
    """With enough machines, start number m + k takes over the machine of the k-th job to end.

    Following those links, twice as far in each round, leads to one of the first m jobs.
    """
    machines = jobs - len(handover)
    earlier = np.concatenate([np.arange(machines), handover])
    while earlier.max(initial=-1) >= machines:
        earlier = earlier[earlier]
    return earlier


def _first_free(ends: list[int], machines: int) -> list[int]:
    free = sorted((end, machine) for machine, end in enumerate(ends[:machines]))
    chosen = list(range(machines))
    for end in ends[machines:]:
        busy_until, machine = free[0]
        heapq.heapreplace(free, (max(end, busy_until), machine))
        chosen.append(machine)
    return chosen


def assign_machines_that_differ(
    ticks: Ticks, start: NDArray[Any], unload_start: NDArray[Any] | None, division: int
) -> IntArray:
    """Machines that may run their jobs, are not down, and leave time for changeovers and travel."""
    order = np.argsort(start, kind="stable")
    change, choices = ticks.changeovers, ticks.choices
    begin = start[order].tolist()
    given = None if unload_start is None else unload_start[order].tolist()
    waits = np.zeros(ticks.jobs, np.int64) if ticks.max_wait is None else ticks.max_wait
    columns = ticks.load, ticks.processing, ticks.unload, waits
    load, processing, unload, wait = ((x[order].astype(object) * division) for x in columns)
    family = change.family[order].tolist() if change else []
    everywhere = dict.fromkeys(range(ticks.machines), 0)
    rows = [choices.rows[row] or everywhere for row in choices.row[order]] if choices else []

    def unloading(job: int, machine: int) -> tuple[int, int, int]:
        """When the job is finished on this machine, and when its unload starts and ends."""
        done = (
            begin[job]
            + load[job]
            + processing[job]
            + (rows[job][machine] * division if rows else 0)
        )
        first = done if given is None else given[job]
        return done, first, first + unload[job]

    def operations(job: int, machine: int, early: int = 0) -> Iterator[tuple[int, int, int]]:
        spans = (begin[job] - early, begin[job] + load[job]), unloading(job, machine)[1:]
        return ((a, b, kind * ticks.separate) for kind, (a, b) in enumerate(spans) if a < b)

    def overworks(job: int, machine: int, early: int, last: list[int]) -> bool:
        """Whether a lone server lacks the time to travel, or to begin `early` for a changeover."""
        if early and any(
            a * division < begin[job] and begin[job] - early < b * division for a, b in ticks.breaks
        ):
            return True
        return ticks.crew == 1 and any(
            server == same
            and a < d + ticks.walk(there, machine) * division
            and c < b + ticks.walk(machine, there) * division
            for there, other in enumerate(last)
            if other >= 0
            for (a, b, server), (c, d, same) in product(
                operations(job, machine, early), operations(other, there)
            )
        )

    def rank(job: int, last: list[int]) -> Iterator[tuple[bool, Any, int]]:
        for machine in rows[job] if rows else everywhere:
            before, setup = last[machine], 0
            if change:
                mounted = family[before] if before >= 0 else change.mounted.get(machine, UNMOUNTED)
                setup = int(change.between(mounted, family[job])) * division
            free = unloading(before, machine)[2] if before >= 0 else 0
            held, (done, first, end) = begin[job] - setup, unloading(job, machine)
            outages = ticks.outages.get(machine, ())
            clash = held < free or not 0 <= first - done <= wait[job]
            clash = clash or any(a * division < end and held < b * division for a, b in outages)
            early = setup if change and change.attended else 0
            if not clash and (ticks.travel or early):
                clash = overworks(job, machine, early, last)
            yield clash, (setup, end, free), machine

    machine = np.empty(ticks.jobs, np.int64)
    machine[order] = _backtrack(ticks.jobs, ticks.machines, rank)
    return machine


def assign_servers(
    ticks: Ticks,
    start: NDArray[Any],
    end: NDArray[Any],
    machine: IntArray,
    fixed: IntArray,
    division: int,
) -> IntArray:
    """A server of the crew for each operation, with time to travel. `fixed` has -1 if open."""
    if not ticks.travel and (fixed < 0).all():
        return assign_machines(start, end, min(ticks.crew, max(1, len(start))))
    order = np.argsort(start, kind="stable")
    begin, done, place, given = (x[order].tolist() for x in (start, end, machine, fixed))

    def rank(operation: int, last: list[int]) -> Iterator[tuple[bool, Any, int]]:
        for server in (
            range(ticks.crew) if given[operation] < 0 else [given[operation] % ticks.crew]
        ):
            ready, walk = begin[0], 0
            if (before := last[server]) >= 0:
                ready, walk = done[before], ticks.walk(place[before], place[operation]) * division
            yield ready + walk > begin[operation], (before < 0, walk, ready), server

    server = np.empty(len(start), np.int64)
    server[order] = _backtrack(len(start), ticks.crew, rank)
    return server


def _backtrack(
    items: int, owners: int, rank: Callable[[int, list[int]], Iterator[tuple[bool, Any, int]]]
) -> list[int]:
    """An owner for each item in turn, without a clash if a depth-first search finds a way.

    `rank` sees each owner's last item (-1 for none), which is all that the future depends on. It
    yields each possible owner after whether it would clash, and a preference. An item that no
    search within `_PATIENCE` steps can reach without a clash takes its best owner all the same.
    """
    last, dead = [-1] * owners, set[tuple[int, ...]]()
    path: list[tuple[int, int, list[int]]] = []  # Owner, its item before, and untried owners.
    settled: list[int] = []
    furthest, reached, patience, untried = path[:], last[:], _PATIENCE + items, None
    while (item := len(settled) + len(path)) < items:
        if untried is None:
            fitting = [owner for clash, _, owner in sorted(rank(item, last))[::-1] if not clash]
            untried = [] if dead and tuple(last) in dead else fitting
        if untried:
            owner = untried.pop()
            path.append((owner, last[owner], untried))
            last[owner], untried = item, None
            continue
        if len(path) >= len(furthest):
            furthest, reached = path[:], last[:]
        if path and patience > 0:
            patience -= 1
            dead.add(tuple(last))
            owner, last[owner], untried = path.pop()
        else:
            settled += [owner for owner, _, _ in furthest]
            last, path, furthest, untried = reached, [], [], None
            settled.append(min(rank(len(settled), last))[2])
            last[settled[-1]] = len(settled) - 1
            dead.clear()
    return settled + [owner for owner, _, _ in path]
