"""The local search with a penalty for each job that moves, to stay close to the old plan.

An attempt begins with the old sequences, and puts the new jobs where they cost the least. The
penalty starts high, and falls whenever no move gains enough to pay it. So the moves that gain the
most for each moved job come first. The attempt ends once the plan is within the tolerance, or has
moved as many jobs as the best earlier attempt.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import floor
from random import Random
from typing import Self

import numpy as np

from tending.engine import Sequences, Turns, sequences_of
from tending.model import Objective, Outlook, Solution
from tending.runtime.randomness import below
from tending.solver.improving import LocalSearch
from tending.solver.improving.costs import Costs
from tending.solver.improving.timing import Timed
from tending.solver.incumbent import Incumbent
from tending.solver.replanning.moves import unmoved_jobs
from tending.solver.replanning.stability.old_plan import OldPlan


@dataclass(frozen=True)
class Tuning:
    """Penalties and softness are in job lengths."""

    first_penalties: tuple[float, ...] = (0.5, 10, 2, 40)
    """The attempts start with each of these in turn."""
    least_penalty: float = 0.01
    penalty_decay: float = 0.6
    """The factor on the penalty after a step that gains too little."""
    softness: tuple[float, ...] = (0.3, 0.05, 0.7)
    """The attempts use each of these in turn. `Costs` says what it means."""
    decoded_moves: int = 5
    """How many of a step's most promising moves are timed exactly."""
    attempts: int = 16
    """The search ends after so many attempts in a row that give no more stable plan."""


TUNING = Tuning()


def limit_of(best: Objective, tolerance: Fraction) -> Objective:
    """The most tardiness and the longest makespan that are within the tolerance."""
    return Objective(*(floor(value * (1 + tolerance)) for value in best))


def is_within(objective: Objective, limit: Objective) -> bool:
    """Whether a plan keeps both parts of a limit."""
    return objective.tardiness <= limit.tardiness and objective.makespan <= limit.makespan


