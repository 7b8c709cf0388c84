"""Decoded plans as the local search sees them, and changes to the order of the servers' visits."""

from collections.abc import Generator
from functools import cached_property
from operator import itemgetter, mul
from random import Random

import numpy as np

from tending.engine import (
    UNPLANNED,
    DeadlockError,
    Decoded,
    Decoder,
    Sequences,
    Turns,
    common_prefix,
    untangled,
)
from tending.model import Feature, IntArray, Objective, Solution
from tending.runtime.randomness import below
from tending.solver.improving.costs import Costs
from tending.solver.improving.estimates import Estimator
from tending.solver.improving.tuning import TUNING

_SLOW_TO_DECODE = Feature.CREW | Feature.TRAVEL | Feature.DOWNTIME | Feature.MACHINE_BREAKS


class Timed:
    """A decoded plan.

    Attributes:
        end: By machine: the working time at which it ends, in the estimator's units.
    """

    def __init__(self, estimator: Estimator, decoded: Decoded) -> None:
        self._estimator, self.decoded = estimator, decoded
        self.sequences, self.turns = decoded.sequences, decoded.turns
        ticks, plan = estimator.ticks, decoded.plan
        tardiness = 0
        if ticks.due is not None and ticks.weight is not None:
            unloading = np.fromiter(map(itemgetter(0), plan.unloads), np.int64, ticks.jobs)
            late = np.flatnonzero((lateness := unloading + ticks.unload - ticks.due) > 0)
            tardiness = sum(map(mul, lateness[late].tolist(), ticks.weight[late].tolist()))
        self.objective = Objective(tardiness, max(plan.free))
        self.end: IntArray = estimator.worked(estimator.units(np.array(plan.free)))

    @cached_property
    def solution(self) -> Solution:
        """The plan itself."""
        return self.decoded.plan.solution()

    def cost(self, costs: Costs) -> float:
        """The cost of its ends and its tardiness, which include the effect of its changeovers."""
        scale = self._estimator.unit * self._estimator.weight_unit
        return float(costs.of_ends(self.end).sum()) + costs.lateness * self.objective[0] / scale

    @cached_property
    def waits(self) -> IntArray:
        """By job: the ticks that its machine stood idle before it could be changed over for it."""
        solution, ticks, order = self.solution, self._estimator.ticks, self._order
        ready = np.roll((solution.processing_end + ticks.unload)[order], 1)
        ready[np.diff(solution.machine[order], prepend=-1) != 0] = 0
        waits = np.empty(ticks.jobs, np.int64)
        waits[order] = solution.changeover_start[order] - ready
        arrival = ticks.release
        if ticks.routes:
            arrival = np.fromiter(map(self.decoded.plan.ready, range(ticks.jobs)), np.int64)
        return np.maximum(np.minimum(waits, solution.start - arrival), 0)

    @cached_property
    def usual_visit(self) -> float:
        """The ticks that a server spends on one job."""
        ticks = self._estimator.ticks
        changing = self.solution.changeover.mean() if self._estimator.is_attended else 0
        return float((ticks.load + ticks.unload).mean() + changing) + 1

    def expected_delay(self, rng: Random) -> int:
        """The wait for servers that estimates should expect of each job, in units of working time.

        It is a share of this plan's mean wait, rounded at random. Each wait counts only up to one
        round of visits, because a longer one has other causes.
        """
        estimator, ticks = self._estimator, self._estimator.ticks
        taken = estimator.units(self.solution.changeover_start)
        waits = estimator.worked(taken) - estimator.worked(taken - estimator.units(self.waits))
        longest = self.usual_visit * (1 + ticks.machines / ticks.crew) / estimator.unit
        return int(float(np.minimum(waits, int(longest)).mean()) * TUNING.delay + rng.random())

    def queueing_cost(self, costs: Costs) -> float:
        """The cost of all waits for servers, for each tick that the servers work."""
        return float(self._waiting_costs(costs).sum()) / (self.usual_visit * len(self.waits))

    def varied_turns(self, costs: Costs, rng: Random) -> Turns:
        """Turns that serve one job sooner. The job is drawn in proportion to the cost of its wait.

        Either a visit that held it up is put off, or the job gets a head start, alone or together
        with its neighbours on the machine.
        """
        solution = self.solution
        head_start = self.turns.head_start[:]
        total = self._waiting_costs(costs).cumsum()
        job = min(int(total.searchsorted(total[-1] * rng.random(), "right")), len(total) - 1)
        wait, taken = int(self.waits[job]), solution.changeover_start
        ahead = (solution.load_end >= taken[job] - wait) & (taken < taken[job])
        ahead = np.flatnonzero(ahead & (solution.machine != solution.machine[job]))
        lead = 1 + int(min(wait, 4 * self.usual_visit) * (0.3 + 1.2 * rng.random()))
        sequence = self.sequences[solution.machine[job]]
        if (choice := rng.random()) < 0.3 and len(ahead):
            other = int(ahead[below(rng, len(ahead))])
            head_start[other] -= 1 + int((taken[job] - taken[other]) * 1.5 * rng.random())
        elif choice < 0.6 and job in sequence:
            place = sequence.index(job)
            for each in sequence[max(0, place - below(rng, 4)) : place + 1 + below(rng, 6)]:
                head_start[each] = max(head_start[each], lead)
        else:
            head_start[job] += lead
        return self.unplanned_from(int(taken[job]) - wait)._replace(head_start=head_start)

    def unplanned_from(self, time: int) -> Turns:
        """Its turns, without the planned times from this time on."""
        if self._last_planned < time:
            return self.turns
        planned = np.array(self.turns[:2])
        start, unload_start = np.where(planned < time, planned, UNPLANNED).tolist()
        return Turns(start, unload_start, self.turns.head_start)

    def first_change(self, sequences: Sequences) -> int:
        """The first time at which some machine would go on with another job than in this plan."""
        times = [self.objective.makespan]
        for old, new in zip(self.sequences, sequences, strict=True):
            if old is not new:
                same = common_prefix(old, new)
                times.append(self.decoded.plan.unloads[old[same - 1]][0] if same else 0)
        return min(times)

    @cached_property
    def _order(self) -> IntArray:
        return np.lexsort((self.solution.start, self.solution.machine))

    @cached_property
    def _last_planned(self) -> int:
        return max(map(max, self.turns[:2]))

    def _waiting_costs(self, costs: Costs) -> IntArray:
        """By job: its wait, times the cost per tick of delaying it and its machine's later jobs."""
        estimator, solution, order = self._estimator, self.solution, self._order
        late = (solution.lateness > 0) * estimator.weight.take(estimator.item_of[: len(order)])
        machine, behind = solution.machine[order], np.append(late[order][::-1].cumsum()[::-1], 0)
        late[order] = behind[:-1] - behind.take(machine.searchsorted(machine, "right"))
        ending = (costs.of_ends(self.end + 1) - costs.of_ends(self.end)).take(solution.machine)
        per_tick = ending + costs.lateness * late
        waiting_costs: IntArray = np.minimum(self.waits, 4 * self.usual_visit) * per_tick
        return waiting_costs


class Timer:
    """Decodes the plans of one cell."""

    def __init__(self, estimator: Estimator) -> None:
        ticks = estimator.ticks
        self._estimator, self._decoder = estimator, Decoder(ticks)
        is_booked = ticks.max_wait is None or not ticks.max_wait.all()
        slow_features = len(ticks.features & _SLOW_TO_DECODE) + is_booked
        self._job_work = 3 + slow_features + slow_features * min(ticks.crew, ticks.machines) // 2

    def time(
        self, sequences: Sequences, turns: Turns | None = None, similar: Timed | None = None
    ) -> Generator[int, None, Timed]:
        """Decode some sequences, from their first difference to a `similar` plan on.

        Sequences that wait for each other in a circle are rejected: the result is the `similar`
        plan itself. With no such plan they are untangled, so the result has other sequences.
        """
        steps = self._decoder.steps(sequences, turns, similar.decoded if similar else None)
        yield 40 + self._estimator.ticks.jobs // 4
        try:
            while True:
                yield 5 + self._job_work * next(steps)
        except StopIteration as finished:
            return Timed(self._estimator, finished.value)
        except DeadlockError:
            ticks = self._estimator.ticks
            return similar or (yield from self.time(untangled(ticks, sequences), turns))
