"""Time running backward: without releases and breaks, loads and unloads just trade places."""

from dataclasses import replace

from tending.model import Solution, Ticks


def mirrored(ticks: Ticks) -> Ticks | None:
    """The instance with time reversed, or None if it has releases, breaks or routes."""
    if ticks.breaks or ticks.release.any() or ticks.routes:
        return None
    return replace(ticks, load=ticks.unload, unload=ticks.load)


def played_backward(solution: Solution, mirror: Ticks) -> Solution:
    """This solution with time reversed, which is a solution of the mirrored instance."""
    return Solution(mirror, solution.makespan - solution.completion)