class StableSearch:
    """Searches the finite cell of an `Outlook`, and never moves a frozen job."""

    def __init__(
        self,
        old: OldPlan,
        outlook: Outlook,
        local: LocalSearch,
        plans: Sequence[Solution],
        rng: Random,
    ) -> None:
        self._old, self._outlook, self._local, self._rng = old, outlook, local, rng
        self._movable = sum(map(len, old.queues.values()))
        # Each plan that was found, after its number of moves.
        self._found = [(old.moves(plan), outlook.to_cell(plan)) for plan in plans]
        for machine, jobs in old.frozen.items():
            local.descent.fixed[machine] = len(jobs)

    @classmethod
    def of(cls, old: OldPlan, plans: Sequence[Solution], rng: Random) -> Self | None:
        """The search from some plans that keep the frozen jobs; None if it cannot take the cell."""
        ticks = plans[0].ticks
        longest = max(plan.makespan for plan in plans)
        outlook = Outlook(ticks, 2 * longest - ticks.now)
        if not ticks.jobs or outlook.cell.machines < ticks.machines:
            return None
        best = outlook.to_cell(min(plans, key=lambda plan: plan.objective))
        local = LocalSearch.of(outlook.cell, Incumbent(best), rng)
        return cls(old, outlook, local, plans, rng) if local else None

    def plans(self) -> list[Solution]:
        """The best plan so far and the stable ones, in the real cell."""
        found = [self._local.incumbent.solution, *(plan for _, plan in self._found)]
        return [self._outlook.to_real(plan) for plan in found if self._outlook.covers(plan)]

    def best_plan(self) -> Iterator[int]:
        """Search for the best plan, whatever it moves beyond the frozen jobs."""
        return self._local.rounds()

    def fewest_moves(self, tolerance: Fraction) -> Iterator[int]:
        """Search for the plan within the tolerance of the best that moves the fewest jobs."""
        failures, number = 0, 0
        while failures < TUNING.attempts and (fewest := self._fewest(tolerance)):
            yield from self._attempt(tolerance, number)
            failures = 0 if self._fewest(tolerance) < fewest else failures + 1
            number += 1

    def _limit(self, tolerance: Fraction) -> Objective:
        """The tolerance is on the real makespan, which counts from time 0 and not from `now`."""
        tardiness, makespan = self._local.incumbent.solution.objective
        now = self._outlook.ticks.now
        tardiness, makespan = limit_of(Objective(tardiness, now + makespan), tolerance)
        return Objective(tardiness, makespan - now)

    def _fewest(self, tolerance: Fraction) -> int:
        """The fewest moves of any plan found that is within the tolerance."""
        limit = self._limit(tolerance)
        counts = (moves for moves, plan in self._found if is_within(plan.objective, limit))
        return min(counts, default=self._movable + 1)

    def _attempt(self, tolerance: Fraction, number: int) -> Iterator[int]:
        local = self._local
        limit = self._limit(tolerance)
        softness = TUNING.softness[number % len(TUNING.softness)]
        relative_penalty = TUNING.first_penalties[number % len(TUNING.first_penalties)]
        costs = Costs.aiming(local.estimator, limit.makespan, softness, is_tardy=False)
        plan = yield from self._initial_plan(costs)
        unmoved = self._unmoved(plan.sequences)
        while relative_penalty >= TUNING.least_penalty:
            moves = self._movable - len(unmoved)
            if is_within(plan.objective, self._limit(tolerance)):
                self._found.append((moves, plan.solution))
            if moves >= self._fewest(tolerance):
                return
            before = plan.cost(costs)
            penalty = relative_penalty * local.estimator.usual_length
            plan, unmoved = yield from self._step(plan, unmoved, costs, penalty, limit, number > 1)
            if plan.cost(costs) >= before - penalty / 2:
                relative_penalty *= TUNING.penalty_decay

    def _initial_plan(self, costs: Costs) -> Generator[int, None, Timed]:
        """The old sequences with the other jobs inserted, at the old times or timed afresh."""
        old, local, cell = self._old, self._local, self._outlook.cell
        queues = [list(old.queues.get(machine, ())) for machine in range(cell.machines)]
        placed = set(chain.from_iterable(queues))
        lots: dict[int, list[int]] = {}
        for job in chain.from_iterable(sequences_of(local.incumbent.solution)):
            if job not in placed:
                lots.setdefault(old.kind[job], []).append(job)
        sequences = (yield from local.descent.reinsert(queues, [*lots.values()], costs)).sequences
        planned = np.where(
            old.times < 0, old.times, np.maximum(old.times - self._outlook.ticks.now, 0)
        )
        kept = yield from local.time(sequences, Turns.of(cell.jobs, planned))
        return min(kept, (yield from local.time(sequences)), key=lambda plan: plan.cost(costs))

    def _step(
        self,
        plan: Timed,
        unmoved: list[int],
        costs: Costs,
        penalty: float,
        limit: Objective,
        is_random: bool,
    ) -> Generator[int, None, tuple[Timed, list[int]]]:
        """Make one move, if any gains more than its penalties. Returns the plan and unmoved jobs.

        If some moves reach the limit, it takes the one that leaves the most jobs unmoved. Otherwise
        it takes the best move, or any gainful one if `is_random`, and then tries other orders of
        the servers' visits.
        """
        local = self._local
        layout, calibrated = yield from local.calibrated(plan, costs)
        penalties = np.where(np.isin(layout.job, unmoved), penalty, 0.0)
        moves, _ = yield from local.descent.best_moves(layout, calibrated, penalties)
        options = [(plan, unmoved)]
        for move in moves[:, : TUNING.decoded_moves].T.tolist():
            layout.apply(move, sequences := plan.sequences[:])
            timed = yield from local.time_like(plan, sequences)
            options.append((timed, self._unmoved(timed.sequences)))
            yield layout.size // 2
        net = [each.cost(costs) - penalty * len(jobs) for each, jobs in options]
        gaining = [option for option, cost in zip(options, net, strict=True) if cost < net[0]]
        if within := [option for option in options if is_within(option[0].objective, limit)]:
            return max(within, key=lambda option: len(option[1]))
        plan, unmoved = options[net.index(min(net))]
        if is_random and gaining:
            plan, unmoved = gaining[below(self._rng, len(gaining))]
        return (yield from local.reorder_visits(plan, costs)), unmoved

    def _unmoved(self, sequences: Sequences) -> list[int]:
        return unmoved_jobs(self._old.kind, self._old.queues, dict(enumerate(sequences)))
