"""What every search starts from: the best of the rules and the user's schedule, and the bounds."""

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from tending.bounds import tardiness_bound, tick_bounds
from tending.engine import AbandonedError, edd_order, insert, lpt_order
from tending.model import RIGID, Feature, IntArray, MisfitError, Solution, Ticks
from tending.solver.incumbent import Incumbent

_MANY_JOBS, _MANY_REAL_JOBS = 50_000, 2000
"""With fewer jobs, in a rigid and in a real cell, the whole opening runs whatever the limit."""

_BOUNDS_PER_RULE, _CHECK_PER_RULE = 0.8, 0.3
"""About the time that the stronger bounds and the final check take, as shares of a rule's."""

_REAL_SHARE = 0.4
"""The most of the time limit that a real cell's opening gets. Its search beats the rules by far."""

_GRACE_SECONDS = 0.15

_MOST_MOVED = 20
"""If no rule finds a plan, up to about this many families are moved to the front of the list."""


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
    began = seconds()
    misfits: list[MisfitError] = []

    def try_rule(order: IntArray | None, wanted: Callable[[], bool]) -> None:
        try:
            openings.append(insert(ticks, order, wanted))
        except MisfitError as misfit:  # After another job, its changeover may yet fit a shift.
            misfits.append(misfit)

    orders = [lpt_order(ticks), None]  # None is the order as listed.
    if ticks.due is not None:
        orders.insert(0, edd_order(ticks))
    first, *others = orders
    try_rule(first, lambda: True)
    rule_seconds = seconds() - began

    many = _MANY_JOBS
    if ticks.features not in RIGID | Feature.DUE_DATES:
        many = _MANY_REAL_JOBS
        time_limit *= _REAL_SHARE

    def has_time(for_rules: float = 0) -> bool:
        end = seconds() + rule_seconds * (for_rules + _CHECK_PER_RULE) - _GRACE_SECONDS
        return ticks.jobs < many or not (0 < time_limit < end or stopped())

    with suppress(AbandonedError):
        for order in others:
            try_rule(order, has_time)
    # If every rule has failed, list the family of the job that did not fit first. It then needs
    # only the changeover from a machine's first set-up, which may be short enough for a shift.
    order = np.arange(ticks.jobs)
    moved: set[int] = set()
    while not openings:
        if (job := misfits[-1].job) in moved or not ticks.changeovers or len(moved) > _MOST_MOVED:
            raise misfits[-1]
        in_family = ticks.changeovers.family[order] == ticks.changeovers.family[job]
        order = np.append(order[in_family], order[~in_family])
        moved.add(job)
        try_rule(order, lambda: True)
    best = min(openings, key=lambda solution: solution.objective)
    bounds = tick_bounds(ticks, has_time(_BOUNDS_PER_RULE))
    return Incumbent(best, *best_of(bounds), tardiness_bound(ticks))


def best_of(bounds: Mapping[str, int]) -> tuple[int, str]:
    """The highest bound and its name; of equal ones, the first."""
    proof = max(bounds, key=bounds.__getitem__)
    return bounds[proof], proof
