"""The problem as a CP-SAT model, between our lower bounds and our best schedule.

Machines and servers that nothing tells apart are one cumulative resource each, and are given out
afterwards. Only changeovers take a variable for each pair of jobs.
"""

from collections import defaultdict
from itertools import pairwise, permutations
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from tending.model import Solution
from tending.model.ticks import PER_JOB
from tending.solver.incumbent import Incumbent

_MAX_OBJECTIVE = 2**50


class _Job(NamedTuple):
    """A job's variables, or constants. `on` has a literal for each machine, if those differ."""

    start: Any
    changeover: Any
    taken: Any
    unload_start: Any
    end: Any
    stay: Any
    on: dict[int, Any]


class _Operation(NamedTuple):
    """A load (`sort` 0) or an unload (1). It is absent if its length turns out to be 0."""

    job: int
    sort: int
    start: Any
    size: Any
    end: Any
    present: Any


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
        self.model, self._sum = cp_model.CpModel(), cp_model.LinearExpr.sum
        self._ticks = ticks = incumbent.solution.ticks
        self._horizon = horizon_of(incumbent)
        self._named = bool(ticks.choices or ticks.changeovers or ticks.downtime or ticks.travel)
        # Equal jobs can trade places, so they may start in job order; the hint must too.
        kinds, self._hint = _in_order(incumbent.solution)
        self._jobs = [self._job(job) for job in range(ticks.jobs)]
        for equal in kinds:
            for earlier, later in pairwise(equal):
                self.model.add(self._jobs[earlier].start <= self._jobs[later].start)
        self._servers: dict[tuple[int, int], Any] = {}
        self._share_machines()
        self._share_servers()
        if ticks.changeovers:
            self._change_over()
        self._minimise(incumbent)

    def solution(self, values: Any) -> Solution:
        """The schedule in a solver's or a callback's values."""
        ticks, jobs = self._ticks, self._jobs
        decisions: dict[str, Any] = {"start": [values.value(job.start) for job in jobs]}
        if ticks.max_wait is not None:
            decisions["unload_start"] = [values.value(job.unload_start) for job in jobs]
        if self._named:
            decisions["machine"] = [next(k for k in j.on if values.value(j.on[k])) for j in jobs]
        if ticks.travel and ticks.crew > 1:
            # With a server for each machine, the model has none: each stays at its own.
            own = np.array([decisions["machine"]] * 2) * (ticks.crew >= ticks.machines)
            for operation, server in self._servers.items():
                own[operation] = values.value(server)
            decisions["load_server"], decisions["unload_server"] = own
        return Solution(ticks, **decisions)

    def bounds(self, objective: int) -> tuple[int, int]:
        """From a bound on the objective: one on the tardiness, and one on the makespan at that."""
        if self._rate:
            return divmod(max(objective, 0), self._rate)
        return self._tardiness, objective

    def _variable(self, low: int, high: int, hint: Any) -> Any:
        if low == high:
            return low
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, int(hint))
        return variable

    def _literal(self, hint: Any) -> Any:
        literal = self.model.new_bool_var("")
        self.model.add_hint(literal, bool(hint))
        return literal

    def _job(self, job: int) -> _Job:
        ticks, hint, horizon = self._ticks, self._hint, self._horizon
        length, unload = int(ticks.length[job]), int(ticks.unload[job])
        release, is_pinned = int(ticks.release[job]), ticks.pinned is not None and ticks.pinned[job]
        start = self._variable(release, horizon - length, hint.start[job])
        if is_pinned:
            self.model.add(start == release)
        row = ticks.choices.rows[ticks.choices.row[job]] if ticks.choices else {}
        row = row or dict.fromkeys(range(ticks.machines * self._named), 0)
        on = {machine: self._literal(machine == hint.machine[job]) for machine in row}
        if on:
            self.model.add_exactly_one(on.values())
        changeover, taken, end, stay = 0, start, start + length, length
        if change := ticks.changeovers:
            dearest = int(change.dearest[change.family[job]])
            changeover = self._variable(0, dearest, hint.changeover[job])
            taken = self._variable(0, horizon, hint.start[job] - hint.changeover[job])
            self.model.add(taken + changeover == start)
        wait = 0 if ticks.max_wait is None else min(int(ticks.max_wait[job]), horizon)
        if wait or any(row.values()):
            done = end + self._sum([extra * on[machine] for machine, extra in row.items()])
            end = self._variable(length, horizon, hint.completion[job])
            self.model.add_linear_constraint(end - done, 0, wait)
        if change or wait or any(row.values()):
            held = hint.completion[job] - hint.start[job] + hint.changeover[job]
            stay = self._variable(length, horizon, held)
        return _Job(start, changeover, taken, end - unload, end, stay, on)

    def _gaps(self, gaps: Any) -> list[Any]:
        """Breaks or downtime as intervals, up to the horizon."""
        return [
            self.model.new_fixed_size_interval_var(begin, min(end, self._horizon) - begin, "")
            for begin, end in gaps
            if begin < self._horizon
        ]

    def _share_machines(self) -> None:
        model, ticks = self.model, self._ticks
        stays = [model.new_interval_var(job.taken, job.stay, job.end, "") for job in self._jobs]
        model.add_cumulative(stays, [1] * ticks.jobs, ticks.machines)
        holds: dict[int, list[Any]] = defaultdict(list)
        for job in self._jobs:
            for machine, on in job.on.items():
                holds[machine] += [
                    model.new_optional_interval_var(job.taken, job.stay, job.end, on, "")
                ]
        for machine, intervals in holds.items():
            model.add_no_overlap(intervals + self._gaps(ticks.outages.get(machine, ())))

    def _share_servers(self) -> None:
        model, ticks, operations = self.model, self._ticks, []
        attended = ticks.changeovers is not None and ticks.changeovers.attended
        # CP-SAT would keep an empty interval out of the middle of others, yet it needs no server.
        for number, job in enumerate(self._jobs):
            load, unload, present = int(ticks.load[number]), int(ticks.unload[number]), 1
            start, size = (job.taken, job.changeover + load) if attended else (job.start, load)
            if attended and not load:
                present = self._literal(self._hint.changeover[number])
                model.add(size == 0).only_enforce_if(~present)
                model.add(size > 0).only_enforce_if(present)
            if attended or load:
                operations.append(_Operation(number, 0, start, size, job.start + load, present))
            if unload:
                operations.append(_Operation(number, 1, job.unload_start, unload, job.end, 1))
        breaks = self._gaps(ticks.breaks)
        for sorts in [(0,), (1,)] if ticks.separate else [(0, 1)]:
            some = [operation for operation in operations if operation.sort in sorts]
            busy = [model.new_optional_interval_var(*each[2:], "") for each in some]
            if ticks.crew == 1:
                model.add_no_overlap(busy + breaks)
            else:
                demands = [1] * len(busy) + [ticks.crew] * len(breaks)
                model.add_cumulative(busy + breaks, demands, ticks.crew)
            if ticks.travel and ticks.crew < ticks.machines:
                self._travel(some)

    def _travel(self, operations: list[_Operation]) -> None:
        """Give each operation a server, and keep it clear of that server's walks to its machine.

        The walks that could follow a server's operations at one machine may overlap each other. So
        each takes one unit of a resource of which an operation at the far end takes all.
        """
        model, ticks, hint = self.model, self._ticks, self._hint
        visits: list[dict[int, list[Any]]] = [defaultdict(list) for _ in range(ticks.crew)]
        for job, sort, start, size, end, present in operations:
            hinted = hint.server[sort][job] * (ticks.crew > 1), hint.machine[job]
            happens, literals = isinstance(present, int) or hint.changeover[job] > 0, []
            for machine, on in self._jobs[job].on.items():
                for server in range(ticks.crew):
                    there = self._literal(happens and (server, machine) == hinted)
                    model.add_implication(there, on)
                    interval = model.new_optional_interval_var(start, size, end, there, "")
                    visits[server][machine].append((interval, end, there))
                    literals.append((server, there))
            model.add(self._sum([there for _, there in literals]) == present)
            self._servers[sort, job] = self._sum([server * there for server, there in literals])
        for stops in visits:
            model.add_no_overlap([visit[0] for some in stops.values() for visit in some])
            targets: dict[tuple[int, int], list[Any]] = defaultdict(list)
            for origin, target in permutations(stops, 2):
                if time := ticks.walk(origin, target):
                    targets[origin, time] += [visit[0] for visit in stops[target]]
            for (origin, time), arrivals in targets.items():
                walks = [
                    model.new_optional_fixed_size_interval_var(end, time, there, "")
                    for _, end, there in stops[origin]
                ]
                demands = [1] * len(walks) + [len(walks)] * len(arrivals)
                model.add_cumulative(walks + arrivals, demands, len(walks))

    def _change_over(self) -> None:
        """One circuit: the first machine, its jobs in order, the second machine, and so on."""
        model, ticks, hint, change = self.model, self._ticks, self._hint, self._ticks.changeovers
        assert change is not None
        count, machines, arcs = ticks.jobs, np.arange(ticks.machines), []
        family = np.concatenate([change.family, change.at_outset(machines)])
        tour = np.lexsort(([*hint.start, *(machines * 0 - 1)], [*hint.machine, *machines]))
        hinted = set(pairwise([*tour.tolist(), count]))
        place = [self._variable(0, ticks.machines - 1, machine) for machine in hint.machine]
        place += machines.tolist()

        def arc(tail: int, head: int) -> Any:
            arcs.append((tail, head, literal := self._literal((tail, head) in hinted)))
            return literal

        for head, job in enumerate(self._jobs):
            model.add(place[head] == self._sum([machine * on for machine, on in job.on.items()]))
            times = change.between(family, family[head]).tolist()
            tails = [k for k, other in enumerate(self._jobs) if other.on.keys() & job.on.keys()]
            for tail in tails + [count + machine for machine in job.on]:
                if tail != head:
                    follows = arc(tail, head)
                    model.add(job.changeover == times[tail]).only_enforce_if(follows)
                    model.add(place[head] == place[tail]).only_enforce_if(follows)
                    if tail < count:
                        model.add(job.taken >= self._jobs[tail].end).only_enforce_if(follows)
            for machine, on in job.on.items():
                model.add_implication(arc(head, count + (machine + 1) % ticks.machines), on)
        for machine in range(ticks.machines if ticks.machines > 1 else 0):
            arc(count + machine, count + (machine + 1) % ticks.machines)
        model.add_circuit(arcs)

    def _minimise(self, incumbent: Incumbent) -> None:
        """A unit of tardiness counts for more than any makespan; if that is too much, it alone."""
        model, ticks, self._tardiness = self.model, self._ticks, incumbent.tardiness
        makespan = self._variable(incumbent.lower, self._horizon, incumbent.upper)
        for job in self._jobs:
            model.add(makespan >= job.end)
        costs = []
        if ticks.due is not None and ticks.weight is not None:
            columns = ticks.due.tolist(), ticks.weight.tolist(), self._hint.lateness.tolist()
            for job, due, weight, hint in zip(self._jobs, *columns, strict=True):
                if weight and due < self._horizon:
                    late = self._variable(0, incumbent.tardiness // weight, hint)
                    model.add(late >= job.end - due)
                    costs.append(weight * late)
            model.add(self._sum(costs) <= incumbent.tardiness)
        self._rate = 0
        if incumbent.tardiness <= incumbent.tardiness_bound:
            model.minimize(makespan)
        elif (incumbent.tardiness + 1) * (self._horizon + 1) <= _MAX_OBJECTIVE:
            self._rate = self._horizon + 1
            model.minimize(self._rate * self._sum(costs) + makespan)
        else:
            self._rate = 1
            model.minimize(self._sum(costs))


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
