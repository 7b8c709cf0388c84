"""Servers of a crew, for operations whose times and machines are known."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.assignment.alike import assign_machines
from tending.model.assignment.search import backtrack
from tending.model.ticks import Ticks


def assign_servers(
    ticks: Ticks,
    start: NDArray[Any],
    end: NDArray[Any],
    machine: IntArray,
    fixed: IntArray,
    division: int,
) -> IntArray:
    """A server of the crew for each operation, with time to travel. `fixed` has -1 if open."""
    if not ticks.travel and (fixed < 0).all():
        return assign_machines(start, end, min(ticks.crew, max(1, len(start))))
    order = np.argsort(start, kind="stable")
    begin, done, place, given = (x[order].tolist() for x in (start, end, machine, fixed))

    def rank(operation: int, last: list[int]) -> Iterator[tuple[bool, Any, int]]:
        for server in (
            range(ticks.crew) if given[operation] < 0 else [given[operation] % ticks.crew]
        ):
            ready, walk = begin[0], 0
            if (before := last[server]) >= 0:
                ready, walk = done[before], ticks.walk(place[before], place[operation]) * division
            yield ready + walk > begin[operation], (before < 0, walk, ready), server

    server = np.empty(len(start), np.int64)
    server[order] = backtrack(len(start), ticks.crew, rank)
    return server
