"""Schedules for identical jobs, as in the scheduling of coupled tasks.

The starts of the first m jobs decide the schedule, because each later job starts as early as it
can. If the first jobs start as close together as possible, no load fits between their unloads. If
they start a load plus an unload apart, later jobs can be loaded between their unloads. The best
schedules often space out only some consecutive jobs among the first m. Which ones depends on the
number of jobs, so every choice is tried.
"""

from collections.abc import Iterator
from random import Random

import numpy as np

from tending.model import Solution, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.mirror import mirrored, played_backward

_MOST_JOBS = 5000


def search(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Try spacing out every range of the first m jobs, with time running forward and backward."""
    mirror = mirrored(ticks)
    if mirror is None or ticks.separate or ticks.jobs > _MOST_JOBS:
        return
    if any(np.ptp(times) for times in (ticks.load, ticks.processing, ticks.unload)):
        return
    if not (ticks.load[0] and ticks.unload[0]):
        return
    for first in range(ticks.machines):
        for last in range(first, ticks.machines):
            for cell in ticks, mirror:
                start = _starts(cell, spaced=range(first + 1, last + 1))
                if start[-1] + int(ticks.length[0]) < incumbent.upper:
                    found = Solution(cell, np.array(start))
                    incumbent.offer(found if cell is ticks else played_backward(found, ticks))
                yield 3 + ticks.jobs // 2


def _starts(ticks: Ticks, spaced: range) -> list[int]:
    """Start each job as early as possible, but leave room for an unload before those in `spaced`.

    Identical jobs are unloaded in the order of their starts, so `unloaded` only moves forward.
    """
    load, unload, length = int(ticks.load[0]), int(ticks.unload[0]), int(ticks.length[0])
    starts, unloaded = [0], 0
    for job in range(1, ticks.jobs):
        start = starts[-1] + (load + unload if job in spaced else max(load, unload))
        while unloaded < job and (
            starts[unloaded] + length - unload < start + load or job - unloaded >= ticks.machines
        ):
            start = max(start, starts[unloaded] + length)
            unloaded += 1
        starts.append(start)
    return starts
