"""Beam search, again and again: ever wider, and by turns forward and backward in time."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import count

from tending.model import Ticks
from tending.solver import tuning
from tending.solver.building.rigid_beam.rebuild import Rebuilder
from tending.solver.building.rigid_beam.repeating import repeat
from tending.solver.building.rigid_beam.sweep import STEP_OVERHEAD
from tending.solver.building.rigid_beam.weights import Weights, default_weights, vary
from tending.solver.incumbent import Incumbent

__all__ = ["repeat", "search"]


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """Offer ever better schedules."""
    if ticks.machines > tuning.MOST_MACHINES:
        return
    rebuilder, weights = Rebuilder(ticks, incumbent, rng), default_weights(ticks)
    redoes_ends = ticks.jobs > tuning.REDONE_ENDS_FROM and ticks.machines <= tuning.REDONE_MACHINES
    if redoes_ends:
        work: float = tuning.FIRST_ENDS_PER_JOB * min(ticks.jobs, tuning.FIRST_END)
        yield from _redo_ends(ticks, rebuilder, weights, rng, work, tuning.FIRST_END)
    # A sweep has nothing to show until it ends, so work up to a very long one.
    jobs, effort = tuning.JOBS_PER_SWEEP, float(tuning.LONG_LIST_EFFORT)
    while 2 * jobs < ticks.jobs:
        yield from rebuilder.rebuild(jobs, effort, weights, backward=False, ambitious=True)
        jobs *= tuning.LONG_LIST_GROWTH
    if ticks.jobs <= tuning.JOBS_PER_SWEEP:
        effort = tuning.FIRST_EFFORT + ticks.jobs * tuning.FIRST_EFFORT_PER_JOB
        effort = min(effort, tuning.MOST_FIRST_WORK / ticks.jobs)
    for number in count():
        steady = number < tuning.STEADY_SWEEPS
        yield from rebuilder.rebuild(
            ticks.jobs,
            effort,
            weights if steady else vary(weights, rng),
            backward=number % 2 == 1,
            ambitious=steady or rng.random() < 0.5,
        )
        if redoes_ends:
            work = ticks.jobs * (effort + STEP_OVERHEAD) * tuning.REDONE_SHARE
            yield from _redo_ends(
                ticks, rebuilder, weights, rng, work, work / tuning.ENDS_PER_ROUND
            )
        effort = min(effort * tuning.EFFORT_GROWTH, tuning.MOST_EFFORT)


def _redo_ends(
    ticks: Ticks,
    rebuilder: Rebuilder,
    weights: Weights,
    rng: random.Random,
    work: float,
    each: float,
) -> Iterator[int]:
    """Spend `work` on ends of random lengths, mostly short, and about `each` on one."""
    least = 2 * ticks.machines + 4
    most = max(least, min(ticks.jobs * 3 // 4, int(each / (1.5 * STEP_OVERHEAD))))
    while work > 0:
        draw = rng.random()
        jobs = least + int((most - least + 1) * draw * draw)
        effort = min(max(each / jobs, STEP_OVERHEAD), tuning.MOST_EFFORT)
        backward, ambitious = rng.random() < 0.5, rng.random() < 0.5
        steps = rebuilder.rebuild(
            jobs, effort, vary(weights, rng), backward=backward, ambitious=ambitious
        )
        for amount in steps:
            work -= amount
            yield amount
