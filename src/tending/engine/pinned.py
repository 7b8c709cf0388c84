"""Servers for the jobs whose starts and machines are settled, before any other job is placed."""

from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from tending.model import UNLIMITED, MisfitError, Ticks
from tending.placement import FreeTime, Servers

_MOST_TRIES = 20_000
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

_Stops = dict[int, tuple[int, int]]
"""By server: the end and the machine of its last operation."""


def place_pinned(ticks: Ticks, servers: Servers) -> tuple[dict[int, list[int]], list[int]]:
    """Book the operations of the pinned jobs that have a deadline.

    Returns two things. The first has a row for each pinned job: its start, the start of its unload,
    its machine, its loader and its unloader. The second lists the jobs whose unload has no deadline
    and is not booked, in the order in which they are finished.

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
    needs_all = ticks.travel or not ticks.has_alike_servers
    crew = ticks.crew if needs_all else min(ticks.crew, ticks.machines)
    bookings = _search(ticks, urgent, crew) if urgent else []
    for each, start, server in bookings:
        servers.go_to(each.machine)
        who = servers.assign_one(start, each.size, each.is_unload, server)
        rows[each.job][each.is_unload], rows[each.job][3 + each.is_unload] = start, who
    return rows, [each.job for each in operations[len(urgent) :]]


def _search(ticks: Ticks, operations: list[_Operation], crew: int) -> list[_Booking]:
    """Depth first through orders and servers, the most urgent first and each at its earliest.

    The cell's `pinned_order` is tried before any other.
    """
    calendar_of = cache(lambda server: FreeTime(ticks.off_duty(server)))
    are_alike = ticks.has_alike_servers and not ticks.separate
    outset = {server: (end, at) for server, (at, end) in (ticks.positions or {}).items()}
    operations = sorted(operations, key=lambda each: (each.last + each.size, each))

    def options(each: _Operation, stops: _Stops, servers: list[int]) -> list[_Booking]:
        found = []
        for server in [int(each.is_unload)] if ticks.separate else servers:
            free, place = stops.get(server, (0, each.machine))
            arrival = max(each.first, free + ticks.walk(place, each.machine))
            start = calendar_of(server).first_fit(arrival, each.size)
            if start <= each.last and ticks.may_tend(server, each.machine):
                found.append((each, start, server))
        return sorted(found)

    by_place, stops = {(each.machine, each.is_unload): each for each in operations}, dict(outset)
    path: list[_Booking] = []
    for machine, is_unload, server in ticks.pinned_order:
        if (each := by_place.pop((machine, is_unload), None)) and server < crew + ticks.separate:
            for way in options(each, stops, [server]):
                path.append(way)
                stops[way[2]] = way[1] + each.size, machine
    if len(path) == len(operations):
        return path
    stack: list[list[_Booking]] = [[]]
    culprit, seen = None, set[object]()
    for _ in range(_MOST_TRIES + len(operations)):
        if not stack:
            break
        path = stack.pop()
        if len(path) == len(operations):
            return path
        stops = outset | {server: (start + each.size, each.machine) for each, start, server in path}
        booked = frozenset(each for each, _, _ in path)
        places = {who: (end, at if ticks.travel else 0) for who, (end, at) in stops.items()}
        state = booked, *sorted(places.values() if are_alike else places.items())
        if state in seen:
            continue
        seen.add(state)
        idle = (server for server in range(crew) if server not in stops)
        able = [*sorted(stops), *islice(idle, 1 if are_alike else None)]
        ways = {each: options(each, stops, able) for each in operations if each not in booked}
        stuck = next((each for each, some in ways.items() if not some), None)
        if stuck := stuck or _overloaded(ways, crew + ticks.separate):
            culprit = culprit or stuck
            continue
        # An operation that cannot begin before another must have begun does not come next.
        latest = min(each.last for each in ways)
        soon = [way for some in ways.values() for way in some if way[1] <= latest]
        stack += [[*path, way] for way in reversed(soon)]
    raise MisfitError((culprit or operations[0]).job)


def _overloaded(ways: dict[_Operation, list[_Booking]], servers: int) -> _Operation | None:
    """The first operation by whose deadline the servers cannot do all that is due until then."""
    work, begin = 0, UNLIMITED
    for each, options in ways.items():
        work, begin = work + each.size, min(begin, options[0][1])
        if work > servers * (each.last + each.size - begin):
            return each
    return None
