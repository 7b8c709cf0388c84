"""Tabu search over insertions of the runs on a critical path.

Within a block the moves are those of Balas and Vazacopoulos, and their reverses. A move to another
machine is placed as Mastrolilli and Gambardella do. Heads and tails give each move an estimate of
the longest path through the runs that it shifts.
"""

from bisect import bisect_right
from collections.abc import Generator, Iterator
from random import Random

from tending.runtime.randomness import below
from tending.solver.improving.routes.graph import Graph, Paths
from tending.solver.improving.routes.network import Network, RoughPlan
from tending.solver.improving.routes.tuning import TUNING

Move = tuple[float, int, int, int]
"""An estimate, a run, its new machine, and the node before it there."""

_ELSEWHERE = -1


def tabu_search(
    network: Network, rough: RoughPlan, budget: float, rng: Random
) -> Generator[int, None, RoughPlan]:
    """The best plan that a tabu search finds from this one.

    A run's due date counts as a deadline. A late run has its present end as its deadline instead,
    which puts it on a critical path.
    """
    graph = Graph(network, rough, [0] * network.size)
    reserve = [0] * network.size
    for run, due, _ in network.dated:
        reserve[run] = max(0, graph.longest - max(due, graph.heads.through[run]))
    graph = Graph(network, rough, reserve) if network.dated else graph
    search = TabuSearch(graph, rng)
    spent = steps_since_gain = 0
    yield 50 + 4 * network.size
    for _ in range(TUNING.first_random_moves):
        search.step(0, at_random=True)
    best, record = graph.rough(), graph.longest
    while spent < (2 * budget if steps_since_gain < TUNING.patience else budget):
        if not (moves := search.step(record)):
            break
        work = 25 + network.size // 3 + moves * (4 if network.has_changeovers else 2)
        yield work
        spent += work
        steps_since_gain = 0 if graph.longest < record else steps_since_gain + 1
        if graph.longest <= record:
            best, record = graph.rough(), graph.longest
    return best


class TabuSearch:
    """Moves runs in a graph. For a while, no step may undo what a recent step has done."""

    def __init__(self, graph: Graph, rng: Random) -> None:
        self.graph, self._rng, self._steps = graph, rng, 0
        self._until: dict[tuple[int, int], int] = {}

    def step(self, record: int, at_random: bool = False) -> int:
        """Make the best move that is not tabu or would beat a record; failing that, any move.

        Returns the number of moves that there were, or 0 if none could be made.
        """
        self._steps += 1
        moves, machine_of = sorted(self._moves()), self.graph.machine
        for estimate, run, machine, before in () if at_random else moves:
            pairs = self._new_pairs(run, machine, before)
            is_allowed = (estimate < record and machine == machine_of[run]) or all(
                self._until.get(pair, 0) < self._steps for pair in pairs
            )
            if is_allowed and self._make(run, machine, before, pairs):
                return len(moves)
        while moves:
            _, run, machine, before = moves.pop(below(self._rng, len(moves)))
            if self._make(run, machine, before, self._new_pairs(run, machine, before)):
                return len(moves) + 1
        return 0

    def _moves(self) -> list[Move]:
        graph, moves = self.graph, list[Move]()
        heads, tails, times = graph.heads, graph.tails, graph.network.times
        for block in graph.critical_blocks(self._rng):
            machine = graph.machine[block[0]]
            if len(block) > 1:
                for path, run, other in _shifts(block, heads, tails, graph.length):
                    moves.append((path, run, machine, other))
            if len(block) > 2:
                for path, run, other in _shifts(block[::-1], tails, heads, graph.length):
                    moves.append((path, run, machine, heads.neighbour[other]))
            for run in block:
                if len(times[run]) > 1:
                    moves += _transfers(graph, run, self._rng)
        if graph.network.has_changeovers:
            return [(move[0] + _added_changeovers(graph, *move[1:]), *move[1:]) for move in moves]
        return moves

    def _new_pairs(self, run: int, machine: int, before: int) -> list[tuple[int, int]]:
        """The tabu attributes of a move: the pairs of runs that it reverses, in their new order.

        A move to another machine has the one pair of its run and `_ELSEWHERE`.
        """
        if machine != self.graph.machine[run]:
            return [(run, _ELSEWHERE)]
        runs = self.graph.sequences[machine]
        old = runs.index(run)
        new = runs.index(before) + 1 if before < self.graph.network.size else 0
        return [(other, run) for other in runs[old + 1 : new]] or [(run, x) for x in runs[new:old]]

    def _make(self, run: int, machine: int, before: int, pairs: list[tuple[int, int]]) -> bool:
        if not self.graph.move(run, machine, before):
            return False
        tenure = TUNING.tenure + below(self._rng, TUNING.tenure_spread)
        for first, second in pairs:
            if second == _ELSEWHERE:
                self._until[first, second] = self._steps + tenure * TUNING.machine_tenure
            else:
                self._until[second, first] = self._steps + tenure
        return True


