"""The problem as a CP-SAT model, between our lower bounds and our best schedule.

Machines and servers that nothing tells apart are one cumulative resource each, and are given out
afterwards. Only changeovers take a variable for each pair of jobs.
"""

from collections import defaultdict
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np

from tending.model import SHOP, Feature, IntArray, Scope, Solution
from tending.model.assignment import assign_machines
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs
from tending.solver.proving.cpsat.machines import share_machines
from tending.solver.proving.cpsat.servers import must_travel, share_servers
from tending.solver.proving.cpsat.variables import Option, Variables

SCOPE = Scope(SHOP | Feature.PINNED)
"""What the model states. A cell with any other feature is refused, as "optimal" could be false."""

_MAX_OBJECTIVE = 2**50
"""CP-SAT reports the objective as a float, which must tell each whole number from the next."""

_MAX_TERMS = 2**61
"""It refuses an objective that could pass 2**62 with every term at its largest."""


def horizon_of(incumbent: Incumbent) -> int:
    """A time by which some optimal schedule ends.

    If the incumbent has the least tardiness, its makespan will do. Otherwise a less tardy schedule
    may be longer. But after the last release and the last time off, any tick can be cut out in
    which all jobs wait, no lag runs and no server has to walk. What is left ends by
    `Ticks.horizon`.
    """
    is_least_tardy = incumbent.tardiness <= incumbent.tardiness_bound
    return (
        incumbent.upper
        if is_least_tardy
        else max(incumbent.upper, incumbent.solution.ticks.horizon)
    )


class Model:
    """The schedules that are no more tardy than the incumbent, which is the hint for all variables.

    Attributes:
        model: The `CpModel`.
    """

    def __init__(self, cp_model: ModuleType, incumbent: Incumbent) -> None:
        # Equal jobs can trade places, so they may start in job order; the hint must too.
        kinds, hint = _in_order(incumbent.solution)
        self._variables = variables = Variables(cp_model, hint, horizon_of(incumbent))
        self.model = variables.model
        for equal in kinds:
            for earlier, later in pairwise(equal):
                self.model.add(variables.jobs[earlier].start <= variables.jobs[later].start)
        share_machines(variables)
        self._servers = share_servers(variables)
        self._follow_routes()
        self._minimise(incumbent)

    def solution(self, values: Any) -> Solution:
        """The schedule in a solver's or a callback's values."""
        ticks, jobs = self._variables.ticks, self._variables.jobs
        decisions: dict[str, Any] = {"start": [values.value(job.start) for job in jobs]}
        if ticks.max_wait is not None:
            decisions["unload_start"] = [values.value(job.unload_start) for job in jobs]
        if len(pools := self._variables.pools) > 1:
            start, end = np.array([[values.value(x) for x in (j.start, j.end)] for j in jobs]).T
            groups = [tuple(pools[_true_one(values, job.on)]) for job in jobs]
            decisions["machine"] = _members(groups, start, end)
        if ticks.crew > 1 and (ticks.travel or not ticks.has_alike_servers):
            servers = self._servers_of(Solution(ticks, **decisions), values)
            decisions["load_server"], decisions["unload_server"] = servers
        return Solution(ticks, **decisions)

    def bounds(self, objective: float) -> tuple[int, int]:
        """The bounds on the tardiness and the makespan that follow from one on the objective.

        The second holds only for schedules with that tardiness. The objective is `rate * tardiness
        + makespan`, and every makespan is below the rate. So it orders schedules as we do, and the
        two bounds are its quotient and its remainder.
        """
        whole = max(round(objective), 0)  # The objective is whole, but its float may be a hair off.
        return divmod(whole, self._rate) if self._rate else (self._tardiness, whole)

    def _servers_of(self, solution: Solution, values: Any) -> IntArray:
        """Two rows: the server of each load, and the server of each unload."""
        ticks, (job, is_load) = solution.ticks, solution.owners()
        if ticks.travel and not must_travel(ticks):
            return np.array([solution.machine] * 2)
        servers = np.zeros((2, ticks.jobs), np.int64)
        is_unload = 1 - is_load
        operations = zip(job.tolist(), is_unload.tolist(), strict=True)
        teams = [_true_one(values, self._servers[each]) for each in operations]
        servers[is_unload, job] = _members(teams, *solution.spans())
        return servers

    def _follow_routes(self) -> None:
        """Start each job after its predecessors.

        One variable stands for the end of a whole batch, so that no constraint is needed for each
        pair.
        """
        variables, jobs = self._variables, self._variables.jobs
        if (routes := variables.ticks.routes) is None:
            return
        completion = variables.hint.completion
        for batch, waiting in zip(routes.batches[1:], routes.waiting[1:], strict=True):
            end = jobs[batch[0]].end
            if len(batch) > 1:
                end = variables.integer(0, variables.horizon, completion[list(batch)].max())
                for job in batch:
                    self.model.add(end >= jobs[job].end)
            for job in waiting:
                self.model.add(jobs[job].start >= end + int(routes.lag[job]))

    def _minimise(self, incumbent: Incumbent) -> None:
        """Weigh tardiness above any makespan, or minimise it alone if the sum would overflow."""
        self._tardiness = incumbent.tardiness
        variables = self._variables
        model, ticks = variables.model, variables.ticks
        makespan = variables.integer(incumbent.lower, variables.horizon, incumbent.upper)
        for job in variables.jobs:
            model.add(makespan >= job.end)
        costs = []
        if ticks.due is not None and ticks.weight is not None:
            columns = ticks.due.tolist(), ticks.weight.tolist(), variables.hint.lateness.tolist()
            for job, due, weight, hint in zip(variables.jobs, *columns, strict=True):
                if weight and due < variables.horizon:
                    late = variables.integer(0, incumbent.tardiness // weight, hint)
                    model.add(late >= job.end - due)
                    costs.append(weight * late)
            model.add(variables.sum(costs) <= incumbent.tardiness)
        self._rate = 0
        most = min(_MAX_OBJECTIVE, _MAX_TERMS // max(len(costs), 1))
        if incumbent.tardiness <= incumbent.tardiness_bound:
            model.minimize(makespan)
        elif (incumbent.tardiness + 1) * (variables.horizon + 1) <= most:
            self._rate = variables.horizon + 1
            model.minimize(self._rate * variables.sum(costs) + makespan)
        else:
            self._rate = 1
            model.minimize(variables.sum(costs))


def _in_order(solution: Solution) -> tuple[list[list[int]], Solution]:
    """The groups of equal jobs, and the solution with each group's starts rising."""
    ticks, kinds = solution.ticks, defaultdict(list)
    for job, kind in enumerate(group_jobs(ticks).of_job.tolist()):
        kinds[kind].append(job)
    source = np.arange(ticks.jobs)
    for equal in kinds.values():
        source[equal] = sorted(equal, key=solution.start.__getitem__)
    decisions = {name: values[source] for name, values in solution.decisions.items()}
    return list(kinds.values()), Solution(ticks, **decisions)


def _true_one(values: Any, literals: dict[Option, Any]) -> Option:
    return next(option for option, literal in literals.items() if values.value(literal))


def _members(groups: list[tuple[int, ...]], start: IntArray, end: IntArray) -> IntArray:
    """For each interval, a free member of its pool or team."""
    members, intervals = np.zeros(len(groups), np.int64), defaultdict(list)
    for index, group in enumerate(groups):
        intervals[group].append(index)
    for group, own in intervals.items():
        members[own] = np.take(
            group, assign_machines(start[own], end[own], min(len(group), len(own)))
        )
    return members
