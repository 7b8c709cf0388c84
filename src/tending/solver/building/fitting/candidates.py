"""The jobs that a fitting pass may choose from: the first released jobs of a queue."""

from random import Random

import numpy as np

from tending.model import IntArray, Ticks
from tending.runtime.randomness import random_integers
from tending.solver.building.fitting.tuning import TUNING, Weights


class Candidates:
    """A fixed number of entries, each of which holds one candidate job or is empty.

    Attributes:
        service: The mean of a job's load plus its unload.
        load: For each entry, the job's load.
        lead: For each entry, the time from the job's start to its unload.
        unload: For each entry, the job's unload.
        price: For each entry, the part of the cost that does not depend on the start. It is
            infinite for an empty entry.
    """

    def __init__(
        self, ticks: Ticks, jobs: IntArray, now: int, target: int, weights: Weights, rng: Random
    ) -> None:
        size = max(
            TUNING.least_candidates,
            min(TUNING.candidates_per_machine * ticks.machines, TUNING.most_candidates),
        )
        self._queue = jobs = _queued(ticks, jobs, now, target, weights, rng)
        load, unload = ticks.load[jobs], ticks.unload[jobs]
        self.service = max(1, int((load + unload).sum()) / len(jobs))
        self._times = np.column_stack((load, ticks.length[jobs] - unload, unload))
        self._release = ticks.release[jobs]
        self._prices = np.arange(len(jobs)) * (weights.queue_position * self.service / size)
        self._prices -= weights.long_operations * (load + unload)
        size = min(size, len(jobs))
        self._columns = np.zeros((3, size), np.int64)
        self.load, self.lead, self.unload = self._columns
        self.price = np.full(size, np.inf)
        self._held, self._empty, self._drawn = [0] * size, list(range(size)), 0

    def first_release(self) -> int:
        """The release of the next job in the queue if there is no candidate, and otherwise 0."""
        return self._release.item(self._drawn) if len(self._empty) == len(self._held) else 0

    def refill(self, now: int) -> None:
        """Fill the empty entries with jobs that are released by now."""
        drawn = self._drawn
        while self._empty and drawn < len(self._queue) and self._release.item(drawn) <= now:
            index = self._empty.pop()
            self._columns[:, index], self.price[index] = self._times[drawn], self._prices[drawn]
            self._held[index] = drawn
            drawn += 1
        self._drawn = drawn

    def take(self, index: int) -> int:
        """Empty an entry, and return its job."""
        self._empty.append(index)
        self.price[index] = np.inf
        return self._queue.item(self._held[index])


def _queued(
    ticks: Ticks, jobs: IntArray, now: int, target: int, weights: Weights, rng: Random
) -> IntArray:
    """Sort the jobs by release, and then by a random time at which each could start.

    A long job must start earlier to end by the target, so long jobs tend to come first. At time 0,
    the jobs with short loads go to the front, because the first loads keep the other machines idle.
    """
    spread, tie = random_integers(rng, 2 * len(jobs), "<u2").reshape(2, -1) / 2**16
    turn = spread * np.maximum(target - now - weights.long_jobs_early * ticks.length[jobs], 1)
    if not now:
        load = ticks.load[jobs]
        noisy_load = load + tie * (TUNING.first_loads_noise * int(load.sum()) / len(jobs))
        turn[np.argsort(noisy_load, kind="stable")[: ticks.machines]] = -1
    return jobs[np.lexsort((turn, np.maximum(ticks.release[jobs], now)))]
