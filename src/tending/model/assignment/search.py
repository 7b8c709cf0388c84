"""A bounded depth-first search that gives each job a machine, or each operation a server."""

from collections.abc import Callable, Iterator
from typing import Any

_PATIENCE = 50_000
"""The steps back that a search for an assignment may take, beyond one for each item."""


def backtrack(
    items: int, owners: int, rank: Callable[[int, list[int]], Iterator[tuple[bool, Any, int]]]
) -> list[int]:
    """An owner for each item in turn, without a clash if a depth-first search finds a way.

    `rank` sees each owner's last item (-1 for none), which is all that the future depends on. It
    yields each possible owner after whether it would clash, and a preference. An item that no
    search within `_PATIENCE` steps can reach without a clash takes its best owner all the same.
    """
    last, dead = [-1] * owners, set[tuple[int, ...]]()
    path: list[tuple[int, int, list[int]]] = []  # Owner, its item before, and untried owners.
    settled: list[int] = []
    furthest, reached, patience, untried = path[:], last[:], _PATIENCE + items, None
    while (item := len(settled) + len(path)) < items:
        if untried is None:
            fitting = [owner for clash, _, owner in sorted(rank(item, last))[::-1] if not clash]
            untried = [] if dead and tuple(last) in dead else fitting
        if untried:
            owner = untried.pop()
            path.append((owner, last[owner], untried))
            last[owner], untried = item, None
            continue
        if len(path) >= len(furthest):
            furthest, reached = path[:], last[:]
        if path and patience > 0:
            patience -= 1
            dead.add(tuple(last))
            owner, last[owner], untried = path.pop()
        else:
            settled += [owner for owner, _, _ in furthest]
            last, path, furthest, untried = reached, [], [], None
            settled.append(min(rank(len(settled), last))[2])
            last[settled[-1]] = len(settled) - 1
            dead.clear()
    return settled + [owner for owner, _, _ in path]
