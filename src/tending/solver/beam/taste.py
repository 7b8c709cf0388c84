"""The weights that steer a sweep: a default for each sort of cell, and random variations of it."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace

from tending.bounds import server_workload
from tending.model import Ticks


@dataclass(frozen=True)
class Taste:
    """What a sweep prefers. Rewards and noise are in mean operation times.

    Attributes:
        machines: The weight of the machines' projected finish; the server's has the rest.
        foresight: The weight of the waits that are forced on the next loads.
        long_jobs: The reward for a job, by its length squared.
        long_operations: The reward for a job, by its load and its unload squared.
        plenty: The reward for a job, by the share of its kind that is left.
        urgency: The cost of a job that is left, by its length over the time it can still wait.
        closing: The reward for giving a machine its last job.
        noise: The size of the random part of each score.
        pushing: Whether an earlier job may give way to the one that is placed.
        waiting: Whether a job may wait to leave room for a load before its unload.
        stake: Rewards shrink to this share of the gap, so that they never buy more waste than
            there is to save.
    """

    machines: float
    foresight: float
    long_jobs: float
    long_operations: float
    plenty: float
    urgency: float
    closing: float
    noise: float
    pushing: bool
    waiting: bool
    stake: float


def default_taste(ticks: Ticks, *, few_kinds: bool) -> Taste:
    """Weights that go by the bottleneck. With little choice of job, waiting has to stand in."""
    pressure = server_workload(ticks) * ticks.machines / int(ticks.length.sum())
    one_operation = not (ticks.load.any() and ticks.unload.any())
    many_machines = ticks.machines >= 8

    def by_bottleneck(machines: float, both: float, server: float) -> float:
        tilt = min(1, max(-1, (pressure - 1) / 0.3))
        return both + abs(tilt) * ((server if tilt > 0 else machines) - both)

    noise = by_bottleneck(0.3, 0.15 if ticks.is_unit else 0.05, 0.03)
    if many_machines:  # A choice shows its cost only m jobs later, so the beam must stay diverse.
        noise = max(noise, min(0.7, ticks.machines / 60))
    return Taste(
        machines=by_bottleneck(1, 0.5, 0.2),
        foresight=by_bottleneck(0.55, 0.5, 0.25),
        long_jobs=by_bottleneck(0.1, 0, 0.02),
        long_operations=0.01 if one_operation else by_bottleneck(0.08, 0.08, 0.1),
        plenty=min(4, 0.8 + ticks.jobs / 300),
        urgency=0.1 if one_operation else 0.06 if many_machines else 0,
        closing=by_bottleneck(1, 0, 0),
        noise=noise,
        pushing=not ticks.is_unit and (few_kinds or ticks.jobs <= 40 or bool(ticks.release.any())),
        waiting=few_kinds and not ticks.is_unit,
        stake=by_bottleneck(0.3, 1, 1),
    )


def vary(taste: Taste, rng: random.Random) -> Taste:
    """A taste near this one, so that a sweep does not repeat the last one's mistakes."""

    def jolt(size: float) -> float:
        return size * (rng.random() - rng.random())

    return replace(
        taste,
        machines=min(1, max(0.02, taste.machines + jolt(0.25))),
        long_jobs=taste.long_jobs + jolt(0.1),
        long_operations=taste.long_operations * (1 + jolt(1)),
        urgency=taste.urgency if rng.random() < 0.7 else rng.random() * rng.random() / 2,
        closing=taste.closing * (1 + jolt(2)),
        plenty=taste.plenty * (1 + jolt(1)),
        noise=taste.noise * (1 + jolt(1)),
        pushing=rng.random() < (0.85 if taste.pushing else 0.4),
        waiting=rng.random() < (0.85 if taste.waiting else 0.15),
        stake=taste.stake * (0.15 + 3 * rng.random() * rng.random()),
    )
