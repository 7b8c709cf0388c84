"""LS in a real cell: with waiting, a crew, machines that differ, changeovers, travel, downtime."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from heapq import heapreplace
from operator import itemgetter
from typing import Any

import numpy as np

from tending.engine.pinned import place_pinned
from tending.model import UNLIMITED, IntArray, MisfitError, Solution, Ticks
from tending.placement import Servers

Fits = Callable[[int, int, int, int], bool]
"""Whether a job fits some shift, by its load, lead, unload and wait, as `Servers` has them."""


def insert_real(
    ticks: Ticks,
    chunks: Iterable[IntArray],
    machine: IntArray | None = None,
    fits: Fits | None = None,
) -> Solution:
    """The list schedule, given the list order in chunks, and perhaps each job's machine or -1."""
    floor = Floor(ticks, chooses_all=machine is None, fits=fits)
    for job in floor.waiting:
        floor.unload(job, 0)
    for chunk in chunks:
        for job in (chunk if ticks.pinned is None else chunk[~ticks.pinned[chunk]]).tolist():
            floor.load(job, None if machine is None or machine[job] < 0 else int(machine[job]))
        floor.servers.forget(int(floor.free.min()))
    return floor.solution()


class Floor:
    """The machines and the servers as jobs are placed one by one, after those that are pinned.

    Attributes:
        free: When each machine is empty.
        waiting: The pinned jobs that are left on their machines, for `unload`.
    """

    def __init__(self, ticks: Ticks, *, chooses_all: bool, fits: Fits | None = None) -> None:
        self._ticks, self.servers = ticks, Servers(ticks)
        self._machines = _Machines(ticks, chooses_all, fits)
        self.free, self._placed = self._machines.free, np.empty((ticks.jobs, 5), np.int64)
        self._attended = ticks.changeovers is not None and ticks.changeovers.attended
        waits = np.broadcast_to(0, ticks.jobs) if ticks.max_wait is None else ticks.max_wait
        self._times = np.column_stack(
            [ticks.load, ticks.processing, ticks.unload, ticks.release, waits]
        )
        rows, self.waiting = place_pinned(ticks, self.servers)
        for job, row in rows.items():
            self._machines.take(row[2], job, row[1] + int(ticks.unload[job]))
            self._placed[job] = row

    def load(
        self, job: int, machine: int | None, since: int = 0, unloading: int = 0, leave: bool = False
    ) -> int | None:
        """Place a job as early as it can go from `since` on, on this machine or on the best.

        It is unloaded no sooner than `unloading`, if it may wait so long. With `leave`, and no
        downtime ahead, its unload is left to `unload`, and the end of its processing is returned.
        """
        servers, machines = self.servers, self._machines
        load, processing, unload, release, wait = self._times[job].tolist()
        chosen, start, changeover, extra = machines.choose(
            job, max(release, since), load + processing + unload, machine
        )
        servers.go_to(chosen if self._ticks.travel else 0)
        if leave := leave and machines.up_again(chosen, start, UNLIMITED) is None:
            unload = 0
        # The server's operation begins `early`, with the changeover.
        early, lead = changeover * self._attended, load + processing + extra
        while True:
            start = (
                servers.earliest(start - early, early + load, early + lead, unload, wait) + early
            )
            done = end = start + lead
            if unload:
                end = servers.unloader.first_fit(max(done, unloading), unload)
                end = end if end - done <= wait else servers.unloader.first_fit(done, unload)
            if (up := machines.up_again(chosen, start - changeover, end + unload)) is None:
                break
            start = up + changeover
        who = servers.assign(start - early, early + load, end, unload)
        machines.take(chosen, job, end + unload)
        self._placed[job] = start, end, chosen, *who
        return done if leave else None

    def unload(self, job: int, since: int) -> None:
        """Unload a job that was left on its machine, as early as it can be from `since` on."""
        _, start, machine, _, server = self._placed[job].tolist()
        if size := int(self._ticks.unload[job]):
            self.servers.go_to(machine if self._ticks.travel else 0)
            start = self.servers.unloader.first_fit(max(start, since), size)
            server = self.servers.assign_one(start, size, is_unload=True)
        self._machines.take(machine, job, start + size)
        self._placed[job, [1, 4]] = start, server

    def solution(self) -> Solution:
        """All that has been placed."""
        names = "start", "unload_start", "machine", "load_server", "unload_server"
        decisions: dict[str, Any] = dict(zip(names, self._placed.T, strict=True))
        return Solution(self._ticks, **decisions)


