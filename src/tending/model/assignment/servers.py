"""Servers of a crew, for operations whose times and machines are known."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.assignment.alike import assign_machines
from tending.model.assignment.search import Latest, Option, backtrack
from tending.model.calendar.spans import meets
from tending.model.ticks import Ticks


def assign_servers(
    ticks: Ticks,
    start: NDArray[Any],
    end: NDArray[Any],
    machine: IntArray,
    fixed: IntArray,
    division: int,
) -> IntArray:
    """For each operation, a server that is on duty, has the skill and has time to travel.

    `fixed` has each operation's server where that is already chosen, and -1 elsewhere.
    """
    if not ticks.travel and ticks.has_alike_servers and (fixed < 0).all():
        return assign_machines(start, end, min(ticks.crew, max(1, len(start))))
    order = np.argsort(start, kind="stable")
    begin, done, site, given = (x[order].tolist() for x in (start, end, machine, fixed))

    told_apart = {server % ticks.crew for server in given if server >= 0}
    told_apart.update(ticks.positions or (), ticks.absences or (), ticks.skills or ())
    cell = ticks.written_out(max(done, default=0) // division + 1) if ticks.absences else ticks

    def options(operation: int, latest: Latest) -> Iterator[Option]:
        if given[operation] >= 0:
            servers = {given[operation] % ticks.crew}
        else:  # Of the servers that have no work so far or in `fixed`, one is as good as another.
            servers = told_apart | latest.keys()
            servers.update(islice((each for each in range(ticks.crew) if each not in servers), 1))
        for server in servers:
            ready, walk = begin[0], 0
            if server in (ticks.positions or ()):
                ready = ticks.arrival(server, site[operation]) * division
            if (before := latest.get(server)) is not None:
                ready, walk = done[before], ticks.walk(site[before], site[operation]) * division
            off = cell.absences.get(server, ()) if cell.absences else ()
            is_unable = not ticks.may_tend(server, site[operation]) or meets(
                off, begin[operation], done[operation], division
            )
            clashes = is_unable or ready + walk > begin[operation]
            yield Option(clashes, (is_unable, before is None, walk, ready), server)

    server = np.empty(len(start), np.int64)
    server[order] = backtrack(len(start), options)
    return server
