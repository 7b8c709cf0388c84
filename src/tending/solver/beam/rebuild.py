"""Keep the first jobs of the best schedule and place the others afresh with a sweep."""

from __future__ import annotations

import random
from collections.abc import Iterator

import numpy as np

from tending.model import Ticks
from tending.solver.beam.front import Cell
from tending.solver.beam.scoring import Scoring
from tending.solver.beam.sweep import Sweep
from tending.solver.beam.taste import Taste
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs
from tending.solver.subproblems import mirrored, only, played_backward

MOST_AT_ONCE = 1000
"""More jobs than this are placed in several sweeps, one after another."""


class Rebuilder:
    """Holds a schedule as short as the incumbent's, and moves on to any other that is no longer."""

    def __init__(self, ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> None:
        self._ticks, self._mirror, self._incumbent, self._rng = (
            ticks,
            mirrored(ticks),
            incumbent,
            rng,
        )
        self._start, self._makespan = incumbent.start, incumbent.upper

    def rebuild(
        self, jobs: int, effort: float, taste: Taste, *, backward: bool, ambitious: bool
    ) -> Iterator[int]:
        """Place the last `jobs` afresh, or the first if `backward` and time can be reversed.

        An `ambitious` sweep steers for the lower bound, any other for one tick less than the best.
        """
        incumbent = self._incumbent
        if incumbent.upper < self._makespan:
            self._start, self._makespan = incumbent.start, incumbent.upper
        ticks, start = self._ticks, self._start.copy()
        if backward and self._mirror is not None:
            ticks, start = self._mirror, played_backward(ticks, start)
        # Allowing a tie prunes less, but changes which jobs the next rebuild finds at its end.
        cell = Cell.of(ticks, self._makespan - (self._rng.random() < 0.5))
        aim = incumbent.lower if ambitious else self._makespan - 1
        order = np.argsort(start, kind="stable")
        for kept in range(ticks.jobs - jobs, ticks.jobs, MOST_AT_ONCE):
            yield 300 + ticks.jobs // 20
            done, todo = order[:kept], order[kept : kept + MOST_AT_ONCE]
            front = cell.front_of(ticks, done, start[done])
            if front.free.max() > cell.limit:
                return
            kinds = group_jobs(only(ticks, todo))
            scoring = Scoring(ticks, cell, kinds, taste, incumbent.upper - incumbent.lower)
            sweep = Sweep(cell, kinds, scoring, self._rng)
            is_last = kept + len(todo) == ticks.jobs
            placed = yield from sweep.run(front, effort, aim if is_last else None)
            if placed is None:
                return
            start[todo] = placed
        self._start = start if ticks is self._ticks else played_backward(ticks, start)
        self._makespan = int((self._start + ticks.length).max())
        incumbent.offer(self._start)
