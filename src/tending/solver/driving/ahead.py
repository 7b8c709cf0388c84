"""Run a search on the finite cell of an `Outlook`, and restart it if it needs more shifts."""

from collections.abc import Callable, Generator
from contextlib import closing, suppress
from itertools import chain

import numpy as np

from tending.engine import decode, sequences_of
from tending.model import MisfitError, Outlook, Solution, Ticks, with_reachable_starts
from tending.solver.incumbent import Incumbent

Steps = Generator[int | None, None, None]

_MOST_DOUBLINGS = 6
"""The restarts need a limit. If a job fits a shift only after certain other jobs, a search may
keep putting it after the last shift, however many weeks are expanded."""


def search_ahead(real: Incumbent, search: Callable[[Ticks, Incumbent], Steps]) -> Steps:
    """Step a search that has an incumbent of its own, and pass on what it finds.

    The search sees a relaxation, in which only the first weeks of the shifts are expanded. Its
    bounds are true as long as its best solution ends within those weeks. A less tardy solution can
    be longer, and outrun them. Then nothing of that step is kept, and the search restarts with
    twice as many weeks. It also restarts if its proof of the least tardiness needs more weeks: see
    `Outlook.true_tardiness_bound`.

    The search does not know where each server stands, so its best solution may have to be delayed,
    which can make it more tardy. Its bound on the makespan holds only for schedules that are no
    more tardy than its own best. So that bound is passed on only if the real best is among those.
    """
    ticks = real.solution.ticks
    outlook = Outlook(
        ticks, real.upper + max(real.upper - ticks.earliest_start, 0) // 2, relaxed=True
    )
    for _ in range(_MOST_DOUBLINGS):
        lower = max(real.lower - ticks.now, 0)
        own = Incumbent(outlook.to_cell(real.solution), lower, real.proof, real.tardiness_bound)
        known = own.solution
        with closing(search(outlook.cell, own)) as steps:
            for work in chain(steps, [None]):
                if not outlook.covers(own.solution):
                    break
                if own.solution is not known:
                    known = own.solution
                    with suppress(MisfitError):
                        real.offer(_with_servers_in_reach(outlook.to_real(known)))
                real.raise_tardiness_bound(outlook.true_tardiness_bound(own.tardiness_bound))
                if own.tardiness >= real.tardiness:
                    real.raise_bound(ticks.now + own.lower, own.proof)
                yield work
            else:
                if not own.closed or outlook.true_tardiness_bound(own.tardiness) == own.tardiness:
                    return
                if ticks.weekly and outlook.until >= ticks.weekly.reach:
                    return
        outlook = outlook.further()


def _with_servers_in_reach(solution: Solution) -> Solution:
    """Assign servers who can reach their first machines in time, or else delay the solution."""
    if not solution.ticks.positions:
        return solution
    planned = np.maximum([solution.start, solution.unload_start], 0)
    return with_reachable_starts(solution, {}) or decode(
        solution.ticks, sequences_of(solution), planned
    )
