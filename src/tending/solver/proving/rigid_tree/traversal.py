"""The depth-first walk through the tree, which finds a schedule within a target or refutes it."""

from collections.abc import Generator
from itertools import chain
from operator import attrgetter, le

from tending.model import IntArray
from tending.solver.proving.rigid_tree.tree import Move, Node, Tree

_MEMORY = 4_000_000
"""How many numbers a `DominanceTable` holds before it forgets them, which only costs time."""
_ZONES_PER_KEY = 48
_MOVES_PER_NODE = 200
"""How many moves of one node wait on the stack. The others are listed again in their turn."""
_slack = attrgetter("slack")


class DominanceTable:
    """Nodes that the search has met, kept to tell whether one of them dominates a new node.

    The future depends only on the jobs left, the holders' unload times and the lags. If a node has
    the same jobs and unloads as another and no lag of its zone is tighter, its zone contains the
    other's, so it can go on in every way that the other can.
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
    tree: Tree, target: int, dead: DominanceTable
) -> Generator[int, None, IntArray | None]:
    """Return starts within the target, or None if there are none. It tries the most slack first.

    `dead` has nodes that cannot meet the target, and gains those found here. So it may be passed
    on to a search for a smaller target, never for a larger one.
    """
    stack = [(yield from _frame(tree, tree.root, target))]
    while stack:
        node, moves, withheld = stack[-1]
        if not moves:
            stack.pop()
            if withheld:
                stack.append((yield from _frame(tree, node, target, withheld)))
            else:
                dead.add(node)
            continue
        node = tree.child(moves.pop())
        yield _work_for(node)
        if not node.code:
            return tree.starts(node)
        if not dead.dominates(node):
            stack.append((yield from _frame(tree, node, target)))
    return None


def _frame(
    tree: Tree, node: Node, target: int, untried: int | None = None
) -> Generator[int, None, tuple[Node, list[Move], int]]:
    """The node, its next moves with the best last, and how many worse ones are withheld."""
    moves = yield from tree.moves(node, target)
    moves = sorted(moves, key=_slack, reverse=True)[::-1][:untried]
    return node, moves[-_MOVES_PER_NODE:], max(len(moves) - _MOVES_PER_NODE, 0)


def _work_for(node: Node) -> int:
    return 16 + len(node.zone.lags) ** 2 // 2
