"""Instances derived from another: some of its jobs, or all of them with time running backward."""

from __future__ import annotations

from dataclasses import replace

from tending.model import IntArray, Solution, Ticks


def only(ticks: Ticks, jobs: IntArray) -> Ticks:
    """The same cell with these jobs alone. Its optimum is a lower bound for the whole."""
    return replace(
        ticks,
        processing=ticks.processing[jobs],
        load=ticks.load[jobs],
        unload=ticks.unload[jobs],
        release=ticks.release[jobs],
        machines=min(ticks.machines, len(jobs)),
    )


def mirrored(ticks: Ticks) -> Ticks | None:
    """The instance whose schedules are this one's played backward; None with releases or breaks."""
    if ticks.breaks or ticks.release.any():
        return None
    return replace(ticks, load=ticks.unload, unload=ticks.load)


def played_backward(solution: Solution, mirror: Ticks) -> Solution:
    """The solution of the mirrored instance that this one is, read from its end."""
    return Solution(mirror, solution.makespan - solution.completion)
