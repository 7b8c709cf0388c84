"""The exact times of a schedule, on a grid fine enough to hold starts between ticks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, read_only
from tending.model.limits import MAX_HORIZON
from tending.model.ticks import Ticks, scale, scale_array


@dataclass(frozen=True, eq=False)
class Timeline:
    """Times in steps of `ticks.tick / division`. The division is 1 unless a user chose the starts.

    The arrays are int64, or hold Python ints where the grid is so fine that int64 could overflow.
    """

    ticks: Ticks
    start: NDArray[Any]
    division: int

    @classmethod
    def of(cls, ticks: Ticks, start: NDArray[Any], division: int) -> Self:
        """A timeline with the narrowest type that is safe."""
        fits = division == 1
        if not fits:
            last_break = ticks.breaks[-1][1] if ticks.breaks else 0
            longest = max(int(ticks.length.max()), int(ticks.release.max()), last_break)
            fits = int(np.abs(start).max()) + longest * division <= MAX_HORIZON
        return cls(
            ticks, read_only(start.astype(np.int64 if fits else object, copy=False)), division
        )

    @property
    def load_end(self) -> NDArray[Any]:
        """When each job's loading ends."""
        return self._after(self.ticks.load)

    @property
    def unload_start(self) -> NDArray[Any]:
        """When each job's unloading starts."""
        return self._after(self.ticks.length - self.ticks.unload)

    @property
    def end(self) -> NDArray[Any]:
        """When each job's unloading ends."""
        return self._after(self.ticks.length)

    @cached_property
    def makespan(self) -> int:
        """The last end."""
        return int(self.end.max()) if self.ticks.jobs else 0

    def steps(self, ticks: IntArray) -> NDArray[Any]:
        """Ticks as steps of this grid."""
        return ticks if self.division == 1 else ticks.astype(self.start.dtype) * self.division

    def time(self, steps: int) -> Time:
        """Steps in the user's unit."""
        return scale(int(steps), self.ticks.tick / self.division)

    def times(self, steps: NDArray[Any]) -> TimeArray:
        """An array of steps in the user's unit."""
        return scale_array(steps, self.ticks.tick / self.division)

    def spans(
        self, *, loads: bool = True, unloads: bool = True
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """Starts and ends of the operations that take time, loads first, in new arrays."""
        loaded, unloaded = (self.ticks.load > 0) & loads, (self.ticks.unload > 0) & unloads
        split = np.count_nonzero(loaded)
        start, end = np.empty((2, split + np.count_nonzero(unloaded)), self.start.dtype)
        start[:split] = self.start[loaded]
        end[:split] = self.load_end[loaded]
        start[split:] = self.unload_start[unloaded]
        end[split:] = self.end[unloaded]
        return start, end

    def owners(
        self, *, loads: bool = True, unloads: bool = True
    ) -> tuple[IntArray, NDArray[np.bool_]]:
        """The job of each of those operations, and whether it is a load."""
        taken = np.stack([(self.ticks.load > 0) & loads, (self.ticks.unload > 0) & unloads])
        row, job = taken.nonzero()
        return job.astype(np.int64, copy=False), row == 0

    def _after(self, ticks: IntArray) -> NDArray[Any]:
        return cast("NDArray[Any]", self.start + self.steps(ticks))
