"""The choice of the new plan: nearly the best, and as close to the old one as that allows."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from tending.model import Solution, schedule_of, solution_of
from tending.runtime.interrupt import Interrupt, deferred_interrupt
from tending.solver.driving import portfolio
from tending.solver.driving.driver import solve
from tending.solver.improving import tidied, tidying_work
from tending.solver.replanning.stability.old_plan import OldPlan
from tending.solver.replanning.stability.repairs import repairs
from tending.solver.replanning.stability.search import StableSearch, is_within, limit_of
from tending.solver.result import Result

USUAL_TOLERANCE = Fraction(2, 100)

_SOLVE_SHARE, _SOLVE_SHARE_WITH_TOLERANCE, _SOLVE_SHARE_WITH_FREEZE = 0.9, 0.6, 0.25
"""The share of the limits that goes to `solve`. The rest goes to the `StableSearch`."""
_IMPROVING_SHARE = 0.5
"""The share of its budget in which that search looks for a better plan, and not for fewer moves."""
_UNLIMITED_IMPROVING_WORK = 3_000_000
"""The work that it spends on this if there is no limit to take a share of."""


class Choice(NamedTuple):
    """The outcome of the search.

    Attributes:
        searched: The search for the best plan, whatever it moves. Its bounds hold for all plans.
        chosen: The new plan. It keeps the frozen jobs, unless no such plan was found.
        with_usual_tolerance: The plan that `USUAL_TOLERANCE` would choose among those found.
    """

    searched: Result
    chosen: Solution
    with_usual_tolerance: Solution


def choose(old: OldPlan, tolerance: Fraction, options: dict[str, Any]) -> Choice:
    """Search for the best plan with these options of `solve`, and then for a stable one near it."""
    began = perf_counter()
    plans = list(repairs(old))
    if any(old.frozen.values()):
        share = _SOLVE_SHARE_WITH_FREEZE
    else:
        share = _SOLVE_SHARE_WITH_TOLERANCE if tolerance else _SOLVE_SHARE
    repair = min(plans, key=lambda plan: plan.objective, default=None)
    initial = None if repair is None else schedule_of(old.rest, repair)
    limit, iterations = options["time_limit"], options["max_iterations"]
    seconds = max(limit * share - (perf_counter() - began), 1e-3) if limit else 0
    solve_options: dict[str, Any] = options | {"time_limit": seconds}
    searched = solve(old.rest, initial=initial, **solve_options)
    plans.append(solution_of(searched.schedule))
    if searched.stopped_by != "interrupt":
        # Leave time for the last tidying. Work is counted in nominal microseconds.
        end = began + limit - 2 * tidying_work(plans[0].ticks) / 1e6
        work = inf if iterations is None else iterations * portfolio.TUNING.slice * (1 / share - 1)
        if _add_stable_plans(old, plans, tolerance, options, _Budget(end, work), searched):
            searched = replace(searched, stopped_by="interrupt")
    plans = list(filter(old.keeps_frozen, plans)) or plans
    chosen = _left_shifted(old, _most_stable(old, plans, tolerance))
    return Choice(searched, chosen, _most_stable(old, plans, USUAL_TOLERANCE))


@dataclass
class _Budget:
    """When the clock ends the searches, and the work that is left to them."""

    end: float
    work: float

    def spend(self, steps: Iterator[int], interrupt: Interrupt, share: float = 1) -> None:
        """Take steps for at most a share of what is left."""
        now = perf_counter()
        work = self.work * share
        end = now + (self.end - now) * share
        if end == work == inf and share < 1:
            work = _UNLIMITED_IMPROVING_WORK
        while work > 0 and perf_counter() < end and not interrupt.requested:
            if (amount := next(steps, None)) is None:
                return
            work -= amount
            self.work -= amount


def _add_stable_plans(
    old: OldPlan,
    plans: list[Solution],
    tolerance: Fraction,
    options: dict[str, Any],
    budget: _Budget,
    searched: Result,
) -> bool:
    """Add plans that keep the frozen jobs and move few others. Returns whether it was stopped.

    The last of `plans` is that of `solve`. If it keeps the frozen jobs, the search begins with few
    moves near it. Unless that plan is also optimal, the remaining budget goes to a better plan, and
    then to few moves near the better one.
    """
    kept = list(filter(old.keeps_frozen, plans))
    if not kept or perf_counter() >= budget.end:
        return False
    with deferred_interrupt(options["stop"]) as interrupt:
        if search := StableSearch.of(old, kept, random.Random(options["seed"])):
            is_best_kept = plans[-1] in kept
            if is_best_kept:
                budget.spend(search.fewest_moves(tolerance), interrupt)
            if not is_best_kept or searched.status != "optimal":
                budget.spend(search.best_plan(), interrupt, _IMPROVING_SHARE)
                budget.spend(search.fewest_moves(tolerance), interrupt)
            plans += search.plans()
    return interrupt.requested


def _most_stable(old: OldPlan, plans: Sequence[Solution], tolerance: Fraction) -> Solution:
    """Of the plans within the tolerance of the best, the one that moves the fewest jobs."""
    limit = limit_of(min(plan.objective for plan in plans), tolerance)
    within = [plan for plan in plans if is_within(plan.objective, limit)]
    if old.unchanged in within:
        return old.unchanged
    return min(within, key=lambda plan: (old.moves(plan), plan.objective))


def _left_shifted(old: OldPlan, plan: Solution) -> Solution:
    """The same sequences with no needless wait on any machine that something has disturbed.

    A machine keeps its times if it has gained no room, and each of its jobs has its old start.
    """
    disturbed = [*plan.machine[plan.start != old.times[0]].tolist(), *old.relieved]
    kept = np.flatnonzero(~np.isin(plan.machine, disturbed))
    return tidied(plan, kept=set(kept.tolist()))
