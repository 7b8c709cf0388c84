"""Guesses of the machine weights for `unlike_machines`, and the jobs' weighted work.

Good weights are those under which the machines would be equally full. The guesses use only the four
basic operations of floats, which round alike on every processor.
"""

from itertools import chain

import numpy as np

from tending.bounds.simplex import Floats
from tending.bounds.sums import widened
from tending.model import Choices, IntArray

SCALE = 2**16
"""The largest weight."""

_SQUARINGS = range(2, 10)
"""`balancing_weights` uses the powers 2**k for these k."""
_MOST_STEPS = 4
"""The most Newton steps for each power."""
_BUDGET = 50_000
"""The most entries that the guess visits, unless one step for each power needs more."""


class ChoiceTable:
    """The rows of `Choices` as flat arrays, with an entry for each machine of each row.

    The jobs of one row may use the same machines, and take the same extra time on each of them.
    """

    def __init__(self, choices: Choices, length: IntArray, machines: int) -> None:
        used, self._row_of_job = np.unique(choices.row, return_inverse=True)
        rows = [choices.rows[each] or dict.fromkeys(range(machines), 0) for each in used.tolist()]
        sizes = np.array([len(each) for each in rows])
        self._starts = sizes.cumsum() - sizes
        shortest = np.full(len(rows), length.max())
        np.minimum.at(shortest, self._row_of_job, length)
        self._beyond = length - shortest[self._row_of_job]
        jobs, lengths = np.bincount(self._row_of_job), np.bincount(self._row_of_job, length)

        # By entry: its row, its machine, and the time there of the row's shortest job and of all.
        self._row = np.repeat(np.arange(len(rows)), sizes)
        self._machine = np.fromiter(chain.from_iterable(rows), np.int64)
        extra = np.fromiter(chain.from_iterable(map(dict.values, rows)), np.int64)
        self._shortest = shortest[self._row] + extra
        self._work = lengths[self._row] + jobs[self._row] * extra

    def least_work(self, weights: IntArray) -> IntArray:
        """For each job, a lower bound on a machine's weight times the job's length on it.

        The bound is exact for the shortest job of a row. The time by which another job is longer
        counts at the least weight among the row's machines.
        """
        weights = weights[self._machine]
        shortest = np.minimum.reduceat(widened(self._shortest, SCALE) * weights, self._starts)
        lightest = np.minimum.reduceat(weights, self._starts)
        beyond = widened(self._beyond, SCALE) * lightest[self._row_of_job]
        work: IntArray = shortest[self._row_of_job] + beyond
        return work

    def balancing_weights(self, down: Floats) -> IntArray:
        """Approximate duals of the LP that may split jobs. `down` is each machine's downtime.

        Each row is split among its machines in inverse proportion to a power of its weighted work.
        A machine that is too full gets heavier, by a damped Newton step. The power rises, so that
        in the end each row goes only to its cheapest machines.
        """
        m = down.size
        row, machine, work = self._row, self._machine, self._work
        weights = np.ones(m)
        steps = min(max(_BUDGET // (work.size * len(_SQUARINGS)), 1), _MOST_STEPS)
        for squarings in np.repeat(_SQUARINGS, steps).tolist():
            costs = work * weights[machine]
            part = np.minimum.reduceat(costs, self._starts)[row] / costs
            # Small parts would vanish anyway, and their powers would be subnormal and slow.
            part *= part > 1 - 32 / 2**squarings
            for _ in range(squarings):
                part *= part
            part /= np.bincount(row, part)[row]
            taken = part * work
            load = np.bincount(machine, taken, m) + down
            mean = (load * weights).sum() / weights.sum()
            movable = np.bincount(machine, taken * (1 - part), m) * 2**squarings
            most = min(4 / 2**squarings, 0.5)
            change = (load - mean) / (1.5 * movable + mean / 4)
            weights *= 1 + np.minimum(np.maximum(change, -most), most)
        whole: IntArray = np.rint(weights / weights.max() * SCALE).astype(np.int64)
        return whole

    def fullest_set(self, weights: IntArray, down: Floats) -> IntArray:
        """Weights of 1 for the k heaviest machines, and of 0 for the others.

        The number k is chosen so that the jobs that can run nowhere else fill those machines most.
        """
        order = np.argsort(-weights, kind="stable")
        last = np.maximum.reduceat(np.argsort(order)[self._machine], self._starts)
        confined = np.bincount(last, np.minimum.reduceat(self._work, self._starts), order.size)
        size = ((confined + down[order]).cumsum() / np.arange(1, order.size + 1)).argmax() + 1
        chosen = np.zeros_like(weights)
        chosen[order[:size]] = 1
        return chosen
