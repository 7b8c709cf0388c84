"""Bounds from a server's workload and the times at which it has nothing to do."""

from functools import partial

import numpy as np

from tending.bounds.stagger import queue
from tending.bounds.sums import (
    ceil_div,
    falling_order,
    largest_quotient,
    running_sums,
    total,
    widened,
)
from tending.model import Calendar, IntArray, Ticks


def always_served(ticks: Ticks) -> bool:
    """Whether one server does every load and unload, and none of them is instant."""
    return not ticks.separate and bool(ticks.load.all() and ticks.unload.all())


def usable_machines(ticks: Ticks) -> int:
    """The most machines that can be busy at once. Further machines change no optimum.

    Of jobs that overlap, the others' loads all fall within the processing of the first to start,
    and their unloads within the processing of the last to end.
    """
    if not always_served(ticks):
        return ticks.machines
    queues = (queue(times, ticks.machines) for times in (ticks.load, ticks.unload))
    return min(int(np.count_nonzero(waits <= ticks.processing.max())) for waits in queues)


def server_queue(ticks: Ticks) -> int:
    """For any operations of K servers: C >= their least head + their work / K + their least tail.

    The head is the time before which an operation cannot start, the tail what its job still has
    to do after it, and the work stops for breaks. The sets tried are those with the longest
    heads and those with the longest tails.
    """
    calendar = Calendar(ticks.breaks)
    loads = ticks.release, ticks.load, ticks.processing + ticks.unload
    processed = ticks.release + ticks.load + ticks.processing
    unloads = processed, ticks.unload, np.zeros_like(ticks.unload)
    best_set = partial(_best_set, calendar=calendar, crew=ticks.crew)
    best = max(best_set(*loads, by=loads[2]), best_set(*unloads, by=processed))
    if ticks.release.any() or ticks.breaks:
        if not ticks.separate:
            head, work, tail = (np.concatenate(pair) for pair in zip(loads, unloads, strict=True))
            loads = head, work, tail
        best = max(best, best_set(*loads, by=loads[0]))
    return best


def server_ramp(ticks: Ticks) -> int:
    """K C >= the servers' work + their waits for the first unloads and after the last loads.

    One of the first k jobs to be unloaded has at least the k-th smallest processing time. At
    most k - 1 unloads and m + k - 2 other loads fall within it, even if jobs wait, and the servers
    idle for the rest. The end mirrors this, and the two stretches are apart if m + 2k - 1 <= n.
    """
    if ticks.separate or not (ticks.load.any() and ticks.unload.any()):
        return 0
    m, n = ticks.machines, ticks.jobs
    k = np.arange(1, max((n - m + 1) // 2, 1) + 1)
    processing = widened(np.sort(ticks.processing)[: k.size], ticks.crew) * ticks.crew
    loads, unloads = (running_sums(np.sort(times)[::-1]) for times in (ticks.load, ticks.unload))
    opening = max(int((processing - loads[m + k - 2] - unloads[k - 1]).max()), 0)
    closing = max(int((processing - unloads[m + k - 2] - loads[k - 1]).max()), 0)
    idle = opening + closing if n > m else max(opening, closing)
    return int(ticks.release.min()) + ceil_div(int(loads[-1]) + int(unloads[-1]) + idle, ticks.crew)


def server_gaps(ticks: Ticks) -> int:
    """C >= the server's work + the parts of processing times that no operations can fill.

    The server idles during job j for at least w_j: all of p_j if that is below the shortest
    operation x, and else p_j modulo the operations' greatest common divisor. Of jobs that are
    processed at once, the first to start holds the others' loads. So among jobs with p < k x, at
    most k share an idle tick, and the server idles for at least the sum of their w_j over k.
    """
    if not always_served(ticks):
        return 0
    shortest = int(min(ticks.load.min(), ticks.unload.min()))
    if shortest == 1:
        return 0
    divisor = np.gcd(np.gcd.reduce(ticks.load), np.gcd.reduce(ticks.unload))
    processing = np.sort(ticks.processing)
    gaps = running_sums(np.where(processing < shortest, processing, processing % divisor))
    sharing = np.minimum(processing // shortest + 1, ticks.machines)
    idle = largest_quotient(gaps[1:], sharing)
    return int(ticks.release.min()) + total(ticks.load) + total(ticks.unload) + idle


def _best_set(
    head: IntArray, work: IntArray, tail: IntArray, *, calendar: Calendar, crew: int, by: IntArray
) -> int:
    """The best `server_queue` bound of the k operations that are largest in `by`, over all k."""
    order = falling_order(by)
    order = order[work[order] > 0]
    if not order.size:
        return 0
    begin = calendar.worked(np.minimum.accumulate(head[order]))
    busy = running_sums(work[order])[1:]
    done = calendar.reached(begin + (busy if crew == 1 else -(-busy // crew)))
    # Ties stay together, so that the order of the jobs does not matter.
    closes = np.diff(by[order], append=-1) != 0
    return int((done + np.minimum.accumulate(tail[order]))[closes].max())
