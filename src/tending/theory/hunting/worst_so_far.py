"""What the methods of a hunt share: the worst list found so far, and how to measure another."""

import numpy as np

from tending.engine import batch_makespans
from tending.model import Instance, IntArray, Schedule
from tending.solver import solve
from tending.theory.worst_cases import WorstCase

_WITNESS_ITERATIONS = 10


class WorstSoFar:
    """The worst `case` yet found for a rule, its `ratio`, and the `method` that found it."""

    def __init__(self, rule: str, machines: int, method: str) -> None:
        self.rule, self.machines, self.method = rule, machines, method
        self.case = WorstCase(rule, Schedule(Instance([1], machines=machines), [0]))
        self.ratio = self.case.ratio

    def offer(self, case: WorstCase, method: str) -> None:
        """Keep a case that has a larger ratio, or the same ratio with fewer jobs."""
        if (case.ratio, self.case.instance.jobs) > (self.ratio, case.instance.jobs):
            self.case, self.ratio, self.method = case, case.ratio, method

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
