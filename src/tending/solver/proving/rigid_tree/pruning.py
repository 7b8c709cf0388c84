"""The pruning rules: can the jobs that are left still be done by the target?

A later time never makes a rule easier to meet. So it is enough to test the earliest times of a
zone. "The rest" means the jobs that have not started.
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
    """What the rules need to know about the rest. `length`, `load` and `unload` are totals."""

    length: int
    load: int
    unload: int
    longest: int
    shortest: int
    least_load: int
    least_release: int
    tails: list[int]
    """Entry i: the least time from the (i + 1)-th last completion of the rest to its last."""


def summarise(jobs: Sequence[Job], counts: Sequence[int], machines: int) -> Remaining:
    """Summarise `counts[k]` jobs of each kind k. There must be at least one job."""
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
        """The time that the machines and the server have to spare after this placement.

        It is negative only if no schedule with this placement ends by `target`. The search tries
        the placements with the most slack first.
        """
        times = earliest_times(zone.lags, placement.before, completion)
        free = [times[row] for row in placement.kept]
        free.append(completion)
        free.sort()
        if free[-1] > target or rest is None:
            return target - free[-1]
        start = completion - job.length
        loaded = max(times[LOADED], start + job.load)
        spare = self._machines - len(free)
        next_start = loaded if self.all_load else start
        machines = _machine_slack(rest, [0] * spare + free, next_start, target)
        if machines < 0:
            return machines

        # No job of the rest starts before `ready`, and none of their loads begins before `resume`.
        # Both times are at most the target. So if the server has no work left, its slack is not
        # negative and nothing is pruned.
        ready = next_start if spare else max(next_start, free[0])
        resume = max(ready, loaded)
        if self._separate:
            server = self._working(resume, target) - rest.load
            server = min(server, self._working(ready, target) - rest.unload)
        elif not job.load:
            server = self._working(resume, target) - rest.load
        else:
            # The holders' unloads and all operations of the rest come after this job's load. If
            # every machine is held by a job with an unload, the rest cannot start until the first
            # of those unloads has ended. All the other operations then come after `resume`.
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


def _machine_slack(rest: Remaining, free: Sequence[float], next_start: float, target: int) -> float:
    """The machine time to spare if the rest ends by `target`. It is negative if the rest cannot.

    `free` has the time when each machine is free, sorted. Suppose that k machines get more jobs.
    The i-th of them to start does so no earlier than the i-th free time, and at least one load
    after the machine before it. It must also leave room for the shortest job. The i-th last of them
    to finish does so at least the i-th of the `tails` before the target.

    The total length of the rest must fit between these k starts and k finishes. Term i of that sum
    is the target less the i-th start and the i-th tail, and these terms never increase. So adding
    all terms that are not negative gives an upper bound for every k.
    """
    start = max(next_start, rest.least_release, free[0])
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
