"""Which jobs must be unloaded before which others are loaded, in ticks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray


@dataclass(frozen=True, eq=False)
class Routes:
    """Each job awaits one *batch*: the set of its predecessors.

    Jobs with the same predecessors share a batch. So a lot of q pieces that moves on whole costs
    memory and time in proportion to q.

    Attributes:
        awaits: By job: the number of its batch.
        batches: Each has some jobs in rising order. The first is empty, and no other is.
        lag: By job: the least time from the last completion in its batch to its load. It is 0
            for a job with no predecessors.
    """

    awaits: IntArray
    batches: tuple[tuple[int, ...], ...]
    lag: IntArray

    @classmethod
    def of(
        cls, awaits: list[int], batches: list[tuple[int, ...]], lag: IntArray
    ) -> "Routes | None":
        """The routes with equal batches joined and unused ones left out; None if all are empty."""
        distinct: dict[tuple[int, ...], int] = {(): 0}
        number = {
            old: distinct.setdefault(batches[old], len(distinct)) for old in sorted({*awaits})
        }
        joined = np.array([number[old] for old in awaits], np.int64)
        return cls(joined, tuple(distinct), lag * (joined > 0)) if len(distinct) > 1 else None

    @cached_property
    def part_of(self) -> list[tuple[int, ...]]:
        """By job: the batches that it is in."""
        batches: list[tuple[int, ...]] = [()] * len(self.awaits)
        for batch, jobs in enumerate(self.batches):
            for job in jobs:
                batches[job] += (batch,)
        return batches

    @cached_property
    def waiting(self) -> list[list[int]]:
        """By batch: the jobs that await it."""
        jobs: list[list[int]] = [[] for _ in self.batches]
        for job, batch in enumerate(self.awaits.tolist()):
            jobs[batch].append(job)
        return jobs

    @cached_property
    def role(self) -> IntArray:
        """By job: a number that two jobs share if they can trade places in the routes."""
        numbers: dict[tuple[Any, ...], int] = {}
        places = zip(self.awaits.tolist(), self.lag.tolist(), self.part_of, strict=True)
        return np.array([numbers.setdefault(place, len(numbers)) for place in places], np.int64)

    @cached_property
    def batch_order(self) -> list[int]:
        """The batches in topological order. Those in a circle, or after one, are left out."""
        order = [0]
        left = list(map(len, self.batches))  # By batch: its jobs that are not yet reached.
        for batch in order:
            for job in self.waiting[batch]:
                for later in self.part_of[job]:
                    left[later] -= 1
                    if not left[later]:
                        order.append(later)
        return order

    @property
    def order(self) -> list[int]:
        """The jobs, each after its predecessors."""
        return [job for batch in self.batch_order for job in self.waiting[batch]]

    def predecessors(self, job: int) -> tuple[int, ...]:
        """The jobs that a job comes after."""
        return self.batches[int(self.awaits[job])]

    def last_of_batch(self, completion: NDArray[Any]) -> IntArray:
        """By job: its predecessor that is completed last, or -1 if it has none."""
        ends = completion.tolist()
        last = [max(jobs, key=ends.__getitem__, default=-1) for jobs in self.batches]
        return np.array(last, np.int64)[self.awaits]

    def deadlines(self, due: IntArray, length: IntArray) -> IntArray:
        """By job: its latest completion with which it and all its successors can be on time."""
        latest, lead = due.tolist(), (length + self.lag).tolist()
        for batch in self.batch_order[:0:-1]:
            needed = min(latest[job] - lead[job] for job in self.waiting[batch])
            for job in self.batches[batch]:
                latest[job] = min(latest[job], needed)
        return np.array(latest, np.int64)

    def tails(self, length: IntArray) -> IntArray:
        """By job: the least time that its successors take after its completion."""
        return -self.deadlines(np.zeros_like(length), length)

    def only(self, jobs: IntArray) -> "Routes | None":
        """The direct links among these jobs. A link through a job that is left out is lost."""
        place = {job: index for index, job in enumerate(jobs.tolist())}
        batches = [tuple(sorted(place[x] for x in batch if x in place)) for batch in self.batches]
        return Routes.of(self.awaits[jobs].tolist(), batches, self.lag[jobs])
