"""The choice of the new plan: nearly the best, and as close to the old one as that allows."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from tending.engine import decode, sequences_of
from tending.engine.decoder import UNPLANNED
from tending.model import MisfitError, Solution, schedule_of, solution_of
from tending.solver.driving.driver import solve
from tending.solver.replanning.old_plan import OldPlan
from tending.solver.replanning.repairs import repairs
from tending.solver.result import Result

USUAL_TOLERANCE = Fraction(2, 100)


class Choice(NamedTuple):
    """The outcome of the search.

    Attributes:
        searched: The search for the best plan, whatever it moves. Its bounds hold for all plans.
        chosen: The new plan. It keeps the frozen jobs, unless no such plan was found.
        calmer: The plan that `USUAL_TOLERANCE` would have given, as far as that is known.
    """

    searched: Result
    chosen: Solution
    calmer: Solution


def choose(old: OldPlan, tolerance: Fraction, options: dict[str, Any]) -> Choice:
    """Search with these options of `solve`, and choose among the repairs and the best plan."""
    began, plans = perf_counter(), list(repairs(old))
    repair = min(plans, key=lambda plan: plan.objective, default=None)
    initial = None if repair is None else schedule_of(old.rest, repair)
    options = options | {"time_limit": max(options["time_limit"] - (perf_counter() - began), 0)}
    searched = solve(old.rest, initial=initial, **options)
    plans.append(solution_of(searched.schedule))
    plans = list(filter(old.keeps_frozen, plans)) or plans
    chosen = _calmest(old, plans, tolerance)
    if chosen is not old.unchanged:
        chosen = _pulled_forward(old, chosen)
    return Choice(searched, chosen, _calmest(old, plans, USUAL_TOLERANCE))


def _calmest(old: OldPlan, plans: Sequence[Solution], tolerance: Fraction) -> Solution:
    """Of the plans within the tolerance of the best, the one that moves the fewest jobs."""
    tardiness, makespan = (x * (1 + tolerance) for x in min(plan.objective for plan in plans))
    within = [x for x in plans if x.objective.tardiness <= tardiness and x.makespan <= makespan]
    if old.unchanged in within:
        return old.unchanged
    return min(within, key=lambda plan: (old.moves(plan), plan.objective))


def _pulled_forward(old: OldPlan, plan: Solution) -> Solution:
    """The same sequences with no needless wait, unless that is more tardy or longer.

    A machine on which every job still has its old start keeps its times.
    """
    disturbed = np.isin(plan.machine, plan.machine[plan.start != old.times[0]])
    planned = np.where(disturbed, UNPLANNED, [plan.start, plan.unload_start])
    with suppress(MisfitError):
        early = decode(plan.ticks, sequences_of(plan), planned)
        if all(a <= b for a, b in zip(early.objective, plan.objective, strict=True)):
            return early
    return plan
