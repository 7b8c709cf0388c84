"""Bounds from the machines' workload and the idle time before first jobs and after last ones.

All rest on one observation: a job can always move to an empty machine without changing any
time, so with m <= n we may assume that every machine is used.
"""

import numpy as np

from tending.bounds.clock import ServerClock
from tending.bounds.sums import ceil_div, running_sums, smallest, total, widened
from tending.model import IntArray, Ticks


def queue(operations: IntArray, machines: int) -> IntArray:
    """Entry i: the least time between the first of any i + 1 loads and the last, start to start.

    Of those that take time, all but one are done in between. The others are instant, so that is
    at least the sum of the i shortest. The same holds for unloads, end to end.
    """
    return running_sums(smallest(operations, machines - 1))


def staggered(ticks: Ticks) -> int:
    """m C >= E + the idle time before each machine's first job and after its last.

    The first loads queue for the server, and so do the last unloads. In the unit model that
    gives C >= E / m + m - 1. Releases and breaks lengthen both queues.
    """
    return _staggered(ticks, slice(None))


def late_releases(ticks: Ticks) -> int:
    """The staggered bound of the `critical_jobs`. Dropping jobs never lengthens the optimum."""
    return _late_work(ticks)[0] if np.ptp(ticks.release) else 0


def critical_jobs(ticks: Ticks) -> IntArray:
    """The jobs whose releases do most to hold up the machines; all, if releases are equal.

    Any bound on these jobs alone is a bound on the instance. A complete search gets further on
    them, because it need not enumerate the slack schedules of the earlier jobs.
    """
    return np.sort(_late_work(ticks)[1]) if np.ptp(ticks.release) else np.arange(ticks.jobs)


def distinct_ends(ticks: Ticks) -> int:
    """Two machines: 2 C >= E + s_a + t_b for two different jobs, unless a machine has only one.

    This is the staggered bound, in which a is a first job and b a last one. They differ if each
    machine has two jobs or more. Otherwise one machine does all the jobs but one.
    """
    if ticks.machines != 2:
        return 0
    work, longest = total(ticks.length), int(ticks.length.max())
    loads, unloads = (np.argpartition(times, 1)[:2] for times in (ticks.load, ticks.unload))
    idle = min(int(ticks.load[a] + ticks.unload[b]) for a in loads for b in unloads if a != b)
    one_alone = max(longest, work - longest)
    return int(ticks.release.min()) + min(ceil_div(work + idle, 2), one_alone)


def _late_work(ticks: Ticks) -> tuple[int, IntArray]:
    """The better of two sets of jobs, after its staggered bound.

    One is the suffix in order of release with the largest sum of work and first m releases. The
    other is the jobs that cannot end by x, for the x that maximises m x + the work left at x.
    """
    order = np.argsort(ticks.release)
    release, end = ticks.release[order], ticks.release + ticks.length
    released, work = running_sums(release), running_sums(ticks.length[order])
    m, n = ticks.machines, ticks.jobs
    cuts = np.flatnonzero(np.diff(release[: n - m + 1], prepend=-1))
    first = cuts[np.argmax(released[cuts + m] - released[cuts] - work[cuts])]

    # If every job started on release, the work done by x is sum min(x, end) - sum min(x, release).
    ends = np.sort(end)
    ended = np.searchsorted(ends, release)
    running = np.arange(n) - ended
    done = running_sums(ends)[ended] - released[:-1] + widened(release, n) * running
    moment = release[np.argmax(widened(release, m) * m - done)]

    sets = order[first:], np.flatnonzero(end > moment)
    return max(((_staggered(ticks, jobs), jobs) for jobs in sets), key=lambda pair: pair[0])


def _staggered(ticks: Ticks, jobs: IntArray | slice) -> int:
    length, unload = ticks.length[jobs], ticks.unload[jobs]
    machines = min(ticks.machines, length.size)
    clock = ServerClock(ticks.breaks)
    needed = total(length) + total(_heads(ticks.release[jobs], ticks.load[jobs], machines, clock))
    tails = queue(unload, machines)
    low = ceil_div(needed + total(tails), machines)
    if not ticks.breaks or not unload.all():
        return low

    # The machine that ends i-th from last does so tails[i] of working time before the makespan.
    def suffices(makespan: int) -> bool:
        worked = clock.worked(np.array([makespan], dtype=object))
        return total(clock.reached(np.maximum(worked - tails, 0))) >= needed

    high = low
    while not suffices(high):
        low, high = high + 1, 3 * high - 2 * low + 2
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle) else (middle + 1, high)
    return low


def _heads(release: IntArray, load: IntArray, machines: int, clock: ServerClock) -> IntArray:
    """Entry i: the earliest time by which i + 1 jobs can have started."""
    release = smallest(release, machines)
    worked = clock.worked(release)
    steps = widened(np.arange(machines), int(load.min())) * int(load.min())
    one_by_one = np.maximum.accumulate(worked - steps) + steps
    behind_first = queue(load, machines) + int(worked[0])
    heads: IntArray = np.maximum(release, clock.reached(np.maximum(one_by_one, behind_first)))
    return heads
