"""Turning the unload slots that `slots` computes into starts and machines."""

from collections.abc import Callable, Iterable, Iterator
from itertools import tee

import numpy as np

from tending.model import IntArray, Solution, Ticks

Loop = Callable[[Iterable[list[int]], int], Iterator[list[int]]]


def insert_unit(ticks: Ticks, chunks: Iterable[IntArray], loop: Loop) -> Solution:
    """The list schedule, given the list order in chunks."""
    start, machine = np.empty(ticks.jobs, np.int64), np.empty(ticks.jobs, np.int64)
    # Distinct slots before time 0 send the first jobs to machines 0, 1, 2, ...
    last_unload, owner = np.arange(-ticks.machines, 0), np.arange(ticks.machines)
    chunks, ahead = tee(chunks)
    offsets = ((ticks.processing[jobs] + 1).tolist() for jobs in ahead)
    for jobs, slots in zip(chunks, loop(offsets, ticks.machines), strict=True):
        unload = np.array(slots, dtype=np.int64)
        start[jobs] = unload - ticks.processing[jobs] - 1
        machine[jobs], last_unload, owner = _assign_machines(unload, last_unload, owner)
    return Solution(ticks, start, machine=machine)


def _assign_machines(
    unload: IntArray, last_unload: IntArray, owner: IntArray
) -> tuple[IntArray, IntArray, IntArray]:
    """Return the machine of each job in a chunk, and the new `last_unload` and `owner`.

    `last_unload[i]` is the slot of the last unload on machine `owner[i]`. Machines become free in
    time order, so the chunk's k-th job takes the machine of the k-th earliest unload. This links
    each job to its predecessor. Pointer doubling follows the links back to a job from before the
    chunk, whose machine is known. That is cheaper than carrying machine numbers through the heap.
    """
    machines = len(owner)
    slots = np.concatenate([last_unload, unload])
    order = slots.argsort()
    earlier = np.concatenate([np.arange(machines), order[: len(unload)]])
    while earlier.max() >= machines:
        earlier = earlier.take(earlier)
    machine, left = owner[earlier], order[len(unload) :]
    return machine[machines:], slots[left], machine[left]
