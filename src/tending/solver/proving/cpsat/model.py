"""The problem as a CP-SAT model, between our lower bounds and our best schedule.

Machines and servers that nothing tells apart are one cumulative resource each, and are given out
afterwards. Only changeovers take a variable for each pair of jobs.
"""

from collections import defaultdict
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np

from tending.model import REAL, Feature, Scope, Solution
from tending.model.ticks import PER_JOB
from tending.solver.incumbent import Incumbent
from tending.solver.proving.cpsat.machines import share_machines
from tending.solver.proving.cpsat.servers import share_servers
from tending.solver.proving.cpsat.variables import Variables

SCOPE = Scope(REAL | Feature.PINNED)
"""What the model states. A cell with any other feature is refused, as "optimal" could be false."""

_MAX_OBJECTIVE = 2**50
"""CP-SAT reports the objective as a float, which must tell each whole number from the next."""

_MAX_TERMS = 2**61
"""It refuses an objective that could pass 2**62 with every term at its largest."""


def horizon_of(incumbent: Incumbent) -> int:
    """A time by which some optimal schedule ends.

    A less tardy one may be longer. But after the last release, break and downtime, any tick in
    which all jobs wait and no server needs to walk can be cut out, which leaves `Ticks.horizon`.
    """
    punctual = incumbent.tardiness <= incumbent.tardiness_bound
    return incumbent.upper if punctual else max(incumbent.upper, incumbent.solution.ticks.horizon)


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
        self._minimise(incumbent)

    def solution(self, values: Any) -> Solution:
        """The schedule in a solver's or a callback's values."""
        ticks, jobs = self._variables.ticks, self._variables.jobs
        decisions: dict[str, Any] = {"start": [values.value(job.start) for job in jobs]}
        if ticks.max_wait is not None:
            decisions["unload_start"] = [values.value(job.unload_start) for job in jobs]
        if self._variables.named:
            decisions["machine"] = [next(k for k in j.on if values.value(j.on[k])) for j in jobs]
        if ticks.travel and ticks.crew > 1:
            # With a server for each machine, the model has none: each stays at its own.
            own = np.array([decisions["machine"]] * 2) * (ticks.crew >= ticks.machines)
            for operation, server in self._servers.items():
                own[operation] = values.value(server)
            decisions["load_server"], decisions["unload_server"] = own
        return Solution(ticks, **decisions)

    def bounds(self, objective: float) -> tuple[int, int]:
        """From a bound on the objective: one on the tardiness, and one on the makespan at that.

        The objective is `rate * tardiness + makespan`, with every makespan below the rate. So it
        orders schedules as we do, and the two are its quotient and its remainder.
        """
        whole = max(round(objective), 0)  # The objective is whole, but its float may be a hair off.
        return divmod(whole, self._rate) if self._rate else (self._tardiness, whole)

    def _minimise(self, incumbent: Incumbent) -> None:
        """A unit of tardiness counts for more than any makespan; if that is too much, it alone."""
        variables, self._tardiness = self._variables, incumbent.tardiness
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
        self._rate, most = 0, min(_MAX_OBJECTIVE, _MAX_TERMS // max(len(costs), 1))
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
    columns = [column for name in PER_JOB if (column := getattr(ticks, name)) is not None]
    columns += [ticks.choices.row] if ticks.choices else []
    columns += [ticks.changeovers.family] if ticks.changeovers else []
    for job, row in enumerate(np.column_stack(columns).tolist()):
        kinds[tuple(row)].append(job)
    source = np.arange(ticks.jobs)
    for equal in kinds.values():
        source[equal] = sorted(equal, key=solution.start.__getitem__)
    decisions = {name: values[source] for name, values in solution.decisions.items()}
    return list(kinds.values()), Solution(ticks, **decisions)
