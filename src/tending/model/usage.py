"""How busy the machines and the servers are."""

from dataclasses import dataclass
from fractions import Fraction

from tending.model.solution import Solution


@dataclass(frozen=True)
class Utilisation:
    """Busy time as a share of the time available before the makespan.

    Attributes:
        machines: The mean over all machines. A machine is busy from load to unload.
        servers: The share of "server", or of "loader" and "unloader". Breaks are not available.
        bottleneck: "machines" or the server's key, whichever has the largest share.
    """

    machines: float
    servers: dict[str, float]
    bottleneck: str


def measure_utilisation(solution: Solution, machines: int) -> Utilisation:
    """The utilisation of a solution on this many machines."""
    ticks = solution.ticks
    makespan = Fraction(solution.makespan, solution.division)
    begun = [(start, end) for start, end in ticks.breaks if start < makespan]
    resting = sum(min(makespan, Fraction(end)) - start for start, end in begun)
    load, unload = int(ticks.load.sum()), int(ticks.unload.sum())
    work = {"loader": load, "unloader": unload} if ticks.separate else {"server": load + unload}
    servers = {server: _share(busy, makespan - resting) for server, busy in work.items()}
    shares = {"machines": _share(int(ticks.length.sum()), makespan * machines), **servers}
    return Utilisation(shares["machines"], servers, max(shares, key=shares.__getitem__))


def _share(busy: int, available: Fraction) -> float:
    return float(busy / available) if available > 0 else 0.0
