"""The numbers that steer fitting. None can make a result wrong, only slower to reach."""

from dataclasses import astuple, dataclass
from random import Random

from tending.model import Ticks


@dataclass(frozen=True)
class Tuning:
    """The cells that fitting suits, the sizes of a pass, and how later passes differ."""

    least_jobs: int = 150
    least_jobs_per_machine: int = 3
    """Fitting needs at least this many jobs, in all and per machine."""
    busy_server: float = 0.7
    """It also needs a server with this share of one machine's workload."""
    many_machines: int = 16
    """With this many machines or more, fitting is used however little work the server has."""
    least_candidates: int = 256
    candidates_per_machine: int = 4
    most_candidates: int = 1024
    exact_fits: int = 8
    """The most candidates that a step fits exactly."""
    first_loads_noise: float = 0.7
    """The noise, in mean loads, on the choice of the shortest loads to begin with."""
    least_rounds: float = 1.5
    """A later pass redoes at least this many jobs per machine. One in k redoes k times as many."""
    gap_share: float = 0.6
    """A later pass aims to close at most this share of the gap."""
    weight_step: float = 0.4
    """The share by which a weight may change from one pass to the next."""


TUNING = Tuning()


@dataclass(frozen=True)
class Weights:
    """The weights of a job's costs. Those that are not per tick are multiples of a mean service.

    Attributes:
        clash: The cost of a load or an unload that does not fit if the job starts now.
        delay: The cost per tick by which a clash delays the job.
        idle: The cost per tick that the server is idle after the load because no machine is free.
        waiting_machines: The cost per tick of the load, times the share of the machines that wait
            for it.
        adjacent_unload: The cost of an unload so close to another that no load fits between them.
        narrow_gap: The cost of a gap beside the unload that few loads fit. If all loads are equal,
            such a gap holds exactly one, so the cost is negative.
        long_operations: The reward per tick of load and unload. It saves the jobs that fit easily
            for the end.
        queue_position: The cost of being further back in the queue, by as many jobs as there are
            candidates.
        long_jobs_early: A job is queued for a time at least this share of its length before the
            target.
        closing: The reward for a job that ends at the target.
        last_unload: The cost per tick of the unload of a job that ends in the last window.
        window: The length of that window before the target, as a multiple of m mean unloads.
        early_finish: The cost of ending before the last window, but too late for another job.
        margin: The first pass aims this share above the lower bound.
    """

    clash: float = 1.8
    delay: float = 1.2
    idle: float = 3.5
    waiting_machines: float = 1.8
    adjacent_unload: float = 0.35
    narrow_gap: float = 0.36
    long_operations: float = 0.9
    queue_position: float = 0.4
    long_jobs_early: float = 0.75
    closing: float = 2.6
    last_unload: float = 0.55
    window: float = 0.35
    early_finish: float = 0.4
    margin: float = 0.035


_EQUAL_OPERATIONS = Weights(
    clash=2.5,
    delay=1.4,
    adjacent_unload=0.7,
    narrow_gap=-0.42,
    queue_position=0.6,
    long_jobs_early=0.45,
    closing=4.1,
    last_unload=0.7,
    window=1.4,
    early_finish=0.8,
)


def default_weights(ticks: Ticks) -> Weights:
    """One set of weights if all loads are equal and all unloads are equal, and one otherwise."""
    alike = ticks.load.min() == ticks.load.max() and ticks.unload.min() == ticks.unload.max()
    return _EQUAL_OPERATIONS if alike else Weights()


def vary(weights: Weights, rng: Random) -> Weights:
    """Weights near these."""
    step = TUNING.weight_step
    return Weights(
        *(x * (1 + step * rng.random()) / (1 + step * rng.random()) for x in astuple(weights))
    )
