"""A real cell as tables by kind of job and by machine, for code that handles many plans at once."""

from copy import copy
from math import ceil
from typing import Any, Self

import numpy as np

from tending.model import BARRED, UNMOUNTED, Array, Buckets, Calendar, Feature, Ticks
from tending.placement import Calendars
from tending.solver.building.priced_beam.usual import Usual, usual_crew
from tending.solver.kinds import Kinds, group_jobs

# Past these sizes the tables would be too large, or times too near the end of int64.
_MOST_MACHINES, _MOST_JOBS, _MOST_PAIRS, _MOST_HORIZON = 1000, 100_000, 3_000_000, 2**58
_MOST_BUCKETS, _MOST_BUCKETS_OF_ALL_COLUMNS = 2**16, 2**19
_MOST_UNLIKE_SERVERS = 63

_OWN_CALENDARS = Feature.ABSENCES | Feature.MACHINE_BREAKS | Feature.DOWNTIME


class Shop:
    """The tables. A table by kind has a last entry, `none`, for a machine that holds no job.

    Attributes:
        never: A time later than any in a plan, to which another can still be added.
        load, unload, release, wait, due, family: By kind.
        pinned: By job: whether it must stay where it is. Such a job is a kind of its own.
        weight: By kind, as a share of the mean weight.
        processing: By kind and column; `never` where the kind cannot run.
        pausable: By kind: whether its processing pauses in a machine's break.
        column: Each machine's column. Machines with equal times and calendars share one.
        example: One machine of each column.
        loaders, unloaders: The servers that load and those that unload, as slices.
        crew: How many servers share the loads.
        is_served: Whether any job needs a server.
        travel: From a machine to a machine, with a last row of 0 for a server that has not moved.
        calendar: The breaks of all servers, if any job needs a server.
        shifts: Each server's calendar, if they differ.
        tended: Each machine's calendar of the times at which some server could tend it.
        hours: Each machine's own calendar, if any has breaks.
        unskilled: By server and machine, if there are skills: `never` if it may not tend, else 0.
        last_break: The end of the last break of any server or machine.
        unbooked_wait: A job that may wait this long is left on its machine with no unload booked.
        leaves_open: Whether some job may wait for `unbooked_wait`.
        limits_waits: Whether some job may not wait so long.
        books: Whether any unload is booked, because of a limit on waiting or a downtime.
        is_pooled: Whether all unloads are booked, on a crew whose members nothing tells apart.
    """

    def __init__(self, ticks: Ticks, kinds: Kinds) -> None:
        self.ticks, self.kinds, self.machines = ticks, kinds, ticks.machines
        self.dtype = np.int32 if ticks.horizon < 2**26 else np.int64
        self.never = 2**29 if self.dtype is np.int32 else 2**61
        self._latest = 4 * ticks.horizon
        self.none, self.changeovers = len(kinds.count), ticks.changeovers
        self._read_jobs()
        self._read_servers()
        self._read_calendars()
        self.usual = Usual.of(ticks, self.crew if ticks.absences is None else usual_crew(ticks))
        self._book_below(self.never)

    @classmethod
    def of(cls, ticks: Ticks) -> Self | None:
        """The tables of a cell, or None if it is too large for them."""
        calendars = max(ticks.machines, ticks.crew + 1) if ticks.features & _OWN_CALENDARS else 1
        if (
            ticks.machines > _MOST_MACHINES
            or ticks.jobs > _MOST_JOBS
            or ticks.horizon * calendars > _MOST_HORIZON
            or (ticks.crew > _MOST_UNLIKE_SERVERS and not ticks.has_alike_servers)
        ):
            return None
        kinds = group_jobs(ticks)
        differ = ticks.choices or ticks.changeovers or calendars > 1
        if differ and len(kinds.count) * ticks.machines > _MOST_PAIRS:
            return None
        return cls(ticks, kinds)

    def unbooked_from(self, wait: float) -> Self:
        """This shop with this `unbooked_wait`, if that matters and no break is in the way."""
        limited = self.wait[:-1][self.wait[:-1] < self.never]
        if self.ticks.breaks or self.shifts or not (limited >= wait).any():
            return self
        shop = copy(self)
        shop._book_below(ceil(wait))
        return shop

    def changeover(self, mounted: Array, kind: Array) -> Array:
        """The time to change machines over from these families to these kinds."""
        assert self.changeovers is not None
        time: Array = self.changeovers.between(mounted, self.family.take(kind))
        return time.astype(self.dtype)

    def on_duty(self, start: Array, duration: Array, servers: slice) -> Array:
        """Put off these starts, a row for each of the servers, until that server is on duty."""
        if self.shifts is None:
            return self.calendar.first_fit(start, duration)
        return self.shifts.first_fit(
            np.arange(servers.start, servers.stop)[:, None], start, duration
        )

    def buckets(self, makespan: int) -> Buckets:
        """Time buckets from 0 to some way past a makespan."""
        reach = makespan + makespan // 4 + 2 * int(self.kinds.length[0])
        rows = max(len(self.example), self.servers if self.shifts else 0)
        most = min(_MOST_BUCKETS, _MOST_BUCKETS_OF_ALL_COLUMNS // rows)
        return Buckets(self.calendar, reach, most)

    def next_outage(self, machine: Array, time: Array) -> tuple[Array, Array]:
        """The start and end of each machine's first downtime that is not over at that time."""
        return self._outages.next_break(machine, time, self.never)

    def _read_jobs(self) -> None:
        ticks, kinds = self.ticks, self.kinds
        self.load, self.unload = self._by_kind(ticks.load, 0), self._by_kind(ticks.unload, 0)
        self.release, self.wait = self._by_kind(ticks.release, 0), self._by_kind(ticks.max_wait, 0)
        self.due = self._by_kind(ticks.due, self.never)
        self.family = self._by_kind(
            ticks.changeovers.family if ticks.changeovers else None, UNMOUNTED
        )
        self.weight = np.zeros(self.none + 1)
        if ticks.due is not None and ticks.weight is not None and ticks.weight.any():
            self.weight[:-1] = ticks.weight[kinds.example] / ticks.weight.mean()
        self.pinned = np.zeros(ticks.jobs, bool) if ticks.pinned is None else ticks.pinned
        self.pausable = self._by_kind(ticks.pausable, 0) > 0
        self.processing, self.column, self.example = self._columns()

    def _read_servers(self) -> None:
        ticks = self.ticks
        self.crew = min(ticks.crew, self.machines) if ticks.has_alike_servers else ticks.crew
        self.servers = self.crew + ticks.separate
        self.loaders, self.unloaders = slice(0, self.crew), slice(int(ticks.separate), self.servers)
        self.attended = bool(ticks.changeovers and ticks.changeovers.attended)
        self.is_served = bool(ticks.load.any() or ticks.unload.any() or self.attended)
        self.travel: Array | None = None
        if ticks.travel:
            trips = np.asarray(ticks.travel) * (1 - np.eye(self.machines, dtype=np.int64))
            self.travel = np.vstack([trips, 0 * trips[0]]).astype(self.dtype)

    def _read_calendars(self) -> None:
        ticks = self.ticks
        self.calendar = Calendar(ticks.breaks if self.is_served else (), self.dtype)
        servers, machines = range(self.servers), range(self.machines)
        self.shifts = self.hours = self.unskilled = None
        if ticks.absences:
            self.shifts = Calendars(list(map(ticks.off_duty, servers)), self._latest)
        if ticks.machine_breaks:
            self.hours = Calendars(list(map(ticks.stops, machines)), self._latest)
        if ticks.skills:
            may_tend = np.array([[ticks.may_tend(x, k) for k in machines] for x in servers])
            self.unskilled = (~may_tend * self.never).astype(self.dtype)
        self.tended = Calendars(ticks.untended, self._latest)
        self._outages = Calendars([ticks.outages.get(k, ()) for k in machines], self._latest)
        self.last_outage_end = max((up for _, _, up in ticks.downtime), default=0)
        calendars = ticks.breaks, *(ticks.absences or {}).values(), *map(ticks.stops, machines)
        self.last_break = max((spans[-1][1] for spans in calendars if spans), default=0)

    def _book_below(self, unbooked_wait: int) -> None:
        is_booked = self.wait[:-1] < unbooked_wait
        self.unbooked_wait, self.limits_waits = unbooked_wait, bool(is_booked.any())
        self.books, self.leaves_open = (
            self.limits_waits or bool(self.last_outage_end),
            not is_booked.all(),
        )
        are_alike = self.travel is None and self.ticks.has_alike_servers
        self.is_pooled = self.crew > 1 and are_alike and not self.leaves_open

    def _by_kind(self, values: Array | None, absent: int) -> Array:
        values = np.full(self.none, absent) if values is None else values[self.kinds.example]
        return np.append(np.clip(values, -self.never, self.never), absent).astype(self.dtype)

    def _columns(self) -> tuple[Array, Array, Array]:
        """`processing`, `column` and `example`."""
        ticks, jobs = self.ticks, self.kinds.example
        extra = np.broadcast_to(0, (self.none, self.machines))
        if ticks.choices:
            extra = ticks.choices.table(jobs, self.machines)
        numbers: dict[tuple[Any, ...], int] = {}
        column = np.empty(self.machines, np.int64)
        for k in range(self.machines):
            calendars = ticks.stops(k), ticks.untended[k], ticks.outages.get(k)
            key = extra[:, k].tobytes() if ticks.choices else None, *calendars
            column[k] = numbers.setdefault(key, len(numbers))
        example = np.unique(column, return_index=True)[1]
        extra = extra[:, example]
        times = np.where(extra == BARRED, self.never, ticks.processing[jobs, None] + extra)
        return times.astype(self.dtype), column, example
