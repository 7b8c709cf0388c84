"""A plan under construction, to which loads and unloads are added at their earliest times."""

from copy import copy
from typing import Any, Self

from tending.engine.job_fitter import JobFitter
from tending.engine.pinned import place_pinned
from tending.model import UNLIMITED, UNMOUNTED, Solution, Ticks
from tending.placement import FOREVER

EMPTY = -1
"""What a machine holds once its last job is unloaded, or has its unload booked."""


class PartialPlan(JobFitter):
    """The machines and the servers of a finite cell, with the pinned jobs and those added since.

    Attributes:
        free: By machine: when it is empty or, if it has a job `held`, when that is finished.
        held: By machine: the job whose unload is still to be placed, or `EMPTY`.
        family: By machine: what it is set up for.
        tended_by: By machine: the server to ask first for its next operation.
        waiting: The machines that hold a pinned job at the outset, in the order of their finishing.
        loads: By job: the start of its load, its machine and its server.
        unloads: By job: the start of its unload and its server.
        unfinished: By batch of the routes: how many of its jobs have no unload yet.
        batch_end: By batch: the last completion among its jobs that have an unload.
    """

    def __init__(self, ticks: Ticks, *, lowest_server: bool = False) -> None:
        """Of servers who could begin equally soon, the one who last tended the machine is taken.

        With `lowest_server` it is always the lowest, as the definition of LS asks.
        """
        super().__init__(ticks)
        change, machines = ticks.changeovers, ticks.machines
        self._lowest_server = lowest_server
        self._dearest: list[int] = change.dearest.tolist() if change else []
        self._matrix = change.matrix if change else None
        self.free, self.held, self.tended_by = [0] * machines, [EMPTY] * machines, [0] * machines
        self.family = [change.mounted.get(k, UNMOUNTED) if change else 0 for k in range(machines)]
        self.loads, self.unloads = [(0, 0, 0)] * ticks.jobs, [(0, 0)] * ticks.jobs
        routes = ticks.routes
        self.awaits: list[int] = routes.awaits.tolist() if routes else []
        self._lag: list[int] = routes.lag.tolist() if routes else []
        self._part_of = routes.part_of if routes else []
        self.unfinished = list(map(len, routes.batches)) if routes else []
        self.batch_end = [0] * len(self.unfinished)
        pinned, left_on = place_pinned(ticks, self.servers)
        for job, (start, unload_start, machine, loader, unloader) in pinned.items():
            self.loads[job], self.unloads[job] = (start, machine, loader), (unload_start, unloader)
            self.free[machine] = unload_start + self.jobs[job].unload
            if routes and job not in left_on:
                self._complete(job, self.free[machine])
        self.waiting = [self.loads[job][1] for job in left_on]
        for job, machine in zip(left_on, self.waiting, strict=True):
            self.free[machine], self.held[machine] = self.unloads[job][0], job

    def fork(self) -> Self:
        """A plan that goes on from here by itself, but shares `loads` and `unloads`."""
        twin = copy(self)
        twin.servers, twin.tended_by = self.servers.copy(), self.tended_by[:]
        twin.free, twin.held, twin.family = self.free[:], self.held[:], self.family[:]
        twin.unfinished, twin.batch_end = self.unfinished[:], self.batch_end[:]
        return twin

    def ready(self, job: int) -> int:
        """When a job may first be loaded; `FOREVER` until all its predecessors have unloads."""
        release = self.jobs[job].release
        if not self.awaits:
            return release
        if self.unfinished[batch := self.awaits[job]]:
            return FOREVER
        arrival = self.batch_end[batch] + self._lag[job]
        return arrival if arrival > release else release

    def changeover(self, before: int, after: int) -> int:
        """The time to change a machine over from one family to another."""
        if before == after:
            return 0
        return self._dearest[after] if self._matrix is None else self._matrix.item(before, after)

    def load(
        self, job: int, machine: int, since: int = 0, unload_since: int = 0, book: bool = False
    ) -> None:
        """Load a job on an empty machine, as early as it can be from `since` on.

        The job is left `held` if it may wait for ever and no downtime lies ahead. Otherwise, or
        with `book`, its unload is booked now: from `unload_since` on, if it may wait so long.
        """
        load, processing, _, release, max_wait, family, extra = self.jobs[job]
        before = self.family[machine]
        changeover = 0 if before == family else self.changeover(before, family)
        start = self.free[machine] + changeover
        if self.awaits:
            release = self.ready(job)
        if start < release or start < since:
            start = max(release, since)
        lead = load + processing + (extra[machine] if extra else 0)
        last_up = self._outages[machine][-1][1] if machine in self._outages else 0
        if max_wait < UNLIMITED or book or last_up > start - changeover:
            start, lead, unload_since = self.fit(job, machine, start, changeover, unload_since)
            book = max_wait < UNLIMITED or book or last_up > start - changeover
        elif machine in self._calendars:
            start, lead = self._fit_to_hours(
                job, machine, start, changeover, lead - load, UNLIMITED
            )
        # The server's operation begins `early` if it includes the changeover.
        early, server = changeover if self.attended else 0, 0
        if load or early:
            begin, server = self.servers.book_load(
                start - early, early + load, machine, self.tended_by[machine]
            )
            start = begin + early
            if not self._lowest_server:
                self.tended_by[machine] = server
        self.loads[job] = start, machine, server
        self.free[machine], self.held[machine], self.family[machine] = start + lead, job, family
        if book:
            self.unload(machine, unload_since)

    def unload(self, machine: int, since: int = 0) -> None:
        """Unload the job that a machine holds, as early as it can be from `since` on."""
        job, start = self.held[machine], self.free[machine]
        size, server = self.jobs[job].unload, int(self.ticks.separate)
        if size:
            start, server = self.servers.book_unload(
                start if start > since else since, size, machine, self.tended_by[machine]
            )
            if not self._lowest_server:
                self.tended_by[machine] = server
        self.unloads[job] = start, server
        self.free[machine], self.held[machine] = start + size, EMPTY
        if self.awaits:
            self._complete(job, start + size)

    def lead(self, job: int) -> int:
        """For a job that is loaded: the time from its start to the end of its processing."""
        (start, machine, _), (_, processing, unload, *_, extra) = self.loads[job], self.jobs[job]
        _, completion = self.alone(job, machine, start, processing + extra.get(machine, 0))
        return completion - unload - start

    def solution(self) -> Solution:
        """The plan, once every job is loaded and unloaded."""
        columns = (*_columns(self.loads, 3), *_columns(self.unloads, 2))
        names = "start", "machine", "load_server", "unload_start", "unload_server"
        decisions: dict[str, Any] = dict(zip(names, columns, strict=True))
        return Solution(self.ticks, **decisions)

    def _complete(self, job: int, end: int) -> None:
        for batch in self._part_of[job]:
            self.unfinished[batch] -= 1
            if end > self.batch_end[batch]:
                self.batch_end[batch] = end


def _columns(rows: list[Any], count: int) -> Any:
    return list(zip(*rows, strict=True)) if rows else [()] * count
