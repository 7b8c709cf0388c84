"""Where the servers are at `now`, and who is in the middle of which operation."""

from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import Any

from tending.model import (
    Fact,
    Instance,
    Memory,
    details_of,
    facts_of,
    machines_of,
    plain_time,
    staff_of,
    ticks_of,
)
from tending.solver.replanning.planned import PlannedJob, exact
from tending.solver.replanning.state.settings import new_numbers

_FEW_JOBS = 4
"""If no more jobs under way than this have deadlines, their servers are found without a hint."""

AtWork = dict[tuple[int, bool], int]
"""The server of each operation that is under way, by its job and whether it is an unload."""


def servers_at_work(rest: Instance, planned: dict[str, PlannedJob]) -> AtWork:
    """The server of each load or unload under way at `now`.

    It is the server that the old plan had. If that one has left, an alike server takes over.
    """
    ticks = ticks_of(rest)
    tended = [each for each in ticks.started if each.doing and each.tended_until > ticks.now]
    if ticks.crew > 1 and not ticks.has_alike_servers:
        return {(x.job, x.doing == "unload"): x.server for x in tended if x.server is not None}
    wanted: AtWork = {}
    for each in tended:
        plan = planned.get(rest.names[each.job])
        unloads = each.doing == "unload"
        if ticks.separate:
            server = 1 if unloads else 0
        elif plan:
            server = plan.unload_server if unloads else plan.load_server
        else:
            server = -1
        wanted[each.job, unloads] = server
    kept = {server: key for key, server in wanted.items() if server >= 0}
    spare = (server for server in range(ticks.crew) if server not in kept)
    return {key: x if kept.get(x) == key else next(spare) for key, x in wanted.items()}


def positions(
    rest: Instance, old: Instance, memory: Memory, occupied: Iterable[PlannedJob], at_work: AtWork
) -> list[Fact]:
    """Facts with each server's last machine, if the travel from there can still delay it.

    `occupied` has the jobs of the old plan that have occupied a machine, with their real times.
    """
    ticks = ticks_of(rest)
    now = exact(rest.now)
    number = new_numbers(old, rest)
    stops = []  # Each has its end, the server and the machine.
    for fact in facts_of(memory, "server").values():
        before = staff_of(old).called(fact.value) if fact.details else int(fact.name) - 1
        stops.append(
            (exact(fact.end), number.get(-1 if before is None else before, -1), fact.machine)
        )
    for job in occupied:
        begin = job.changeover_start if old.attended_changeover else job.start
        if begin < min(job.load_end, now):
            stops.append((job.load_end, job.load_server, job.machine_name))
        if job.unload_start < min(job.completion, now):
            stops.append((job.completion, job.unload_server, job.machine_name))
    # Only a changeover that is left to run keeps its server beyond `now`, as an absence.
    kept = {who: exact(end) for who, start, end in rest.absences if start <= rest.now < end}
    last = {
        server: (at, end if end <= kept.get(server, now) else min(end, now))
        for end, server, at in sorted(stops)
    }
    machine = {each.job: machines_of(rest).name(each.machine) for each in ticks.started}
    last |= {server: (machine[job], now) for (job, _), server in at_work.items()}
    return [
        _fact(rest, "server", server, at, end)
        for server, (at, end) in sorted(last.items())
        if server >= 0 and end + ticks.longest_walk * ticks.tick > now
    ]


def planned_operations(rest: Instance, planned: dict[str, PlannedJob]) -> list[Fact]:
    """Facts with the loads and unloads that the old plan has for the jobs under way, in order.

    They are needed in two cases. If many of these jobs have deadlines, a search may miss the few
    orders that meet them all. If the servers differ, it matters who is in the middle of an
    operation.
    """
    ticks = ticks_of(rest)
    with_deadline = [
        x for x in ticks.started if rest.max_wait[x.job] < inf or x.machine in ticks.outages
    ]
    servers_differ = ticks.crew > 1 and not ticks.has_alike_servers
    if len(with_deadline) <= _FEW_JOBS and not servers_differ:
        return []
    facts = []
    for each in ticks.started:
        if (job := planned.get(rest.names[each.job])) and job.machine == each.machine:
            if job.load_end > exact(rest.now) and job.load_server >= 0:
                facts.append(_fact(rest, "load", job.load_server, job.machine_name, job.load_end))
            if job.unload_server >= 0:
                facts.append(
                    _fact(rest, "unload", job.unload_server, job.machine_name, job.completion)
                )
    return sorted(facts, key=lambda fact: fact.end or 0)


def _fact(rest: Instance, kind: Any, server: int, machine: str, end: Fraction) -> Fact:
    name = details_of(rest.server_names[server]) if ticks_of(rest).people else ""
    return Fact(kind, str(server + 1), machine, end=plain_time(end), details=name)
