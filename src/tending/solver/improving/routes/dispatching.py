"""Dispatching the runs of the rough model by priority, and a search for good priorities."""

from bisect import insort
from collections.abc import Generator, Sequence
from heapq import heapreplace
from math import inf
from random import Random
from typing import NamedTuple

from tending.runtime.randomness import below, one_of
from tending.solver.improving.annealing import accepts, counted
from tending.solver.improving.routes.network import Network, RoughPlan
from tending.solver.improving.routes.tuning import TUNING, Rule

_RUNS_PER_STEP = 100


class Dispatched(NamedTuple):
    """A rough plan, with the end of each run and each machine, and the time of all changeovers."""

    rough: RoughPlan
    end: list[int]
    free: list[int]
    changeover_time: int


class Dispatcher:
    """Builds rough plans, run by run. Runs that keep a server throughout share the crew.

    Attributes:
        is_reversible: Whether a plan stays feasible when time is reversed.
    """

    def __init__(self, network: Network, rule: Rule) -> None:
        self.network, self._rule = network, rule
        self._choices = [
            [(machine, rule.waste_weight * (time - least)) for machine, time in times.items()]
            for times, least in zip(network.times, network.shortest, strict=True)
        ]
        # Forward and backward: each run's number of predecessors, and the runs that have none.
        self._counts = [list(map(len, arcs)) for arcs in (network.before, network.after)]
        self._first = [
            [run for run, count in enumerate(counts) if not count] for counts in self._counts
        ]
        fixed = network.dated or any(network.release) or any(network.opening)
        self.is_reversible = not (fixed or network.has_changeovers)
        options = sum(map(len, self._choices)) / network.size * (1 + network.has_changeovers)
        self._run_work = 1.5 + options * min(rule.window, len(self._first[0])) / 14

    def run(
        self, priority: Sequence[float], backward: bool = False
    ) -> Generator[int, None, Dispatched]:
        """The plan for these priorities. They are times, and the earliest is the most urgent.

        Each step looks at the most urgent runs whose predecessors are placed. It takes the run and
        machine with the least sum of start, priority and wasted time, as weighted by the rule.
        """
        network, choices = self.network, self._choices
        priority_weight, window, waste_weight = self._rule
        times, changeovers, is_operated = network.times, network.changeovers, network.is_operated
        arcs = network.before if backward else network.after
        missing = self._counts[backward][:]
        free, mounted, ready = network.opening[:], network.mounted[:], network.release[:]
        family, has_changeovers = network.family, network.has_changeovers
        servers = [0] * min(network.crew, len(free))
        queue = sorted((priority[run] * priority_weight, run) for run in self._first[backward])
        machine_of, starts, ends = ([0] * network.size for _ in range(3))
        order = []
        changeover_time = 0
        while queue:
            least, waste, server_free = inf, 0, servers[0]
            for entry in queue[:window]:
                key, run = entry
                arrival = (
                    server_free if server_free > ready[run] and is_operated[run] else ready[run]
                )
                if key + arrival >= least:
                    continue
                for machine, extra in choices[run]:
                    start, penalty = free[machine], extra
                    if has_changeovers:
                        some, others = changeovers[run]
                        waste = some.get(mounted[machine], others)
                        start += waste
                        penalty += waste_weight * waste
                    if start < arrival:
                        start = arrival
                    if key + start + penalty < least:
                        least, chosen = key + start + penalty, (entry, machine, start, waste)
            entry, machine, start, waste = chosen
            queue.remove(entry)
            order.append(run := entry[1])
            free[machine] = ends[run] = end = start + times[run][machine]
            machine_of[run], starts[run], mounted[machine] = machine, start, family[run]
            changeover_time += waste
            if is_operated[run]:
                heapreplace(servers, end)
            for later, lag in arcs[run]:
                if end + lag > ready[later]:
                    ready[later] = end + lag
                missing[later] -= 1
                if not missing[later]:
                    insort(queue, (priority[later] * priority_weight, later))
            if not len(order) % _RUNS_PER_STEP:
                yield int(_RUNS_PER_STEP * self._run_work)
        yield 15 + int(len(order) % _RUNS_PER_STEP * self._run_work)
        return Dispatched(RoughPlan(order, machine_of, starts), ends, free, changeover_time)

    def justified(self, priority: Sequence[float]) -> Generator[int, None, Dispatched]:
        """Dispatch, and then apply forward-backward improvement if the plan is reversible."""
        plan = yield from self.run(priority)
        if self.is_reversible:
            for backward in True, False:
                plan = yield from self.run([-end for end in plan.end], backward)
        return plan


def urgencies(network: Network, horizon: float) -> list[float]:
    """By run: the latest start with which its order could meet its due date, and the horizon."""
    latest = [horizon] * network.size
    for run, due, _ in network.dated:
        latest[run] = min(due, horizon)
    for run in reversed(range(network.size)):
        needed = (latest[later] - lag for later, lag in network.after[run])
        latest[run] = min([latest[run], *needed]) - network.shortest[run]
    return latest


def annealed(
    dispatcher: Dispatcher,
    start: list[int],
    tardiness_cost: float,
    changeover_cost: float,
    budget: float,
    rng: Random,
) -> Generator[int, None, RoughPlan]:
    """Simulated annealing from the priorities `start`. A plan's starts are the next priorities.

    The two costs are for a unit of weighted tardiness and a unit of changeover time.
    """
    network = dispatcher.network
    spent = 0
    first_temperature = one_of(rng, TUNING.temperatures) * network.usual_length

    def cost_of(plan: Dispatched) -> float:
        _, end, free, changeover_time = plan
        late = sum(
            weight * (end[run] - due) for run, due, weight in network.dated if end[run] > due
        )
        ending = max(free) + TUNING.mean_end * (sum(free) / len(free) - max(free))
        return ending + tardiness_cost * late + changeover_cost * changeover_time

    best = plan = yield from dispatcher.justified(start)
    best_cost = cost = cost_of(plan)
    while spent < budget:
        trial, work = yield from counted(dispatcher.justified(_perturbed(network, plan, rng)))
        spent += work
        trial_cost = cost_of(trial)
        if accepts(trial_cost - cost, first_temperature * (1 - spent / budget), rng):
            plan, cost = trial, trial_cost
            if cost < best_cost:
                best, best_cost = plan, cost
    return best.rough


def _perturbed(network: Network, plan: Dispatched, rng: Random) -> list[float]:
    """A plan's starts, with a run or an order shifted, or two orders exchanged."""
    priority: list[float] = list(plan.rough.start)
    run = below(rng, network.size)
    shift = (2 * rng.random() - 1) * network.usual_length
    shift *= one_of(rng, TUNING.reaches)
    late = [(each, plan.end[each] - due) for each, due, _ in network.dated if plan.end[each] > due]
    if late and rng.random() < TUNING.late_chance:
        run, lateness = one_of(rng, late)
        shift = -abs(shift) - lateness * rng.random()
    if (choice := rng.random()) < TUNING.run_chance:
        priority[run] += shift
        return priority
    if choice < TUNING.run_chance + TUNING.exchange_chance:
        machine_of = plan.rough.machine
        target = priority[run] + shift
        rivals = [
            other
            for other in plan.rough.order
            if machine_of[other] in network.times[run] and other != run
        ]
        rival = min(rivals, key=lambda other: abs(priority[other] - target), default=run)
        shift = priority[rival] - priority[run]
        for each in network.order_of(rival):
            priority[each] -= shift
    for each in network.order_of(run):
        priority[each] += shift
    return priority
