"""The pruning rules: can the jobs that are left still be done by the target?

Each rule only gets harder to meet as a time gets later, so it is enough to test a zone's earliest
times.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from tending.solver.exact.branching import Job


class Rest(NamedTuple):
    """What the rules need to know of the jobs that have not started."""

    jobs: int
    length: int
    load: int
    unload: int
    longest: int
    shortest: int
    least_load: int
    least_release: int
    tails: list[int]
    """Entry i is the sum of the i smallest unloads."""


def summarise(jobs: Sequence[Job], counts: Sequence[int], machines: int) -> Rest:
    """Sum up `counts` jobs of each kind, of which there must be some."""
    left = [job for job, count in zip(jobs, counts, strict=True) for _ in range(count)]
    lengths, loads, unloads, releases = zip(*left, strict=True)
    return Rest(
        jobs=len(left),
        length=sum(lengths),
        load=sum(loads),
        unload=sum(unloads),
        longest=max(lengths),
        shortest=min(lengths),
        least_load=min(loads),
        least_release=min(releases),
        tails=list(accumulate(sorted(unloads)[: machines - 1], initial=0)),
    )


def machine_slack(rest: Rest, free: Sequence[float], gate: float, target: int) -> float:
    """The machine time to spare if the rest ends by `target`; negative if it cannot.

    `free` has each machine's free time, sorted. Of the machines that get more jobs, the i-th to
    start one does so no earlier than the i-th free time, nor within a load of the one before it,
    and leaves room for the shortest job. The i-th last of them to finish is followed by i - 1
    unloads. The lengths must fit between those starts and finishes.
    """
    start = max(gate, rest.least_release, free[0])
    if start + rest.longest > target:
        return -1
    latest, slack = target - rest.shortest, -rest.length
    for time, tail in zip(free, rest.tails[: rest.jobs], strict=False):
        if time > start:
            start = time
        if start > latest or start + tail > target:
            break
        slack += target - start - tail
        start += rest.least_load
    return slack
