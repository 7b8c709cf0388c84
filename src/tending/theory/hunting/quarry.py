"""What the methods of a hunt share: the aim, the best find so far, and the ways to measure."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tending.engine import batch_makespans
from tending.model import Instance, IntArray, Schedule
from tending.solver import solve
from tending.theory.worst_cases import WorstCase

_WITNESS_ITERATIONS = 10


@dataclass
class Quarry:
    """A rule on so many machines, and the worst case known for it."""

    worst: WorstCase
    method: str

    @property
    def rule(self) -> str:
        """The rule that is hunted."""
        return self.worst.rule

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self.worst.instance.machines

    @property
    def ratio(self) -> Fraction:
        """The ratio to beat."""
        return self.worst.ratio

    def offer(self, case: WorstCase, method: str) -> None:
        """Keep a find that has a larger ratio, or the same with fewer jobs."""
        if (case.ratio, self.worst.instance.jobs) > (self.ratio, case.instance.jobs):
            self.worst, self.method = case, method

    def makespans(self, lists: IntArray) -> IntArray:
        """The rule's makespan for each row of processing times; 0 stands for no job."""
        in_order = -np.sort(-lists, axis=1) if self.rule == "lpt" else lists
        return batch_makespans(in_order, self.machines)


def short_schedule(processing: list[int], machines: int) -> Schedule:
    """The best that `solve` finds in a few steps. It reads no clock, so that hunts repeat."""
    instance = Instance(processing, machines=machines)
    result = solve(instance, time_limit=None, max_iterations=_WITNESS_ITERATIONS)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return result.schedule
