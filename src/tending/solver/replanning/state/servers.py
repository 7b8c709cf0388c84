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
"""With no more pressed jobs than this, the search for their servers needs no hint."""

AtWork = dict[tuple[int, bool], int]
"""The server of each operation that is under way, by its job and whether it is an unload."""


def servers_at_work(rest: Instance, planned: dict[str, PlannedJob]) -> AtWork:
    """Whoever was planned for an operation stays at it. If they left, an alike one takes over."""
    ticks, wanted = ticks_of(rest), dict[tuple[int, bool], int]()
    tended = [each for each in ticks.started if each.doing and each.tended_until > ticks.now]
    if ticks.crew > 1 and not ticks.has_alike_servers:
        return {(x.job, x.doing == "unload"): x.server for x in tended if x.server is not None}
    for each in tended:
        plan, unloads = planned.get(rest.names[each.job]), each.doing == "unload"
        server = (plan.unload_server if unloads else plan.load_server) if plan else -1
        wanted[each.job, unloads] = unloads if ticks.separate else server
    kept = {server: key for key, server in wanted.items() if server >= 0}
    spare = (server for server in range(ticks.crew) if server not in kept)
    return {key: int(x) if kept.get(x) == key else next(spare) for key, x in wanted.items()}


def positions(
    rest: Instance, old: Instance, memory: Memory, visited: Iterable[PlannedJob], at_work: AtWork
) -> list[Fact]:
    """Each server's last stop, if the way from there can still delay it.

    `visited` has the jobs of the old plan that took their machines, with their real times.
    """
    ticks, now, number = ticks_of(rest), exact(rest.now), new_numbers(old, rest)
    stops = []
    for fact in facts_of(memory, "server").values():
        before = staff_of(old).called(fact.value) if fact.details else int(fact.name) - 1
        stops.append(
            (exact(fact.end), number.get(-1 if before is None else before, -1), fact.machine)
        )
    for job in visited:
        begin = job.changeover_start if old.attended_changeover else job.start
        if job.load_end > begin < now:
            stops.append((job.load_end, job.load_server, job.machine_name))
        if job.completion > job.unload_start < now:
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
    """What the old plan has the servers do for the jobs under way, in order.

    If many such jobs have deadlines, a search may miss the few orders that keep them all. And if
    the servers differ, it matters who is in the middle of an operation.
    """
    ticks, facts = ticks_of(rest), []
    pressed = [x for x in ticks.started if rest.max_wait[x.job] < inf or x.machine in ticks.outages]
    is_needed = len(pressed) > _FEW_JOBS or (ticks.crew > 1 and not ticks.has_alike_servers)
    for each in ticks.started if is_needed else ():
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
