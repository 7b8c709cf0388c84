"""The bound for machines that differ: in the jobs that they may run, their speed or their hours."""

from collections.abc import Iterator

import numpy as np

from tending.bounds.balancing import SCALE, Table
from tending.bounds.changeovers import opening, shares
from tending.bounds.stagger import end_waits
from tending.bounds.sums import first_enough, total, widened
from tending.model import IntArray, Ticks


def unlike_machines(ticks: Ticks) -> int:
    """For any weights w on the machines: sum w_i (C - idle_i) >= sum over jobs of min w_i e_ij.

    Each job adds at least that minimum, over the machines that may run it, to the weighted work.
    Weights of 0 and 1 give the workload of the jobs that are confined to a set of machines. The
    weights are only a guess, so rounding in them cannot falsify the bound.
    """
    if not (ticks.choices or ticks.downtime):
        return 0
    return max(pool.finish(total(pool.work)) for pool in pools(ticks))


class Pool:
    """The machines as one resource, on which a tick counts for its machine's weight.

    Attributes:
        work: The least that each job takes of it, with its share of the changeovers.
    """

    def __init__(self, ticks: Ticks, weights: IntArray, work: IntArray) -> None:
        self.work, self._begin, self._weight = work, opening(ticks), total(weights)
        machine, down, up = np.array(ticks.downtime, np.int64).reshape(-1, 3).T
        # A changeover that needs no server can be done while its machine queues.
        first = ticks.load * (ticks.changeovers is None or ticks.changeovers.attended)
        waits = end_waits(first, ticks.unload, ticks.machines, ticks.crew)
        heaviest = np.sort(np.delete(weights, machine))[::-1][: waits.size]
        # An outage, or a machine's waits as if they were one at the outset.
        self._from = np.append(np.maximum(down - self._begin, 0), 0 * heaviest)
        self._until = np.append(np.maximum(up - self._begin, 0), waits[: heaviest.size])
        self._until = widened(self._until, SCALE)
        self._loss = np.append(weights[machine], heaviest)

    def room(self, time: int) -> int:
        """The most work of jobs that are all done by this time.

        A machine is idle in its downtime. Those without any are staggered, at best with the
        shortest waits on the heaviest; one that is not used loses all its time instead.
        """
        span = max(time - self._begin, 0)
        lost = np.maximum(np.minimum(self._until, min(span, 2**62)) - self._from, 0)
        return self._weight * span - total(lost * self._loss)

    def finish(self, work: int) -> int:
        """A time before which there is no room for this work."""
        return first_enough(self._begin + work // self._weight, lambda t: self.room(t) >= work)


def pools(ticks: Ticks) -> Iterator[Pool]:
    """The machines with equal weights, and with some that suit the jobs' choices better."""
    length = ticks.length + shares(ticks)
    yield (even := Pool(ticks, np.ones(ticks.machines, np.int64), length))
    if not ticks.choices:
        return
    machine, begin, end = np.array(ticks.downtime, np.int64).reshape(-1, 3).T
    passed = np.minimum(end, min(even.finish(total(length)), 2**62)) - begin
    down = np.bincount(machine, np.maximum(passed, 0), ticks.machines).astype(np.float64)
    table = Table(ticks.choices, length, ticks.machines)
    balancing = table.balancing_weights(down)
    for weights in balancing, table.fullest_set(balancing, down):
        yield Pool(ticks, weights, table.least_work(weights))
