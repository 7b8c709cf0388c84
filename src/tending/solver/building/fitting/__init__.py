"""Fitting: with hundreds of jobs to choose from, one nearly always fits the server's next gap.

So a pass looks nothing ahead, and costs a tenth of a beam's sweep. That suits long lists and
many machines, where a sweep would be too narrow or would come too late.
"""

from collections.abc import Iterator
from random import Random

import numpy as np

from tending.bounds import server_workload
from tending.model import Solution, Ticks
from tending.solver.building.fitting.filling import fill
from tending.solver.building.fitting.tuning import TUNING, default_weights, vary
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import has_few_kinds

__all__ = ["TUNING", "first_pass", "has_wide_choice", "search"]


def has_wide_choice(ticks: Ticks) -> bool:
    """Whether there are enough different jobs for fitting, and a server that is worth it."""
    least_work = TUNING.busy_server * int(ticks.length.sum())
    return (
        ticks.jobs >= max(TUNING.least_jobs, TUNING.least_jobs_per_machine * ticks.machines)
        and server_workload(ticks) * ticks.machines
        > least_work * (ticks.machines < TUNING.many_machines)
        and not has_few_kinds(ticks)
    )


def first_pass(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Offer one schedule."""
    weights = default_weights(ticks)
    aim = int(incumbent.lower * (1 + weights.margin))
    nothing = np.full(ticks.jobs, -1)
    incumbent.offer(Solution(ticks, (yield from fill(ticks, nothing, aim, weights, rng))))


def search(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Place the last jobs of the best schedule afresh, or all, with weights that drift."""
    weights, best = default_weights(ticks), incumbent.solution
    while True:
        if incumbent.upper < best.makespan:
            best = incumbent.solution
        rounds = TUNING.least_rounds / max(rng.random(), 1 / ticks.jobs)
        start = best.start.copy()
        start[np.argsort(start, kind="stable")[-int(rounds * ticks.machines) :]] = -1
        yield 30 + ticks.jobs // 10
        tried = vary(weights, rng)
        gap = best.makespan - incumbent.lower
        aim = best.makespan - int(gap * TUNING.gap_share * rng.random())
        found = Solution(ticks, (yield from fill(ticks, start, aim, tried, rng)))
        if found.makespan <= best.makespan:
            weights, best = tried, found
            incumbent.offer(found)
