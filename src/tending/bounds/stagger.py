"""The staggering argument, and the bounds that add it to the machines' workload.

A few servers do all the loads, so the machines cannot start their first jobs together. They do all
the unloads too, so the machines cannot end together either. `queue` says how long the machines
wait. The packing method and the rigid tree use it as well.

The bounds count all m <= n machines as used, since a job can move to an unused machine without
changing any time. They also hold if jobs may wait, since waiting only holds a machine for longer.
"""

from typing import NamedTuple, Self

import numpy as np

from tending.bounds.sums import ceil_div, first_enough, running_sums, smallest, total, widened
from tending.model import Calendar, IntArray, Ticks


def queue(operations: IntArray, machines: int, crew: int = 1) -> IntArray:
    """Entry i: the least time from the start of the first of any i + 1 loads to that of the last.

    When the last load starts, the K servers are busy with at most K loads, that one included. So
    d = i + 1 - K loads are done in between, counting instant ones. They take at least the sum of
    the d shortest, divided by K. Also, some server does d / K of them or more, one after another.
    The same holds for unloads, from the end of the first to the end of the last.
    """
    sums = running_sums(smallest(operations, machines - 1))
    if crew == 1:
        return sums
    done = np.maximum(np.arange(sums.size) + 1 - crew, 0)
    waits: IntArray = np.maximum(ceil_div(sums[done], crew), sums[ceil_div(done, crew)])
    return waits


def heads(release: IntArray, load: IntArray, machines: int, crew: int = 1) -> IntArray:
    """Entry i: a time before which no i + 1 jobs can have started, for releases and queueing."""
    release = smallest(release, machines)
    return np.maximum(release, int(release[0]) + queue(load, machines, crew))


def end_idle(ticks: Ticks) -> IntArray:
    """Entry i: the least total time that any i + 1 machines idle before and after their work."""
    return running_sums(end_waits(ticks.load, ticks.unload, ticks.machines, ticks.crew))[1:]


def end_waits(first: IntArray, last: IntArray, machines: int, crew: int) -> IntArray:
    """Entry i: the `queue` for the machines' first operations plus that for their last."""
    return queue(first, machines, crew) + queue(last, machines, crew)


class Stagger(NamedTuple):
    """The least idle times of the machines before their first jobs and after their last.

    Attributes:
        heads: Entry i is the time before which the i-th machine to start cannot start.
        tails: Entry i is how long before the makespan the i-th machine from the end must stop.
    """

    heads: list[int]
    tails: list[int]

    @classmethod
    def of(cls, ticks: Ticks) -> Self:
        """The stagger of a cell, without regard to its breaks."""
        first = heads(ticks.release, ticks.load, ticks.machines, ticks.crew)
        last = queue(ticks.unload, ticks.machines, ticks.crew)
        return cls(first.tolist(), last.tolist())

    def capacities(self, makespan: int) -> list[int]:
        """Falling numbers, of which the first k together bound the work of any k machines.

        Any k machines in use lose at least the k smallest heads and the k smallest tails. The bound
        also holds if some of the k are unused, because no capacity is negative.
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

    This is the staggered bound. Job a is the first to start, and job b is the last to end. They are
    different jobs if each machine has two jobs or more. Otherwise one machine does all the jobs but
    one.
    """
    if ticks.machines != 2:
        return 0
    work, longest = total(ticks.length), int(ticks.length.max())
    loads, unloads = (np.argpartition(times, 1)[:2] for times in (ticks.load, ticks.unload))
    idle = min(int(ticks.load[a] + ticks.unload[b]) for a in loads for b in unloads if a != b)
    one_alone = max(longest, work - longest)
    return int(ticks.release.min()) + min(ceil_div(work + idle, 2), one_alone)


def _late_work(ticks: Ticks) -> tuple[int, IntArray]:
    """The better staggered bound of two sets of late jobs, and that set.

    The first set has the jobs that are released at some time or later. The time is chosen to
    maximise their work plus their first m releases. The second set has the jobs that cannot end by
    a time x. That time is chosen to maximise m x plus the work that must be left at x.
    """
    order = np.argsort(ticks.release)
    release = ticks.release[order]
    released, work = running_sums(release), running_sums(ticks.length[order])
    m, n = ticks.machines, ticks.jobs
    cuts = np.flatnonzero(np.diff(release[: n - m + 1], prepend=-1))
    first = cuts[np.argmax(released[cuts + m] - released[cuts] - work[cuts])]

    # If every job started on release, the work done by x is sum min(x, end) - sum min(x, release).
    end = ticks.release + ticks.length
    ends = np.sort(end)
    ended = np.searchsorted(ends, release)
    running = np.arange(n) - ended
    done = running_sums(ends)[ended] - released[:-1] + widened(release, n) * running
    moment = release[np.argmax(widened(release, m) * m - done)]

    sets = order[first:], np.flatnonzero(end > moment)
    return max(((_staggered(ticks, jobs), jobs) for jobs in sets), key=lambda pair: pair[0])


def _staggered(ticks: Ticks, jobs: IntArray | slice) -> int:
    """The `staggered` bound of these jobs alone."""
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
    """Entry i: a time before which no i + 1 jobs can have started, if the servers stop for breaks.

    These are the `heads`, computed in working time. In addition, each start is at least the
    shortest load later than the start K places before it.
    """
    release = smallest(release, machines)
    worked = calendar.worked(release)
    steps = np.arange(machines) // crew * load.min()
    rounds = np.resize(worked - steps, (ceil_div(machines, crew), min(crew, machines)))
    spaced = np.maximum.accumulate(rounds).ravel()[:machines] + steps
    queued = heads(worked, load, machines, crew)
    return np.maximum(release, calendar.reached(np.maximum(spaced, queued)))
