"""Beam search, again and again: over all jobs ever wider, and over either end of the best."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import count

from tending.model import Ticks
from tending.solver.beam.rebuild import MOST_AT_ONCE, Rebuilder
from tending.solver.beam.sweep import STEP_OVERHEAD
from tending.solver.beam.taste import Taste, default_taste, vary
from tending.solver.incumbent import Incumbent

_MOST_MACHINES = 1000
# The work of one step of a sweep: its growth from round to round, and its cap.
_GROWTH, _MOST_EFFORT = 2.5, 30_000.0


def search(
    ticks: Ticks, incumbent: Incumbent, rng: random.Random, *, few_kinds: bool
) -> Iterator[int]:
    """Offer ever better schedules. Each round is a sweep over all jobs, then many over the ends."""
    if ticks.machines > _MOST_MACHINES:
        return
    rebuilder, taste = Rebuilder(ticks, incumbent, rng), default_taste(ticks, few_kinds=few_kinds)
    if ticks.jobs > 100:
        yield from _rebuild_ends(ticks, rebuilder, taste, rng, 40 * min(ticks.jobs, 10_000), 10_000)
    # A sweep has nothing to show until it ends, so work up to a very long one.
    jobs = MOST_AT_ONCE
    while 2 * jobs < ticks.jobs:
        yield from rebuilder.rebuild(jobs, STEP_OVERHEAD / 2, taste, backward=False, ambitious=True)
        jobs *= 4
    # The longer a sweep, the later a second one comes, so the wider the first should be.
    effort = STEP_OVERHEAD * (0.9 + ticks.jobs / 1200 if ticks.jobs <= MOST_AT_ONCE else 0.5)
    for number in count():
        yield from rebuilder.rebuild(
            ticks.jobs,
            effort,
            taste if number < 2 else vary(taste, rng),
            backward=number % 2 == 1,
            ambitious=number < 2 or rng.random() < 0.5,
        )
        budget = ticks.jobs * (effort + STEP_OVERHEAD) / 4
        yield from _rebuild_ends(ticks, rebuilder, taste, rng, budget, budget / 5)
        effort = min(effort * _GROWTH, _MOST_EFFORT)


def _rebuild_ends(
    ticks: Ticks, rebuilder: Rebuilder, taste: Taste, rng: random.Random, work: float, each: float
) -> Iterator[int]:
    """Spend `work` on ends of random lengths, mostly short, and about `each` on one."""
    least = min(ticks.jobs, 2 * ticks.machines + 4)
    most = max(least, min(ticks.jobs * 3 // 4, int(each / (1.5 * STEP_OVERHEAD))))
    while work > 0:
        draw = rng.random()
        jobs = least + int((most - least + 1) * draw * draw)
        effort = min(max(each / jobs, STEP_OVERHEAD), _MOST_EFFORT)
        backward, ambitious = rng.random() < 0.5, rng.random() < 0.5
        for amount in rebuilder.rebuild(
            jobs, effort, vary(taste, rng), backward=backward, ambitious=ambitious
        ):
            work -= amount
            yield amount
