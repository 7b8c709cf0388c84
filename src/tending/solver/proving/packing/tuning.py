"""The numbers that steer packing. None can make a result wrong, only slower to reach."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds."""

    busiest_percent: int = 85
    """The method does not start if the server's workload is above this percentage of the bound."""
    few_jobs: int = 5
    """With a server and more jobs per machine, no proof is tried: a division nearly always fits."""
    stall_limit: int = 120_000
    """With a server, a walk gives up after this much work without a better schedule."""
    proof_turns: int = 6
    """Without a server, the proof gets this many turns for each turn of a walk."""
    rematch_rounds: int = 300
    rematch_rounds_per_machine: int = 5
    rematched_share: float = 0.4
    rematched_jobs: int = 20_000
    rematched_per_machine: int = 6
    """The first division is rematched only with at most this many jobs, in all and per machine."""
    smoothing: float = 0.8
    """The weight of the best prices so far in the mean with which new patterns are sought."""
    dive_share: float = 0.45
    least_dive_share: float = 0.05
    """The share of the machines that a step of a dive fixes: at first, and at the least."""
    dived_machines: int = 12
    """With fewer machines, the exact cover is quicker than a dive."""


TUNING = Tuning()
