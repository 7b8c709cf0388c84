"""LS in the rigid cell: any load and unload times, releases, breaks and separate servers.

The cost of placing a job grows with the number of gaps in the server's timetable that it tries
without success. That number is large only if thousands of machines wait for a fully used server and
the jobs differ in their loads and unloads.
"""

from collections.abc import Iterable
from heapq import heapreplace

import numpy as np

from tending.model import IntArray, Solution, Ticks
from tending.placement import Servers


def insert_general(ticks: Ticks, chunks: Iterable[IntArray]) -> Solution:
    """The list schedule, given the list order in chunks."""
    servers = Servers(ticks)
    start, machine = np.empty(ticks.jobs, np.int64), np.empty(ticks.jobs, np.int64)
    # An entry is free_time * machines + machine, which orders as the pair does but is faster.
    heap = list(range(ticks.machines))
    for jobs in chunks:
        load = ticks.load[jobs]
        columns = load, load + ticks.processing[jobs], ticks.unload[jobs], ticks.release[jobs]
        rows = zip(*(column.tolist() for column in columns), strict=True)
        start[jobs], machine[jobs] = _place(rows, heap, servers)
        servers.forget(heap[0] // ticks.machines)
    return Solution(ticks, start, machine=machine)


def _place(
    rows: Iterable[tuple[int, ...]], heap: list[int], servers: Servers
) -> tuple[list[int], list[int]]:
    """Each row has a load, the time from the start to the unload, the unload and the release."""
    starts, machines, count = [], [], len(heap)
    for load, lead, unload, release in rows:
        free = heap[0] // count
        machine = heap[0] % count
        start = servers.earliest(free if free > release else release, load, lead, unload)
        servers.book(start, load, lead, unload)
        heapreplace(heap, (start + lead + unload) * count + machine)
        starts.append(start)
        machines.append(machine)
    return starts, machines
