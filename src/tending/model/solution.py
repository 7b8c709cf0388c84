"""A schedule in ticks, as the engine, the search methods and `Schedule` all hold it."""

from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, read_only
from tending.model.assignment import assign_machines
from tending.model.limits import MAX_HORIZON
from tending.model.ticks import Ticks, scale, scale_array

Steps: TypeAlias = NDArray[Any]
"""Times on a solution's grid: int64, or Python ints where int64 could overflow."""


class Objective(NamedTuple):
    """What is minimised, in order of importance, so that `<` means better."""

    tardiness: int
    makespan: int


class Solution:
    """When each job is loaded and unloaded, on which machine and by which servers.

    Only `start` is required; what is left out is derived when it is first needed. The arrays are
    in job order. They are copied, and not checked: that is for `violations`.

    Attributes:
        ticks: The cell.
        division: Times count steps of a tick over this. It is 1 unless a user chose the starts.
        decisions: The arrays that were given, by name.
    """

    def __init__(self, ticks: Ticks, start: Steps, *, division: int = 1, **others: Any) -> None:
        self.ticks, self.division = ticks, division
        if division > 1:
            last_break = ticks.breaks[-1][1] if ticks.breaks else 0
            longest = max(int(ticks.length.max()), int(ticks.release.max()), last_break)
            fits = int(np.abs(start).max()) + longest * division <= MAX_HORIZON
        self.start: Steps = read_only(start.astype(np.int64 if division == 1 or fits else object))
        given = {key: read_only(np.array(x)) for key, x in others.items() if x is not None}
        self.decisions: dict[str, Any] = {"start": self.start, **given}

    @property
    def load_end(self) -> Steps:
        """When each job's loading ends."""
        return self.start + self.steps(self.ticks.load)

    @property
    def unload_start(self) -> Steps:
        """When each job's unloading starts."""
        return self.start + self.steps(self.ticks.length - self.ticks.unload)

    @property
    def completion(self) -> Steps:
        """When each job's unloading ends."""
        return self.start + self.steps(self.ticks.length)

    @cached_property
    def machine(self) -> IntArray:
        """Each job's machine, counted from 0."""
        machine = self.decisions.get("machine")
        if machine is None:
            machine = assign_machines(self.start, self.completion, self.ticks.machines)
        return read_only(machine)

    @cached_property
    def server(self) -> tuple[IntArray, IntArray]:
        """The server of each job's load and that of its unload, counted from 0."""
        jobs = self.ticks.jobs
        return np.broadcast_to(0, jobs), np.broadcast_to(int(self.ticks.separate), jobs)

    @cached_property
    def objective(self) -> Objective:
        """The weighted tardiness and the makespan, in steps."""
        return Objective(0, int(self.completion.max()) if self.ticks.jobs else 0)

    @property
    def makespan(self) -> int:
        """The last completion."""
        return self.objective.makespan

    def on(self, ticks: Ticks) -> "Solution":
        """The same decisions in another cell with the same jobs, rounded down to whole ticks.

        Every constraint says that one time is at least a whole number of ticks after another.
        Rounding all times down keeps each of them, so a feasible solution stays feasible.
        """
        if self.division == 1:
            return self if ticks is self.ticks else Solution(ticks, **self.decisions)
        return Solution(ticks, self.start // self.division, machine=self.machine)

    def steps(self, ticks: IntArray) -> Steps:
        """Ticks as steps of this grid."""
        return ticks if self.division == 1 else ticks.astype(self.start.dtype) * self.division

    def time(self, steps: int) -> Time:
        """Steps in the user's unit."""
        return scale(int(steps), self.ticks.tick / self.division)

    def times(self, steps: Steps) -> TimeArray:
        """An array of steps in the user's unit."""
        return scale_array(steps, self.ticks.tick / self.division)

    def spans(self, server: int | None = None) -> tuple[Steps, Steps]:
        """Starts and ends of a server's operations, or of all, loads first, in new arrays."""
        loaded, unloaded = self._served(server)
        split = np.count_nonzero(loaded)
        start, end = np.empty((2, split + np.count_nonzero(unloaded)), self.start.dtype)
        start[:split] = self.start[loaded]
        end[:split] = self.load_end[loaded]
        start[split:] = self.unload_start[unloaded]
        end[split:] = self.completion[unloaded]
        return start, end

    def owners(self, server: int | None = None) -> tuple[IntArray, NDArray[np.bool_]]:
        """The job of each of those operations, and whether it is a load."""
        row, job = np.stack(self._served(server)).nonzero()
        return job.astype(np.int64, copy=False), row == 0

    def _served(self, server: int | None) -> list[NDArray[np.bool_]]:
        """The jobs that the server loads, and those that it unloads. No time means no server."""
        pairs = zip((self.ticks.load, self.ticks.unload), self.server, strict=True)
        return [(time > 0) & (server is None or who == server) for time, who in pairs]
