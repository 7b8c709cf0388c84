"""Bounds on the total weighted tardiness, in ticks times the step of the weights."""

from tending.model import Feature, Solution, Ticks


def late_alone(ticks: Ticks) -> int:
    """Each job is at least as late as if it started on release, ran fastest and never waited."""
    plain = ticks.keeping(Feature.DUE_DATES)
    return Solution(plain, ticks.release).objective.tardiness
