"""The local search as a method: rounds of descents on the estimates, then of decoded moves."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import chain, count
from random import Random
from typing import Self

import numpy as np

from tending.engine import Sequences, Turns, sequences_of
from tending.model import Solution, Ticks
from tending.runtime.randomness import below
from tending.solver.improving.annealing import Annealing, counted
from tending.solver.improving.costs import Costs
from tending.solver.improving.descent import Descent
from tending.solver.improving.estimates import Estimator
from tending.solver.improving.layout import Layout
from tending.solver.improving.lots import sequences_of_lots
from tending.solver.improving.routes.rounds import RoutedRounds
from tending.solver.improving.timing import Timed, Timer
from tending.solver.improving.tuning import TUNING
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs

# Past these sizes a table would be too large, or one step too long.
_MOST_JOBS, _MOST_MACHINES, _MOST_PAIRS, _MOST_BREAKS_PASSED = 50_000, 1000, 3_000_000, 200
_MOST_ROUTED_JOBS = 200_000


def search(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Improve the incumbent, whichever method has found it."""
    if local := LocalSearch.of(ticks, incumbent, rng):
        yield 500 + 2 * ticks.jobs
        yield from local.rounds()


class LocalSearch:
    """An iterated local search. It offers the incumbent every plan that it decodes."""

    def __init__(self, estimator: Estimator, incumbent: Incumbent, rng: Random) -> None:
        self.estimator, self.descent = estimator, Descent(estimator, rng)
        self.incumbent, self._rng, self._timer = incumbent, rng, Timer(estimator)
        self._exploring, self._refining = Annealing(rng), Annealing(rng)
        # `_known` is the incumbent's solution when this search last saw it. `_best` is its own.
        self._softness = TUNING.softness[0]
        self._known: Solution | None = None
        self._best: Timed | None = None

    @classmethod
    def of(cls, ticks: Ticks, incumbent: Incumbent, rng: Random) -> Self | None:
        """The search for a finite cell; None if the cell is too large or has no job to move."""
        plan = incumbent.solution
        most_jobs = _MOST_ROUTED_JOBS if ticks.routes else _MOST_JOBS
        if not 0 < ticks.jobs <= most_jobs or ticks.machines > _MOST_MACHINES:
            return None
        # With routes, the searches work on lots, and only the tables by kind limit their size.
        kinds = group_jobs(ticks)
        rows = len(kinds.count) if ticks.routes else ticks.jobs
        if ticks.choices and rows * ticks.machines > _MOST_PAIRS:
            return None
        if len(ticks.breaks) > _MOST_BREAKS_PASSED and plan.start.max() >= ticks.breaks[-1][1]:
            return None  # A job that fits between no two breaks would try them all, every time.
        is_pinned = ticks.pinned is not None and ticks.pinned.all()
        if is_pinned or plan.machine.max() >= ticks.machines:
            return None
        return cls(Estimator(ticks, kinds, plan), incumbent, rng)

    def rounds(self) -> Iterator[int]:
        """Search for ever. Each round is longer than the last, and has other costs."""
        if self.estimator.ticks.routes:
            self._known = self.incumbent.solution
            plan = yield from self.time(sequences_of(self._known))
            yield from RoutedRounds(self, plan, self._rng).rounds()
            return
        current = yield from self._opening()
        descents = TUNING.first_descents
        is_stuck = False
        for number in count():
            self._softness = TUNING.softness[number % len(TUNING.softness)]
            current = yield from self.caught_up(current)
            if self._best and self._rng.random() < TUNING.return_chance:
                current = self._best
            temperature = TUNING.temperatures[number % len(TUNING.temperatures)]
            perturbations = TUNING.restart_perturbations if is_stuck else 0
            exploring = self._explore(current, int(descents), temperature, perturbations)
            found, work = yield from counted(exploring)
            found = yield from self._refine_against(found, current)
            # A round that gains nothing is followed by a restart, unless it was a restart itself.
            is_stuck = not is_stuck and self.cheaper(current, found) is current
            current = self.cheaper(found, current)
            if self.estimator.is_served:
                current = yield from self._anneal(current, work * TUNING.refining_share)
            if (other := self.incumbent.rejected) and (is_stuck or not self.estimator.is_served):
                current = yield from self._search_from(other, current)
            descents = min(descents * TUNING.descents_growth, TUNING.most_descents)

    def caught_up(self, plan: Timed) -> Generator[int, None, Timed]:
        """This plan, or the incumbent if that is another method's and cheaper."""
        if self.incumbent.solution is self._known:
            return plan
        return self.cheaper(plan, (yield from self.adopt(self.incumbent.solution)))

    def adopt(self, plan: Solution) -> Generator[int, None, Timed]:
        """A plan of another method: decoded afresh or at its own times, whichever is cheaper."""
        self._known = self.incumbent.solution
        sequences = sequences_of(plan)
        fresh = yield from self.time(sequences)
        if not self.estimator.is_served:
            return fresh
        turns = Turns.of(plan.ticks.jobs, np.stack([plan.start, plan.unload_start]))
        return self.cheaper(fresh, (yield from self.time(sequences, turns)))

    def time(
        self, sequences: Sequences, turns: Turns | None = None, similar: Timed | None = None
    ) -> Generator[int, None, Timed]:
        """Decode a plan, and offer it. `Timer.time` says what becomes of a circle."""
        timed = yield from self._timer.time(sequences, turns, similar)
        if self._best is None or timed.objective < self._best.objective:
            self._best = timed
        if timed.objective < self.incumbent.solution.objective:
            self.incumbent.offer(timed.solution)
            self._known = self.incumbent.solution
        return timed

    def time_like(self, plan: Timed, sequences: Sequences) -> Generator[int, None, Timed]:
        """Decode new sequences, keeping a plan's head starts and its times before the change."""
        return self.time(sequences, plan.unplanned_from(plan.first_change(sequences)), plan)

    def calibrated(
        self, plan: Timed, costs: Costs, margin: int = 0
    ) -> Generator[int, None, tuple[Layout, Costs]]:
        """Fit the estimates to a decoded plan, and return its layout and the corrected costs.

        The costs allow for the error in each machine's end, and for the waits that a changeover
        causes on other machines. `margin` is as for `Estimator.expect`.
        """
        if not self.estimator.is_served:
            return (yield from self.descent.lay_out(plan.sequences)), costs
        self.estimator.expect(plan.expected_delay(self._rng), margin)
        yield 100 + self.estimator.ticks.jobs // 2
        layout = yield from self.descent.lay_out(plan.sequences)
        changeover = costs.changeover
        if self.estimator.is_attended:
            changeover += TUNING.queueing * plan.queueing_cost(costs)
        end_error = plan.end - layout.estimate.end
        return layout, replace(costs, end_error=end_error, changeover=changeover)

    def refine(self, plan: Timed, costs: Costs, temperature: float) -> Generator[int, None, Timed]:
        """One step on decoded plans: try the best estimated moves, then other orders of visits."""
        layout, calibrated = yield from self.calibrated(plan, costs)
        moves, _ = yield from self.descent.best_moves(layout, calibrated)
        for move in moves[:, : TUNING.decoded_moves].T.tolist():
            machines = layout.machine[move[::2]]
            if all(plan.sequences[k] is layout.sequences[k] for k in machines):
                sequences = plan.sequences[:]
                layout.apply(move, sequences)
                trial = yield from self.time_like(plan, sequences)
                if self._refining.accepts(trial.cost(costs) - plan.cost(costs), temperature):
                    plan = trial
        return (yield from self.reorder_visits(plan, costs))

    def reorder_visits(self, plan: Timed, costs: Costs) -> Generator[int, None, Timed]:
        """Try a few other orders of the servers' visits, and keep each that costs less."""
        for _ in range(TUNING.visit_reorderings if self.estimator.is_served else 0):
            yield 60 + self.estimator.ticks.jobs // 3
            trial = yield from self.time(plan.sequences, plan.varied_turns(costs, self._rng), plan)
            if trial.cost(costs) < plan.cost(costs):
                plan = trial
        return plan

    def _opening(self) -> Generator[int, None, Timed]:
        """The incumbent, or a plan that keeps lots together if that is cheaper."""
        estimator = self.estimator
        plan = yield from self.adopt(self.incumbent.solution)
        has_lots = estimator.change and estimator.kinds < estimator.ticks.jobs
        if not has_lots or self.descent.fixed.any():
            return plan
        sequences = sequences_of_lots(estimator, list(chain.from_iterable(plan.sequences)))
        yield 15 * estimator.kinds
        return self.cheaper(plan, (yield from self.time(sequences)))

    def _explore(
        self, plan: Timed, descents: int, temperature: float, perturbations: int
    ) -> Generator[int, None, Timed]:
        """Perturb and descend `descents` times, and return the cheapest plan that was decoded.

        The first descent begins after `perturbations` perturbations. A local optimum is accepted
        as in simulated annealing, and is decoded only if its estimate is promising.
        """
        ticks, costs = self.estimator.ticks, self.costs()
        found = None
        round_of_visits = plan.usual_visit * (1 + ticks.machines / ticks.crew) / 2
        margin = round_of_visits * TUNING.closing_margin * below(self._rng, 3) / 2
        # Powers of 2, so that few tables of working time are needed.
        margin = 1 << int(margin / self.estimator.unit).bit_length() >> 1
        layout, costs = yield from self.calibrated(plan, costs, margin)
        for _ in range(perturbations):
            layout = yield from self.descent.perturb(layout, costs)
        cost = best_cost = costs.of_rows(layout.estimate).sum()
        for number in range(descents):
            start = (yield from self.descent.perturb(layout, costs)) if number else layout
            trial = yield from self.descent.descend(start, costs, cost if number else None)
            trial_cost = costs.of_rows(trial.estimate).sum()
            rise = trial_cost - cost
            if rise and self._exploring.accepts(rise, temperature * (1 - number / descents)):
                layout, cost = trial, trial_cost
            if rise and (cost < best_cost or self._may_be_best(trial)):
                best_cost = min(best_cost, cost)
                timed = yield from self.time_like(plan, trial.sequences)
                found = self.cheaper(timed, found or timed)
            if self.incumbent.solution is not self._known and not self.estimator.is_served:
                break
        return found or (yield from self.time_like(plan, layout.sequences))

    def _search_from(self, other: Solution, current: Timed) -> Generator[int, None, Timed]:
        """Search briefly from a worse plan of another method, to reach other local optima."""
        self.incumbent.rejected = None
        plan = yield from self.adopt(other)
        plan = yield from self._explore(plan, TUNING.foreign_descents, TUNING.temperatures[0], 0)
        return self.cheaper((yield from self._refine_against(plan, current)), current)

    def _refine_against(self, plan: Timed, rival: Timed) -> Generator[int, None, Timed]:
        """Refine a new plan for as long as it closes the gap to a rival.

        The rival's order of visits has been tuned for long, so an unrefined plan seldom beats it.
        """
        if not self.estimator.is_served:
            return plan
        costs = self.costs()
        failures = 0
        while failures < TUNING.trial_steps and plan.cost(costs) > rival.cost(costs):
            gap = plan.cost(costs) - rival.cost(costs)
            plan = yield from self.refine(plan, costs, temperature=0)
            failures = 0 if plan.cost(costs) - rival.cost(costs) < 0.9 * gap else failures + 1
        return plan

    def _anneal(self, plan: Timed, budget: float) -> Generator[int, None, Timed]:
        """Refine a plan until the budget of work is spent, as the temperature falls to 0."""
        spent = 0
        while spent < budget:
            temperature = TUNING.refining_temperature * (1 - spent / budget)
            plan, work = yield from counted(self.refine(plan, self.costs(), temperature))
            spent += work
        return plan

    def _may_be_best(self, layout: Layout) -> bool:
        """Whether a layout's estimates, taken as they are, beat the incumbent."""
        estimator = self.estimator
        tardiness = int(layout.estimate.tardiness.sum()) * estimator.unit * estimator.weight_unit
        makespan = int(layout.completion.max()) * estimator.unit
        return (tardiness, makespan) < self.incumbent.solution.objective

    def costs(self) -> Costs:
        """The costs that aim just below the incumbent."""
        incumbent = self.incumbent
        is_tardy = incumbent.tardiness > incumbent.tardiness_bound
        return Costs.aiming(self.estimator, incumbent.upper, self._softness, is_tardy)

    def cheaper(self, one: Timed, other: Timed) -> Timed:
        """The plan that costs less, or the first."""
        costs = self.costs()
        return one if one.cost(costs) <= other.cost(costs) else other
