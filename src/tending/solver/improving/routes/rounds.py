"""The rounds of the local search in a shop with routes. Each is given to one neighbourhood."""

from collections.abc import Callable, Generator, Iterator
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from tending.engine import UNPLANNED, Turns
from tending.runtime.randomness import one_of
from tending.solver.improving.annealing import accepts, counted
from tending.solver.improving.routes.dispatching import Dispatcher, annealed, urgencies
from tending.solver.improving.routes.flow import FlowShop
from tending.solver.improving.routes.lots import Lots
from tending.solver.improving.routes.network import Network, RoughPlan
from tending.solver.improving.routes.shifting import Shifts
from tending.solver.improving.routes.tabu import tabu_search
from tending.solver.improving.routes.tuning import TUNING, Rule, Shares
from tending.solver.improving.timing import Timed

if TYPE_CHECKING:
    from tending.solver.improving.rounds import LocalSearch

Search = Generator[int, None, Timed]
Neighbourhood = Callable[[Timed, float], Search]
"""A search that takes a plan to start from, and a budget of work."""

_MOST_ARCS = 200_000
"""With more arcs between lots, there is no rough model."""


class RoutedRounds:
    """Improves a plan for ever. The first `descent.fixed` jobs of each machine stay there."""

    def __init__(self, local: "LocalSearch", plan: Timed, rng: Random) -> None:
        self._local, self._plan, self._rng = local, plan, rng
        self._estimator = local.estimator
        self._ticks = ticks = local.estimator.ticks
        self._fixed = local.descent.fixed.tolist()
        self._fronts = [jobs[:size] for jobs, size in zip(plan.sequences, self._fixed, strict=True)]
        self._lots = Lots()
        self._split = TUNING.splits[0]
        has_calendar = local.estimator.has_calendar
        # The rough model is exact if each job keeps any one server throughout, or needs none.
        self._is_operated = not (
            ticks.processing.any() or has_calendar or ticks.travel or ticks.skills
        )
        self._is_exact = self._is_operated or not (local.estimator.is_served or has_calendar)

    def rounds(self) -> Iterator[int]:
        """Give each round to the neighbourhood with the least work for its share and its gains."""
        local = self._local
        movable = {job for jobs in self._plan.sequences for job in jobs}
        yield from self._lots.gather(self._ticks, movable.difference(*self._fronts))
        if not self._lots.jobs:
            return
        shares = yield from self._opening()
        charged = dict.fromkeys(shares, 0.0)
        favour = dict.fromkeys(shares, 1.0)
        spent = 0
        while True:
            search = min(charged, key=charged.__getitem__)
            self._plan = yield from local.caught_up(self._plan)
            before = local.incumbent.solution.objective
            budget = min(TUNING.first_budget + TUNING.budget_share * spent, TUNING.most_budget)
            work = yield from self._round(search, budget * shares[search])
            has_gained = local.incumbent.solution.objective < before
            favour[search] = (favour[search] + (TUNING.favour if has_gained else 1)) / 2
            charged[search] += work / shares[search] / favour[search]
            spent += work

    def _opening(self) -> Generator[int, None, dict[Neighbourhood, float]]:
        """Dispatch by urgency under a few rules, and return each neighbourhood's share."""
        if self._lots.arcs > _MOST_ARCS:
            return {self._shift: 1}
        local = self._local
        best = None
        sizes: set[int] = set()  # A split that gives as many runs as an earlier one is skipped.
        for split in TUNING.splits:
            network = yield from self._network(self._plan, split)
            priority = urgencies(network, float(self._plan.end.max()))
            for rule in () if network.size in sizes else TUNING.opening_rules:
                dispatched = yield from Dispatcher(network, rule).justified(priority)
                found = yield from self._decoded(network, dispatched.rough)
                if best is None or local.cheaper(best, found) is not best:
                    best, self._split = found, split
            sizes.add(network.size)
        self._plan = local.cheaper(self._plan, best or self._plan)
        permutations, tabu, priorities, shifts = self._shares(network)
        searches: dict[Neighbourhood, float] = {
            self._permute: permutations if FlowShop.of(network) else 0,
            self._tabu_search: tabu,
            self._prioritise: priorities,
            self._shift: shifts,
        }
        return {search: share for search, share in searches.items() if share}

    def _shares(self, network: Network) -> Shares:
        if self._is_operated:
            return TUNING.shares_if_operated
        if not self._is_exact:
            return TUNING.shares_if_rough
        if network.dated or network.has_changeovers:
            return TUNING.shares_if_exact
        has_choice = any(len(times) > 1 for times in network.times)
        return TUNING.shares_if_flexible if has_choice else TUNING.shares_in_job_shop

    def _round(self, search: Neighbourhood, budget: float) -> Generator[int, None, int]:
        """Search, go on from the better plan, and return the work.

        The present plan has long been fitted to the servers and the calendars, and a plan from the
        rough model has not. So the new plan is refined for as long as it quickly closes the gap.
        """
        found, work = yield from counted(search(self._plan, budget))
        if self._is_exact:
            self._plan = min(found, self._plan, key=lambda plan: plan.objective)
            return work
        costs = self._local.costs()
        trial_budget = work * TUNING.trial_share
        gap = np.inf
        rival = self._plan.cost(costs)
        while 0 < found.cost(costs) - rival < TUNING.trial_progress * gap:
            gap = found.cost(costs) - rival
            found, more = yield from counted(self._shift(found, trial_budget))
            work += more
        self._plan = self._local.cheaper(found, self._plan)
        return work

    def _permute(self, plan: Timed, budget: float) -> Search:
        network = yield from self._network(plan, self._split)
        if (shop := FlowShop.of(network)) is None:  # Another delay may have split lots otherwise.
            return plan
        priority = yield from shop.annealed(network.rough(plan).start, budget, self._rng)
        dispatched = yield from Dispatcher(network, Rule(1, 1, 0)).run(priority)
        return (yield from self._decoded(network, dispatched.rough))

    def _tabu_search(self, plan: Timed, budget: float) -> Search:
        network = yield from self._network(plan)
        rough = yield from tabu_search(network, network.rough(plan), budget, self._rng)
        if self._is_operated:  # The graph does not know that the crew is shared.
            rough = yield from self._annealed(network, rough, budget)
        return (yield from self._decoded(network, rough))

    def _prioritise(self, plan: Timed, budget: float) -> Search:
        network = yield from self._network(plan)
        rough = yield from self._annealed(network, network.rough(plan), budget)
        if not self._is_operated:  # No dispatch fits runs as closely as a tabu search.
            rough = yield from tabu_search(network, rough, budget, self._rng)
        return (yield from self._decoded(network, rough))

    def _annealed(
        self, network: Network, rough: RoughPlan, budget: float
    ) -> Generator[int, None, RoughPlan]:
        dispatcher = Dispatcher(network, one_of(self._rng, TUNING.rules))
        tardiness_cost = self._local.costs().lateness
        changeover_cost = 0.0
        if self._estimator.is_attended:
            changeover_cost = TUNING.attended_changeover / self._ticks.crew
        return annealed(dispatcher, rough.start, tardiness_cost, changeover_cost, budget, self._rng)

    def _shift(self, plan: Timed, budget: float) -> Search:
        """Simulated annealing on decoded plans."""
        local, rng = self._local, self._rng
        costs = local.costs()
        first_temperature = one_of(rng, TUNING.shift_temperatures) * self._estimator.usual_length
        best = plan
        best_cost = cost = plan.cost(costs)
        shifts = None
        spent = 0
        while spent < budget:
            if self._estimator.is_served and rng.random() < TUNING.reorder_chance:
                steps = local.time(plan.sequences, plan.varied_turns(costs, rng), plan)
            else:
                if shifts is None or shifts.plan is not plan:
                    shifts = Shifts(plan, self._lots.of_job, self._fixed, rng)
                    yield 20 + self._ticks.jobs // 2
                steps = local.time_like(plan, shifts.draw())
            trial, work = yield from counted(steps)
            yield (drawing := 60 + self._ticks.jobs // 8)
            spent += work + drawing
            trial_cost = trial.cost(costs)
            if accepts(trial_cost - cost, first_temperature * (1 - spent / budget), rng):
                plan, cost = trial, trial_cost
                if cost < best_cost:
                    best, best_cost = plan, cost
        return best

    def _network(self, plan: Timed, split: float = 0) -> Generator[int, None, Network]:
        """The rough model, with a plan's delays. If no `split` is given, one is drawn at random."""
        self._estimator.expect(0 if self._is_exact else plan.expected_delay(self._rng), margin=0)
        network = Network(self._estimator, plan, self._fronts)
        yield 200 + 2 * self._ticks.jobs
        split = split or one_of(self._rng, (self._split, self._split, *TUNING.splits))
        yield from network.fill(self._lots.jobs, split)
        return network

    def _decoded(self, network: Network, rough: RoughPlan) -> Search:
        """Time a rough plan. If it has shared out the crew, the servers keep to its starts."""
        planned = None
        if self._is_operated:
            planned = np.full((2, self._ticks.jobs), UNPLANNED)
            firsts = [jobs[0] for jobs in network.jobs]
            planned[0, firsts] = np.multiply(rough.start, self._estimator.unit)
        turns = Turns.of(self._ticks.jobs, planned)
        return self._local.time(network.sequences(rough), turns, self._plan)
