"""The complete search of a real cell: branch and bound over the order of the operations.

Read `cell`, `zone` and `node` for the data, and `tree` for where a move leads. `branching`,
`pruning` (with `alone`) and `dominance` cut the tree down, and `timing` turns a leaf into a
schedule. This module chooses the next node. docs/exact-search.md has an overview.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from random import Random
from typing import Any, NamedTuple

from tending.model import Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.proving.general_tree.branching import moves
from tending.solver.proving.general_tree.cell import Cell, servers_of_use
from tending.solver.proving.general_tree.dominance import Labels
from tending.solver.proving.general_tree.node import Move, Node, pack, unpack
from tending.solver.proving.general_tree.pruning import Bounds
from tending.solver.proving.general_tree.timing import solution_at
from tending.solver.proving.general_tree.tree import Tree
from tending.solver.proving.general_tree.zone import ZERO

_MOST_JOBS, _MOST_MACHINES, _MOST_SERVERS = 30, 16, 16
_MOST_OPEN_NUMBERS, _NUMBERS_PER_NODE = 3_000_000, 80
_WORK_PER_REPORT = 500


class _Open(NamedTuple):
    """An open node, or one postponed move of a node, with lower bounds on all that lies below.

    It is stored as a plain tuple of numbers and bytes. The garbage collector soon stops visiting
    those, and would otherwise hold up the search for ever longer as the open nodes grow in number.
    """

    tardiness: float
    makespan: float
    rank: float
    serial: int
    size: int
    node: bytes
    label: int | None
    move: tuple[Any, ...] | None


def search(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Offer ever better schedules, and raise the bounds to the least of what is still open."""
    if not 0 < ticks.jobs <= _MOST_JOBS or ticks.machines > _MOST_MACHINES:
        return
    if servers_of_use(ticks) > _MOST_SERVERS:
        return
    best_first = _CyclicBestFirst(Cell(ticks), incumbent)
    spent = 0
    yield 100 + 5 * ticks.jobs * ticks.machines + len(ticks.breaks) // 5
    for work in best_first.steps():
        spent += work
        if spent >= _WORK_PER_REPORT:
            best_first.raise_bounds()
            yield spent
            spent = 0
    best_first.raise_bounds()
    yield spent


class _CyclicBestFirst:
    """Cyclic best-first search: the most promising entry of each depth in turn.

    That reaches a leaf in every round, and mostly meets a node before those that it dominates.
    While too many entries are open it takes the deepest instead, which bounds the memory.
    """

    def __init__(self, cell: Cell, incumbent: Incumbent) -> None:
        self._cell, self._incumbent = cell, incumbent
        self._serial = count(0, -1)  # Of equal entries, the newest comes first.
        self._tree, self._bounds, self._labels = Tree(cell), Bounds(cell), Labels(cell)
        operations = sum(2 if job.unload else 1 for job in cell.jobs)
        self._layers: list[list[tuple[Any, ...]]] = [[] for _ in range(operations)]
        self._size = 0
        self._current: _Open | None = None
        self._open(0, self._bounds.of(self._tree.root), self._tree.root)

    def steps(self) -> Iterator[int]:
        """Go through the tree, yielding the work of each step."""
        layers = self._layers
        depth = -1
        while depths := [index for index, layer in enumerate(layers) if layer]:
            crowded = self._size > _MOST_OPEN_NUMBERS
            depth = depths[-1] if crowded else next((d for d in depths if d > depth), depths[0])
            entry = self._current = _Open(*heappop(layers[depth]))
            self._size -= entry.size
            yield 4
            if not self._promising(entry[:2]) or entry.label in self._labels.dominated:
                continue
            node = unpack(entry.node)
            for move in [Move(*entry.move)] if entry.move else moves(self._cell, node):
                if crowded and not entry.move:  # A move takes less room than its child.
                    self._postpone(depth, entry[:2], entry, move)
                    yield 4
                else:
                    yield self._try_move(depth, entry, node, move)
        self._current = None

    def raise_bounds(self) -> None:
        """Raise the incumbent's bounds to the least of the open entries'.

        If any schedule beats the incumbent, one as good lies below an open entry. What was dropped
        could not beat an earlier incumbent, so it cannot beat this one, whoever found it. The
        least makespan counts only once no entry can be less tardy than the incumbent.
        """
        incumbent = self._incumbent
        entries = [layer[0] for layer in self._layers if layer]
        bounds = [entry[:2] for entry in (*entries, self._current) if entry]
        tardiness, makespan = min([(incumbent.tardiness, incumbent.upper), *bounds])
        incumbent.raise_tardiness_bound(int(tardiness))
        if tardiness == incumbent.tardiness:
            incumbent.raise_bound(int(makespan), "search")

    def _try_move(self, depth: int, entry: _Open, node: Node, move: Move) -> int:
        """Open what a move leads to, and return the work."""
        child, later = self._tree.child(node, move, self._incumbent.tardiness)
        bound = entry[:2]
        label = None
        work = 8
        if child:
            compared = self._labels.compared
            label = self._labels.admit(child)
            work += 15 + _numbers(child) // 4 + (self._labels.compared - compared) // 3
        if child and (label or later):
            tardiness, makespan = self._bounds.of(child)
            bound = max(tardiness, entry.tardiness), max(makespan, entry.makespan)
            work += 15 + child.left.bit_count() * (2 + len(child.stations) // 2)
        if not self._promising(bound):
            return work
        if later:
            self._postpone(depth, bound, entry, later)
        if child and label and depth + 1 < len(self._layers):
            self._open(depth + 1, bound, child, label)
        elif child and label:
            self._incumbent.offer(solution_at(self._cell, child))
            work += 100 + 20 * depth
        return work

    def _promising(self, bound: tuple[float, float]) -> bool:
        """Whether a schedule within these bounds could beat the incumbent."""
        incumbent = self._incumbent
        tardiness = max(bound[0], incumbent.tardiness_bound)
        return (tardiness, bound[1]) < (incumbent.tardiness, incumbent.upper)

    def _open(
        self, depth: int, bound: tuple[float, float], node: Node, label: int | None = None
    ) -> None:
        rank, serial = sum(node.zone[ZERO]), next(self._serial)
        self._push(depth, _Open(*bound, rank, serial, _numbers(node), pack(node), label, None))

    def _postpone(self, depth: int, bound: tuple[float, float], entry: _Open, move: Move) -> None:
        """Open one move of an entry's node."""
        _, _, rank, _, size, node, label, _ = entry
        self._push(depth, _Open(*bound, rank, next(self._serial), size, node, label, tuple(move)))

    def _push(self, depth: int, entry: _Open) -> None:
        heappush(self._layers[depth], tuple(entry))
        self._size += entry.size


def _numbers(node: Node) -> int:
    """The memory of a node, counted in numbers."""
    return _NUMBERS_PER_NODE + len(node.zone) * len(node.zone[ZERO])
