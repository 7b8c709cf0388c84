"""Alike machines for jobs whose times are known, which needs no search."""

import heapq
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray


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
    """The same rule with a heap, for a plan that at some time has more jobs than machines."""
    free = sorted((end, machine) for machine, end in enumerate(ends[:machines]))
    chosen = list(range(machines))
    for end in ends[machines:]:
        busy_until, machine = free[0]
        heapq.heapreplace(free, (max(end, busy_until), machine))
        chosen.append(machine)
    return chosen
