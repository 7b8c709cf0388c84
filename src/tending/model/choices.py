"""Which machines may run each job, and how much longer than its least time it takes on each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tending.model.arrays import IntArray

BARRED = -1
"""The extra time of a job on a machine that may not run it."""


@dataclass(frozen=True, eq=False)
class Choices:
    """A sparse table of jobs by machines. Jobs with equal rows share one.

    Attributes:
        row: Each job's row.
        rows: A row's keys are the machines that may run its jobs, in rising order. Its values are
            the times that they add to `Ticks.processing`. An empty row stands for every machine,
            adding nothing.
    """

    row: IntArray
    rows: tuple[dict[int, int], ...]

    @cached_property
    def longest(self) -> IntArray:
        """The most that any machine adds to each job."""
        return np.array([max(row.values(), default=0) for row in self.rows], np.int64)[self.row]

    def extra(self, machine: IntArray) -> IntArray:
        """What its machine adds to each job, or `BARRED`."""
        rows = [self.rows[row] for row in self.row.tolist()]
        pairs = zip(rows, machine.tolist(), strict=True)
        return np.array([row.get(each, BARRED) if row else 0 for row, each in pairs], np.int64)

    def table(self, jobs: IntArray, machines: int) -> IntArray:
        """The full table for some jobs: a row for each, with `BARRED` where it cannot run."""
        used, back = np.unique(self.row[jobs], return_inverse=True)
        table = np.zeros((len(used), machines), np.int64)
        for line, row in zip(table, (self.rows[row] for row in used), strict=True):
            if row:
                line[:] = BARRED
                line[list(row)] = list(row.values())
        return table[back]
