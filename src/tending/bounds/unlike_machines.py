"""The bound for machines that differ: in the jobs that they may run, their speed or their hours."""

import numpy as np

from tending.bounds.balancing import SCALE, ChoiceTable
from tending.bounds.changeovers import changeover_shares, earliest_activity
from tending.bounds.stagger import end_waits
from tending.bounds.sums import first_enough, total, widened
from tending.model import UNLIMITED, IntArray, Ticks


def unlike_machines(ticks: Ticks) -> int:
    """For any weights w on the machines: sum w_i (C - idle_i) >= sum over jobs of min w_i e_ij.

    Here e_ij is the length of job j on machine i, and the minimum is over the machines that may run
    the job. Each job adds at least that minimum to the weighted work. Weights of 0 and 1 give the
    workload of the jobs that are confined to a set of machines. The bound holds for any weights, so
    the floats that guess them cannot make it false.
    """
    if not (ticks.choices or ticks.downtime):
        return 0
    return best_weighting(ticks).finish


class WeightedMachines:
    """All machines as one resource, to which each tick of a machine adds that machine's weight.

    Attributes:
        work: The least that each job takes of the resource, with its share of the changeovers.
        finish: A time before which there is no room for all that work.
    """

    def __init__(self, ticks: Ticks, weights: IntArray, work: IntArray) -> None:
        self.work = work
        self._begin = earliest_activity(ticks)
        self._weight = total(weights)
        machine, down, up = np.array(ticks.downtime, np.int64).reshape(-1, 3).T
        # A changeover that needs no server can be done while its machine queues.
        is_unattended = ticks.changeovers is not None and not ticks.changeovers.attended
        first = np.zeros_like(ticks.load) if is_unattended else ticks.load
        waits = end_waits(first, ticks.unload, ticks.machines, ticks.crew)
        heaviest = np.sort(np.delete(weights, machine))[::-1][: waits.size]
        # The idle spans are the outages, and then the waits of each machine that has none. Those
        # waits count as one span at the outset.
        self._from = np.append(np.maximum(down - self._begin, 0), np.zeros_like(heaviest))
        self._until = np.append(np.maximum(up - self._begin, 0), waits[: heaviest.size])
        self._until = widened(self._until, SCALE)
        self._loss = np.append(weights[machine], heaviest)
        needed = total(work)
        unhindered = self._begin + needed // self._weight
        self.finish = first_enough(unhindered, lambda time: self.room(time) >= needed)

    def room(self, time: int) -> int:
        """The most weighted work of jobs that are all done by this time.

        A machine is idle in its downtime. The machines without downtime are staggered, and lose
        least if the heaviest have the shortest waits. An unused machine has no wait, but loses all
        its time.
        """
        span = max(time - self._begin, 0)
        lost = np.maximum(np.minimum(self._until, min(span, UNLIMITED)) - self._from, 0)
        return self._weight * span - total(lost * self._loss)


def best_weighting(ticks: Ticks) -> WeightedMachines:
    """Of a few choices of weights, the one with the latest `finish`."""
    length = ticks.length + changeover_shares(ticks)
    even = WeightedMachines(ticks, np.ones(ticks.machines, np.int64), length)
    if not ticks.choices:
        return even
    machine, begin, end = np.array(ticks.downtime, np.int64).reshape(-1, 3).T
    passed = np.maximum(np.minimum(end, min(even.finish, UNLIMITED)) - begin, 0)
    down = np.bincount(machine, passed, ticks.machines).astype(np.float64)
    table = ChoiceTable(ticks.choices, length, ticks.machines)
    balancing = table.balancing_weights(down)
    guesses = balancing, table.fullest_set(balancing, down)
    weightings = (
        WeightedMachines(ticks, weights, table.least_work(weights)) for weights in guesses
    )
    return max(even, *weightings, key=lambda weighting: weighting.finish)
