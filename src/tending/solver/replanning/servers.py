"""Where the servers are at `now`, and who is in the middle of which operation."""

from math import inf

from tending.model import Fact, Instance, Memory, facts_of, machines_of, plain_time, ticks_of
from tending.solver.replanning.planned import Planned, exact

_FEW_JOBS = 4
"""With no more pressed jobs than this, the search for their servers needs no hint."""

AtWork = dict[tuple[int, bool], int]
"""The server of each operation that is under way, by its job and whether it is an unload."""


def servers_at_work(rest: Instance, planned: dict[str, Planned]) -> AtWork:
    """Whoever was planned for an operation stays at it, under a new number if the crew shrank."""
    ticks, wanted = ticks_of(rest), dict[tuple[int, bool], int]()
    for each in ticks.started:
        if each.doing and each.tended_until > ticks.now:
            plan, unloads = planned.get(rest.names[each.job]), each.doing == "unload"
            server = (plan.unload_server if unloads else plan.load_server) if plan else ticks.crew
            wanted[each.job, unloads] = unloads if ticks.separate else server
    kept = {server: key for key, server in wanted.items() if server < ticks.crew + ticks.separate}
    spare = (server for server in range(ticks.crew) if server not in kept)
    return {key: int(x) if kept.get(x) == key else next(spare) for key, x in wanted.items()}


def positions(
    rest: Instance, memory: Memory, visited: list[Planned], at_work: AtWork, attended: bool
) -> list[Fact]:
    """Each server's last stop, if the way from there can still delay it.

    `visited` has the jobs of the old plan that took their machines, with their real times.
    """
    ticks, now = ticks_of(rest), exact(rest.now)
    stops = [
        (exact(x.end), int(x.name) - 1, x.machine) for x in facts_of(memory, "server").values()
    ]
    for job in visited:
        if job.loaded > (begin := job.taken if attended else job.start) and begin < now:
            stops.append((job.loaded, job.load_server, job.machine_name))
        if job.completion > job.unload_start < now:
            stops.append((job.completion, job.unload_server, job.machine_name))
    last = {server: (at, min(end, now)) for end, server, at in sorted(stops)}
    machine = {each.job: machines_of(rest).name(each.machine) for each in ticks.started}
    last |= {server: (machine[job], now) for (job, _), server in at_work.items()}
    return [
        Fact("server", str(server + 1), at, end=plain_time(end))
        for server, (at, end) in sorted(last.items())
        if server < ticks.crew + ticks.separate and end + ticks.longest_walk * ticks.tick > now
    ]


def planned_operations(rest: Instance, planned: dict[str, Planned]) -> list[Fact]:
    """What the old plan has the servers do for the jobs under way, in order.

    If many such jobs have deadlines, a search may miss the few orders that keep them all.
    """
    ticks, facts = ticks_of(rest), []
    pressed = [x for x in ticks.started if rest.max_wait[x.job] < inf or x.machine in ticks.outages]
    for each in ticks.started if len(pressed) > _FEW_JOBS else ():
        if job := planned.get(rest.names[each.job]):
            at, loader, unloader = job.machine_name, job.load_server + 1, job.unload_server + 1
            if job.loaded > exact(rest.now):
                facts.append(Fact("load", str(loader), at, end=plain_time(job.loaded)))
            facts.append(Fact("unload", str(unloader), at, end=plain_time(job.completion)))
    return sorted(facts, key=lambda fact: fact.end or 0)
