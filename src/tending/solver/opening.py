"""What every search starts from: the best of the rules and the user's schedule, and the bounds."""

from collections.abc import Callable, Mapping

from tending.bounds import tardiness_bound, tick_bounds
from tending.engine import edd_order, insert, lpt_order
from tending.model import Solution, Ticks
from tending.solver.incumbent import Incumbent

_MANY_JOBS = 50_000
"""With fewer, all the bounds together take too little time to matter."""

_BOUNDS_PER_RULES = 0.4
"""About the time that the stronger bounds take, as a share of that of LS and LPT together."""

_GRACE_SECONDS = 0.15


def open_incumbent(
    ticks: Ticks,
    initial: Solution | None = None,
    time_limit: float = 0,
    seconds: Callable[[], float] = lambda: 0,
) -> Incumbent:
    """The first incumbent. `seconds` tells the time used so far.

    If the stronger bounds would break the time limit, only the paper's are computed. A limit of 0
    cannot be kept anyway, and asks for the whole opening.
    """
    # Listed first, the user's wins a tie.
    openings = [] if initial is None else [initial.on(ticks)]
    openings += [insert(ticks, lpt_order(ticks)), insert(ticks, None)]
    if ticks.due is not None:
        openings.append(insert(ticks, edd_order(ticks)))
    best = min(openings, key=lambda solution: solution.objective)
    hurried = 0 < time_limit < seconds() * (1 + _BOUNDS_PER_RULES) - _GRACE_SECONDS
    bounds = tick_bounds(ticks, not hurried or ticks.jobs < _MANY_JOBS)
    return Incumbent(best, *best_of(bounds), tardiness_bound(ticks))


def best_of(bounds: Mapping[str, int]) -> tuple[int, str]:
    """The highest bound and its name; of equal ones, the first."""
    proof = max(bounds, key=bounds.__getitem__)
    return bounds[proof], proof
