"""The numbers that steer fitting. None can make a result wrong, only slower to reach."""

from dataclasses import astuple, dataclass
from random import Random

from tending.model import Ticks


@dataclass(frozen=True)
class Tuning:
    """The cells that fitting suits, the sizes of a pass, and how later passes differ."""

    least_jobs: int = 150
    least_jobs_per_machine: int = 3
    busy_server: float = 0.7
    """Fitting needs so many jobs, and pays if the server has this much of a machine's work."""
    many_machines: int = 16
    """From so many machines on, fitting beats the rigid beam, however busy the server is."""
    least_candidates: int = 256
    candidates_per_machine: int = 4
    most_candidates: int = 1024
    exact_fits: int = 8
    """The most candidates that a step fits exactly."""
    first_loads_noise: float = 0.7
    """The noise, in mean loads, on the choice of the shortest loads to begin with."""
    least_rounds: float = 1.5
    """A later pass redoes at least so many jobs a machine; k times as many, once in k passes."""
    gap_share: float = 0.6
    """The most of the gap that a later pass aims to close."""
    weight_step: float = 0.4
    """The share by which a weight may change from one pass to the next."""


TUNING = Tuning()


@dataclass(frozen=True)
class Weights:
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
        age: For being all the candidates further back in the queue.
        skew: How far ahead of its last possible start a job is queued, by its length.
        closing: The reward for a job that ends at the aim.
        last_unload: For each tick of the unload of a job that ends in the last window.
        window: That window's length, in the mean unloads of all machines together.
        stranding: For ending too late for another job, yet before the last window.
        margin: How far above the bound the first pass aims, as a share of it.
    """

    clash: float = 1.8
    delay: float = 1.2
    idle: float = 3.5
    holding: float = 1.8
    touching: float = 0.35
    sliver: float = 0.36
    bulk: float = 0.9
    age: float = 0.4
    skew: float = 0.75
    closing: float = 2.6
    last_unload: float = 0.55
    window: float = 0.35
    stranding: float = 0.4
    margin: float = 0.035


_ALIKE = Weights(
    clash=2.5,
    delay=1.4,
    touching=0.7,
    sliver=-0.42,
    age=0.6,
    skew=0.45,
    closing=4.1,
    last_unload=0.7,
    window=1.4,
    stranding=0.8,
)


def default_weights(ticks: Ticks) -> Weights:
    """One set for jobs that differ only in their processing, and one for the rest."""
    alike = ticks.load.min() == ticks.load.max() and ticks.unload.min() == ticks.unload.max()
    return _ALIKE if alike else Weights()


def vary(weights: Weights, rng: Random) -> Weights:
    """Weights near these."""
    step = TUNING.weight_step
    return Weights(
        *(x * (1 + step * rng.random()) / (1 + step * rng.random()) for x in astuple(weights))
    )
