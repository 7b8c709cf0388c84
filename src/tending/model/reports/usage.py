"""How busy the machines and the servers are."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from tending.model.solution import Solution


@dataclass(frozen=True)
class Utilisation:
    """Busy time as a share of the time available before the makespan.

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

    def before_makespan(spans: Iterable[tuple[int, ...]]) -> Fraction:
        begun = [span[-2:] for span in spans if span[-2] < makespan]
        return Fraction(sum(min(makespan, Fraction(end)) - start for start, end in begun))

    on_duty = makespan - before_makespan(ticks.breaks)
    work = {server: _work_of(solution, server) for server in solution.servers_at_work}
    names = enumerate(ticks.server_names)
    servers = {name: _share(work.get(server, 0), on_duty) for server, name in names}
    parts = solution.changeover, ticks.load, solution.processing, ticks.unload
    running = makespan * machines - before_makespan(ticks.downtime)
    shares = {"machines": _share(sum(int(part.sum()) for part in parts), running), **servers}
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
