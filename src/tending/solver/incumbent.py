"""What the search methods share: the best schedule and the best bound so far, in ticks."""

import numpy as np

from tending.model import IntArray, InternalError, Ticks


class Incumbent:
    """The shortest schedule found and the highest lower bound proven.

    `lower <= upper` always holds. A bound above a schedule means that one of the two is wrong, so
    it raises `InternalError` and never closes the incumbent.

    Attributes:
        start: The best schedule's starts in job order. Read-only, and replaced by each better one.
        upper: Its makespan.
        lower: No schedule is shorter than this.
        proof: Where `lower` comes from, as `Result.proof` names it.
    """

    def __init__(self, ticks: Ticks, start: IntArray, lower: int = 0, proof: str = "") -> None:
        self._length = ticks.length
        self.lower, self.proof = int(lower), proof
        self._keep(start, self._makespan(start))

    @property
    def closed(self) -> bool:
        """Whether the best schedule is proven optimal."""
        return self.lower >= self.upper

    def offer(self, start: IntArray) -> bool:
        """Keep a copy of a feasible schedule if it is strictly shorter, and say whether it was."""
        makespan = self._makespan(start)
        if makespan >= self.upper:
            return False
        self._keep(start, makespan)
        return True

    def raise_bound(self, value: int, proof: str) -> None:
        """Record that no schedule is shorter than `value`, unless as much is already known."""
        if value > self.lower:
            _check_order(value, proof, self.upper)
            self.lower, self.proof = int(value), proof

    def _makespan(self, start: IntArray) -> int:
        return int((start + self._length).max(initial=0))

    def _keep(self, start: IntArray, makespan: int) -> None:
        _check_order(self.lower, self.proof, makespan)
        kept: IntArray = np.array(start, dtype=np.int64)
        kept.flags.writeable = False
        self.start, self.upper = kept, makespan


def _check_order(lower: int, proof: str, upper: int) -> None:
    if lower > upper:
        raise InternalError(
            f'The lower bound "{proof}" is {lower} ticks, yet a schedule takes only {upper}.'
        )
