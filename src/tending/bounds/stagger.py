"""The staggering argument, and the bounds that add it to the machines' workload.

One server does all loads, so the machines cannot start their first jobs together. One does all
unloads, so they cannot end together either. `queue` says how long they wait, for the bounds, the
packing method and the exact search alike. The bounds count all m <= n machines as used, since a
job can move to an unused machine without changing any time.
"""

from bisect import bisect_left
from typing import NamedTuple, Self

import numpy as np

from tending.bounds.clock import ServerClock
from tending.bounds.sums import ceil_div, running_sums, smallest, total, widened
from tending.model import IntArray, Ticks


def queue(operations: IntArray, machines: int) -> IntArray:
    """Entry i: the least time between the first of any i + 1 loads and the last, start to start.

    One server does those that take time, so all but one of them are done in between. The others
    are instant, so that is at least the sum of the i shortest. Likewise for unloads, end to end.
    """
    return running_sums(smallest(operations, machines - 1))


def heads(release: IntArray, load: IntArray, machines: int) -> IntArray:
    """Entry i: a time before which i + 1 jobs cannot all have been released and got the server."""
    release = smallest(release, machines)
    return np.maximum(release, int(release[0]) + queue(load, machines))


def end_idle(ticks: Ticks) -> IntArray:
    """Entry i: the least idle time of any i + 1 machines in all, before and after their work."""
    return running_sums(queue(ticks.load, ticks.machines) + queue(ticks.unload, ticks.machines))[1:]


class Stagger(NamedTuple):
    """Machine i to start waits `heads[i]`, and machine i from the end stops `tails[i]` early."""

    heads: list[int]
    tails: list[int]

    @classmethod
    def of(cls, ticks: Ticks) -> Self:
        m = ticks.machines
        return cls(heads(ticks.release, ticks.load, m).tolist(), queue(ticks.unload, m).tolist())

    def capacities(self, makespan: int) -> list[int]:
        """Falling numbers whose first k together bound the work of any k machines.

        Any k machines in use lose at least the k smallest heads and the k smallest tails. An
        unused machine adds no work, and takes nothing from the sum, as no capacity is negative.
        """
        return [max(0, makespan - a - b) for a, b in zip(self.heads, self.tails, strict=True)]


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
    """The late jobs that give the best staggered bound; all jobs, if releases are equal.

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
    """The staggered bound and the jobs of whichever of two sets gives the higher bound.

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
    starts = _first_starts(ticks.release[jobs], ticks.load[jobs], machines, clock)
    needed = total(length) + total(starts)
    tails = queue(unload, machines)
    low = ceil_div(needed + total(tails), machines)
    if not ticks.breaks or not unload.all():
        return low

    # The machine that ends i-th from last does so tails[i] of working time before the makespan.
    def suffices(makespan: int) -> bool:
        worked = clock.worked(np.array([makespan], dtype=object))
        return total(clock.reached(np.maximum(worked - tails, 0))) >= needed

    step = 1
    while not suffices(low + step - 1):
        low, step = low + step, 2 * step
    return low + bisect_left(range(step - 1), True, key=lambda more: suffices(low + more))


def _first_starts(release: IntArray, load: IntArray, machines: int, clock: ServerClock) -> IntArray:
    """The `heads` on the server's clock, spaced out so that each is a load after the one before."""
    release = smallest(release, machines)
    worked = clock.worked(release)
    steps = queue(np.full(machines, load.min()), machines)
    spaced = np.maximum.accumulate(worked - steps) + steps
    return np.maximum(release, clock.reached(np.maximum(spaced, heads(worked, load, machines))))
