"""Bounds from the fact that jobs are not split between machines.

As in `stagger`, every machine may be assumed to be used. So any k machines have k first loads and k
last unloads that must be staggered, even if a bound counts only some of the jobs.
"""

from bisect import bisect_left

import numpy as np

from tending.bounds.stagger import end_idle
from tending.bounds.sums import ceil_div, largest, largest_quotient, running_sums, total
from tending.model import IntArray, Ticks


def long_jobs(ticks: Ticks) -> int:
    """Any k <= m jobs: k C >= their lengths + the queues for their loads and for their unloads.

    Each job's start, length and time after its end add up to C. In the unit model this is
    C >= the mean length of the k longest + k - 1.
    """
    longest = largest(ticks.length, ticks.machines)
    return int(ticks.release.min()) + _makespan(longest, end_idle(ticks))


def pairing(ticks: Ticks) -> int:
    """Of the m + b longest jobs, three share a machine, or else at least b pairs do.

    Three of them take at least as long as the three shortest. If no three share a machine, it is
    best to leave the m - b longest alone, and to pair the longest of the others with the shortest,
    and so on. Any other two pairs can be swapped into that order, which evens out their sums. So
    for each k, this gives the k fullest machines the least work, and their staggering is added to
    it.

    The bound is the lesser of the two cases. The first falls with b and the second rises, so the
    best b is where they cross.
    """
    m = ticks.machines
    if not 1 < m < ticks.jobs:
        return 0
    length, idle = largest(ticks.length, 2 * m), end_idle(ticks)

    def triple(b: int) -> int:
        return int(length[m + b - 3 : m + b].sum())

    def pairs(b: int) -> int:
        work = length[:m].copy()
        work[m - b :] += length[m : m + b][::-1]
        return _makespan(np.sort(work)[::-1], idle)

    choices = range(1, length.size - m + 1)
    crossing = bisect_left(choices, True, key=lambda b: pairs(b) >= triple(b))
    around = choices[max(crossing - 1, 0) : crossing + 1]
    return int(ticks.release.min()) + max(min(pairs(b), triple(b)) for b in around)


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
    return largest_quotient(work + end_idle(ticks)[b - 1], b) + int(ticks.release.min())


def common_divisor(ticks: Ticks) -> int:
    """If g divides all lengths and E / g = a m + b (1 <= b <= m), then C >= (a + 1) g.

    Cut the work into pieces of length g: the b machines with most pieces have (a + 1) b or more.
    Their staggered starts and ends are added.
    """
    piece = int(np.gcd.reduce(ticks.length))
    if piece == 1:
        return 0
    a, rest = divmod(total(ticks.length) // piece - 1, ticks.machines)
    idle = ceil_div(int(end_idle(ticks)[rest]), rest + 1)
    return int(ticks.release.min()) + (a + 1) * piece + idle


def _makespan(work: IntArray, idle: IntArray) -> int:
    """The largest (work + idle) / k of the k fullest machines, whose `work` is listed first."""
    return largest_quotient(running_sums(work)[1:] + idle, np.arange(1, work.size + 1))
