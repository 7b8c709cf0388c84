"""Repair by shifting: each machine keeps its line of jobs, and each operation its planned time."""

from collections import defaultdict, deque
from heapq import heapify, heappop, heappush

import numpy as np

from tending.engine.ahead import insert_ahead
from tending.engine.real import Floor
from tending.model import UNLIMITED, IntArray, Solution, Ticks


def shift(lines: Solution, planned: IntArray, *, advance: bool, strict: bool) -> Solution:
    """Time the jobs anew, on the machines and in the order that they have in `lines`.

    Operations are placed in order of their planned times, each in the first gap that it fits.

    Args:
        lines: A feasible solution.
        planned: Two rows: when each job was to start, and to be unloaded.
        advance: Whether an operation may begin before its planned time.
        strict: If not, a delayed machine waits for its turn, and so holds up no other.
    """
    wished = np.maximum(planned - lines.ticks.now, 0).tolist()
    return insert_ahead(lines.ticks, lambda cell, _: _shift(cell, lines, wished, advance, strict))


def _shift(
    ticks: Ticks, lines: Solution, wished: list[list[int]], advance: bool, strict: bool
) -> Solution:
    floor, queues = Floor(ticks, chooses_all=False), defaultdict[int, deque[int]](deque)
    for job in np.argsort(lines.start, kind="stable").tolist():
        if ticks.pinned is None or not ticks.pinned[job] or job in floor.waiting:
            queues[int(lines.machine[job])].append(job)
    early = lines.changeover * bool(ticks.changeovers and ticks.changeovers.attended)

    def next_load(machine: int) -> tuple[int, int, bool]:
        job = queues[machine][0]
        wish = max(wished[0][job], int(ticks.release[job])) - int(early[job])
        return max(wish, 0 if strict else int(floor.free[machine])), machine, False

    def unloading_of(job: int, done: int) -> tuple[int, int, bool]:
        return max(wished[1][job], 0 if strict else done), int(lines.machine[job]), True

    heap = [next_load(machine) for machine, line in queues.items() if line[0] not in floor.waiting]
    heap += [unloading_of(job, int(ticks.length[job] - ticks.unload[job])) for job in floor.waiting]
    heapify(heap)
    while heap:
        _, machine, is_unload = heappop(heap)
        job = queues[machine][0]
        start, unloading = (0, 0) if advance else (wished[0][job], wished[1][job])
        if is_unload:
            floor.unload(job, unloading)
        else:
            # An unload that has no deadline is left for its own turn.
            patient = ticks.max_wait is not None and ticks.max_wait[job] == UNLIMITED
            if (done := floor.load(job, machine, start, unloading, patient)) is not None:
                heappush(heap, unloading_of(job, done))
                continue
        queues[machine].popleft()
        if queues[machine]:
            heappush(heap, next_load(machine))
    return floor.solution()
