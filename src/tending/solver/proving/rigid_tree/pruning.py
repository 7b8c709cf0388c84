"""The pruning rules: can the jobs that are left still be done by the target?

Each rule only gets harder to meet as a time gets later, so it is enough to test a zone's earliest
times.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tending.bounds.stagger import queue
from tending.model import Calendar, Ticks
from tending.solver.proving.rigid_tree.branching import Job
from tending.solver.proving.rigid_tree.zone import LOADED, Placement, Zone, earliest_times


class Remaining(NamedTuple):
    """What the rules need to know of the jobs that have not started."""

    length: int
    load: int
    unload: int
    longest: int
    shortest: int
    least_load: int
    least_release: int
    tails: list[int]
    """The `queue` of their last unloads, with an entry for each machine that they can use."""


def summarise(jobs: Sequence[Job], counts: Sequence[int], machines: int) -> Remaining:
    """Sum up `counts` jobs of each kind, of which there must be some."""
    left = [job for job, count in zip(jobs, counts, strict=True) for _ in range(count)]
    lengths, loads, unloads, releases = zip(*left, strict=True)
    return Remaining(
        length=sum(lengths),
        load=sum(loads),
        unload=sum(unloads),
        longest=max(lengths),
        shortest=min(lengths),
        least_load=min(loads),
        least_release=min(releases),
        tails=_tails(tuple(sorted(unloads)[:machines])),
    )


@lru_cache(maxsize=1024)  # Most nodes share their shortest unloads, and NumPy is slow on so few.
def _tails(unloads: tuple[int, ...]) -> list[int]:
    return [int(tail) for tail in queue(np.array(unloads), len(unloads))]


class Pruning:
    """The rules for one instance: how much idle time a target leaves to machines and server."""

    def __init__(self, ticks: Ticks) -> None:
        self._machines, self._separate = ticks.machines, ticks.separate
        self._worked = Calendar(ticks.breaks).worked_one if ticks.breaks else None
        self.all_load = bool(ticks.load.all())

    def slack(
        self,
        zone: Zone,
        job: Job,
        placement: Placement,
        completion: float,
        rest: Remaining | None,
        target: int,
    ) -> float:
        """Negative only if no schedule with this placement ends by `target`. More is better."""
        times = earliest_times(zone.lags, placement.before, completion)
        free = [times[row] for row in placement.kept]
        free.append(completion)
        free.sort()
        if free[-1] > target or rest is None:
            return target - free[-1]
        start = completion - job.length
        loaded = max(times[LOADED], start + job.load)
        spare = self._machines - len(free)
        gate = loaded if self.all_load else start
        machines = _machine_slack(rest, [0] * spare + free, gate, target)
        if machines < 0:
            return machines

        # No job of the rest starts before `ready`, nor does its load begin before `resume`.
        # Neither is past the target, so a server with nothing left to do refutes nothing.
        ready = gate if spare else max(gate, free[0])
        resume = max(ready, loaded)
        if self._separate:
            server = self._working(resume, target) - rest.load
            server = min(server, self._working(ready, target) - rest.unload)
        elif not job.load:
            server = self._working(resume, target) - rest.load
        else:
            # The holders' unloads and all of the rest's operations follow this load. If the rest
            # must wait for the first of those unloads, everything else follows that too.
            unloads = [zone.unloads[row - 1] for row in placement.kept]
            unloads.insert(placement.position, job.unload)
            if spare or not all(unloads):
                server = self._working(loaded, target) - sum(unloads)
            else:
                server = self._working(resume, target) - sum(unloads) + unloads[0]
            server -= rest.load + rest.unload
        return min(machines, server * self._machines)

    def _working(self, start: float, end: int) -> float:
        """The time from `start` to `end` that lies in no break."""
        return self._worked(end) - self._worked(start) if self._worked else end - start


def _machine_slack(rest: Remaining, free: Sequence[float], gate: float, target: int) -> float:
    """The machine time to spare if the rest ends by `target`; negative if it cannot.

    `free` has each machine's free time, sorted. Of the machines that get more jobs, the i-th to
    start one does so no earlier than the i-th free time, nor within a load of the one before it,
    and leaves room for the shortest job. The i-th last to finish does so the i-th of the `tails`
    early. The lengths must fit between those starts and finishes. Each machine adds less room
    than the one before, so counting all that add some is right however many are used.
    """
    start = max(gate, rest.least_release, free[0])
    if start + rest.longest > target:
        return -1
    latest = target - rest.shortest
    slack: float = -rest.length
    for time, tail in zip(free, rest.tails, strict=False):
        start = max(start, time)
        if start > latest or start + tail > target:
            break
        slack += target - start - tail
        start += rest.least_load
    return slack
