"""How busy the machines and the servers are."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from tending.model.arrays import exact_sum
from tending.model.calendar.spans import Spans, merged
from tending.model.solution import Solution


@dataclass(frozen=True)
class Utilisation:
    """Busy time as a share of the time available, from when work can first begin to the makespan.

    Attributes:
        machines: The mean over all machines. A machine is busy from its changeover to the end of
            its unload, but not while a finished job waits on it. Its downtime and its own breaks
            count neither as busy nor as available.
        servers: The share of each server's own hours, by its name. Travel counts as work.
        bottleneck: "machines" or the server's key, whichever has the largest share.
    """

    machines: float
    servers: dict[str, float]
    bottleneck: str


def measure_utilisation(solution: Solution, machines: int) -> Utilisation:
    """The utilisation of a solution on this many machines."""
    ticks = solution.calendars
    makespan = Fraction(solution.makespan, solution.division)
    first = Fraction(int(solution.changeover_start.min()) if ticks.jobs else 0, solution.division)
    begin = max(min(first, Fraction(ticks.earliest_start)), Fraction(ticks.now))

    @cache
    def available(off: Spans) -> Fraction:
        cut = ((max(begin, Fraction(a)), min(makespan, Fraction(b))) for a, b in off)
        return makespan - begin - sum(end - start for start, end in cut if start < end)

    work = {server: _work_of(solution, server) for server in solution.servers_at_work}
    servers = {
        name: _share(work.get(server, 0), available(ticks.off_duty(server)))
        for server, name in enumerate(ticks.server_names)
    }
    with_times_off = {*ticks.outages, *ticks.machine_calendars}
    own = [merged([*ticks.outages.get(k, ()), *ticks.stops(k)]) for k in with_times_off]
    running = available(()) * (machines - len(own)) + sum(map(available, own))
    share = _share(_machine_work(solution), running)
    busiest = max(servers, key=servers.__getitem__)
    return Utilisation(share, servers, busiest if servers[busiest] > share else "machines")


def _machine_work(solution: Solution) -> int:
    """The ticks for which the machines are busy from `now` on, outside their breaks."""
    ticks = solution.calendars
    busy = 0
    started = [each.job for each in ticks.started]
    for span in (
        (solution.changeover_start, solution.processing_end),
        (solution.unload_start, solution.completion),
    ):
        edges = (np.stack(span) // solution.division).astype(np.int64, copy=False)
        edges[:, started] = np.maximum(edges[:, started], ticks.now)
        for machine, calendar in ticks.machine_calendars.items():
            own = solution.machine == machine
            edges[:, own] = calendar.worked(edges[:, own])
        busy += exact_sum(edges[1] - edges[0])
    return busy


def _work_of(solution: Solution, server: int) -> int:
    """The ticks that a server spends on operations and on travel."""
    start, end = solution.spans(server)
    work = int((end - start).sum()) // solution.division
    if solution.ticks.travel:
        job, _ = solution.owners(server)
        visited = solution.machine[job[start.argsort()]].tolist()
        work += sum(map(solution.ticks.walk, visited, visited[1:]))
    return work


def _share(busy: int, available: Fraction) -> float:
    return float(busy / available) if available > 0 else 0.0
