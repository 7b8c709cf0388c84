"""Bounds from the fact that jobs are not split between machines."""

import numpy as np

from tending.bounds.stagger import queue
from tending.bounds.sums import ceil_div, largest_quotient, running_sums, total
from tending.model import IntArray, Ticks


def long_jobs(ticks: Ticks) -> int:
    """Any k <= m jobs: k C >= their lengths + the queues for their loads and for their unloads.

    Each job's start, length and time after its end add up to C. In the unit model this is
    C >= the mean length of the k longest + k - 1.
    """
    k = np.arange(1, ticks.machines + 1)
    longest = running_sums(np.sort(ticks.length)[::-1][: ticks.machines])
    return largest_quotient(longest[1:] + _end_idle(ticks), k) + int(ticks.release.min())


def pigeonhole(ticks: Ticks) -> int:
    """Of the k = a m + b longest jobs (1 <= b <= m), some b machines hold (a + 1) b or more.

    Those are the b machines that hold most of them. Their work is at least that of the
    (a + 1) b shortest of the k jobs, and their starts and ends are staggered.
    """
    if ticks.jobs <= ticks.machines:
        return 0
    k = np.arange(ticks.machines + 1, ticks.jobs + 1)
    a, b = np.divmod(k - 1, ticks.machines)
    b += 1
    longest = running_sums(np.sort(ticks.length)[::-1])
    work = longest[k] - longest[k - (a + 1) * b]
    return largest_quotient(work + _end_idle(ticks)[b - 1], b) + int(ticks.release.min())


def common_divisor(ticks: Ticks) -> int:
    """If g divides all lengths and E / g = a m + b (1 <= b <= m), b machines work (a + 1) g b.

    Cut the work into pieces of length g: the b machines with most pieces have (a + 1) b or more,
    and their starts and ends are staggered.
    """
    piece = int(np.gcd.reduce(ticks.length))
    if piece == 1:
        return 0
    a, rest = divmod(total(ticks.length) // piece - 1, ticks.machines)
    idle = ceil_div(int(_end_idle(ticks)[rest]), rest + 1)
    return int(ticks.release.min()) + (a + 1) * piece + idle


def _end_idle(ticks: Ticks) -> IntArray:
    """Entry i: the least idle time of any i + 1 machines before and after their work."""
    queues = queue(ticks.load, ticks.machines) + queue(ticks.unload, ticks.machines)
    return running_sums(queues)[1:]
