"""The disjunctive graph of a rough plan, with its heads and tails."""

from collections.abc import Iterable
from dataclasses import dataclass
from random import Random

from tending.runtime.randomness import below
from tending.solver.improving.routes.network import Arcs, Network, RoughPlan

SINK = -1
"""The node that follows each machine's last run. Its head and its tail are 0."""


@dataclass(slots=True)
class Paths:
    """The heads: the longest paths from the start of the plan to each node.

    With all arcs reversed, the same class holds the tails, and "before" below means "after".

    Attributes:
        arcs: By run: the runs before it on its route, with their lags.
        least: By run: its release, or for the tails the time that must be left after it.
        neighbour: By node: the node before it on its machine.
        gap: By node: the changeover between it and that neighbour.
        by_route: By node: the longest path to it whose last arc is not a machine's arc.
        through: By node: the longest path to it, plus its own length.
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

    def partition(self, runs: list[int]) -> tuple[list[int], list[int]]:
        """Split runs in topological order by whether a path leads to them from the first one.

        The first run is about to move, so its machine's arc does not count. Returns the runs that
        are not reached, and then those that are, beginning with the first.
        """
        first, arcs, neighbour = runs[0], self.arcs, self.neighbour
        free, reached = [], {first: None}
        for run in runs[1:]:
            if (before := neighbour[run]) != first and before in reached:
                reached[run] = None
                continue
            for other, _ in arcs[run]:
                if other in reached:
                    reached[run] = None
                    break
            else:
                free.append(run)
        return free, list(reached)


class Graph:
    """The nodes are the runs, then one for the opening of each machine, and last `SINK`.

    Attributes:
        order: The runs in a topological order.
        sequences: By machine: its runs.
        longest: The longest path. It is the makespan, unless due dates have given runs a `reserve`.
    """

    def __init__(self, network: Network, rough: RoughPlan, reserve: list[int]) -> None:
        """`reserve` is by run: the time that must be left after it."""
        self.network, self.order, self.machine = network, rough.order[:], rough.machine[:]
        self.length = [times[k] for times, k in zip(network.times, self.machine, strict=True)]
        self._family = network.family + network.mounted
        nodes = network.size + len(network.opening)
        self.heads, self.tails = (
            Paths(arcs, least, *([0] * (nodes + 1) for _ in range(4)))
            for arcs, least in ((network.before, network.release), (network.after, reserve))
        )
        self.heads.through[network.size : nodes] = network.opening
        self.sequences: list[list[int]] = [[] for _ in network.opening]
        for run in self.order:
            self.sequences[self.machine[run]].append(run)
        for opening, runs in enumerate(self.sequences, network.size):
            for before, after in zip([opening, *runs], [*runs, SINK], strict=True):
                self._link(before, after)
        self._last = [run for run in self.order if reserve[run] or not network.after[run]]
        self._update(0, network.size)

    def rough(self) -> RoughPlan:
        """The plan as it is now."""
        start = list(map(int.__sub__, self.heads.through, self.length))
        return RoughPlan(self.order[:], self.machine[:], start)

    def changeover(self, before: int, after: int) -> int:
        """The changeover between two nodes, if they were neighbours."""
        return 0 if after == SINK else self.network.changeover(self._family[before], after)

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
        in it that depend on the moved run go along. If the neighbour is among them, it is a circle.
        """
        heads, tails, order, size = self.heads, self.tails, self.order, self.network.size
        after = tails.neighbour[before]
        low = high = place = order.index(run)
        if before < size and (high := max(place, order.index(before))) > place:
            free, reached = heads.partition(order[place : high + 1])
            if reached[-1] == before:
                return False
            order[place : high + 1] = free + reached
        elif after != SINK and (low := min(place, order.index(after))) < place:
            free, reached = tails.partition(order[low : place + 1][::-1])
            if reached[-1] == after:
                return False
            order[low : place + 1] = (free + reached)[::-1]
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
