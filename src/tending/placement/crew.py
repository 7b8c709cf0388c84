"""Several alike servers, or one that has to travel, behind the two calls of one calendar."""

from bisect import bisect_right
from copy import copy
from dataclasses import dataclass

from tending.model import Ticks
from tending.placement.free_time import FreeTime


@dataclass(slots=True)
class Site:
    """The machine at which operations are being fitted."""

    machine: int = 0


class Crew:
    """Servers of which any one may do an operation. Each has a calendar, and a route."""

    def __init__(self, ticks: Ticks, narrowest: int, site: Site, first: int = 0) -> None:
        """`first` is the number of the first of them: 1 for the unloader of separate servers."""
        positions = ticks.positions or {}
        # One server for each machine will do, unless they can all be away at the wrong machines.
        useful = 2 * ticks.jobs + max(positions, default=-1) + 1 if ticks.travel else ticks.machines
        self._members = range(min(ticks.crew, useful))
        self._calendars = [FreeTime(ticks.breaks, narrowest) for _ in self._members]
        self._routes: list[list[tuple[int, int, int]]] = [[] for _ in self._members]
        for server, route in enumerate(self._routes, first):
            if server in positions:  # A last stop, which sorts before every operation.
                route.append((-1, *positions[server][::-1]))
        self._site, self._walk = site, ticks.walk if ticks.travel else None

    def copy(self, site: Site) -> "Crew":
        """The same bookings, to be continued in another way."""
        twin = copy(self)
        twin._calendars = [calendar.copy() for calendar in self._calendars]
        twin._routes, twin._site = [*map(list, self._routes)], site
        return twin

    def first_fit(self, time: int, size: int) -> int:
        """The earliest start, at or after `time`, at which some server can do an operation."""
        return self._soonest(time, size, 0)[0]

    def book(self, time: int, size: int, machine: int, preferred: int) -> tuple[int, int]:
        """Book an operation at its earliest start from `time` on; return that and its server.

        Of the servers who could begin then, it is the `preferred` one, or else the lowest.
        """
        if self._walk:
            self._site.machine = machine
        start, server = self._soonest(time, size, preferred)
        self.take(start, start + size, server)
        return start, server

    def take(self, start: int, end: int, server: int = -1) -> int:
        """Book an operation that fits on this server, or the lowest that can, and return that."""
        if server < 0:
            server = self._soonest(start, end - start, 0)[1]
        self._calendars[server].take(start, end)
        if self._walk:
            route = self._routes[server]
            route.insert(bisect_right(route, (start,)), (start, end, self._site.machine))
        return server

    def forget(self, time: int) -> None:
        """Free the memory of what is over by `time`, but for each server's last stop."""
        for calendar, route in zip(self._calendars, self._routes, strict=True):
            calendar.forget(time)
            del route[: max(0, bisect_right(route, (time,)) - 1)]

    def _soonest(self, time: int, size: int, preferred: int) -> tuple[int, int]:
        best, chosen = self._fit(preferred, time, size), preferred
        for server in self._members:
            if best == time:
                break
            if server != preferred and (start := self._fit(server, time, size)) < best:
                best, chosen = start, server
        return best, chosen

    def _fit(self, server: int, time: int, size: int) -> int:
        """The first gap with room to come from the stop before it and to reach the one after.

        No detour is quicker than the direct way, so further stops cannot be in the way.
        """
        fit, route, walk = self._calendars[server].first_fit, self._routes[server], self._walk
        time, here = fit(time, size), self._site.machine
        while walk:
            after = bisect_right(route, (time,))
            arrival = route[after - 1][1] + walk(route[after - 1][2], here) if after else 0
            if time >= arrival:
                if (
                    after == len(route)
                    or time + size + walk(here, route[after][2]) <= route[after][0]
                ):
                    break
                arrival = route[after][1]
            time = fit(arrival, size)
        return time
