"""LS in the unit model, where each load and each unload takes one slot of the server.

A job whose load is in slot t has its unload in slot t + offset, where offset = p + 1. Both loops
here take the offsets a chunk at a time, in list order, and yield the slots of the unloads. Their
heap holds each machine's last unload slot, so the next load comes after `heap[0]`.

The slots up to `heap[0]` can be forgotten, because `heap[0]` never falls. Beyond it lie only the
operations of each machine's last job: at most 2m, however long the list.
"""

from collections.abc import Iterable, Iterator
from heapq import heapreplace


class TooCrowdedError(Exception):
    """Probing has used up its patience. Another method must take over."""


def slide_window(chunks: Iterable[list[int]], machines: int) -> Iterator[list[int]]:
    """Try all starts at once in a bitset. A job's cost follows the window's width, not its wait.

    Bit i of `window` says whether slot `base + i` is busy. A load in that slot is blocked if bit i
    of `window | window >> offset` is set, so the lowest zero bit there is the start. Bit 0, the
    machine's own last unload, is always set.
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


def probe_slots(chunks: Iterable[list[int]], machines: int, patience: int) -> Iterator[list[int]]:
    """Try one start after another. A job's cost follows its wait, not the size of its times.

    `busy` holds the slots that a later job could meet. A load that did not wait is left out: no
    two machines unload in one slot, so the next search begins beyond it. At the outset all machines
    do share slot -1, so there every search begins in that slot, which is busy, and has to wait.

    Raises:
        TooCrowdedError: Once the waits add up to more than `patience`.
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
                patience -= load + offset - unload
                if patience < 0:
                    raise TooCrowdedError
                busy.add(load)
                unload = load + offset
            busy.add(unload)
            heapreplace(heap, unload)
            unloads.append(unload)
        yield unloads
        first = heap[0]
        busy = {slot for slot in busy if slot > first}
