"""Beam search, again and again: ever wider, and by turns forward and backward in time."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import count

from tending.model import Ticks
from tending.solver import tuning
from tending.solver.beam.rebuild import Rebuilder
from tending.solver.beam.repeating import repeat
from tending.solver.beam.weights import default_weights, vary
from tending.solver.incumbent import Incumbent

__all__ = ["repeat", "search"]


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """Offer ever better schedules."""
    if ticks.machines > tuning.MOST_MACHINES:
        return
    rebuilder, weights = Rebuilder(ticks, incumbent, rng), default_weights(ticks)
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
        effort = min(effort * tuning.EFFORT_GROWTH, tuning.MOST_EFFORT)
