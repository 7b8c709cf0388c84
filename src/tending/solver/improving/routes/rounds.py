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
from tending.solver.improving.routes.network import Network, Rough
from tending.solver.improving.routes.shifting import Shifts
from tending.solver.improving.routes.tabu import shortened
from tending.solver.improving.routes.tuning import TUNING, Rule, Shares
from tending.solver.improving.timing import Timed

if TYPE_CHECKING:
    from tending.solver.improving.rounds import LocalSearch

Search = Generator[int, None, Timed]
Neighbourhood = Callable[[Timed, float], Search]
"""A search from a plan for about so much work."""

_MOST_ARCS = 200_000
"""With more arcs between lots, there is no rough model."""


class RoutedRounds:
    """Improves a plan for ever. The first `descent.fixed` jobs of each machine stay there."""

    def __init__(self, local: "LocalSearch", plan: Timed, rng: Random) -> None:
        self._local, self._estimator, self._plan, self._rng = local, local.estimator, plan, rng
        self._ticks, self._fixed = local.estimator.ticks, local.descent.fixed.tolist()
        self._fronts = [jobs[:x] for jobs, x in zip(plan.sequences, self._fixed, strict=True)]
        self._lots, self._split = Lots(), TUNING.splits[0]
        ticks, is_timed = self._ticks, local.estimator.has_calendar
        self._is_operated = not (ticks.processing.any() or is_timed or ticks.travel or ticks.skills)
        self._is_exact = self._is_operated or not (local.estimator.is_served or is_timed)

    def rounds(self) -> Iterator[int]:
        """Give each round to the neighbourhood with the least work for its share and its gains."""
        local, movable = self._local, {job for jobs in self._plan.sequences for job in jobs}
        yield from self._lots.gather(self._ticks, movable.difference(*self._fronts))
        if not self._lots.jobs:
            return
        shares = yield from self._opening()
        charged, favour, spent = dict.fromkeys(shares, 0.0), dict.fromkeys(shares, 1.0), 0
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
        local, best, sizes = self._local, None, set[int]()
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
        shares = self._shares(network)
        flow = shares[0] if FlowShop.of(network) else 0
        searches = self._permute, self._walk, self._prioritise, self._shift
        return {x: share for x, share in zip(searches, (flow, *shares[1:]), strict=True) if share}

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

        A plan from the rough model is refined for as long as it gains fast on the present one,
        which has long been fitted to the servers and the calendars.
        """
        found, work = yield from counted(search(self._plan, budget))
        if self._is_exact:
            self._plan = min(found, self._plan, key=lambda plan: plan.objective)
            return work
        costs, gap, trial_budget = self._local.costs(), np.inf, work * TUNING.trial_share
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

    def _walk(self, plan: Timed, budget: float) -> Search:
        network = yield from self._network(plan)
        rough = yield from shortened(network, network.rough(plan), budget, self._rng)
        if self._is_operated:  # The graph does not know that the crew is shared.
            rough = yield from self._annealed(network, rough, budget)
        return (yield from self._decoded(network, rough))

    def _prioritise(self, plan: Timed, budget: float) -> Search:
        network = yield from self._network(plan)
        rough = yield from self._annealed(network, network.rough(plan), budget)
        if not self._is_operated:  # No dispatch fits runs as closely as a tabu search.
            rough = yield from shortened(network, rough, budget, self._rng)
        return (yield from self._decoded(network, rough))

    def _annealed(
        self, network: Network, rough: Rough, budget: float
    ) -> Generator[int, None, Rough]:
        dispatcher = Dispatcher(network, one_of(self._rng, TUNING.rules))
        toll = TUNING.attended_changeover * self._estimator.is_attended / self._ticks.crew
        costs = self._local.costs().lateness, toll
        return annealed(dispatcher, rough.start, costs, budget, self._rng)

    def _shift(self, plan: Timed, budget: float) -> Search:
        """Simulated annealing on decoded plans."""
        local, costs, rng, spent = self._local, self._local.costs(), self._rng, 0
        best, shifts = plan, None
        temperature = one_of(rng, TUNING.shift_temperatures) * self._estimator.usual_length
        least = cost = plan.cost(costs)
        while spent < budget:
            if self._estimator.is_served and rng.random() < TUNING.hurry_chance:
                steps = local.time(plan.sequences, plan.hurried(costs, rng), plan)
            else:
                if shifts is None or shifts.plan is not plan:
                    shifts = Shifts(plan, self._lots.of_job, self._fixed, rng)
                    yield 20 + self._ticks.jobs // 2
                steps = local.time_like(plan, shifts.draw())
            trial, work = yield from counted(steps)
            yield (drawing := 60 + self._ticks.jobs // 8)
            spent, trial_cost = spent + work + drawing, trial.cost(costs)
            heat = temperature * (1 - spent / budget)
            if accepts(trial_cost - cost, heat, rng):
                plan, cost = trial, trial_cost
                if cost < least:
                    best, least = plan, cost
        return best

    def _network(self, plan: Timed, split: float = 0) -> Generator[int, None, Network]:
        """The rough model, with a plan's delays. By default, chance says how far lots are split."""
        delay = 0 if self._is_exact else plan.usual_delay() * TUNING.delay + self._rng.random()
        self._estimator.expect(int(delay), 0)
        network = Network(self._estimator, plan, self._fronts)
        yield 200 + 2 * self._ticks.jobs
        split = split or one_of(self._rng, (self._split, self._split, *TUNING.splits))
        yield from network.fill(self._lots.jobs, split)
        return network

    def _decoded(self, network: Network, rough: Rough) -> Search:
        """Time a rough plan. If it has shared out the crew, the servers keep to its starts."""
        planned = None
        if self._is_operated:
            planned = np.full((2, self._ticks.jobs), UNPLANNED)
            firsts = [jobs[0] for jobs in network.jobs]
            planned[0, firsts] = np.multiply(rough.start, self._estimator.unit)
        turns = Turns.of(self._ticks.jobs, planned)
        return self._local.time(network.sequences(rough), turns, self._plan)
