"""The first start at which one job suits the servers, its machine's hours and the downtime."""

from bisect import bisect_right
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from tending.model import UNLIMITED, Ticks
from tending.placement import FOREVER, Servers


class Job(NamedTuple):
    """A job's times as plain ints, which scalar code reads much faster than an array's entries.

    Attributes:
        extra: What each machine adds to its processing; empty if none adds anything.
    """

    load: int
    processing: int
    unload: int
    release: int
    max_wait: int
    family: int
    extra: dict[int, int]


def jobs_of(ticks: Ticks) -> list[Job]:
    """Each job of a cell."""
    zeros, choices = np.broadcast_to(0, ticks.jobs), ticks.choices
    columns = [ticks.load, ticks.processing, ticks.unload, ticks.release]
    columns += [zeros if ticks.max_wait is None else ticks.max_wait]
    columns += [ticks.changeovers.family if ticks.changeovers else zeros]
    rows = choices.rows if choices else ({},)
    extra = map(rows.__getitem__, (choices.row if choices else zeros).tolist())
    return list(map(Job._make, zip(*(column.tolist() for column in columns), extra, strict=True)))


class JobFitter:
    """Finds times for one job around what the servers have booked. It books nothing itself.

    Attributes:
        attended: Whether a changeover needs a server.
    """

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.jobs, self.servers = ticks, jobs_of(ticks), Servers(ticks)
        self.attended = bool(ticks.changeovers and ticks.changeovers.attended)
        self._outages, self._calendars = ticks.outages, ticks.machine_calendars
        self._pausable: list[bool] = [] if ticks.pausable is None else ticks.pausable.tolist()

    def fit(
        self,
        job: int,
        machine: int,
        start: int,
        changeover: int,
        unload_since: int = 0,
        until: int = FOREVER,
    ) -> tuple[int, int, int]:
        """The first load and unload from `start` on that keep `max_wait` and every calendar.

        Returns the start, the time from there to the end of the processing, and the start of the
        unload. The search gives up once the start is beyond `until`.
        """
        load, processing, unload, _, max_wait, _, extra = self.jobs[job]
        servers, early = self.servers, changeover if self.attended else 0
        processing += extra[machine] if extra else 0
        lead = load + processing
        servers.go_to(machine)
        while True:
            if machine in self._calendars:
                start, lead = self._fit_to_hours(
                    job, machine, start, changeover, processing, max_wait, until
                )
            else:
                start = early + servers.earliest(
                    start - early, early + load, early + lead, unload, max_wait
                )
            done = unload_start = start + lead
            if unload and max_wait:
                unload_start = servers.unloader.first_fit(max(done, unload_since), unload)
                if unload_start - done > max_wait:
                    unload_start = servers.unloader.first_fit(done, unload)
            if machine not in self._outages:
                return start, lead, unload_start
            if (up := self.up_again(machine, start - changeover, unload_start + unload)) is None:
                return start, lead, unload_start
            start = up + changeover

    def alone(self, job: int, machine: int, start: int, processing: int) -> tuple[int, int]:
        """The first start and the completion of a job that never has to wait for a server."""
        load, _, unload, *_ = self.jobs[job]
        if (calendar := self._calendars.get(machine)) is None:
            return start, start + load + processing + unload
        if self._pausable and self._pausable[job]:
            return start, int(calendar.end_of_work(start + load, processing)) + unload
        loaded = int(calendar.first_fit_one(start + load, processing))
        return loaded - load, loaded + processing + unload

    def up_again(self, machine: int, start: int, end: int) -> int | None:
        """The end of the machine's first downtime that meets this interval, if any does."""
        outages = self._outages.get(machine, ())
        ahead = bisect_right(outages, start, key=itemgetter(1))
        return outages[ahead][1] if ahead < len(outages) and outages[ahead][0] < end else None

    def _fit_to_hours(
        self,
        job: int,
        machine: int,
        start: int,
        changeover: int,
        processing: int,
        max_wait: int,
        until: int = FOREVER,
    ) -> tuple[int, int]:
        """The first start on a machine with breaks, and the time from there until the job is done.

        The loader, the machine's hours and the unloader take turns to put the start off. A later
        start never ends sooner, so none of them passes a start that suits all three.
        """
        load, _, unload, *_ = self.jobs[job]
        servers, early = self.servers, changeover if self.attended else 0
        calendar, pauses = self._calendars[machine], self._pausable and self._pausable[job]
        servers.go_to(machine)
        while start <= until:
            if load or early:
                start = early + servers.loader.first_fit(start - early, early + load)
            loaded = start + load
            if pauses:
                done = int(calendar.end_of_work(loaded, processing))
            elif (clear := int(calendar.first_fit_one(loaded, processing))) == loaded:
                done = loaded + processing
            else:
                start = clear - load
                continue
            if not unload or max_wait == UNLIMITED:
                return start, done - start
            if (soonest := servers.unloader.first_fit(done, unload) - max_wait) <= done:
                return start, done - start
            if pauses:
                start = int(calendar.start_to_last_until(soonest, processing)) - load
            else:
                start = soonest - processing - load
        return start, load + processing
