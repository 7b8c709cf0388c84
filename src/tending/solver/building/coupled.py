"""Equal jobs, as in the scheduling of coupled tasks: the first round settles all that follows.

Jobs that start as closely as they can leave no room between their unloads. Jobs that are spaced
by a load and an unload do, and later ones then start in those gaps. A good first round has a run
of the second sort amid the first, and its place and length depend on how many jobs must follow.
"""

from collections.abc import Iterator
from random import Random

import numpy as np

from tending.model import Solution, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.mirror import mirrored, played_backward

_MOST_JOBS = 5000


def search(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Try every run of spaced jobs in the first round, forward in time and backward."""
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
    """Each job's earliest start after the one before. Equal jobs unload in their order of start."""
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
