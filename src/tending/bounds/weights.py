"""The bound for machines that differ: in the jobs that they may run, their speed or their hours."""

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
    return fullest_pool(ticks).finish


class Pool:
    """The machines as one resource, on which a tick counts for its machine's weight.

    Attributes:
        work: The least that each job takes of it, with its share of the changeovers.
        finish: A time before which there is no room for all that work.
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
        needed = total(work)
        unhindered = self._begin + needed // self._weight
        self.finish = first_enough(unhindered, lambda time: self.room(time) >= needed)

    def room(self, time: int) -> int:
        """The most work of jobs that are all done by this time.

        A machine is idle in its downtime. Those without any are staggered, at best with the
        shortest waits on the heaviest; one that is not used loses all its time instead.
        """
        span = max(time - self._begin, 0)
        lost = np.maximum(np.minimum(self._until, min(span, 2**62)) - self._from, 0)
        return self._weight * span - total(lost * self._loss)


def fullest_pool(ticks: Ticks) -> Pool:
    """The machines with whichever of a few sets of weights finishes last."""
    length = ticks.length + shares(ticks)
    even = Pool(ticks, np.ones(ticks.machines, np.int64), length)
    if not ticks.choices:
        return even
    machine, begin, end = np.array(ticks.downtime, np.int64).reshape(-1, 3).T
    passed = np.maximum(np.minimum(end, min(even.finish, 2**62)) - begin, 0)
    down = np.bincount(machine, passed, ticks.machines).astype(np.float64)
    table = Table(ticks.choices, length, ticks.machines)
    balancing = table.balancing_weights(down)
    guesses = balancing, table.fullest_set(balancing, down)
    pools = (Pool(ticks, weights, table.least_work(weights)) for weights in guesses)
    return max(even, *pools, key=lambda pool: pool.finish)
