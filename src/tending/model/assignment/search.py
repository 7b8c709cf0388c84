"""A bounded depth-first search that gives each job a machine, or each operation a server.

The jobs or the operations are called *items*, and the machines or the servers *owners*.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

_MOST_BACKTRACKS = 50_000
"""The steps back that a search may take, beyond one for each item."""

Latest = dict[int, int]
"""The last item of each owner that has any. The options of later items depend on nothing else."""


class Option(NamedTuple):
    """An owner that an item might get. The least option is the best."""

    clashes: bool
    preference: Any
    owner: int


Options = Callable[[int, Latest], Iterable[Option]]


def backtrack(items: int, options: Options) -> list[int]:
    """An owner for each item in turn, without a clash if the search finds a way.

    The first item that cannot be reached without a clash takes its best owner all the same, and
    the search goes on from there. So one fault in a plan is reported as one.
    """
    owners: list[int] = []
    latest: Latest = {}
    search = _Search(items, options)
    while len(owners) < items:
        for owner in search.longest_prefix(len(owners), latest):
            latest[owner] = len(owners)
            owners.append(owner)
        if (item := len(owners)) < items:
            owners.append(min(options(item, latest)).owner)
            latest[owners[-1]] = item
    return owners


class _Step(NamedTuple):
    owner: int
    item_before: int | None
    untried: list[int]


class _Search:
    def __init__(self, items: int, options: Options) -> None:
        self._items, self._options = items, options
        self._backtracks_left = _MOST_BACKTRACKS + items

    def longest_prefix(self, first: int, latest: Latest) -> list[int]:
        """Owners without a clash for as many items from `first` on as could be found."""
        latest = dict(latest)
        path: list[_Step] = []
        best: list[int] = []
        dead_ends: set[frozenset[tuple[int, int]]] = set()
        untried = self._fitting(first, latest)
        while True:
            if untried:
                owner = untried.pop()
                path.append(_Step(owner, latest.get(owner), untried))
                latest[owner] = first + len(path) - 1
                if first + len(path) == self._items:
                    return [step.owner for step in path]
                is_dead_end = dead_ends and frozenset(latest.items()) in dead_ends
                untried = [] if is_dead_end else self._fitting(first + len(path), latest)
                continue
            if len(path) > len(best):
                best = [step.owner for step in path]
            if not path or self._backtracks_left <= 0:
                return best
            # Storing a state takes time for each owner, so a step back among many counts for more.
            self._backtracks_left -= 1 + len(latest) // 8
            dead_ends.add(frozenset(latest.items()))
            owner, before, untried = path.pop()
            if before is None:
                del latest[owner]
            else:
                latest[owner] = before

    def _fitting(self, item: int, latest: Latest) -> list[int]:
        """The owners that do not clash, with the best last."""
        ranked = sorted(self._options(item, latest), reverse=True)
        return [option.owner for option in ranked if not option.clashes]
