"""The numbers that steer the search in shops with routes. None can make a plan wrong."""

from dataclasses import dataclass
from typing import NamedTuple


class Rule(NamedTuple):
    """How to dispatch.

    Attributes:
        priority_weight: The weight of a run's priority beside its start. With 0, no machine waits.
        window: How many of the most urgent runs are looked at.
        waste_weight: The weight of a changeover, and of the extra time on a slow machine.
    """

    priority_weight: float
    window: int
    waste_weight: float


Shares = tuple[float, float, float, float]
"""The shares of the work for permutations (in a flow shop), tabu search, priorities and shifts."""


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds. Temperatures are in the lengths of a run, or of a job."""

    # The rounds.
    shares_in_job_shop: Shares = (10, 0.3, 1, 0)
    """With no servers, calendars, due dates or changeovers, and one machine for each job."""
    shares_if_flexible: Shares = (10, 1, 0.25, 0)
    """The same shop, but some job has a choice of machines."""
    shares_if_exact: Shares = (0, 0.4, 1, 0.7)
    """With no servers and no calendars, but with due dates or changeovers."""
    shares_if_operated: Shares = (0.5, 0.3, 1, 0)
    """Where each job keeps a server throughout, and there are no calendars."""
    shares_if_rough: Shares = (0.5, 0.3, 0.3, 1)
    """In all other shops."""
    favour: float = 3
    """The factor on the share of a neighbourhood that gains in every round."""
    first_budget: int = 30_000
    budget_share: float = 0.1
    most_budget: int = 1_000_000
    """A round's work for a share of 1: the first budget plus a share of all work so far, capped."""
    trial_share: float = 0.5
    """A new plan is refined in stages, each with this share of the work that found the plan."""
    trial_progress: float = 0.6
    """Another stage follows if the gap to the present plan has shrunk below this share."""

    # The rough model.
    splits: tuple[float, ...] = (12, 3)
    """The choices for how many changeovers a part of a lot must last at least."""

    # Tabu search.
    tenure: int = 4
    tenure_spread: int = 8
    """Undoing a move is tabu for `tenure` steps, plus a random number below `tenure_spread`."""
    machine_tenure: int = 2
    """The factor on that tenure for a move to another machine."""
    extra_work: float = 0.5
    """The cost of each unit by which a run takes longer on its new machine."""
    noise: float = 0.02
    """The most that chance adds to the estimate for a new machine, as a share of the length."""
    first_random_moves: int = 2
    patience: int = 200
    """A search may use twice its budget while its last gain is fewer than this many steps ago."""

    # Dispatching.
    opening_rules: tuple[Rule, ...] = (Rule(0.1, 64, 1), Rule(0.02, 200, 2))
    rules: tuple[Rule, ...] = (Rule(0.03, 20, 1), Rule(0.05, 16, 0.5), Rule(0.2, 12, 1))
    reaches: tuple[float, ...] = (2, 6, 20)
    """A priority shifts by up to one of these, in the lengths of a run."""
    late_chance: float = 0.3
    """The chance that a move brings a late run forward."""
    run_chance: float = 0.3
    exchange_chance: float = 0.35
    """The chances that a run shifts alone, and that two orders swap. Else a whole order shifts."""
    mean_end: float = 0.2
    """The weight of the machines' mean end in the cost. The last end has the rest of the weight."""
    attended_changeover: float = 0.3
    """The cost of each unit of changeover that needs a server, divided by the number of servers."""
    temperatures: tuple[float, ...] = (0.05, 0.12, 0.2)
    """A round begins at one of these, and cools to 0."""

    # Flow shops.
    permutations: int = 200
    flow_mean_end: float = 0.7
    flow_temperature: float = 0.15
    flow_steps_per_turn: int = 15
    """Time is reversed after this many steps."""

    # Moves on decoded plans.
    reorder_chance: float = 0.2
    """The chance that a step changes the order of the servers' visits, and moves no job."""
    critical_chance: float = 0.6
    """The chance that the job to move is drawn from the critical paths."""
    part_chance: float = 0.3
    """The chance that the pieces before it in its run stay behind."""
    transfer_chance: float = 0.6
    """The chance that its machine is drawn afresh."""
    join_chance: float = 0.3
    """The chance that it goes beside other pieces of its lot."""
    swap_chance: float = 0.3
    """The chance that the run beside its new place moves to its old place."""
    passed_runs: tuple[int, ...] = (0, 0, 0, 0, 1, 1, 2, 3)
    """It passes one of these numbers of runs, and on its own machine one more."""
    shift_temperatures: tuple[float, ...] = (0.03, 0.08, 0.2)


TUNING = Tuning()
