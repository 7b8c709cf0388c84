"""Bounds from a server's workload and the times at which it has nothing to do."""

from functools import partial
from typing import NamedTuple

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


class _Operations(NamedTuple):
    """Some loads or unloads, with the heads and the tails of `server_queue`."""

    head: IntArray
    work: IntArray
    tail: IntArray


def always_served(ticks: Ticks) -> bool:
    """Whether one server does every load and unload, and none of them is instant."""
    return not ticks.separate and bool(ticks.load.all() and ticks.unload.all())


def usable_machines(ticks: Ticks) -> int:
    """The most machines that can be busy at once. Further machines change no optimum.

    Take jobs that are all on their machines at one moment. The other jobs' loads all fall within
    the processing of the first to start, and the other jobs' unloads all fall within the processing
    of the last to end. So neither queue can be longer than the longest processing time.
    """
    if not always_served(ticks):
        return ticks.machines
    queues = (queue(times, ticks.machines) for times in (ticks.load, ticks.unload))
    return min(int(np.count_nonzero(waits <= ticks.processing.max())) for waits in queues)


def server_queue(ticks: Ticks) -> int:
    """For any operations of K servers: C >= their least head + their work / K + their least tail.

    An operation's head is the time before which it cannot start, and its tail is what its job still
    has to do after it. The servers' work stops for breaks. The sets tried are the operations with
    the longest heads, and the loads with the longest tails.
    """
    processed = ticks.release + ticks.load + ticks.processing
    loads = _Operations(ticks.release, ticks.load, ticks.processing + ticks.unload)
    unloads = _Operations(processed, ticks.unload, np.zeros_like(ticks.unload))
    best_set = partial(_best_set, calendar=Calendar(ticks.breaks), crew=ticks.crew)
    best = max(best_set(loads, by=loads.tail), best_set(unloads, by=unloads.head))
    if not (ticks.release.any() or ticks.breaks):
        return best
    if ticks.separate:
        return max(best, best_set(loads, by=loads.head))
    both = _Operations(*map(np.concatenate, zip(loads, unloads, strict=True)))
    return max(best, best_set(both, by=both.head))


def server_ramp(ticks: Ticks) -> int:
    """K C >= the servers' work + their waits for the first unloads and after the last loads.

    One of the first k jobs to be unloaded has at least the k-th smallest processing time. At
    most k - 1 unloads and m + k - 2 other loads fall within it, even if jobs wait, and the servers
    idle for the rest. The same holds backwards from the end of the schedule. The two stretches of
    idle time do not overlap if m + 2k - 1 <= n, and are then added.
    """
    if ticks.separate or not (ticks.load.any() and ticks.unload.any()):
        return 0
    m, n = ticks.machines, ticks.jobs
    k = np.arange(1, max((n - m + 1) // 2, 1) + 1)
    processing = widened(np.sort(ticks.processing)[: k.size], ticks.crew) * ticks.crew
    loads, unloads = (running_sums(np.sort(times)[::-1]) for times in (ticks.load, ticks.unload))
    at_start = max(int((processing - loads[m + k - 2] - unloads[k - 1]).max()), 0)
    at_end = max(int((processing - unloads[m + k - 2] - loads[k - 1]).max()), 0)
    idle = at_start + at_end if n > m else max(at_start, at_end)
    return int(ticks.release.min()) + ceil_div(int(loads[-1]) + int(unloads[-1]) + idle, ticks.crew)


def server_gaps(ticks: Ticks) -> int:
    """C >= the server's work + the parts of processing times that no operations can fill.

    Let x be the shortest operation. While job j is processed, the server idles for at least w_j.
    That is all of p_j if p_j < x, and otherwise p_j modulo the operations' greatest common divisor.

    If several jobs are processed at once, the others were loaded during the processing of the
    first. So at most k jobs with p < k x share an idle tick, and the server idles for at least the
    sum of their w_j, divided by k.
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


def _best_set(operations: _Operations, *, calendar: Calendar, crew: int, by: IntArray) -> int:
    """The best `server_queue` bound of the k operations that are largest in `by`, over all k."""
    head, work, tail = operations
    order = falling_order(by)
    order = order[work[order] > 0]
    if not order.size:
        return 0
    begin = calendar.worked(np.minimum.accumulate(head[order]))
    busy = running_sums(work[order])[1:]
    done = calendar.reached(begin + (busy if crew == 1 else ceil_div(busy, crew)))
    # Ties stay together, so that the order of the jobs does not matter.
    is_last_of_tie = np.diff(by[order], append=-1) != 0
    return int((done + np.minimum.accumulate(tail[order]))[is_last_of_tie].max())
