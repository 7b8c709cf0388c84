"""The weights that steer a sweep: a default for each sort of cell, and random variations of it."""

import random
from dataclasses import dataclass, replace

from tending.bounds import server_workload
from tending.model import Ticks
from tending.solver.building.rigid_beam.tuning import TUNING, ByBottleneck
from tending.solver.kinds import has_few_kinds


@dataclass(frozen=True)
class Weights:
    """What a sweep prefers. Rewards and noise are in mean operation times.

    Attributes:
        machines: The weight of the machines' projected finish; the server's has the rest.
        foresight: The weight of the waits that are forced on the next loads.
        narrow_gaps: The weight of the server's time between unloads that few loads fit.
        long_jobs: The reward for a job, by its length squared.
        long_operations: The reward for a job, by its load and its unload squared.
        kind_balance: The reward for a job, by the share of its kind that is left.
        urgency: The cost of a job that is left, by its length over the time it can still wait.
        break_cover: The reward for keeping a job that outlasts a later break (per tick of it).
        closing: The reward for giving a machine its last job.
        noise: The size of the random part of each score.
        pushing: Whether an earlier job may give way to the one that is placed.
        waiting: Whether a job may wait to leave room for a load before its unload.
        stake: Rewards shrink to this share of the gap, so that they never buy more waste than
            there is to save.
    """

    machines: float
    foresight: float
    narrow_gaps: float
    long_jobs: float
    long_operations: float
    kind_balance: float
    urgency: float
    break_cover: float
    closing: float
    noise: float
    pushing: bool
    waiting: bool
    stake: float


def has_long_breaks(ticks: Ticks) -> bool:
    """Whether some break is so long that few jobs outlast it."""
    longest = max((end - start for start, end in ticks.breaks), default=0)
    return longest * ticks.jobs > TUNING.long_break * int(ticks.length.sum())


def default_weights(ticks: Ticks) -> Weights:
    """Weights that go by the bottleneck.

    With few kinds of job, none may fit the server's next gap, so the sweep may delay one instead.
    """
    pressure = server_workload(ticks) * ticks.machines / int(ticks.length.sum())
    tilt = min(1, max(-1, (pressure - 1) / TUNING.bottleneck_margin))

    def blend(weight: ByBottleneck) -> float:
        machines, both, server = weight
        return both + abs(tilt) * ((server if tilt > 0 else machines) - both)

    noise, urgency = blend(TUNING.unit_noise if ticks.is_unit else TUNING.noise), 0.0
    long_operations = blend(TUNING.long_operations)
    if ticks.machines >= TUNING.many_machines:
        noise = max(noise, min(TUNING.most_noise, ticks.machines * TUNING.noise_per_machine))
        urgency = TUNING.urgency_of_many_machines
    if not (ticks.load.any() and ticks.unload.any()):
        long_operations, urgency = TUNING.long_operations_of_one_sort, TUNING.urgency_of_one_sort
    few_kinds = has_few_kinds(ticks)
    little_choice = few_kinds or ticks.jobs <= TUNING.pushing_jobs or bool(ticks.release.any())
    return Weights(
        machines=blend(TUNING.machine_weight),
        foresight=blend(TUNING.foresight),
        narrow_gaps=TUNING.narrow_gaps * (ticks.machines >= TUNING.narrow_gaps_from),
        long_jobs=blend(TUNING.long_jobs),
        long_operations=long_operations,
        kind_balance=min(
            TUNING.most_kind_balance, TUNING.kind_balance + ticks.jobs * TUNING.kind_balance_per_job
        ),
        urgency=urgency,
        break_cover=TUNING.break_cover * has_long_breaks(ticks),
        closing=blend(TUNING.closing),
        noise=noise,
        pushing=little_choice and not ticks.is_unit,
        waiting=few_kinds and not ticks.is_unit,
        stake=blend(TUNING.stake),
    )


def vary(weights: Weights, rng: random.Random) -> Weights:
    """Weights near these, so that a sweep does not repeat the last one's mistakes."""
    draw = rng.random

    def jolt(size: float = 1) -> float:
        return size * (draw() - draw())

    machines = weights.machines + jolt(TUNING.machine_weight_step)
    return replace(
        weights,
        machines=min(1, max(TUNING.least_machine_weight, machines)),
        long_jobs=weights.long_jobs + jolt(TUNING.long_jobs_step),
        long_operations=weights.long_operations * (1 + jolt()),
        urgency=weights.urgency
        if draw() < TUNING.keep_urgency
        else TUNING.most_urgency * draw() * draw(),
        break_cover=weights.break_cover and weights.break_cover * (1 + jolt()),
        closing=weights.closing * (1 + jolt(TUNING.closing_spread)),
        kind_balance=weights.kind_balance * (1 + jolt()),
        noise=weights.noise * (1 + jolt()),
        pushing=draw() < (TUNING.keep_switch if weights.pushing else TUNING.start_pushing),
        waiting=draw() < (TUNING.keep_switch if weights.waiting else TUNING.start_waiting),
        stake=weights.stake * (TUNING.least_stake + TUNING.stake_spread * draw() * draw()),
    )
