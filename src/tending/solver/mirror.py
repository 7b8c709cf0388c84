"""Time running backward: without releases and breaks, loads and unloads just trade places."""

from dataclasses import replace

from tending.model import Solution, Ticks


def mirrored(ticks: Ticks) -> Ticks | None:
    """The instance whose schedules are this one's played backward; None with releases or breaks."""
    if ticks.breaks or ticks.release.any() or ticks.routes:
        return None
    return replace(ticks, load=ticks.unload, unload=ticks.load)


def played_backward(solution: Solution, mirror: Ticks) -> Solution:
    """The solution of the mirrored instance that this one is, read from its end."""
    return Solution(mirror, solution.makespan - solution.completion)
