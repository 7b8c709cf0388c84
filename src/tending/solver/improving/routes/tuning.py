"""The numbers that steer the search in shops with routes. None can make a plan wrong."""

from dataclasses import dataclass
from typing import NamedTuple


class Rule(NamedTuple):
    """How to dispatch.

    Attributes:
        strictness: The weight of a run's priority beside its start. With 0, no machine waits.
        window: How many of the most urgent runs are looked at.
        thrift: The weight of a changeover, and of the extra time on a slow machine.
    """

    strictness: float
    window: int
    thrift: float


Shares = tuple[float, float, float, float]
"""The share of the work for flow shops' permutations, tabu search, priorities and shifts."""


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds. Temperatures are in the lengths of a run, or of a job."""

    # The rounds.
    shares_in_job_shop: Shares = (10, 0.3, 1, 0)
    shares_if_flexible: Shares = (10, 1, 0.25, 0)
    """With no servers, calendars, due dates or changeovers: one machine for each job, or more."""
    shares_if_exact: Shares = (0, 0.4, 1, 0.7)
    """With no servers and no calendars, but with due dates or changeovers."""
    shares_if_operated: Shares = (0.5, 0.3, 1, 0)
    """Where each job keeps a server throughout, and there are no calendars."""
    shares_if_rough: Shares = (0.5, 0.3, 0.3, 1)
    favour: float = 3
    """The factor on the share of a neighbourhood that gains in every round."""
    first_budget: int = 30_000
    budget_share: float = 0.1
    most_budget: int = 1_000_000
    """A round's work, times its share: the first budget and a share of all work so far, capped."""
    trial_share: float = 0.5
    trial_progress: float = 0.6
    """A new plan is refined for a share of its round at a time, while its lag shrinks so fast."""

    # The rough model.
    splits: tuple[float, ...] = (12, 3)
    """A part of a lot lasts at least so many changeovers."""
    delay: float = 0.7
    """The share of a plan's mean wait for servers that is expected of every job."""

    # Tabu search.
    tenure: int = 4
    tenure_spread: int = 8
    machine_tenure: int = 2
    """A move is kept for so many steps and a random few; on a new machine, so many times that."""
    extra_work: float = 0.5
    """The cost of each unit by which a run takes longer on its new machine."""
    noise: float = 0.02
    """The most that chance adds to the estimate for a new machine, as a share of the length."""
    kicks: int = 2
    """A walk begins with so many random moves."""
    patience: int = 200
    """It goes on for so many steps after its last gain, for up to twice its budget."""

    # Dispatching.
    opening_rules: tuple[Rule, ...] = (Rule(0.1, 64, 1), Rule(0.02, 200, 2))
    rules: tuple[Rule, ...] = (Rule(0.03, 20, 1), Rule(0.05, 16, 0.5), Rule(0.2, 12, 1))
    reaches: tuple[float, ...] = (2, 6, 20)
    """A priority shifts by up to one of these, in the lengths of a run."""
    late_chance: float = 0.3
    run_chance: float = 0.3
    exchange_chance: float = 0.35
    """That a late run is chosen; that it shifts without its order; that two orders trade places."""
    mean_end: float = 0.2
    """The weight of the machines' mean end beside the last one's."""
    attended_changeover: float = 0.3
    """The cost of each unit of changeover that needs the only server."""
    temperatures: tuple[float, ...] = (0.05, 0.12, 0.2)
    """A round begins at one of these, and cools to 0."""

    # Flow shops.
    permutations: int = 200
    flow_mean_end: float = 0.7
    flow_temperature: float = 0.15
    flow_steps_per_turn: int = 15
    """Time is reversed after so many steps."""

    # Moves on decoded plans.
    hurry_chance: float = 0.2
    """That a server's visit goes sooner, and no job moves."""
    critical_chance: float = 0.6
    part_chance: float = 0.3
    """That the job is a critical one; that the pieces before it in its run stay behind."""
    transfer_chance: float = 0.6
    join_chance: float = 0.3
    swap_chance: float = 0.3
    """That its machine is drawn afresh; that it joins its lot there; that it trades places."""
    passed_runs: tuple[int, ...] = (0, 0, 0, 0, 1, 1, 2, 3)
    """It passes so many runs, and on its own machine one more."""
    shift_temperatures: tuple[float, ...] = (0.03, 0.08, 0.2)


TUNING = Tuning()
