"""Servers for the jobs whose starts and machines are settled, before any other job is placed."""

from typing import NamedTuple

import numpy as np

from tending.model import UNLIMITED, MisfitError, Ticks
from tending.placement import FreeTime, Servers

_PATIENCE = 20_000
"""The most partial orders that are tried."""


class _Operation(NamedTuple):
    """A load or an unload that must start from `first` to `last`."""

    last: int
    first: int
    size: int
    job: int
    machine: int
    is_unload: bool


_Booking = tuple[_Operation, int, int]
"""An operation, its start and its server."""


def place_pinned(ticks: Ticks, servers: Servers) -> tuple[dict[int, list[int]], list[int]]:
    """Book each pinned job, and give its start, its unload's, its machine and its two servers.

    Only the operations that have a deadline are booked. The jobs whose unload has none are returned
    as well, in the order in which they are finished.

    Raises:
        MisfitError: If no way is found to keep every deadline.
    """
    rows, operations = {}, []
    for job in [] if ticks.pinned is None else np.flatnonzero(ticks.pinned).tolist():
        assert ticks.choices is not None
        (machine,) = ticks.choices.rows[ticks.choices.row[job]]
        start, load, unload = (int(x[job]) for x in (ticks.release, ticks.load, ticks.unload))
        done = start + load + int(ticks.processing[job])
        last = done + (0 if ticks.max_wait is None else int(ticks.max_wait[job]))
        ahead = [down - unload for down, _ in ticks.outages.get(machine, ()) if down >= start]
        rows[job] = [start, done, machine, 0, int(ticks.separate)]
        operations += [
            _Operation(start, start, load, job, machine, False),
            _Operation(min(last, UNLIMITED, *ahead), done, unload, job, machine, True),
        ]
    operations = sorted(each for each in operations if each.size)
    urgent = [each for each in operations if each.last < UNLIMITED]
    bookings = _search(ticks, urgent, min(ticks.crew, len(rows))) if urgent else []
    for each, start, server in bookings:
        servers.go_to(each.machine if ticks.travel else 0)
        who = servers.assign_one(start, each.size, each.is_unload, server)
        rows[each.job][each.is_unload], rows[each.job][3 + each.is_unload] = start, who
    return rows, [each.job for each in operations[len(urgent) :]]


def _search(ticks: Ticks, operations: list[_Operation], crew: int) -> list[_Booking]:
    """Depth first through orders and servers, the most urgent first and each at its earliest."""
    calendar = FreeTime(ticks.breaks)

    def options(each: _Operation, stops: dict[int, tuple[int, int]]) -> list[_Booking]:
        """`stops` has the end and the machine of each server's last operation."""
        able = [int(each.is_unload)] if ticks.separate else range(min(crew, len(stops) + 1))
        found = []
        for server in able:
            free, place = stops.get(server, (0, each.machine))
            arrival = max(each.first, free + ticks.walk(place, each.machine))
            if (start := calendar.first_fit(arrival, each.size)) <= each.last:
                found.append((each, start, server))
        return sorted(found)

    stack: list[list[_Booking]] = [[]]
    culprit = None
    for _ in range(_PATIENCE + len(operations)):
        if not stack:
            break
        path = stack.pop()
        if len(path) == len(operations):
            return path
        stops = {server: (start + each.size, each.machine) for each, start, server in path}
        booked = {each for each, _, _ in path}
        ways = {each: options(each, stops) for each in operations if each not in booked}
        if stuck := [each for each, some in ways.items() if not some]:
            culprit = culprit or stuck[0]
            continue
        # An operation that cannot begin before another must have begun does not come next.
        soon = [way for some in ways.values() for way in some if way[1] <= next(iter(ways)).last]
        stack += [[*path, way] for way in reversed(soon)]
    raise MisfitError((culprit or operations[0]).job)
