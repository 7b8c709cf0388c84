"""Fitting: a greedy method that appends the job that best fits the server's next gap.

With hundreds of jobs to choose from, one of them nearly always fits. So a pass needs no lookahead,
and is much cheaper than a sweep of the beam search. That suits long lists and many machines, where
a sweep would have too narrow a beam or would finish too late.

`filling` makes one pass. It chooses among the jobs in `candidates`, by the costs in `gaps`.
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
    """Whether fitting suits the cell: many different jobs, and a busy server or many machines."""
    if ticks.jobs < max(TUNING.least_jobs, TUNING.least_jobs_per_machine * ticks.machines):
        return False
    least_share = TUNING.busy_server if ticks.machines < TUNING.many_machines else 0
    is_busy = server_workload(ticks) * ticks.machines > least_share * int(ticks.length.sum())
    return is_busy and not has_few_kinds(ticks)


def first_pass(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Offer one schedule."""
    weights = default_weights(ticks)
    target = int(incumbent.lower * (1 + weights.margin))
    unplaced = np.full(ticks.jobs, -1)
    incumbent.offer(Solution(ticks, (yield from fill(ticks, unplaced, target, weights, rng))))


def search(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Place the last jobs of the best schedule again, or all of them, with randomly varied weights.

    A pass that is no worse replaces both the schedule and the weights.
    """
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
        target = best.makespan - int(gap * TUNING.gap_share * rng.random())
        found = Solution(ticks, (yield from fill(ticks, start, target, tried, rng)))
        if found.makespan <= best.makespan:
            weights, best = tried, found
            incumbent.offer(found)
