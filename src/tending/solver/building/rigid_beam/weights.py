"""The weights that steer a sweep: a default for each sort of cell, and random variations of it."""

import random
from dataclasses import dataclass, replace

from tending.bounds import server_workload
from tending.model import Ticks
from tending.solver.building.rigid_beam.tuning import TUNING, ByBottleneck
from tending.solver.kinds import has_few_kinds


@dataclass(frozen=True)
class Weights:
    """What a sweep prefers. Rewards and noise are multiples of the mean time of an operation.

    Attributes:
        machines: The weight of the machines' wasted time. The server's wasted time has 1 minus
            this.
        forced_waits: The weight of the time that the next loads will have to wait.
        narrow_gaps: The weight of gaps between unloads that are too short for most loads.
        long_jobs: The reward for placing a job, in proportion to its length squared.
        long_operations: The reward for placing a job, in proportion to its load squared plus its
            unload squared.
        kind_balance: The reward for placing a job, in proportion to the share of its kind that is
            left.
        urgency: The cost of an unplaced job, in proportion to its length divided by the time that
            it can still wait.
        break_cover: The reward for saving a job that can span a later break, per tick of the break.
        closing: The reward for giving a machine its last job.
        noise: The size of the random part of each score.
        pushing: Whether an earlier job may be delayed to make room for the new job.
        waiting: Whether a job may wait, to leave room for a load before its unload.
        gap_share: The unit of rewards is at most this share of the gap between the best makespan
            and the bound. Otherwise a reward could justify more waste than there is to save.
    """

    machines: float
    forced_waits: float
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
    gap_share: float


def has_long_breaks(ticks: Ticks) -> bool:
    """Whether some break is so long that few jobs outlast it."""
    longest = max((end - start for start, end in ticks.breaks), default=0)
    return longest * ticks.jobs > TUNING.long_break * int(ticks.length.sum())


def default_weights(ticks: Ticks) -> Weights:
    """Weights that depend on whether the machines or the server are the bottleneck.

    With few kinds of job, it often happens that none fits the server's next gap. So pushing and
    waiting are switched on there.
    """
    server_ratio = server_workload(ticks) * ticks.machines / int(ticks.length.sum())
    imbalance = min(1, max(-1, (server_ratio - 1) / TUNING.bottleneck_margin))

    def blend(weight: ByBottleneck) -> float:
        machines, both, server = weight
        return both + abs(imbalance) * ((server if imbalance > 0 else machines) - both)

    noise = blend(TUNING.unit_noise if ticks.is_unit else TUNING.noise)
    urgency = 0.0
    long_operations = blend(TUNING.long_operations)
    if ticks.machines >= TUNING.many_machines:
        noise = max(noise, min(TUNING.most_noise, ticks.machines * TUNING.noise_per_machine))
        urgency = TUNING.urgency_of_many_machines
    if not (ticks.load.any() and ticks.unload.any()):
        long_operations = TUNING.long_operations_if_one_operation
        urgency = TUNING.urgency_if_one_operation
    few_kinds = has_few_kinds(ticks)
    little_choice = few_kinds or ticks.jobs <= TUNING.pushing_jobs or bool(ticks.release.any())
    return Weights(
        machines=blend(TUNING.machine_weight),
        forced_waits=blend(TUNING.forced_waits),
        narrow_gaps=TUNING.narrow_gaps if ticks.machines >= TUNING.narrow_gaps_from else 0.0,
        long_jobs=blend(TUNING.long_jobs),
        long_operations=long_operations,
        kind_balance=min(
            TUNING.most_kind_balance, TUNING.kind_balance + ticks.jobs * TUNING.kind_balance_per_job
        ),
        urgency=urgency,
        break_cover=TUNING.break_cover if has_long_breaks(ticks) else 0.0,
        closing=blend(TUNING.closing),
        noise=noise,
        pushing=little_choice and not ticks.is_unit,
        waiting=few_kinds and not ticks.is_unit,
        gap_share=blend(TUNING.gap_share),
    )


def vary(weights: Weights, rng: random.Random) -> Weights:
    """Random weights near these, so that a sweep does not repeat the last one's choices."""
    draw = rng.random

    def perturbation(size: float = 1) -> float:
        return size * (draw() - draw())

    machines = weights.machines + perturbation(TUNING.machine_weight_step)
    return replace(
        weights,
        machines=min(1, max(TUNING.least_machine_weight, machines)),
        long_jobs=weights.long_jobs + perturbation(TUNING.long_jobs_step),
        long_operations=weights.long_operations * (1 + perturbation()),
        urgency=weights.urgency
        if draw() < TUNING.keep_urgency
        else TUNING.most_urgency * draw() * draw(),
        break_cover=weights.break_cover and weights.break_cover * (1 + perturbation()),
        closing=weights.closing * (1 + perturbation(TUNING.closing_spread)),
        kind_balance=weights.kind_balance * (1 + perturbation()),
        noise=weights.noise * (1 + perturbation()),
        pushing=draw() < (TUNING.keep_switch if weights.pushing else TUNING.start_pushing),
        waiting=draw() < (TUNING.keep_switch if weights.waiting else TUNING.start_waiting),
        gap_share=weights.gap_share
        * (TUNING.least_gap_share + TUNING.gap_share_spread * draw() * draw()),
    )