def _shifts(
    block: list[int], heads: Paths, tails: Paths, length: list[int]
) -> Iterator[tuple[int, int, int]]:
    """Yield the moves within a block, each as its estimate, its run, and the run it goes behind.

    The first run may go behind any other, and any run behind the last, if the tails rule out a
    circle. An estimate takes constant time, as the runs that are passed grow by one at each step.
    With the block reversed and heads and tails exchanged, this gives the moves to the front.
    """
    ready, rest, ends, left = heads.by_route, tails.by_route, heads.through, tails.through
    first, last = block[0], block[-1]
    free, passed = ends[heads.neighbour[first]], 0
    for other in block[1:-1]:
        if left[other] <= rest[first]:
            break
        free = max(free, ready[other]) + length[other]
        passed = max(passed, free + rest[other])
        behind = max(rest[first], left[tails.neighbour[other]])
        yield max(passed, max(free, ready[first]) + length[first] + behind), first, other
    # Of the runs that are passed: their work, and the longest paths that enter by a route and
    # leave at the `end`, that enter at the front and are `leaving` by a route, or that do both.
    work = end = leaving = passed = 0
    behind, other = left[tails.neighbour[last]], last
    for run in block[-2::-1]:
        work += length[other]
        leaving = length[other] + (leaving if leaving > rest[other] else rest[other])
        if ready[other] + work > end:
            end = ready[other] + work
        if ready[other] + leaving > passed:
            passed = ready[other] + leaving
        if left[last] > rest[run] or other == last:
            free = ends[heads.neighbour[run]]
            path = max(end, free + work, ready[run]) + length[run] + max(behind, rest[run])
            yield max(path, passed, free + leaving), run, last
        other = run


def _transfers(graph: Graph, run: int, rng: Random) -> Iterator[Move]:
    """The best place on each other machine. Extra work counts too, and chance breaks near ties.

    The places lie behind all runs that end before it is ready, and in front of all whose tails
    are shorter than its own.
    """
    ends, left, following = graph.heads.through, graph.tails.through, graph.tails.neighbour
    ready, rest, length = graph.heads.by_route[run], graph.tails.by_route[run], graph.length[run]
    for machine, time in graph.network.times[run].items():
        if machine == graph.machine[run]:
            continue
        runs = graph.sequences[machine]
        place = bisect_right(runs, ready, key=ends.__getitem__)
        chosen = runs[place - 1] if place else graph.network.size + machine
        after = following[chosen]
        least = max(ends[chosen], ready) + (left[after] if left[after] > rest else rest)
        while left[after] > rest:
            before, after = after, following[after]
            path = ends[before] + (left[after] if left[after] > rest else rest)
            if path < least:
                least, chosen = path, before
        penalty = TUNING.extra_work * (time - length) + TUNING.noise * length * rng.random()
        yield least + time + penalty, run, machine, chosen


def _added_changeovers(graph: Graph, run: int, machine: int, before: int) -> int:
    """Roughly the changeover time to add to a move's estimate, which counts none that it moves."""
    heads, tails = graph.heads, graph.tails
    after = tails.neighbour[before]
    added = graph.changeover(before, run) + graph.changeover(run, after)
    if machine != graph.machine[run]:
        return added
    runs, size = graph.sequences[machine], graph.network.size
    old, new = runs.index(run), runs.index(before) + 1 if before < size else 0
    inner = sum(map(heads.gap.__getitem__, runs[old + 2 : new] or runs[new + 1 : old]))
    return added + inner + graph.changeover(heads.neighbour[run], tails.neighbour[run])
