"""The jobs that a fitting pass may choose from: the first of a queue, once they are released."""

from random import Random

import numpy as np

from tending.model import IntArray, Ticks
from tending.runtime.randomness import random_integers
from tending.solver.building.fitting.tuning import TUNING, Weights


class Candidates:
    """A slot for each job on offer.

    Attributes:
        service: The mean of a job's load and unload together.
        load: For each slot, its job's load.
        lead: The time from its start to its unload.
        unload: Its unload.
        price: What it costs wherever it goes; infinite for an empty slot.
    """

    def __init__(
        self, ticks: Ticks, jobs: IntArray, now: int, aim: int, weights: Weights, rng: Random
    ) -> None:
        size = max(
            TUNING.least_candidates,
            min(TUNING.candidates_per_machine * ticks.machines, TUNING.most_candidates),
        )
        self._queue = jobs = _queued(ticks, jobs, now, aim, weights, rng)
        load, unload = ticks.load[jobs], ticks.unload[jobs]
        self.service = max(1, int((load + unload).sum()) / len(jobs))
        self._times = np.column_stack((load, ticks.length[jobs] - unload, unload))
        self._release = ticks.release[jobs]
        self._prices = np.arange(len(jobs)) * (weights.age * self.service / size)
        self._prices -= weights.bulk * (load + unload)
        size = min(size, len(jobs))
        self._slots = np.zeros((3, size), np.int64)
        self.load, self.lead, self.unload = self._slots
        self.price = np.full(size, np.inf)
        self._held, self._empty, self._drawn = [0] * size, list(range(size)), 0

    def first_release(self) -> int:
        """A time before which no job is on offer."""
        return self._release.item(self._drawn) if len(self._empty) == len(self._held) else 0

    def refill(self, now: int) -> None:
        """Fill the empty slots with jobs that are released by now."""
        drawn = self._drawn
        while self._empty and drawn < len(self._queue) and self._release.item(drawn) <= now:
            slot = self._empty.pop()
            self._slots[:, slot], self.price[slot] = self._times[drawn], self._prices[drawn]
            self._held[slot] = drawn
            drawn += 1
        self._drawn = drawn

    def take(self, slot: int) -> int:
        """Empty a slot, and return its job."""
        self._empty.append(slot)
        self.price[slot] = np.inf
        return self._queue.item(self._held[slot])


def _queued(
    ticks: Ticks, jobs: IntArray, now: int, aim: int, weights: Weights, rng: Random
) -> IntArray:
    """The jobs by release, and then each at a random time among those at which it could start.

    So the long ones are gone before the end. The first loads hold up the other machines, and
    short ones are therefore put in front.
    """
    spread, tie = random_integers(rng, 2 * len(jobs), "<u2").reshape(2, -1) / 2**16
    turn = spread * np.maximum(aim - now - weights.skew * ticks.length[jobs], 1)
    if not now:
        load = ticks.load[jobs]
        blurred = load + tie * (TUNING.first_loads_noise * int(load.sum()) / len(jobs))
        turn[np.argsort(blurred, kind="stable")[: ticks.machines]] = -1
    return jobs[np.lexsort((turn, np.maximum(ticks.release[jobs], now)))]