class _Machines:
    """When each machine is free, and the family that it is set up for."""

    def __init__(self, ticks: Ticks, chooses_all: bool, fits: Fits | None) -> None:
        self._ticks, self._change, self._fits = ticks, ticks.changeovers, fits
        self.free, everywhere = np.zeros(ticks.machines, np.int64), np.arange(ticks.machines)
        self._family = self._change.at_outset(everywhere) if self._change else everywhere
        self._rows = [
            np.array([list(row), list(row.values())])
            if row
            else np.stack([everywhere, 0 * everywhere])
            for row in (ticks.choices.rows if ticks.choices else [{}])
        ]
        alike = chooses_all and not (ticks.choices or ticks.changeovers or ticks.downtime)
        self._queue = [(0, machine) for machine in range(ticks.machines)] if alike else []

    def choose(self, job: int, release: int, length: int, given: int | None) -> tuple[int, ...]:
        """The machine that would complete the job first if a server were always at hand.

        Returns it with the job's first start there, its changeover and its extra processing time.
        Of equal machines it is the one that is free first, and then the lowest.
        """
        if self._queue and given is None:
            time, machine = self._queue[0]
            return machine, max(time, release), 0, 0
        row = self._rows[self._ticks.choices.row[job] if self._ticks.choices else 0]
        machines, extra = row if given is None else row[:, row[0] == given]
        free, changeover = self.free[machines], 0 * extra
        if self._change:
            changeover = self._change.between(self._family[machines], self._change.family[job])
        if self._fits:
            able = [
                self._fits_shift(job, *pair)
                for pair in zip(changeover.tolist(), extra.tolist(), strict=True)
            ]
            if not any(able):
                raise MisfitError(job)
            machines, extra, free, changeover = (
                x[able] for x in (machines, extra, free, changeover)
            )
        start = np.maximum(free + changeover, release)
        while True:
            end = start + extra
            best = np.where(end == end.min(), free, UNLIMITED).argmin()
            machine, begin, setup = int(machines[best]), int(start[best]), int(changeover[best])
            up = self.up_again(machine, begin - setup, int(end[best]) + length)
            if up is None:
                return machine, begin, setup, int(extra[best])
            start[best] = up + setup

    def _fits_shift(self, job: int, changeover: int, extra: int) -> bool:
        ticks, early = self._ticks, changeover * bool(self._change and self._change.attended)
        load, wait = (
            early + int(ticks.load[job]),
            0 if ticks.max_wait is None else ticks.max_wait[job],
        )
        lead = load + int(ticks.processing[job]) + extra
        return not self._fits or self._fits(load, lead, int(ticks.unload[job]), int(wait))

    def up_again(self, machine: int, start: int, end: int) -> int | None:
        """The end of the machine's first downtime that meets this interval, if any does."""
        outages = self._ticks.outages.get(machine, ())
        ahead = bisect_right(outages, start, key=itemgetter(1))
        return outages[ahead][1] if ahead < len(outages) and outages[ahead][0] < end else None

    def take(self, machine: int, job: int, until: int) -> None:
        """Hold a machine for a job."""
        self.free[machine] = until
        if self._change:
            self._family[machine] = self._change.family[job]
        if self._queue and self._queue[0][1] == machine:
            heapreplace(self._queue, (until, machine))
