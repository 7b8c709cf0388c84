"""The gaps in the server's timetable, and how much of them a load or an unload would waste."""

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray, Ticks
from tending.solver.building.fitting.tuning import Weights

Costs = NDArray[np.float64]

_NEVER = 2**62
_GRADES = 64
"""The cost tables round a gap down to whole grades. A mean service has at most this many."""


class Gaps:
    """The unloads and breaks ahead, in time order. They give costs only, and decide no start.

    The entries from `_first` on end after the current time. To insert an unload, the earlier
    entries move to the left. That way the later breaks, which may be many, need not move.
    """

    def __init__(self, ticks: Ticks, service: float, weights: Weights) -> None:
        self._first = ticks.machines + 2
        self._busy = np.zeros((2, self._first + len(ticks.breaks) + 1), np.int64)
        self._busy[:, self._first :] = np.array([*ticks.breaks, (_NEVER, _NEVER)]).T
        self._starts, self._ends = self._busy
        self._shift = (int(service) // _GRADES).bit_length()
        self._grade = 1 << self._shift
        self._shared = not ticks.separate and bool(ticks.load.any())

        # Entry 0 of a table is for a clash, and entry k + 1 for a gap of k grades.
        gap = np.arange(0, 2 * service + self._grade, self._grade, dtype=np.float64)
        narrow = weights.narrow_gap * np.maximum(service - 1.25 * gap, 0)
        useless = gap < max(1, int(ticks.load.min()) * self._shared)
        narrow[useless] = weights.adjacent_unload * service * self._shared + gap[useless]
        clash = weights.clash * service
        self._beside_unload = np.r_[clash, narrow]
        self._after_load = np.r_[clash, 0, narrow[1:]]
        self._after_only_load = np.r_[clash, weights.idle * gap]

    def move_to(self, now: int) -> None:
        """Forget what is over."""
        while self._ends.item(self._first) <= now:
            self._first += 1

    def book(self, start: int, end: int) -> None:
        """Add an unload."""
        first = self._first = self._first - 1
        place = first + int(self._ends[first + 1 :].searchsorted(end))
        self._busy[:, first - 1 : place] = self._busy[:, first : place + 1]
        self._starts[place], self._ends[place] = start, end

    def load_costs(self, now: int, load: IntArray, *, alone: bool) -> Costs | float:
        """The costs of these loads. A load is `alone` if no other machine waits for one."""
        if not self._shared:
            return 0.0
        table = self._after_only_load if alone else self._after_load
        return self._look_up(table, self._starts.item(self._first) - now + self._grade - load)

    def unload_costs(self, begin: IntArray, unload: IntArray) -> Costs:
        """The costs of unloads that begin at these times, by the gaps that they leave."""
        first = self._first
        gap = self._ends[first:].searchsorted(begin, "right")
        before = begin - self._ends[first - 1 :].take(gap)
        after = self._starts[first:].take(gap) - begin - unload + self._grade
        costs = self._look_up(self._beside_unload, after)
        costs += self._look_up(self._beside_unload[1:], before)
        return costs

    def clash_costs(self, begin: IntArray, unload: IntArray) -> Costs:
        """The costs of unloads near the end, where only clashes count as no more loads follow."""
        gap = self._ends[self._first :].searchsorted(begin, "right")
        costs: Costs = self._beside_unload[0] * (self._starts[self._first :][gap] < begin + unload)
        return costs

    def _look_up(self, table: Costs, gap: IntArray) -> Costs:
        return table.take(gap >> self._shift if self._shift else gap, mode="clip")
