"""The complete search: it finds a schedule within a target, or proves that there is none."""

from __future__ import annotations

from collections.abc import Iterator

from tending.model import Ticks
from tending.solver.board import Board
from tending.solver.exact.tree import Tree
from tending.solver.kinds import Kinds


def close_gap(ticks: Ticks, kinds: Kinds, board: Board) -> Iterator[int]:
    """Ask again and again for one tick less than the best, until that is refuted."""
    tree = Tree(ticks, kinds)
    while not board.closed:
        yield from _settle(tree, board, board.upper - 1)


def _settle(tree: Tree, board: Board, target: int) -> Iterator[int]:
    """Decide one target, unless another method gets there first."""
    decision = tree.decide(target)
    while board.lower <= target < board.upper:
        try:
            yield next(decision)
        except StopIteration as stop:
            if stop.value is None:
                board.raise_bound(target + 1, "search")
            else:
                board.offer(stop.value)
            return
