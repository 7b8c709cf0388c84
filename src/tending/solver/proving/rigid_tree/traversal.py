"""The depth-first walk through the tree, which finds a schedule within a target or refutes it."""

from collections.abc import Generator
from itertools import chain
from operator import attrgetter, le

from tending.model import IntArray
from tending.solver.proving.rigid_tree.tree import Move, Node, Tree

_MEMORY = 4_000_000
"""A `DominanceTable` is emptied when it holds this many numbers. That only costs time."""
_ZONES_PER_KEY = 48
_MOVES_PER_NODE = 200
"""At most this many moves of a node wait on the stack. The others are generated again later."""
_slack = attrgetter("slack")


class DominanceTable:
    """Refuted nodes, kept to recognise new nodes that can do no better.

    What can follow a node depends only on the jobs left, the holders' unload times and the lags.
    Suppose that two nodes agree on the first two, and no lag of the old node is greater than that
    lag of the new node. Then the old zone contains the new zone, so any schedule that completes the
    new node would also complete the old one.
    """

    def __init__(self) -> None:
        self._zones: dict[tuple[int, tuple[int, ...]], list[tuple[float, ...]]] = {}
        self._size = 0

    def dominates(self, node: Node) -> bool:
        """Whether one of the nodes dominates this one."""
        others = self._zones.get((node.code, node.zone.unloads))
        if others is None:
            return False
        lags = tuple(chain.from_iterable(node.zone.lags))
        return any(all(map(le, other, lags)) for other in others)

    def add(self, node: Node) -> None:
        """Remember a node."""
        if self._size > _MEMORY:
            self._zones, self._size = {}, 0
        lags = tuple(chain.from_iterable(node.zone.lags))
        others = self._zones.setdefault((node.code, node.zone.unloads), [])
        others.insert(0, lags)
        del others[_ZONES_PER_KEY:]
        self._size += len(lags) + 20


def depth_first(
    tree: Tree, target: int, refuted: DominanceTable
) -> Generator[int, None, IntArray | None]:
    """Return starts that end by the target, or None if there are none.

    `refuted` holds nodes that cannot meet the target, and this search adds to it. The table may be
    reused for a smaller target, but never for a larger one.
    """
    stack = [(yield from _frame(tree, tree.root, target))]
    while stack:
        node, moves, withheld = stack[-1]
        if not moves:
            stack.pop()
            if withheld:
                stack.append((yield from _frame(tree, node, target, withheld)))
            else:
                refuted.add(node)
            continue
        node = tree.child(moves.pop())
        yield _work_for(node)
        if not node.code:
            return tree.starts(node)
        if not refuted.dominates(node):
            stack.append((yield from _frame(tree, node, target)))
    return None


def _frame(
    tree: Tree, node: Node, target: int, untried: int | None = None
) -> Generator[int, None, tuple[Node, list[Move], int]]:
    """A stack entry: the node, its next moves with the best last, and the number of moves left out.

    `untried` is that number from the node's previous entry, if it had one.
    """
    moves = yield from tree.moves(node, target)
    moves = sorted(moves, key=_slack, reverse=True)[::-1][:untried]
    return node, moves[-_MOVES_PER_NODE:], max(len(moves) - _MOVES_PER_NODE, 0)


def _work_for(node: Node) -> int:
    return 16 + len(node.zone.lags) ** 2 // 2
