"""Dispatching the runs of the rough model by priority, and a search for good priorities."""

from bisect import insort
from collections.abc import Generator, Sequence
from heapq import heapreplace
from math import inf
from random import Random
from typing import NamedTuple

from tending.runtime.randomness import below, one_of
from tending.solver.improving.annealing import accepts, counted
from tending.solver.improving.routes.network import Network, Rough
from tending.solver.improving.routes.tuning import TUNING, Rule

_RUNS_PER_STEP = 100


class Dispatched(NamedTuple):
    """A rough plan, with the end of each run and each machine, and the time of all changeovers."""

    rough: Rough
    end: list[int]
    free: list[int]
    changing: int


class Dispatcher:
    """Builds rough plans, run by run. Runs that keep a server throughout share the crew.

    Attributes:
        is_reversible: Whether a plan stays one when it is played backward.
    """

    def __init__(self, network: Network, rule: Rule) -> None:
        self.network, self._rule = network, rule
        self._choices = [
            [(machine, rule.thrift * (time - least)) for machine, time in times.items()]
            for times, least in zip(network.times, network.least, strict=True)
        ]
        self._counts = [list(map(len, arcs)) for arcs in (network.before, network.after)]
        self._first = [[run for run, x in enumerate(each) if not x] for each in self._counts]
        fixed = network.dated or any(network.release) or any(network.opening)
        self.is_reversible = not (fixed or network.has_changeovers)
        options = sum(map(len, self._choices)) / network.size * (1 + network.has_changeovers)
        self._run_work = 1.5 + options * min(rule.window, len(self._first[0])) / 14

    def run(
        self, priority: Sequence[float], backward: bool = False
    ) -> Generator[int, None, Dispatched]:
        """The plan for these priorities. They are times, and the earliest is the most urgent.

        Of the most urgent runs whose predecessors are placed, and their machines, it takes the pair
        with the least sum of start, priority and wasted time, each weighted by the rule.
        """
        network, choices, (strictness, window, thrift) = self.network, self._choices, self._rule
        times, changeovers, is_operated = network.times, network.changeovers, network.is_operated
        arcs, missing = network.before if backward else network.after, self._counts[backward][:]
        free, mounted, ready = network.opening[:], network.mounted[:], network.release[:]
        family, has_changeovers = network.family, network.has_changeovers
        servers = [0] * min(network.crew, len(free))
        queue = sorted((priority[run] * strictness, run) for run in self._first[backward])
        order, machine_of, starts, ends, changing = [], ready[:], ready[:], ready[:], 0
        while queue:
            least, waste, attended = inf, 0, servers[0]
            for entry in queue[:window]:
                key, run = entry
                arrival = attended if attended > ready[run] and is_operated[run] else ready[run]
                if key + arrival >= least:
                    continue
                for machine, extra in choices[run]:
                    start, penalty = free[machine], extra
                    if has_changeovers:
                        some, others = changeovers[run]
                        waste = some.get(mounted[machine], others)
                        start += waste
                        penalty += thrift * waste
                    if start < arrival:
                        start = arrival
                    if key + start + penalty < least:
                        least, chosen = key + start + penalty, (entry, machine, start, waste)
            entry, machine, start, waste = chosen
            queue.remove(entry)
            order.append(run := entry[1])
            free[machine] = ends[run] = end = start + times[run][machine]
            machine_of[run], starts[run], mounted[machine] = machine, start, family[run]
            changing += waste
            if is_operated[run]:
                heapreplace(servers, end)
            for later, lag in arcs[run]:
                if end + lag > ready[later]:
                    ready[later] = end + lag
                missing[later] -= 1
                if not missing[later]:
                    insort(queue, (priority[later] * strictness, later))
            if not len(order) % _RUNS_PER_STEP:
                yield int(_RUNS_PER_STEP * self._run_work)
        yield 15 + int(len(order) % _RUNS_PER_STEP * self._run_work)
        return Dispatched(Rough(order, machine_of, starts), ends, free, changing)

    def justified(self, priority: Sequence[float]) -> Generator[int, None, Dispatched]:
        """The plan for priorities; if it is reversible, dispatched backward and forward again."""
        plan = yield from self.run(priority)
        for backward in (True, False) * self.is_reversible:
            plan = yield from self.run([-end for end in plan.end], backward)
        return plan


def urgencies(network: Network, horizon: float) -> list[float]:
    """By run: the latest start with which its order could meet its due date, and the horizon."""
    latest = [horizon] * network.size
    for run, due, _ in network.dated:
        latest[run] = min(due, horizon)
    for run in reversed(range(network.size)):
        needed = (latest[later] - lag for later, lag in network.after[run])
        latest[run] = min([latest[run], *needed]) - network.least[run]
    return latest


def annealed(
    dispatcher: Dispatcher, start: list[int], costs: tuple[float, float], budget: float, rng: Random
) -> Generator[int, None, Rough]:
    """Simulated annealing from these priorities. A plan's starts are the next priorities.

    `costs` are those of a unit of weighted tardiness, and of a unit of changeover.
    """
    network, spent = dispatcher.network, 0
    temperature = one_of(rng, TUNING.temperatures) * network.usual_length

    def cost_of(plan: Dispatched) -> float:
        _, end, free, changing = plan
        late = sum(
            weight * (end[run] - due) for run, due, weight in network.dated if end[run] > due
        )
        ending = max(free) + TUNING.mean_end * (sum(free) / len(free) - max(free))
        return ending + costs[0] * late + costs[1] * changing

    best = plan = yield from dispatcher.justified(start)
    least = cost = cost_of(plan)
    while spent < budget:
        trial, work = yield from counted(dispatcher.justified(_perturbed(network, plan, rng)))
        spent, trial_cost = spent + work, cost_of(trial)
        heat = temperature * (1 - spent / budget)
        if accepts(trial_cost - cost, heat, rng):
            plan, cost = trial, trial_cost
            if cost < least:
                best, least = plan, cost
    return best.rough


def _perturbed(network: Network, plan: Dispatched, rng: Random) -> list[float]:
    """A plan's starts, with a run or an order shifted, or two orders exchanged."""
    priority: list[float] = list(plan.rough.start)
    run, shift = below(rng, network.size), (2 * rng.random() - 1) * network.usual_length
    shift *= one_of(rng, TUNING.reaches)
    late = [(each, plan.end[each] - due) for each, due, _ in network.dated if plan.end[each] > due]
    if late and rng.random() < TUNING.late_chance:
        run, lateness = one_of(rng, late)
        shift = -abs(shift) - lateness * rng.random()
    if (choice := rng.random()) < TUNING.run_chance:
        priority[run] += shift
        return priority
    if choice < TUNING.run_chance + TUNING.exchange_chance:
        machine_of, aim = plan.rough.machine, priority[run] + shift
        rivals = [x for x in plan.rough.order if machine_of[x] in network.times[run] and x != run]
        rival = min(rivals, key=lambda x: abs(priority[x] - aim), default=run)
        shift = priority[rival] - priority[run]
        for each in network.order_of(rival):
            priority[each] -= shift
    for each in network.order_of(run):
        priority[each] += shift
    return priority
