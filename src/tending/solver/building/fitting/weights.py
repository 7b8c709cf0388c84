"""What a fitting pass prefers."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from tending.model import Ticks
from tending.solver import tuning


class Weights(NamedTuple):
    """The weights of a job's costs. A cost that is not per tick is in the mean service of a job.

    Attributes:
        clash: For a load or an unload that does not fit at once.
        delay: For each tick by which that delays the job.
        idle: For each tick that the server stands idle after the load, with no machine free.
        holding: For each tick of the load, by the share of the machines that wait for it.
        touching: For an unload right beside another, which leaves no room for a load.
        sliver: For a gap beside the unload that few loads fit. Where loads are alike, such a gap
            holds just one, so this is a reward.
        bulk: The reward for each tick of service, which keeps the handy jobs for the end.
        age: For being a whole hand further back in the queue.
        skew: How far ahead of its last possible start a job is queued, by its length.
        closing: The reward for a job that ends at the aim.
        last_unload: For each tick of the unload of a job that ends in the last window.
        window: That window's length, in the mean unloads of all machines together.
        stranding: For ending too late for another job, yet before the last window.
        margin: How far above the bound the first pass aims, as a share of it.
    """

    clash: float
    delay: float
    idle: float
    holding: float
    touching: float
    sliver: float
    bulk: float
    age: float
    skew: float
    closing: float
    last_unload: float
    window: float
    stranding: float
    margin: float


def default_weights(ticks: Ticks) -> Weights:
    """One set for jobs that differ only in their processing, and one for the rest."""
    alike = ticks.load.min() == ticks.load.max() and ticks.unload.min() == ticks.unload.max()
    return Weights(**{name: pair[int(alike)] for name, pair in tuning.FITTING_WEIGHTS.items()})


def vary(weights: Weights, rng: Random) -> Weights:
    """Weights near these."""
    step = tuning.FITTING_STEP
    return Weights(*(x * (1 + step * rng.random()) / (1 + step * rng.random()) for x in weights))
