"""Large lots: plan one batch that has its share of each kind of job, and repeat that batch."""

from collections.abc import Generator, Iterator
from random import Random

import numpy as np

from tending.bounds import tick_bounds
from tending.engine import insert, lpt_order
from tending.model import IntArray, Solution, Ticks
from tending.solver.building.rigid_beam.rebuild import Rebuilder
from tending.solver.building.rigid_beam.tuning import TUNING
from tending.solver.building.rigid_beam.weights import default_weights
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs


def repeat(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Offer schedules with ever larger batches, which lose less time between batches.

    A batch must be able to run at any time, so the cell may have no releases and no breaks.
    """
    if ticks.breaks or ticks.release.any():
        return
    of_job, size = group_jobs(ticks).of_job, TUNING.first_batch
    lots = np.split(np.argsort(of_job, kind="stable"), np.bincount(of_job).cumsum()[:-1])
    while size <= min(ticks.jobs // 2, TUNING.last_batch):
        yield 100 + ticks.jobs // 10
        incumbent.offer(Solution(ticks, (yield from _in_batches(ticks, lots, size, rng))))
        size *= TUNING.long_list_growth


def _in_batches(
    ticks: Ticks, lots: list[IntArray], size: int, rng: Random
) -> Generator[int, None, IntArray]:
    """The starts with batches of about `size` jobs. Jobs left over form further batches."""
    start, now = np.empty(ticks.jobs, np.int64), 0
    while left := sum(map(len, lots)):
        runs = max(1, min(left // size, max(map(len, lots))))
        # A row for each run, with the same kinds in the same places.
        jobs = np.hstack([lot[len(lot) % runs :].reshape(runs, -1) for lot in lots])
        lots = [lot[: len(lot) % runs] for lot in lots]
        batch = ticks.only(jobs[0])
        best = Incumbent(insert(batch, lpt_order(batch)), max(tick_bounds(batch).values()))
        yield 1000 + 8 * batch.jobs + left // 50
        if not best.closed:
            yield from Rebuilder(batch, best, rng).rebuild(
                batch.jobs,
                TUNING.batch_effort,
                default_weights(batch),
                backward=False,
                aim_at_bound=True,
            )
        start[jobs] = now + best.upper * np.arange(runs)[:, None] + best.solution.start
        now += best.upper * runs
    return start
