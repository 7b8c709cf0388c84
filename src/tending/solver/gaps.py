"""The gap between a makespan and its bound, on the clock and in working time."""

from fractions import Fraction
from typing import NamedTuple

from tending.model import Solution, Time

_LONG_BREAKS = 0.05
"""Without shifts, breaks are long if they take more than this share of a plan's time."""


class Saving(NamedTuple):
    """The working time between a bound and a makespan.

    `share` is that time divided by the working time before the bound.
    """

    time: Time
    share: float


def relative_gap(makespan: Time, lower_bound: Time) -> float:
    """The makespan's excess as a share of the bound; 0 if there are no jobs."""
    return (makespan - lower_bound) / lower_bound if lower_bound else 0.0


def working_saving(solution: Solution, makespan: Time, lower_bound: Time) -> Saving | None:
    """The most working time that could be saved, if the cell has shifts or long breaks.

    It is also None if no working time lies before the bound or after it, as when the last job needs
    no unload and ends at night. The gap on the clock then says more.
    """
    ticks = solution.ticks
    if not ticks.breaks or makespan <= lower_bound:
        return None
    times = (Fraction(time) / ticks.tick for time in (makespan, lower_bound))
    end, bound = (round(time * solution.division) for time in times)
    worked, needed = (time - _time_in_breaks(solution, time) for time in (end, bound))
    has_long_breaks = end - worked > _LONG_BREAKS * end
    if not (0 < needed < worked and (ticks.weekly or has_long_breaks)):
        return None
    return Saving(solution.time(worked - needed), (worked - needed) / needed)


def format_gap(gap: float) -> str:
    """A gap in per cent, never rounded down to nothing."""
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"


def gap_text(gap: float, saving: Saving | None) -> str:
    """The gap in working time if there is one, and otherwise the gap on the clock."""
    return f"{format_gap(saving.share)} in working time" if saving else format_gap(gap)


def _time_in_breaks(solution: Solution, until: int) -> int:
    """The time in breaks before a time, both in the solution's steps."""
    spans = ((a * solution.division, b * solution.division) for a, b in solution.breaks)
    return sum(min(end, until) - begin for begin, end in spans if begin < until)
