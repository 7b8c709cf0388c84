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
    """Rebuilds a schedule of its own, which is always as short as the incumbent's.

    It also accepts a rebuilt schedule of equal makespan, which the incumbent does not.
    """

    def __init__(self, ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> None:
        self._ticks, self._mirror, self._incumbent = ticks, mirrored(ticks), incumbent
        self._rng = rng
        self._best = incumbent.solution

    def rebuild(
        self, jobs: int, effort: float, weights: Weights, *, backward: bool, aim_at_bound: bool
    ) -> Iterator[int]:
        """Place the last `jobs` again, or the first `jobs` if `backward` and time can be reversed.

        The sweep's target is the lower bound if `aim_at_bound`, and otherwise one tick less than
        the best makespan.
        """
        incumbent = self._incumbent
        if incumbent.upper < self._best.makespan:
            self._best = incumbent.solution
        ticks, start = self._ticks, self._best.start.copy()
        if backward and self._mirror is not None:
            ticks, start = self._mirror, played_backward(self._best, self._mirror).start.copy()
        # Half the time, accept an equal makespan. That prunes less, but gives the next rebuild a
        # different schedule to start from.
        must_gain = self._rng.random() < 0.5
        placer = Placer.of(ticks, self._best.makespan - 1 if must_gain else self._best.makespan)
        target = incumbent.lower if aim_at_bound else self._best.makespan - 1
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
            placed = yield from sweep.run(front, effort, target if is_last else None)
            if placed is None:
                return
            start[todo] = placed
        found = Solution(ticks, start)
        self._best = found if ticks is self._ticks else played_backward(found, self._ticks)
        incumbent.offer(self._best)
