"""The disjunctive graph of a rough plan, with its heads and tails."""

from collections.abc import Iterable
from dataclasses import dataclass
from random import Random

from tending.runtime.randomness import below
from tending.solver.improving.routes.network import Arcs, Network, Rough

NOBODY = -1
"""The neighbour of a machine's last run. Its paths have no length."""


@dataclass(slots=True)
class Paths:
    """The longest paths from one end of time: the heads, or with all arcs reversed the tails.

    Attributes:
        arcs: Those of the routes that come from the side of that end.
        least: By node: its release, or the time that must be left after it.
        neighbour: By node: its neighbour on the machine, on that side.
        gap: By node: the changeover between it and that neighbour.
        by_route: By node: the longest path up to it whose last arc is not its machine's.
        through: By node: the longest path up to it, and its own length.
    """

    arcs: Arcs
    least: list[int]
    neighbour: list[int]
    gap: list[int]
    by_route: list[int]
    through: list[int]

    def update(self, runs: Iterable[int], length: list[int]) -> None:
        """Work out the paths of these runs, each of which comes after all that lead to it."""
        arcs, neighbour, gap, least = self.arcs, self.neighbour, self.gap, self.least
        by_route, through = self.by_route, self.through
        for run in runs:
            time = least[run]
            for other, lag in arcs[run]:
                if through[other] + lag > time:
                    time = through[other] + lag
            by_route[run] = time
            free = through[neighbour[run]] + gap[run]
            through[run] = (time if time > free else free) + length[run]

    def parted(self, runs: list[int]) -> tuple[list[int], list[int]]:
        """The runs that the first does not lead to once it has left its machine; and the others."""
        first, arcs, neighbour = runs[0], self.arcs, self.neighbour
        free, led = [], {first: None}
        for run in runs[1:]:
            if first != neighbour[run] in led:
                led[run] = None
                continue
            for other, _ in arcs[run]:
                if other in led:
                    led[run] = None
                    break
            else:
                free.append(run)
        return free, list(led)


class Graph:
    """The nodes are the runs, then one for the opening of each machine, and last `NOBODY`.

    Attributes:
        order: The runs in a topological order.
        sequences: By machine: its runs.
        longest: The longest path. It is the makespan, unless due dates have given runs a `reserve`.
    """

    def __init__(self, network: Network, rough: Rough, reserve: list[int]) -> None:
        """`reserve` is by run: the time that must be left after it."""
        self.network, self.order, self.machine = network, rough.order[:], rough.machine[:]
        self.length = [times[k] for times, k in zip(network.times, self.machine, strict=True)]
        self._family, nodes = network.family + network.mounted, network.size + len(network.opening)
        self.heads, self.tails = (
            Paths(arcs, least, *([0] * (nodes + 1) for _ in range(4)))
            for arcs, least in ((network.before, network.release), (network.after, reserve))
        )
        self.heads.through[network.size : nodes] = network.opening
        self.sequences: list[list[int]] = [[] for _ in network.opening]
        for run in self.order:
            self.sequences[self.machine[run]].append(run)
        for opening, runs in enumerate(self.sequences, network.size):
            for before, after in zip([opening, *runs], [*runs, NOBODY], strict=True):
                self._link(before, after)
        self._last = [run for run in self.order if reserve[run] or not network.after[run]]
        self._update(0, network.size)

    def rough(self) -> Rough:
        """The plan as it is now."""
        start = list(map(int.__sub__, self.heads.through, self.length))
        return Rough(self.order[:], self.machine[:], start)

    def changeover(self, before: int, after: int) -> int:
        """The changeover between two nodes, if they were neighbours."""
        return 0 if after == NOBODY else self.network.changeover(self._family[before], after)

    def critical_blocks(self, rng: Random) -> list[list[int]]:
        """One of the longest paths, cut wherever it leaves a machine's sequence."""
        heads, reserve, size = self.heads, self.tails.least, self.network.size
        through = heads.through
        ends = [run for run in self._last if through[run] + reserve[run] == self.longest]
        blocks = [[run := ends[below(rng, len(ends))]]]
        while True:
            start, before = through[run] - self.length[run], heads.neighbour[run]
            by_machine = before < size and through[before] + heads.gap[run] == start
            if by_machine and (heads.by_route[run] < start or rng.random() < 0.5):
                blocks[-1].append(run := before)
                continue
            for other, lag in heads.arcs[run]:
                if through[other] + lag == start:
                    blocks.append([run := other])
                    break
            else:
                return [block[::-1] for block in blocks]

    def move(self, run: int, machine: int, before: int) -> bool:
        """Put a run behind a node of a machine, unless that would close a circle.

        Only the stretch of `order` between the run and its new neighbour is sorted again. The runs
        that it leads to there go along with it, and there is a circle if the neighbour is one.
        """
        heads, tails, order, size = self.heads, self.tails, self.order, self.network.size
        after = tails.neighbour[before]
        low = high = place = order.index(run)
        if before < size and (high := max(place, order.index(before))) > place:
            free, led = heads.parted(order[place : high + 1])
            if led[-1] == before:
                return False
            order[place : high + 1] = free + led
        elif after != NOBODY and (low := min(place, order.index(after))) < place:
            free, led = tails.parted(order[low : place + 1][::-1])
            if led[-1] == after:
                return False
            order[low : place + 1] = (free + led)[::-1]
        self._link(heads.neighbour[run], tails.neighbour[run])
        self._link(before, run)
        self._link(run, after)
        self.sequences[self.machine[run]].remove(run)
        runs = self.sequences[machine]
        runs.insert(runs.index(before) + 1 if before < size else 0, run)
        self.machine[run], self.length[run] = machine, self.network.times[run][machine]
        self._update(low, high + 1)
        return True

    def _link(self, before: int, after: int) -> None:
        self.heads.neighbour[after], self.tails.neighbour[before] = before, after
        if self.network.has_changeovers:
            self.heads.gap[after] = self.tails.gap[before] = self.changeover(before, after)

    def _update(self, low: int, high: int) -> None:
        """Heads change from the place `low` in `order` on, and tails before the place `high`."""
        self.heads.update(self.order[low:], self.length)
        self.tails.update(self.order[:high][::-1], self.length)
        through, reserve = self.heads.through, self.tails.least
        self.longest = max([through[run] + reserve[run] for run in self._last])
