"""Several servers, or one that has to travel, with the same interface as a `FreeTime`."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from operator import itemgetter

from tending.model import Ticks
from tending.placement.free_time import FreeTime


@dataclass(slots=True)
class Site:
    """The machine at which operations are being fitted. The loaders and unloaders share it."""

    machine: int = 0


class Crew:
    """Servers of which any with the skill may do an operation. Each has its own free time."""

    def __init__(
        self,
        ticks: Ticks,
        free_time: Callable[[int], FreeTime],
        site: Site,
        first: int = 0,
        at_least: int = 1,
    ) -> None:
        """A crew in which each server begins with `free_time(server)`.

        `first` is the number of the first server: 1 for the unloader of separate servers. Of many
        alike servers only as many are kept as could be useful, but no fewer than `at_least`.
        """
        positions = ticks.positions or {}
        useful = ticks.crew
        if ticks.has_alike_servers:
            # One server for each machine will do. With travel, each operation may need a new one.
            useful = (
                2 * ticks.jobs + max(positions, default=-1) + 1 if ticks.travel else ticks.machines
            )
        self._members = range(min(ticks.crew, max(useful, at_least)))
        self._calendars = [free_time(first + server) for server in self._members]
        self._skilled = [
            [server for server in self._members if ticks.may_tend(server, machine)]
            for machine in range(ticks.machines if ticks.skills else 0)
        ]
        # With travel, by server: the start, the end and the machine of each operation, in order.
        self._visits: list[list[tuple[int, int, int]]] = [[] for _ in self._members]
        for server, visits in enumerate(self._visits, first):
            if server in positions:  # Its last visit before the plan, which must sort first.
                machine, until = positions[server]
                visits.append((-1, until, machine))
        self._site, self._travel = site, ticks.travel
        self._off = [ticks.off_duty(first + server) for server in self._members]
        self._there_and_back = 2 * ticks.shortest_walk
        self._last_visit = [-1] * (ticks.machines if ticks.travel else 0)

    def copy(self, site: Site) -> "Crew":
        """The same bookings, to be continued in another way."""
        twin = copy(self)
        twin._calendars = [calendar.copy() for calendar in self._calendars]
        twin._visits = [*map(list, self._visits)]
        twin._site = site
        twin._last_visit = self._last_visit[:]
        return twin

    def first_fit(self, time: int, size: int) -> int:
        """The earliest start, at or after `time`, at which some server can do an operation."""
        return self._soonest(time, size, 0)[0]

    def book(self, time: int, size: int, machine: int, preferred: int) -> tuple[int, int]:
        """Book an operation at its earliest start from `time` on; return that and its server.

        Of the servers who could begin then, it is the `preferred` one, or else the lowest.
        """
        if self._travel or self._skilled:
            self._site.machine = machine
        start, server = self._soonest(time, size, preferred)
        self.take(start, start + size, server)
        return start, server

    def take(self, start: int, end: int, server: int = -1) -> int:
        """Book an operation that fits, and return its server: by default the lowest free one."""
        if server < 0:
            server = self._soonest(start, end - start, 0)[1]
        self._calendars[server].take(start, end)
        if self._travel:
            machine = self._site.machine
            visits, visit = self._visits[server], (start, end, machine)
            if start > self._last_visit[machine]:
                self._last_visit[machine] = start
            if visits and visits[-1][0] > start:
                insort(visits, visit)
            else:
                visits.append(visit)
        return server

    def give_back(self, start: int, end: int, server: int) -> None:
        """Cancel a server's operation, as `FreeTime.give_back` does."""
        self._calendars[server].give_back(start, end)
        if self._travel:
            del self._visits[server][bisect_right(self._visits[server], (start,))]

    def forget(self, time: int) -> None:
        """Free the memory of what is over by `time`, but for each server's last visit."""
        for calendar, visits in zip(self._calendars, self._visits, strict=True):
            calendar.forget(time)
            del visits[: max(0, bisect_right(visits, (time,)) - 1)]

    def _soonest(self, time: int, size: int, preferred: int) -> tuple[int, int]:
        able = self._skilled[self._site.machine] if self._skilled else self._members
        if preferred not in able:
            preferred = able[0]
        best, chosen = self._fit(preferred, time, size), preferred
        for server in able:
            if best == time:
                break
            if server != preferred and (start := self._fit(server, time, size)) < best:
                best, chosen = start, server
        return best, chosen

    def _fit(self, server: int, time: int, size: int) -> int:
        """The first gap with room to come from the visit before it and to reach the one after.

        No detour is quicker than the direct way, so further visits cannot be in the way.
        """
        fit, visits = self._calendars[server].first_fit, self._visits[server]
        if not visits:
            return fit(time, size)
        here, (begin, end, there) = self._site.machine, visits[-1]
        if time + size > begin:  # It can only come after the last visit, as most operations do.
            arrival = end if there == here else end + self._walk(there, here)
            return fit(time if time > arrival else arrival, size)
        while True:
            time = fit(time, size)
            after = bisect_right(visits, (time,))
            arrival = visits[after - 1][1] + self._walk(visits[after - 1][2], here) if after else 0
            if time >= arrival:
                if after == len(visits):
                    return time
                begin, arrival, there = visits[after]
                if time + size + self._walk(here, there) <= begin:
                    return time
                if begin > self._last_visit[here]:
                    arrival = self._past_narrow_gaps(server, arrival, size + self._there_and_back)
            time = arrival

    def _past_narrow_gaps(self, server: int, time: int, room: int) -> int:
        """Skip the gaps with less than this room. All later visits must be at other machines.

        A gap beside a break may do with less, because a server can travel in a break.
        """
        off, roomy = self._off[server], self._calendars[server].first_fit(time, room)
        ahead = bisect_left(off, time, key=itemgetter(1))
        return roomy if ahead == len(off) else min(roomy, max(time, off[ahead][0] - room))

    def _walk(self, origin: int, target: int) -> int:
        """`Ticks.walk`, for machines that are known to exist."""
        travel = self._travel
        if isinstance(travel, int):
            return travel if origin != target else 0
        return travel[origin][target]
