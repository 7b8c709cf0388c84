"""The beam search for rigid cells.

A sweep is one run of beam search, which appends jobs in order of start. Each sweep has a wider beam
than the one before, and they alternate between forward and backward in time. `rebuild` chooses the
jobs for a sweep, and `sweep` runs it. At each step, `shortlist` picks candidate jobs, `front`
places them, and `scoring` rates the results by the `weights`. `pushing` delays an earlier job to
make room for a new one. `repeating` plans large lots as one batch that is repeated.
"""

import random
from collections.abc import Iterator
from itertools import count

from tending.model import Ticks
from tending.solver.building.rigid_beam.rebuild import Rebuilder
from tending.solver.building.rigid_beam.repeating import repeat
from tending.solver.building.rigid_beam.sweep import STEP_OVERHEAD
from tending.solver.building.rigid_beam.tuning import TUNING
from tending.solver.building.rigid_beam.weights import (
    Weights,
    default_weights,
    has_long_breaks,
    vary,
)
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import has_few_kinds

__all__ = ["search"]


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """Offer ever better schedules."""
    if ticks.machines > TUNING.most_machines:
        return
    if has_few_kinds(ticks):
        yield from repeat(ticks, incumbent, rng)
    rebuilder = Rebuilder(ticks, incumbent, rng)
    weights = default_weights(ticks)
    redoes_ends = ticks.jobs > TUNING.redone_ends_from and ticks.machines <= TUNING.redone_machines
    if redoes_ends:
        work: float = TUNING.first_ends_per_job * min(ticks.jobs, TUNING.first_end)
        yield from _redo_ends(ticks, rebuilder, weights, rng, work, TUNING.first_end)
    # A sweep gives no schedule until it ends. So on a long list, first rebuild only the last jobs,
    # and more of them each time.
    jobs = TUNING.jobs_per_sweep
    effort = float(TUNING.long_list_effort)
    while 2 * jobs < ticks.jobs:
        yield from rebuilder.rebuild(jobs, effort, weights, backward=False, aim_at_bound=True)
        jobs *= TUNING.long_list_growth
    if ticks.jobs <= TUNING.jobs_per_sweep:
        effort = TUNING.first_effort + ticks.jobs * TUNING.first_effort_per_job
        effort = min(effort, TUNING.most_first_work / ticks.jobs)
    # A sweep fits loads between the unloads that it has booked. That is easier with short loads, so
    # reverse time if the unloads are the shorter operations.
    backward_first = bool(ticks.unload.all() and ticks.load.sum() > ticks.unload.sum())
    growth = TUNING.growth_with_long_breaks if has_long_breaks(ticks) else TUNING.growth
    for number in count():
        use_defaults = number < TUNING.default_sweeps
        yield from rebuilder.rebuild(
            ticks.jobs,
            effort,
            weights if use_defaults else vary(weights, rng),
            backward=number % 2 != backward_first,
            aim_at_bound=use_defaults or rng.random() < 0.5,
        )
        if redoes_ends:
            work = ticks.jobs * (effort + STEP_OVERHEAD)
            yield from _redo_ends(
                ticks, rebuilder, weights, rng, work, work / TUNING.ends_per_round
            )
        effort = min(effort * growth, TUNING.most_effort)


def _redo_ends(
    ticks: Ticks,
    rebuilder: Rebuilder,
    weights: Weights,
    rng: random.Random,
    work: float,
    each: float,
) -> Iterator[int]:
    """Rebuild the first or the last jobs of the best schedule, until `work` is spent.

    The number of jobs is random and mostly small. One rebuild gets about `each` of the work.
    """
    least = 2 * ticks.machines + 4
    most = max(least, min(ticks.jobs * 3 // 4, int(each / (1.5 * STEP_OVERHEAD))))
    while work > 0:
        draw = rng.random()
        jobs = least + int((most - least + 1) * draw * draw)
        effort = min(max(each / jobs, STEP_OVERHEAD), TUNING.most_effort)
        backward, aim_at_bound = rng.random() < 0.5, rng.random() < 0.5
        steps = rebuilder.rebuild(
            jobs, effort, vary(weights, rng), backward=backward, aim_at_bound=aim_at_bound
        )
        for amount in steps:
            work -= amount
            yield amount
