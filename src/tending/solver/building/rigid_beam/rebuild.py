"""Keep the first jobs of the best schedule and place the others afresh with a sweep."""

import random
from collections.abc import Iterator

import numpy as np

from tending.model import Solution, Ticks
from tending.solver.building.rigid_beam.front import Placer
from tending.solver.building.rigid_beam.scoring import Scoring
from tending.solver.building.rigid_beam.sweep import Sweep
from tending.solver.building.rigid_beam.tuning import TUNING
from tending.solver.building.rigid_beam.weights import Weights
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs
from tending.solver.mirror import mirrored, played_backward


class Rebuilder:
    """Holds a schedule as short as the incumbent's, and moves on to any other that is no longer."""

    def __init__(self, ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> None:
        self._ticks, self._mirror, self._incumbent = ticks, mirrored(ticks), incumbent
        self._rng = rng
        self._best = incumbent.solution

    def rebuild(
        self, jobs: int, effort: float, weights: Weights, *, backward: bool, ambitious: bool
    ) -> Iterator[int]:
        """Place the last `jobs` afresh, or the first if `backward` and time can be reversed.

        An `ambitious` sweep steers for the lower bound, any other for one tick less than the best.
        """
        incumbent = self._incumbent
        if incumbent.upper < self._best.makespan:
            self._best = incumbent.solution
        ticks, start = self._ticks, self._best.start.copy()
        if backward and self._mirror is not None:
            ticks, start = self._mirror, played_backward(self._best, self._mirror).start.copy()
        # Allowing a tie prunes less, but changes which jobs the next rebuild finds at its end.
        placer = Placer.of(ticks, self._best.makespan - (self._rng.random() < 0.5))
        aim = incumbent.lower if ambitious else self._best.makespan - 1
        order = np.argsort(start, kind="stable")
        for kept in range(ticks.jobs - jobs, ticks.jobs, TUNING.jobs_per_sweep):
            yield 300 + ticks.jobs // 20
            done, todo = order[:kept], order[kept : kept + TUNING.jobs_per_sweep]
            front = placer.front_of(ticks, done, start[done])
            if front.free.max() > placer.limit:
                return
            kinds = group_jobs(ticks.only(todo))
            scoring = Scoring(ticks, placer, kinds, weights, incumbent.upper - incumbent.lower)
            sweep = Sweep(placer, kinds, scoring, self._rng)
            is_last = kept + len(todo) == ticks.jobs
            placed = yield from sweep.run(front, effort, aim if is_last else None)
            if placed is None:
                return
            start[todo] = placed
        found = Solution(ticks, start)
        self._best = found if ticks is self._ticks else played_backward(found, self._ticks)
        incumbent.offer(self._best)
