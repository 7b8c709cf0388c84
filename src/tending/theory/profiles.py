"""The resource profile: how many machines and servers are in use at each time."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from tending.model import (
    IntArray,
    Schedule,
    TendingError,
    Time,
    TimeArray,
    quoted,
    read_only,
    solution_of,
)


@dataclass(frozen=True, eq=False)
class Profile:
    """M(t), chi(t) and R(t) as step functions, so their size does not grow with the times.

    Attributes:
        edges: The times at which a value may change, from 0 to the makespan.
        machines: M, the machines that are held from each edge to the next.
        server: chi, the servers at work from each edge to the next: 0 or 1 in the unit model.
    """

    edges: TimeArray
    machines: IntArray
    server: IntArray

    @property
    def resource(self) -> IntArray:
        """R = M + chi, from each edge to the next."""
        return self.machines + self.server

    def at(self, times: ArrayLike) -> tuple[IntArray, IntArray, IntArray]:
        """M, chi and R at a time or at each of many. `at(range(makespan))` gives every slot."""
        when = np.asarray(times)
        if when.dtype.kind not in "iuf":
            raise TendingError(f"times: {quoted(times)} is not a time. Give one or more numbers.")
        step = np.searchsorted(self.edges, when, side="right")
        machines, server = (np.pad(values, 1)[step] for values in (self.machines, self.server))
        return machines, server, machines + server

    def total(self, start: Time = 0, end: Time | None = None) -> Time:
        """The sum of R over [start, end). For a whole unit schedule it is E + 2n."""
        for name, time in ("start", start), ("end", 0 if end is None else end):
            if np.asarray(time).dtype.kind not in "iuf" or np.ndim(time) or np.isnan(time):
                raise TendingError(f"{name}: {quoted(time)} is not a time. Give a number.")
        first, last = self.edges[0], self.edges[-1]
        window = np.clip([start, last if end is None else end], first, last)
        clipped = np.clip(self.edges, *window)
        # A float stands for the decimal that it prints as, so the sum is rounded only once.
        edges = [
            time if isinstance(time, int) else Fraction(str(time)) for time in clipped.tolist()
        ]
        steps = zip(pairwise(edges), self.resource.tolist(), strict=True)
        area = sum((after - before) * value for (before, after), value in steps)
        return int(area) if clipped.dtype.kind == "i" else float(area)


def resource_profile(schedule: Schedule) -> Profile:
    """Return the profile of any schedule.

    >>> from tending import Instance, list_schedule
    >>> profile = resource_profile(list_schedule(Instance([2, 1], machines=2)))
    >>> machines, server, resource = profile.at(range(5))
    >>> machines.tolist(), server.tolist(), resource.tolist()
    ([1, 1, 2, 2, 1], [1, 0, 1, 1, 1], [2, 1, 3, 3, 2])
    >>> profile.total()
    11
    """
    return profile_of_jobs(schedule, slice(None))


def profile_of_jobs(schedule: Schedule, jobs: IntArray | slice) -> Profile:
    """The profile that some of a schedule's jobs make."""
    solution = solution_of(schedule)
    held = solution.changeover_start[jobs], solution.completion[jobs]
    own = np.isin(solution.owners()[0], np.arange(solution.ticks.jobs)[jobs])
    served = tuple(times[own] for times in solution.spans())
    edges = np.unique(np.concatenate([[0], *held, *served]))

    def running(begins: IntArray, ends: IntArray) -> IntArray:
        begun, ended = (np.sort(t).searchsorted(edges[:-1], side="right") for t in (begins, ends))
        return read_only((begun - ended).astype(np.int64))

    return Profile(solution.times(edges), running(*held), running(*served))
