"""How busy the machines and the servers are."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from tending.model.solution import Solution


@dataclass(frozen=True)
class Utilisation:
    """Busy time as a share of the time available, from when work can first begin to the makespan.

    Attributes:
        machines: The mean over all machines. A machine is busy from its changeover to the end of
            its unload, but not while a finished job waits on it. Downtime is not available.
        servers: The share of each server, by its name. Travel counts as work, and breaks are not
            available.
        bottleneck: "machines" or the server's key, whichever has the largest share.
    """

    machines: float
    servers: dict[str, float]
    bottleneck: str


def measure_utilisation(solution: Solution, machines: int) -> Utilisation:
    """The utilisation of a solution on this many machines."""
    ticks, makespan = solution.ticks, Fraction(solution.makespan, solution.division)
    first = Fraction(int(solution.changeover_start.min()) if ticks.jobs else 0, solution.division)
    outset = max(min(first, Fraction(ticks.outset)), Fraction(ticks.now))

    def within(spans: Iterable[tuple[int, ...]]) -> Fraction:
        cut = ((max(outset, Fraction(a)), min(makespan, Fraction(b))) for *_, a, b in spans)
        return Fraction(sum(end - start for start, end in cut if start < end))

    on_duty = makespan - outset - within(solution.breaks)
    work = {server: _work_of(solution, server) for server in solution.servers_at_work}
    names = enumerate(ticks.server_names)
    servers = {name: _share(work.get(server, 0), on_duty) for server, name in names}
    parts = solution.changeover, ticks.load, solution.processing, ticks.unload
    busy = sum(int(part.sum()) for part in parts)
    for each in ticks.started:  # Less what was done before now.
        busy -= max(min(each.done, ticks.now) - each.start, 0)
        busy -= 0 if each.unload_start is None else ticks.now - each.unload_start
    running = (makespan - outset) * machines - within(ticks.downtime)
    shares = {"machines": _share(busy, running), **servers}
    return Utilisation(shares["machines"], servers, max(shares, key=shares.__getitem__))


def _work_of(solution: Solution, server: int) -> int:
    """The ticks that a server spends on operations and on travel."""
    start, end = solution.spans(server)
    work = int((end - start).sum()) // solution.division
    if solution.ticks.travel:
        route = solution.machine[solution.owners(server)[0][start.argsort()]].tolist()
        work += sum(map(solution.ticks.walk, route, route[1:]))
    return work


def _share(busy: int, available: Fraction) -> float:
    return float(busy / available) if available > 0 else 0.0
