"""Bounds from a server's workload and the times at which it has nothing to do."""

import numpy as np

from tending.bounds.clock import ServerClock
from tending.bounds.sums import running_sums, total
from tending.model import IntArray, Ticks


def always_served(ticks: Ticks) -> bool:
    """Whether one server does every load and unload, and none of them is instant."""
    return not ticks.separate and bool(ticks.load.all() and ticks.unload.all())


def server_queue(ticks: Ticks) -> int:
    """For any operations of one server: C >= their least head + their work + their least tail.

    The head is the time before which an operation cannot start, the tail what its job still has
    to do after it, and the work stops for breaks. The sets tried are those with the longest
    heads and those with the longest tails.
    """
    clock = ServerClock(ticks.breaks)
    loads = ticks.release, ticks.load, ticks.processing + ticks.unload
    unload_heads = ticks.release + ticks.load + ticks.processing
    unloads = unload_heads, ticks.unload, np.zeros_like(ticks.unload)
    best = max(_queue(*loads, clock, by=loads[2]), _queue(*unloads, clock, by=unload_heads))
    if ticks.release.any() or ticks.breaks:
        if not ticks.separate:
            head, work, tail = (np.concatenate(pair) for pair in zip(loads, unloads, strict=True))
            loads = head, work, tail
        best = max(best, _queue(*loads, clock, by=loads[0]))
    return best


def server_ramp(ticks: Ticks) -> int:
    """C >= the server's work + its waits for the first unloads and after the last loads.

    One of the first k jobs to be unloaded has at least the k-th smallest processing time. At
    most k - 1 unloads and m + k - 2 other loads fall within it, and the server idles for the
    rest. The end mirrors this, and the two stretches are apart if m + 2k - 1 <= n.
    """
    if not always_served(ticks):
        return 0
    m, n = ticks.machines, ticks.jobs
    k = np.arange(1, max((n - m + 1) // 2, 1) + 1)
    processing = np.sort(ticks.processing)[: k.size]
    loads, unloads = (running_sums(np.sort(times)[::-1]) for times in (ticks.load, ticks.unload))
    opening = max(int((processing - loads[m + k - 2] - unloads[k - 1]).max()), 0)
    closing = max(int((processing - unloads[m + k - 2] - loads[k - 1]).max()), 0)
    idle = opening + closing if n > m else max(opening, closing)
    return int(ticks.release.min()) + int(loads[-1]) + int(unloads[-1]) + idle


def short_jobs(ticks: Ticks) -> int:
    """C >= the server's work + the processing of every job too short to hold any operation.

    The server idles while such a job is processed. No two of them overlap, since one would then
    hold an operation of the other.
    """
    if not always_served(ticks):
        return 0
    hollow = ticks.processing < min(ticks.load.min(), ticks.unload.min())
    if not hollow.any():
        return 0
    work = total(ticks.load) + total(ticks.unload) + total(ticks.processing[hollow])
    return int(ticks.release.min()) + work


def _queue(
    head: IntArray, work: IntArray, tail: IntArray, clock: ServerClock, *, by: IntArray
) -> int:
    """The best bound of the sets of operations that are largest in `by`."""
    order = np.argsort(by)[::-1]
    order = order[work[order] > 0]
    if not order.size:
        return 0
    begin = clock.worked(np.minimum.accumulate(head[order]))
    done = clock.reached(begin + running_sums(work[order])[1:])
    return int((done + np.minimum.accumulate(tail[order])).max())
