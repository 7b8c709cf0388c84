"""The revised simplex method, for the two bounds that generate columns: `cycles` and `packing`.

Both take its dual prices as a proposal and check them in integers, so a rounding error can weaken
a bound but never falsify it. There is no matrix product here, because BLAS rounds differently on
different processors, and a run must repeat on any machine.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_LEAST_PIVOT = 1e-7


class Column(NamedTuple):
    """A variable: its cost, and its entries in the given rows. Entries in a repeated row add up."""

    cost: float
    rows: Sequence[int]
    entries: Sequence[int] | int = 1


class Simplex:
    """Minimise c x such that A x = `demand` and x >= 0, while columns of A come and go."""

    def __init__(self, demand: Floats, costs: Floats, inverse: Floats) -> None:
        """Start from a feasible basis, given by its costs and by the transpose of its inverse."""
        self._inverse = inverse
        self._amounts = (inverse * demand[:, None]).sum(axis=0)
        self.prices: Floats = (inverse * costs).sum(axis=1)
        # The columns that may enter the basis, side by side and padded with entries of 0.
        self.entries, self._rows = np.empty((0, 0)), np.empty((0, 0), dtype=np.int64)
        self._costs = np.empty(0)
        # By place in the basis: the cost, the rows and the entries of the column that entered it.
        self._entered: dict[int, tuple[float, NDArray[np.int64], Floats]] = {}

    def solution(self) -> list[tuple[float, list[int]]]:
        """The amount and the rows of each column in use that has a cost.

        The first basis must have been the identity, and its columns count as having a cost.
        """
        used = []
        for place, amount in enumerate(self._amounts.tolist()):
            cost, rows, entries = self._entered.get(place, (1, np.array([place]), np.ones(1)))
            if cost and amount > _LEAST_PIVOT:
                used.append((amount, rows[entries != 0].tolist()))
        return used

    def add(self, columns: Sequence[Column], forget: slice = slice(0)) -> None:
        """Append columns, and `forget` some of the earlier ones."""
        kept = np.delete(np.arange(self._costs.size), forget)
        height = len(self._rows)
        shape = max(height, *(len(column.rows) for column in columns)), kept.size + len(columns)
        rows, entries = np.zeros(shape, dtype=np.int64), np.zeros(shape)
        rows[:height, : kept.size] = self._rows[:, kept]
        entries[:height, : kept.size] = self.entries[:, kept]
        for index, (_, where, values) in enumerate(columns, kept.size):
            rows[: len(where), index], entries[: len(where), index] = where, values
        self._rows, self.entries = rows, entries
        self._costs = np.append(self._costs[kept], [column.cost for column in columns])

    def pivots(self, tolerance: float) -> Iterator[None]:
        """Yield after each pivot, until no column has a reduced cost below -`tolerance`."""
        inverse, amounts = self._inverse, self._amounts
        while True:
            gains = (self.prices[self._rows] * self.entries).sum(axis=0) - self._costs
            best = int(gains.argmax())
            if gains[best] < tolerance:
                return
            direction = (inverse[self._rows[:, best]] * self.entries[:, best, None]).sum(axis=0)
            falling = np.flatnonzero(direction > _LEAST_PIVOT)
            if not falling.size:  # The costs are not negative, so only rounding can cause this.
                return
            ratios = np.maximum(amounts[falling], 0) / direction[falling]
            least = ratios.argmin()
            leaving, amount = falling[least], ratios[least]
            pivot = inverse[:, leaving] / direction[leaving]
            inverse -= pivot[:, None] * direction
            amounts -= amount * direction
            inverse[:, leaving], amounts[leaving] = pivot, amount
            column = self._rows[:, best].copy(), self.entries[:, best].copy()
            self._entered[int(leaving)] = self._costs[best], *column
            self.prices -= gains[best] * pivot
            yield
