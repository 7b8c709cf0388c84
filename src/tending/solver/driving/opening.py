"""What every search starts from: the best of the rules and the user's schedule, and the bounds."""

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from tending.bounds import tardiness_bound, tick_bounds
from tending.engine import AbandonedError, edd_order, insert, lpt_order
from tending.model import RIGID, Feature, IntArray, MisfitError, Solution, Ticks
from tending.solver.incumbent import Incumbent

_MANY_JOBS, _MANY_REAL_JOBS = 50_000, 2000
"""With fewer, the whole opening takes too little time to matter: in a rigid cell, and in others."""

_BOUNDS_PER_RULE, _CHECK_PER_RULE = 0.8, 0.3
"""About the time that the stronger bounds and the final check take, as shares of a rule's."""

_REAL_SHARE = 0.4
"""The share of the limit for the opening of a real cell, where the search is far better."""

_GRACE_SECONDS = 0.15

_MOST_MOVED = 20
"""So many families are moved to the front of the list, one by one, if no rule finds a plan."""


def open_incumbent(
    ticks: Ticks,
    initial: Solution | None = None,
    time_limit: float = 0,
    seconds: Callable[[], float] = lambda: 0,
    stopped: Callable[[], bool] = lambda: False,
) -> Incumbent:
    """The first incumbent. `seconds` tells the time used so far.

    LPT, or EDD with due dates, and the paper's bounds always run. With many jobs, the rest gives
    way to the time limit and to `stopped`. A limit of 0 cannot be kept anyway, and asks for all.
    """
    # Listed first, the user's wins a tie.
    openings = [] if initial is None else [initial.on(ticks).renumbered()]
    began, misfits = seconds(), []

    def try_rule(order: IntArray | None, wanted: Callable[[], bool]) -> None:
        try:
            openings.append(insert(ticks, order, wanted))
        except MisfitError as misfit:  # After another job, its changeover may yet fit a shift.
            misfits.append(misfit)

    first, *others = [edd_order(ticks)] * (ticks.due is not None) + [lpt_order(ticks), None]
    try_rule(first, lambda: True)
    rule_seconds = seconds() - began

    many = _MANY_JOBS
    if ticks.features not in RIGID | Feature.DUE_DATES:
        many, time_limit = _MANY_REAL_JOBS, time_limit * _REAL_SHARE

    def has_time(for_rules: float = 0) -> bool:
        end = seconds() + rule_seconds * (for_rules + _CHECK_PER_RULE) - _GRACE_SECONDS
        return ticks.jobs < many or not (0 < time_limit < end or stopped())

    with suppress(AbandonedError):
        for order in others:
            try_rule(order, has_time)
    order, moved = np.arange(ticks.jobs), set[int]()
    while not openings:  # First in the list, a job takes the first changeover that fits a shift.
        if (job := misfits[-1].job) in moved or not ticks.changeovers or len(moved) > _MOST_MOVED:
            raise misfits[-1]
        is_kin = ticks.changeovers.family[order] == ticks.changeovers.family[job]
        order = np.append(order[is_kin], order[~is_kin])
        moved.add(job)
        try_rule(order, lambda: True)
    best = min(openings, key=lambda solution: solution.objective)
    bounds = tick_bounds(ticks, has_time(_BOUNDS_PER_RULE))
    return Incumbent(best, *best_of(bounds), tardiness_bound(ticks))


def best_of(bounds: Mapping[str, int]) -> tuple[int, str]:
    """The highest bound and its name; of equal ones, the first."""
    proof = max(bounds, key=bounds.__getitem__)
    return bounds[proof], proof
