"""The servers' constraints: one operation at a time, hours, skills and travel."""

from collections import defaultdict
from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

from tending.model import Ticks
from tending.solver.proving.cpsat.variables import Variables

Team: TypeAlias = tuple[int, ...]
"""Servers with the same duties, hours and skills. One who must travel is a team alone."""

Chosen: TypeAlias = dict[tuple[int, int], dict[Team, Any]]
"""By an operation's job and `is_unload`: a literal for each team that could do it."""


class _Operation(NamedTuple):
    """A load or an unload. It is absent if its length turns out to be 0."""

    job: int
    is_unload: int
    start: Any
    size: Any
    end: Any
    present: Any


def share_servers(variables: Variables) -> Chosen:
    """Give each operation to a team, which does no more at once than it has servers on duty."""
    model, ticks = variables.model, variables.ticks
    operations = []
    attended = ticks.changeovers is not None and ticks.changeovers.attended
    # CP-SAT would keep an empty interval out of the middle of others, yet it needs no server.
    for number, job in enumerate(variables.jobs):
        load, unload, present = int(ticks.load[number]), int(ticks.unload[number]), variables.true
        start, size = (job.taken, job.changeover + load) if attended else (job.start, load)
        if attended and not load:
            present = variables.literal(variables.hint.changeover[number])
            model.add(size == 0).only_enforce_if(~present)
            model.add(size > 0).only_enforce_if(present)
        if attended or load:
            operations.append(_Operation(number, 0, start, size, job.start + load, present))
        if unload:
            operations.append(
                _Operation(number, 1, job.unload_start, unload, job.end, variables.true)
            )
    teams = _teams(ticks)
    chosen = {each[:2]: _choose_team(variables, teams, each) for each in operations}
    for team in teams:
        own = [
            each._replace(present=choice[team])
            for each in operations
            if team in (choice := chosen[each[:2]])
        ]
        variables.share(_intervals(variables, own), len(team), ticks.off_duty(team[0]))
        if must_travel(ticks):
            _travel(variables, team[0], own)
    if len(teams) > 1 and not ticks.separate:
        # This is redundant, but it prunes before the teams are chosen.
        variables.share(_intervals(variables, operations), ticks.crew, ticks.breaks)
    return chosen


def must_travel(ticks: Ticks) -> bool:
    """Whether walks matter. With an alike server for each machine, each can stay at its own."""
    return bool(ticks.travel) and (ticks.crew < ticks.machines or not ticks.has_alike_servers)


def _teams(ticks: Ticks) -> list[Team]:
    teams: dict[Any, Team] = defaultdict(tuple)
    for server in range(len(ticks.server_names)):
        traits = ticks.off_duty(server), (ticks.skills or {}).get(server)
        teams[server if ticks.separate or must_travel(ticks) else traits] += (server,)
    return list(teams.values())


def _intervals(variables: Variables, operations: list[_Operation]) -> list[Any]:
    return [variables.model.new_optional_interval_var(*each[2:], "") for each in operations]


def _choose_team(variables: Variables, teams: list[Team], operation: _Operation) -> dict[Team, Any]:
    """A literal for each team that could do an operation. It needs the skill for the machine."""
    ticks, model, on = variables.ticks, variables.model, variables.jobs[operation.job].on
    skilled = {
        team: there
        for team in ([teams[operation.is_unload]] if ticks.separate else teams)
        if (there := [on[pool] for pool in on if ticks.may_tend(team[0], pool)])
    }
    literals = dict.fromkeys(skilled, operation.present)
    if len(skilled) != 1:
        hinted = _hinted_server(variables, operation)
        literals = {team: variables.literal(hinted in team) for team in skilled}
        model.add(variables.sum(list(literals.values())) == operation.present)
    for team, there in skilled.items():
        if len(there) < len(on):
            model.add_bool_or(there).only_enforce_if(literals[team])
    return literals


def _hinted_server(variables: Variables, operation: _Operation) -> int | None:
    hint, (job, is_unload, *_) = variables.hint, operation
    happens = is_unload or variables.ticks.load[job] or hint.changeover[job]
    return int(hint.server[is_unload][job]) if happens else None


def _travel(variables: Variables, server: int, operations: list[_Operation]) -> None:
    """Keep a server's operations clear of its walks to their machines.

    The walks that could follow its operations at one machine may overlap each other. So each
    takes one unit of a resource of which an operation at the far end takes all.
    """
    model, ticks = variables.model, variables.ticks
    stops: dict[int, list[Any]] = defaultdict(list)
    for operation in operations:
        job, _, start, size, end, present = operation
        hinted = _hinted_server(variables, operation), variables.hint.machine[job]
        literals = []
        for machine, on in variables.jobs[job].on.items():
            if ticks.may_tend(server, machine):
                literals.append(there := variables.literal((server, machine) == hinted))
                model.add_implication(there, on)
                interval = model.new_optional_interval_var(start, size, end, there, "")
                stops[machine].append((interval, end, there))
        model.add(variables.sum(literals) == present)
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
