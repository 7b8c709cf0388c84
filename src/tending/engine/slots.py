"""LS in the unit model, where each load and each unload takes one slot of the server.

A job that is loaded in slot t is unloaded in slot t + offset, where offset = p + 1. Both functions
here take the offsets in list order, a chunk at a time, and yield the unload slots of each chunk.
Their heap holds each machine's last unload slot, so the next load must come after `heap[0]`.

`heap[0]` never decreases, so the slots up to it can be forgotten. The only busy slots after it
belong to the last job on each machine (Lemma 4.2 of the paper). So there are at most 2m of them,
however long the list is.
"""

from collections.abc import Iterable, Iterator
from heapq import heapreplace


class WaitBudgetError(Exception):
    """The jobs wait so long that probing is too slow. Another method must take over."""


def slide_window(chunks: Iterable[list[int]], machines: int) -> Iterator[list[int]]:
    """Test all starts of a job at once, in a bitset.

    Bit i of `window` says whether slot `base + i` is busy. A load in that slot is blocked if bit i
    of `window | window >> offset` is set, so the lowest zero bit of that number is the start. Bit 0
    is the machine's own last unload, and is always set.

    The cost of a job grows with the width of the window, but not with how long the job waits.
    """
    heap = [-1] * machines
    window, base = 1, -1
    for offsets in chunks:
        unloads = []
        for offset in offsets:
            first = heap[0]
            window >>= first - base
            base = first
            blocked = window | window >> offset
            wait = (blocked ^ blocked + 1).bit_length() - 1
            window |= (1 << offset | 1) << wait
            unload = first + wait + offset
            heapreplace(heap, unload)
            unloads.append(unload)
        yield unloads


def probe_slots(
    chunks: Iterable[list[int]], machines: int, wait_budget: int
) -> Iterator[list[int]]:
    """Test one start after another, in a set of busy slots.

    The cost of a job grows with how long it waits, but not with its processing time.

    `busy` holds the slots that a later job could collide with. The load of a job that did not wait
    can be left out. The next machine is free strictly later, because no two unloads share a slot,
    so the next job's search begins after that load. Only the empty machines are all free together.
    Their searches begin in slot -1, which is marked busy so that those loads are recorded.

    Raises:
        WaitBudgetError: Once the waits add up to more than `wait_budget`.
    """
    heap = [-2] * machines
    busy = {-1}
    for offsets in chunks:
        unloads = []
        for offset in offsets:
            load = heap[0] + 1
            unload = load + offset
            if load in busy or unload in busy:
                load += 1
                while load in busy or load + offset in busy:
                    load += 1
                wait_budget -= load + offset - unload
                if wait_budget < 0:
                    raise WaitBudgetError
                busy.add(load)
                unload = load + offset
            busy.add(unload)
            heapreplace(heap, unload)
            unloads.append(unload)
        yield unloads
        first = heap[0]
        busy = {slot for slot in busy if slot > first}
