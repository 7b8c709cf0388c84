"""The LS and LPT rules."""

import heapq
from bisect import bisect_right

import numpy as np

from tending.model import Instance, IntArray, Schedule, Ticks, schedule_from_ticks, ticks_of


def list_schedule(instance: Instance, order: IntArray | None = None) -> Schedule:
    """Schedule by LS."""
    chosen = None if order is None else np.array(order, dtype=np.int64)
    return schedule_from_ticks(instance, *insert(ticks_of(instance), chosen))


def lpt_schedule(instance: Instance) -> Schedule:
    """Schedule by LPT."""
    return list_schedule(instance, lpt_order(ticks_of(instance)))


def lpt_order(ticks: Ticks) -> IntArray:
    """The jobs by non-increasing length, ties in input order."""
    return np.argsort(-ticks.length, kind="stable")


def insert(ticks: Ticks, order: IntArray | None = None) -> tuple[IntArray, IntArray]:
    """The start and machine that LS gives each job."""
    start, machine = np.zeros((2, ticks.jobs), np.int64)
    free = [(0, index) for index in range(ticks.machines)]
    loader = [edge for span in ticks.breaks for edge in span]
    unloader = list(loader) if ticks.separate else loader
    for job in range(ticks.jobs) if order is None else order.tolist():
        load, unload, length = int(ticks.load[job]), int(ticks.unload[job]), int(ticks.length[job])
        needs = [n for n in ((loader, 0, load), (unloader, length - unload, unload)) if n[2]]
        time, tried = max(free[0][0], int(ticks.release[job])), -1
        while time != tried:
            tried = time
            for edges, offset, size in needs:
                i = bisect_right(edges, time + offset)
                if i & 1 or (i < len(edges) and edges[i] < time + offset + size):
                    time = edges[i | 1] - offset
        for edges, offset, size in needs:
            i = bisect_right(edges, time + offset)
            edges[i:i] = time + offset, time + offset + size
        start[job], machine[job] = time, free[0][1]
        heapq.heapreplace(free, (time + length, free[0][1]))
    return start, machine
