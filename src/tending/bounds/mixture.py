"""The quickest mixture of known cycles that does all the work, by the simplex method.

Floating point is harmless here, because the prices are only proposals that integers then check.
No matrix product is used, so that they come out the same on every machine.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray

_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Cycle:
    """A closed walk: how many jobs of each kind it starts, then how often it leaves START."""

    items: IntArray
    duration: int


class Mixture:
    """Repeats of cycles that start `counts` jobs and leave the empty cell at least once."""

    def __init__(self, counts: IntArray, lengths: IntArray) -> None:
        """Begin with every job alone in the cell."""
        size = counts.size + 1
        # The last column is the surplus of departures from the empty cell. This basis is its own
        # inverse.
        self._inverse = np.eye(size)
        self._inverse[-1] = [1] * counts.size + [-1]
        self._repeats = np.append(counts, counts.sum() - 1).astype(np.float64)
        self._durations = np.append(lengths, 0).astype(np.float64)
        self._known_items = self._inverse.T.copy()
        self._known_durations = self._durations.copy()

    @property
    def duration(self) -> float:
        """How long the mixture takes. No prices can prove more than this."""
        return float((self._repeats * self._durations).sum())

    @property
    def prices(self) -> NDArray[np.float64]:
        """The time that each item is worth, at which the cycles in use break even."""
        prices: NDArray[np.float64] = (self._durations[:, None] * self._inverse).sum(axis=0)
        return prices

    def learn(self, cycles: list[Cycle]) -> int:
        """Take in more cycles and improve the mixture. Returns the work done, in microseconds."""
        self._known_items = np.vstack([self._known_items, *(cycle.items for cycle in cycles)])
        self._known_durations = np.append(self._known_durations, [c.duration for c in cycles])
        work = 0
        for _ in range(self._repeats.size + 10):
            work += 35 + self._known_items.size // 400
            gains = (self._known_items * self.prices).sum(axis=1) - self._known_durations
            best = int(gains.argmax())
            if gains[best] < _TOLERANCE:
                break
            self._pivot(self._known_items[best], self._known_durations[best])
        return work

    def _pivot(self, items: NDArray[np.float64], duration: float) -> None:
        replaced = (self._inverse * items).sum(axis=1)
        room = np.full(replaced.size, np.inf)
        np.divide(np.maximum(self._repeats, 0), replaced, out=room, where=replaced > _TOLERANCE)
        leaving = int(room.argmin())
        if room[leaving] == np.inf:  # Only rounding can cause this.
            return
        row = self._inverse[leaving] / replaced[leaving]
        self._inverse -= replaced[:, None] * row
        self._repeats -= replaced * room[leaving]
        self._inverse[leaving], self._repeats[leaving] = row, room[leaving]
        self._durations[leaving] = duration
