"""The staggering argument, and the bounds that add it to the machines' workload.

Few servers do all loads, so the machines cannot start their first jobs together, and for the
unloads they cannot end together either. `queue` says how long they wait, for the bounds, the
packing method and the exact search alike. The bounds count all m <= n machines as used, since a
job can move to an unused machine without changing any time. A job that waits only holds its
machine for longer than they count.
"""

from typing import NamedTuple, Self

import numpy as np

from tending.bounds.sums import ceil_div, first_enough, running_sums, smallest, total, widened
from tending.model import Calendar, IntArray, Ticks


def queue(operations: IntArray, machines: int, crew: int = 1) -> IntArray:
    """Entry i: the least time between the first of any i + 1 loads and the last, start to start.

    Each of K servers has at most one in hand when the last starts, so d = i + 1 - K are done in
    between, counting instant ones. That takes a K-th of the sum of the d shortest, and one server
    does d / K of them or more. The same holds for unloads, from end to end.
    """
    sums = running_sums(smallest(operations, machines - 1))
    if crew == 1:
        return sums
    done = np.maximum(np.arange(sums.size) + 1 - crew, 0)
    waits: IntArray = np.maximum(-(-sums[done] // crew), sums[-(-done // crew)])
    return waits


def heads(release: IntArray, load: IntArray, machines: int, crew: int = 1) -> IntArray:
    """Entry i: a time before which i + 1 jobs cannot all have been released and got the server."""
    release = smallest(release, machines)
    return np.maximum(release, int(release[0]) + queue(load, machines, crew))


def end_idle(ticks: Ticks) -> IntArray:
    """Entry i: the least idle time of any i + 1 machines in all, before and after their work."""
    return running_sums(end_waits(ticks.load, ticks.unload, ticks.machines, ticks.crew))[1:]


def end_waits(first: IntArray, last: IntArray, machines: int, crew: int) -> IntArray:
    """Entry i: the `queue` for the machines' first operations plus that for their last."""
    return queue(first, machines, crew) + queue(last, machines, crew)


class Stagger(NamedTuple):
    """Machine i to start waits `heads[i]`, and machine i from the end stops `tails[i]` early."""

    heads: list[int]
    tails: list[int]

    @classmethod
    def of(cls, ticks: Ticks) -> Self:
        cell = ticks.machines, ticks.crew
        first, last = heads(ticks.release, ticks.load, *cell), queue(ticks.unload, *cell)
        return cls(first.tolist(), last.tolist())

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
    calendar = Calendar(ticks.breaks)
    starts = _first_starts(ticks.release[jobs], ticks.load[jobs], machines, ticks.crew, calendar)
    needed = total(length) + total(starts)
    tails = queue(unload, machines, ticks.crew)
    low = ceil_div(needed + total(tails), machines)
    if not ticks.breaks or not unload.all():
        return low

    # The machine that ends i-th from last does so tails[i] of working time before the makespan.
    def suffices(makespan: int) -> bool:
        worked = calendar.worked(np.array([makespan], dtype=object))
        return total(calendar.reached(np.maximum(worked - tails, 0))) >= needed

    return first_enough(low, suffices)


def _first_starts(
    release: IntArray, load: IntArray, machines: int, crew: int, calendar: Calendar
) -> IntArray:
    """The `heads` in the servers' working time, each at least a load after the K-th before it."""
    release = smallest(release, machines)
    worked = calendar.worked(release)
    steps = np.arange(machines) // crew * load.min()
    rounds = np.resize(worked - steps, (ceil_div(machines, crew), min(crew, machines)))
    spaced = np.maximum.accumulate(rounds).ravel()[:machines] + steps
    queued = heads(worked, load, machines, crew)
    return np.maximum(release, calendar.reached(np.maximum(spaced, queued)))
