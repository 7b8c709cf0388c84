"""Coarse time for estimates: cells of a few ticks, on the wall clock and on the servers' clock."""

import numpy as np

from tending.solver.building.priced_beam.shop import Array, Shop

_MOST_CELLS, _MOST_CELLS_OF_ALL_COLUMNS = 2**16, 2**19


class Clock:
    """Cells from 0 to some way past a makespan. The servers' clock stands still during breaks.

    Attributes:
        size: The ticks in a cell.
        cells: How many there are. Tables by cell treat a later time as the last cell.
        on_duty: For each cell, whether the servers work.
        stops: Whether the two clocks differ.
    """

    def __init__(self, shop: Shop, makespan: int) -> None:
        reach = makespan + makespan // 4 + 2 * int(shop.kinds.length[0])
        self._shift = (
            reach // min(_MOST_CELLS, _MOST_CELLS_OF_ALL_COLUMNS // len(shop.example))
        ).bit_length()
        self.size, self.cells = 1 << self._shift, (reach >> self._shift) + 2
        starts = np.arange(self.cells) << self._shift
        self.on_duty = shop.pause[shop.resume[:-1].searchsorted(starts, "right")] > starts
        self.on_duty[-1] = True
        self.stops = not self.on_duty.all() and shop.is_served
        self._worked = (self.on_duty.cumsum() - self.on_duty).astype(np.int32)
        self._reached = np.flatnonzero(self.on_duty).astype(np.int32)

    def cell(self, ticks: Array) -> Array:
        """Times or durations in cells."""
        cells = ticks >> self._shift if self._shift else ticks
        return (
            cells if cells.dtype == np.int32 else np.clip(cells, -(2**29), 2**29).astype(np.int32)
        )

    def worked(self, cell: Array) -> Array:
        """From the wall clock to the servers'."""
        if not self.stops:
            return cell
        worked: Array = self._worked.take(cell, mode="clip") + np.maximum(cell - self.cells, 0)
        return worked

    def reached(self, worked: Array) -> Array:
        """From the servers' clock to the wall clock: after a break that would begin then."""
        if not self.stops:
            return worked
        beyond = np.maximum(worked - len(self._reached), 0)
        cell: Array = self._reached.take(worked, mode="clip") + beyond
        return cell
