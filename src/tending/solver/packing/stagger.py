"""The time that machines must spend empty before their first job and after their last."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from tending.model import IntArray, Ticks


@dataclass(frozen=True, slots=True)
class Stagger:
    """Machine i to start (from 0) waits `heads[i]`; machine i from the end stops `tails[i]` early.

    Take the first jobs of the i + 1 machines that start first. One is released no earlier than the
    (i + 1)-th smallest release. Their loads of positive length follow one another, and the last of
    these waits for all the others, so for at least the i smallest loads after the first release.
    Mirrored, the same holds for last unloads. Two servers change nothing, and breaks only delay.
    """

    heads: list[int]
    tails: list[int]

    @classmethod
    def of(cls, ticks: Ticks) -> Stagger:
        releases = _smallest(ticks.release, ticks.machines)
        waits = accumulate(_smallest(ticks.load, ticks.machines)[:-1], initial=releases[0])
        tails = accumulate(_smallest(ticks.unload, ticks.machines)[:-1], initial=0)
        return cls([max(pair) for pair in zip(releases, waits, strict=True)], list(tails))

    def capacities(self, makespan: int) -> list[int]:
        """Falling numbers whose first k together bound the work of any k machines.

        Any k machines in use lose at least the k smallest heads and the k smallest tails. An
        unused machine adds no work, and takes nothing from the sum, as no capacity is negative.
        """
        return [max(0, makespan - a - b) for a, b in zip(self.heads, self.tails, strict=True)]


def _smallest(values: IntArray, count: int) -> list[int]:
    return sorted(np.partition(values, count - 1)[:count].tolist())
