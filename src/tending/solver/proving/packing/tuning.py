"""The numbers that steer packing. None can make a result wrong, only slower to reach."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds."""

    busiest_percent: int = 85
    """The method does not start if the server is busier than this."""
    few_jobs: int = 5
    """With a server and more jobs a machine, no proof is tried, as a division is sure to exist."""
    patience: int = 120_000
    """With a server, a walk gives up after this much work without a better schedule."""
    proof_turns: int = 6
    """With no server: the proof's turns, for one of each of the two walks."""
    rematch_rounds: int = 300
    rematch_rounds_per_machine: int = 5
    rematched_share: float = 0.4
    rematched_jobs: int = 20_000
    rematched_per_machine: int = 6
    """The first division is rematched only with up to so many jobs, in all and on a machine."""
    smoothing: float = 0.8
    """The weight of the best prices so far in those that the next pattern is sought with."""
    dive_share: float = 0.45
    least_dive_share: float = 0.05
    """The share of the machines that a step of a dive fixes."""
    dived_machines: int = 12
    """With fewer machines, the exact cover is quicker than a dive."""


TUNING = Tuning()
