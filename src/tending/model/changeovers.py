"""The time to change a machine over from one family of jobs to another, in ticks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tending.model.arrays import IntArray

UNMOUNTED = -1
"""The family of a machine whose set-up is not known."""


@dataclass(frozen=True, eq=False)
class Changeovers:
    """The jobs' families, and the times between families.

    Families are numbered from 0. Those of the jobs come before any that are only mounted.

    Attributes:
        family: Each job's family.
        dearest: For each family of the jobs, the longest changeover into it.
        matrix: From any family (row) to one of the jobs' (column), with 0 within a family, and
            `dearest` as a last row for `UNMOUNTED`. None if the time depends only on the column.
        mounted: The family that a machine is set up for at the start, where that is known.
        attended: Whether a changeover needs a server, as one operation with its load.
    """

    family: IntArray
    dearest: IntArray
    matrix: IntArray | None
    mounted: dict[int, int]
    attended: bool

    def between(self, before: Any, after: Any) -> Any:
        """The time from one family to another; either or both may be arrays."""
        if self.matrix is not None:
            return self.matrix[before, after]
        return self.dearest[after] * (before != after)

    def cheapest_into(self, family: int) -> int:
        """The shortest changeover into a family of the jobs from any other set-up."""
        if self.matrix is None:
            return int(self.dearest[family])
        return int(np.delete(self.matrix[:, family], family).min())

    def initial_family(self, machine: IntArray) -> IntArray:
        """The family that each of these machines begins with."""
        return np.array([self.mounted.get(each, UNMOUNTED) for each in machine.tolist()], np.int64)
