"""Machines that differ, for jobs whose times are known."""

from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.assignment.search import Latest, Option, backtrack
from tending.model.calendar.spans import meets
from tending.model.changeovers import UNMOUNTED
from tending.model.pauses import end_with_pauses
from tending.model.ticks import Ticks


def assign_machines_that_differ(
    ticks: Ticks, start: NDArray[Any], unload_start: NDArray[Any] | None, division: int
) -> IntArray:
    """Machines that may run their jobs, are not down, and leave time for changeovers and travel."""
    order = np.argsort(start, kind="stable")
    jobs = _Jobs(ticks, order, start, unload_start, division)
    machine = np.empty(ticks.jobs, np.int64)
    machine[order] = backtrack(ticks.jobs, jobs.options)
    return machine


class _Stay(NamedTuple):
    """A job's times on one machine, in steps."""

    start: int
    loaded: int
    done: int
    unloading: int
    end: int

    def operations(self, attended_setup: int = 0) -> list[tuple[int, int, bool]]:
        """The load and the unload, if they take time: start, end, and whether it is the load."""
        both = (self.start - attended_setup, self.loaded, True), (self.unloading, self.end, False)
        return [(start, end, is_load) for start, end, is_load in both if start < end]


class _Jobs:
    """The jobs, numbered in order of start, and the machines that each could take."""

    def __init__(
        self,
        ticks: Ticks,
        order: IntArray,
        start: NDArray[Any],
        unload_start: NDArray[Any] | None,
        division: int,
    ) -> None:
        self._ticks, self._division = ticks, division
        self._start = start[order].tolist()
        last = max(self._start, default=0) // division + 1
        if ticks.weekly:  # Far enough for the last job with its pauses, if it takes a usual time.
            longest = ticks.greatest_length.max(initial=0)
            last += ticks.weekly.week + int(longest / ticks.weekly.working_share)
        self._cell = ticks.written_out(last)
        self._pausable = (
            np.zeros(ticks.jobs, bool) if ticks.pausable is None else ticks.pausable[order]
        )
        self._unloading = None if unload_start is None else unload_start[order].tolist()
        waits = np.zeros(ticks.jobs, np.int64) if ticks.max_wait is None else ticks.max_wait
        self._load, self._processing, self._unload, self._max_wait = (
            column[order].astype(object) * division
            for column in (ticks.load, ticks.processing, ticks.unload, waits)
        )
        choices, change = ticks.choices, ticks.changeovers
        self._family = change.family[order].tolist() if change else []
        self._rows = list(map(ticks.choices_of, order.tolist())) if choices else None
        position = np.argsort(order) if ticks.started else order
        self._started = {int(position[each.job]): each.machine for each in ticks.started}
        self._told_apart = {
            *self._started.values(),
            *ticks.outages,
            *(ticks.machine_breaks or ()),
            *(change.mounted if change else ()),
        }
        self._told_apart.update(*(choices.rows if choices else ()), *(ticks.skills or {}).values())

    def options(self, job: int, latest: Latest) -> Iterator[Option]:
        """The machines that a job could take.

        The best has the shortest changeover, then the earliest end, and then is already in use. Of
        machines that all clash, the best is the one that is free first.
        """
        if job in self._started:
            yield Option(False, (), self._started[job])
            return
        ticks = self._ticks
        attended = ticks.changeovers and ticks.changeovers.attended
        for machine in self._machines(job, latest):
            before = latest.get(machine)
            stay = self._stay(job, machine)
            free = ticks.now * self._division if before is None else self._stay(before, machine).end
            changeover = self._changeover(job, machine, before)
            taken = stay.start - changeover
            attended_setup = changeover if attended else 0
            stops = () if self._pausable[job] else self._cell.stops(machine)
            clashes = (
                taken < free
                or not 0 <= stay.unloading - stay.done <= self._max_wait[job]
                or meets(ticks.outages.get(machine, ()), taken, stay.end, self._division)
                or meets(stops, stay.loaded, stay.done, self._division)
                or (
                    (attended_setup or ticks.skills)
                    and self._lacks_server(stay, machine, attended_setup)
                )
                or (
                    (attended_setup or ticks.travel or ticks.skills)
                    and self._overbooks_server(stay, machine, attended_setup, latest)
                )
            )
            preference = (free,) if clashes else (changeover, stay.end, before is None, free)
            yield Option(bool(clashes), preference, machine)

    def _machines(self, job: int, latest: Latest) -> Iterable[int]:
        """Of the machines that are unused and that nothing tells apart, one stands for all."""
        if self._rows and self._rows[job]:
            return self._rows[job]
        everywhere = range(self._ticks.machines)
        if isinstance(self._ticks.travel, tuple):
            return everywhere
        distinct = self._told_apart | latest.keys()
        return [*distinct, *islice((each for each in everywhere if each not in distinct), 1)]

    def _stay(self, job: int, machine: int) -> _Stay:
        extra = self._rows[job].get(machine, 0) * self._division if self._rows else 0
        loaded = self._start[job] + self._load[job]
        pauses = self._cell.stops(machine) if self._pausable[job] else ()
        done = end_with_pauses(pauses, loaded, self._processing[job] + extra, self._division)
        unloading = done if self._unloading is None else self._unloading[job]
        return _Stay(self._start[job], loaded, done, unloading, unloading + self._unload[job])

    def _changeover(self, job: int, machine: int, before: int | None) -> int:
        if (change := self._ticks.changeovers) is None:
            return 0
        mounted = change.mounted.get(machine, UNMOUNTED) if before is None else self._family[before]
        return int(change.between(mounted, self._family[job])) * self._division

    def _lacks_server(self, stay: _Stay, machine: int, attended_setup: int) -> bool:
        return not all(self._able(machine, *each) for each in stay.operations(attended_setup))

    def _able(self, machine: int, start: int, end: int, is_load: bool) -> list[int]:
        """Up to two of the servers who are on duty for an operation, and may tend its machine."""
        cell = self._cell
        servers = range(min(cell.crew, 2) if cell.has_alike_servers else cell.crew)
        able = (
            server
            for server in ([int(not is_load)] if cell.separate else servers)
            if cell.may_tend(server, machine)
            and not meets(cell.off_duty(server), start, end, self._division)
        )
        return list(islice(able, 2))

    def _overbooks_server(
        self, stay: _Stay, machine: int, attended_setup: int, latest: Latest
    ) -> bool:
        """Whether the only server for two operations lacks the time for both and the way between.

        `attended_setup` is the length of a changeover that is one operation with the load. In a
        crew of alike servers, no server is ever the only one for an operation.
        """
        ticks = self._ticks
        if ticks.crew > 1 and self._cell.has_alike_servers:
            return False
        for there, other in latest.items():
            coming = ticks.walk(there, machine) * self._division
            going = ticks.walk(machine, there) * self._division
            pairs = product(stay.operations(attended_setup), self._stay(other, there).operations())
            for (start, end, is_load), (its_start, its_end, its_is_load) in pairs:
                if start < its_end + coming and its_start < end + going:
                    able = self._able(machine, start, end, is_load)
                    if len(able) == 1 and able == self._able(
                        there, its_start, its_end, its_is_load
                    ):
                        return True
        return False
