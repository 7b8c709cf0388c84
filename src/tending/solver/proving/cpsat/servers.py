"""The servers' constraints: one operation at a time, breaks and travel."""

from collections import defaultdict
from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

from tending.solver.proving.cpsat.variables import Variables

Chosen: TypeAlias = dict[tuple[int, int], Any]
"""The server of an operation, by its sort and its job."""


class _Operation(NamedTuple):
    """A load (`sort` 0) or an unload (1). It is absent if its length turns out to be 0."""

    job: int
    sort: int
    start: Any
    size: Any
    end: Any
    present: Any


def share_servers(variables: Variables) -> Chosen:
    """Do no more operations at once than there are servers. Only with travel are they chosen."""
    model, ticks, operations = variables.model, variables.ticks, []
    attended = ticks.changeovers is not None and ticks.changeovers.attended
    # CP-SAT would keep an empty interval out of the middle of others, yet it needs no server.
    for number, job in enumerate(variables.jobs):
        load, unload, present = int(ticks.load[number]), int(ticks.unload[number]), 1
        start, size = (job.taken, job.changeover + load) if attended else (job.start, load)
        if attended and not load:
            present = variables.literal(variables.hint.changeover[number])
            model.add(size == 0).only_enforce_if(~present)
            model.add(size > 0).only_enforce_if(present)
        if attended or load:
            operations.append(_Operation(number, 0, start, size, job.start + load, present))
        if unload:
            operations.append(_Operation(number, 1, job.unload_start, unload, job.end, 1))
    breaks = variables.gaps(ticks.breaks)
    chosen: Chosen = {}
    for sorts in [(0,), (1,)] if ticks.separate else [(0, 1)]:
        some = [operation for operation in operations if operation.sort in sorts]
        busy = [model.new_optional_interval_var(*each[2:], "") for each in some]
        if ticks.crew == 1:
            model.add_no_overlap(busy + breaks)
        else:
            demands = [1] * len(busy) + [ticks.crew] * len(breaks)
            model.add_cumulative(busy + breaks, demands, ticks.crew)
        if ticks.travel and ticks.crew < ticks.machines:
            chosen |= _travel(variables, some)
    return chosen


def _travel(variables: Variables, operations: list[_Operation]) -> Chosen:
    """Give each operation a server, and keep it clear of that server's walks to its machine.

    The walks that could follow a server's operations at one machine may overlap each other. So
    each takes one unit of a resource of which an operation at the far end takes all.
    """
    model, ticks, hint = variables.model, variables.ticks, variables.hint
    chosen: Chosen = {}
    visits: list[dict[int, list[Any]]] = [defaultdict(list) for _ in range(ticks.crew)]
    for job, sort, start, size, end, present in operations:
        hinted = hint.server[sort][job] * (ticks.crew > 1), hint.machine[job]
        happens, literals = isinstance(present, int) or hint.changeover[job] > 0, []
        for machine, on in variables.jobs[job].on.items():
            for server in range(ticks.crew):
                there = variables.literal(happens and (server, machine) == hinted)
                model.add_implication(there, on)
                interval = model.new_optional_interval_var(start, size, end, there, "")
                visits[server][machine].append((interval, end, there))
                literals.append((server, there))
        model.add(variables.sum([there for _, there in literals]) == present)
        chosen[sort, job] = variables.sum([server * there for server, there in literals])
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
    return chosen
