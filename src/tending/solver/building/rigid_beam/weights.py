"""The weights that steer a sweep: a default for each sort of cell, and random variations of it."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace

from tending.bounds import server_workload
from tending.model import Ticks
from tending.solver import tuning
from tending.solver.kinds import has_few_kinds


@dataclass(frozen=True)
class Weights:
    """What a sweep prefers. Rewards and noise are in mean operation times.

    Attributes:
        machines: The weight of the machines' projected finish; the server's has the rest.
        foresight: The weight of the waits that are forced on the next loads.
        long_jobs: The reward for a job, by its length squared.
        long_operations: The reward for a job, by its load and its unload squared.
        plenty: The reward for a job, by the share of its kind that is left.
        urgency: The cost of a job that is left, by its length over the time it can still wait.
        hoarding: The reward for keeping a job that outlasts a break ahead, by the break's length.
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
    hoarding: float
    closing: float
    noise: float
    pushing: bool
    waiting: bool
    stake: float


def has_long_breaks(ticks: Ticks) -> bool:
    """Whether some break is so long that few jobs outlast it."""
    longest = max((end - start for start, end in ticks.breaks), default=0)
    return longest * ticks.jobs > tuning.LONG_BREAK * int(ticks.length.sum())


def default_weights(ticks: Ticks) -> Weights:
    """Weights that go by the bottleneck.

    With few kinds of job, none may fit the server's next gap, so the sweep may delay one instead.
    """
    pressure = server_workload(ticks) * ticks.machines / int(ticks.length.sum())
    tilt = min(1, max(-1, (pressure - 1) / tuning.BOTTLENECK_MARGIN))

    def blend(weight: tuning.ByBottleneck) -> float:
        extreme = weight.server if tilt > 0 else weight.machines
        return weight.both + abs(tilt) * (extreme - weight.both)

    noise, urgency = blend(tuning.UNIT_NOISE if ticks.is_unit else tuning.NOISE), 0.0
    long_operations = blend(tuning.LONG_OPERATIONS)
    if ticks.machines >= tuning.MANY_MACHINES:
        noise = max(noise, min(tuning.MOST_NOISE, ticks.machines * tuning.NOISE_PER_MACHINE))
        urgency = tuning.URGENCY_OF_MANY_MACHINES
    if not (ticks.load.any() and ticks.unload.any()):
        long_operations, urgency = tuning.LONG_OPERATIONS_OF_ONE_SORT, tuning.URGENCY_OF_ONE_SORT
    few_kinds = has_few_kinds(ticks)
    little_choice = few_kinds or ticks.jobs <= tuning.PUSHING_JOBS or bool(ticks.release.any())
    return Weights(
        machines=blend(tuning.MACHINE_WEIGHT),
        foresight=blend(tuning.FORESIGHT),
        long_jobs=blend(tuning.LONG_JOBS),
        long_operations=long_operations,
        plenty=min(tuning.MOST_PLENTY, tuning.PLENTY + ticks.jobs * tuning.PLENTY_PER_JOB),
        urgency=urgency,
        hoarding=tuning.HOARDING * has_long_breaks(ticks),
        closing=blend(tuning.CLOSING),
        noise=noise,
        pushing=little_choice and not ticks.is_unit,
        waiting=few_kinds and not ticks.is_unit,
        stake=blend(tuning.STAKE),
    )


def vary(weights: Weights, rng: random.Random) -> Weights:
    """Weights near these, so that a sweep does not repeat the last one's mistakes."""
    draw = rng.random

    def jolt(size: float = 1) -> float:
        return size * (draw() - draw())

    machines = weights.machines + jolt(tuning.MACHINE_WEIGHT_STEP)
    return replace(
        weights,
        machines=min(1, max(tuning.LEAST_MACHINE_WEIGHT, machines)),
        long_jobs=weights.long_jobs + jolt(tuning.LONG_JOBS_STEP),
        long_operations=weights.long_operations * (1 + jolt()),
        urgency=weights.urgency
        if draw() < tuning.KEEP_URGENCY
        else tuning.MOST_URGENCY * draw() * draw(),
        hoarding=weights.hoarding and weights.hoarding * (1 + jolt()),
        closing=weights.closing * (1 + jolt(tuning.CLOSING_SPREAD)),
        plenty=weights.plenty * (1 + jolt()),
        noise=weights.noise * (1 + jolt()),
        pushing=draw() < (tuning.KEEP_SWITCH if weights.pushing else tuning.START_PUSHING),
        waiting=draw() < (tuning.KEEP_SWITCH if weights.waiting else tuning.START_WAITING),
        stake=weights.stake * (tuning.LEAST_STAKE + tuning.STAKE_SPREAD * draw() * draw()),
    )
