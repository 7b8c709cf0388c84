"""A small cell as plain lists, with every absent feature at its neutral value."""

from collections.abc import Iterable
from functools import cache
from itertools import permutations
from math import inf
from typing import NamedTuple

import numpy as np

from tending.model import BARRED, UNLIMITED, Calendar, Ticks
from tending.model.calendar.spans import intersection
from tending.solver.proving.general_tree.zone import SERVERS

ANYWHERE = -1
"""The place of a server that has not worked yet, and of every server if there is no travel."""


class Job(NamedTuple):
    """All that is known of a job. Two jobs that compare as equal can swap places.

    Attributes:
        processing: Pairs of a machine that may run it and the time there.
        wait: Infinite also if there is no unload, as such a job leaves when it is finished.
        due: Infinite also if lateness costs nothing.
        pinned: Whether it must start at its release.
        after: Its predecessors, in bits.
        awaits: The batch of its predecessors, or 0.
        part_of: The batches in which it is a predecessor.
    """

    load: int
    processing: tuple[tuple[int, int], ...]
    release: int
    family: int
    unload: int
    wait: float
    due: float
    weight: int
    pinned: bool
    pausable: bool
    after: int
    awaits: int
    lag: int
    part_of: tuple[int, ...]


class Batch(NamedTuple):
    """Some predecessors and the jobs that await them, both in bits, and those jobs' longest lag."""

    members: int
    waiting: int
    lag: int


class Cell:
    """The jobs, machines and servers.

    Attributes:
        calendar: The breaks that all servers have.
        on_duty: Each server's own calendar.
        loading: For each machine, a calendar whose breaks are when nobody could load it.
        unloading: For each machine, a calendar whose breaks are when nobody could unload it.
        hours: For each machine, the calendar of its processing.
        uptime: For each machine, a calendar whose breaks are its downtime.
        changeover: From each family (the last row is for an unknown one) to each of the jobs'.
        mounted: Each machine's family at the outset.
        early: The most by which an operation starts before its turn; see `Move`.
        head_start: The most by which a changeover starts before its operation's turn.
        walk: From each machine (the last row is for `ANYWHERE`) to each machine.
        previous_equal: For each job, the last equal one before it, as a set in bits.
        first_alike: For each machine, the first that has the same times, calendars, servers
            and travel.
        first_peer: For each server, the first that has the same duties, hours and skills.
        machine_column: The first machine's column in a zone.
        batch_column: What to add to a batch's number for its column in a zone.
        batches: The batches of the routes, by column.
        order: The jobs, each after its predecessors.
    """

    def __init__(self, ticks: Ticks) -> None:
        self.ticks = ticks
        self.jobs = _jobs(ticks)
        self.machines = range(ticks.machines)
        self.servers = range(servers_of_use(ticks))
        self.loaders = self.servers[:1] if ticks.separate else self.servers
        self.unloaders = self.servers[1:] if ticks.separate else self.servers
        self.machine_column = SERVERS + len(self.servers)
        self._read_calendars()
        self._read_routes()
        self.walk = [[ticks.walk(a, b) for b in self.machines] for a in self.machines]
        self.walk.append([0] * ticks.machines)
        walks = [self.walk[a][b] for a, b in permutations(self.machines, 2)] or [0]
        self.shortest_walk, self.longest_walk = min(walks), max(walks)

        self.changeover = [[0]]
        self.mounted = [0] * ticks.machines
        self.attended = True
        if change := ticks.changeovers:
            self.mounted = change.initial_family(np.arange(ticks.machines)).tolist()
            families = np.arange(len(change.dearest))
            origins = [*range(max(len(families), max(self.mounted) + 1)), -1]
            self.changeover = [change.between(each, families).tolist() for each in origins]
            self.attended = change.attended
        dearest = [max(times) for times in zip(*self.changeover, strict=True)]
        before_turn = [dearest[job.family] for job in self.jobs if job.after and self.attended]
        self.early = max(before_turn, default=0)
        self.head_start = self.early if self.attended else max(dearest)

        last: dict[Job, int] = {}
        self.previous_equal = []
        for number, job in enumerate(self.jobs):
            self.previous_equal.append(last.get(job, 0))
            last[job] = 1 << number
        self.first_alike = [
            next(a for a in self.machines if self._alike(a, b)) for b in self.machines
        ]
        self._pinned = sorted((job.release, k) for k, job in enumerate(self.jobs) if job.pinned)

    def next_pinned(self, jobs: int) -> tuple[float, int]:
        """The start and the number of the first pinned job in a set of bits; infinite if none."""
        for start, number in self._pinned:
            if jobs >> number & 1:
                return start, number
        return inf, -1

    def skilled(self, servers: range, machine: int) -> list[int]:
        """The servers in a range who may tend a machine."""
        return [server for server in servers if self.ticks.may_tend(server, machine)]

    def _read_calendars(self) -> None:
        ticks = self.ticks
        calendar_of, common = cache(Calendar), cache(intersection)

        def of_any(servers: range, machine: int) -> Calendar:
            own = frozenset(map(ticks.off_duty, self.skilled(servers, machine)))
            return calendar_of(common(own) if ticks.absences else ticks.breaks)

        self.calendar = calendar_of(ticks.breaks)
        self.on_duty = [calendar_of(ticks.off_duty(server)) for server in self.servers]
        self.loading = [of_any(self.loaders, machine) for machine in self.machines]
        self.unloading = [of_any(self.unloaders, machine) for machine in self.machines]
        self.hours = [calendar_of(ticks.stops(machine)) for machine in self.machines]
        self.uptime = [calendar_of(ticks.outages.get(k, ())) for k in self.machines]
        traits = [
            (server in self.loaders, self.on_duty[server], (ticks.skills or {}).get(server))
            for server in self.servers
        ]
        self.first_peer = list(map(traits.index, traits))

    def _read_routes(self) -> None:
        routes = self.ticks.routes
        self.batch_column = self.machine_column + len(self.machines) - 1
        self.order = routes.order if routes else list(range(len(self.jobs)))
        self.batches = {
            self.batch_column + number: Batch(
                _bits(routes.batches[number]), _bits(jobs), int(routes.lag[jobs].max())
            )
            for number, jobs in enumerate(routes.waiting if routes else ())
            if routes and number
        }

    def _alike(self, a: int, b: int) -> bool:
        """Whether the cell stays the same if two machines swap names."""
        own = [(self.uptime[k], self.hours[k], self.skilled(self.servers, k)) for k in (a, b)]
        if own[0] != own[1]:  # Equal calendars are one object.
            return False
        walk, others = self.walk, (k for k in self.machines if k not in (a, b))
        return (
            all(times.get(a) == times.get(b) for times in (dict(j.processing) for j in self.jobs))
            and walk[a][b] == walk[b][a]
            and all((walk[a][k], walk[k][a]) == (walk[b][k], walk[k][b]) for k in others)
        )


def servers_of_use(ticks: Ticks) -> int:
    """The number of servers that the search needs to consider.

    If each machine has an alike server to itself, no job waits and no server travels. So further
    servers cannot help.
    """
    if ticks.separate or not ticks.has_alike_servers:
        return len(ticks.server_names)
    return min(ticks.crew, ticks.machines)


def _bits(jobs: Iterable[int]) -> int:
    return sum(1 << job for job in jobs)


def _jobs(ticks: Ticks) -> list[Job]:
    extra = np.zeros((ticks.jobs, ticks.machines), np.int64)
    if ticks.choices:
        extra = ticks.choices.table(np.arange(ticks.jobs), ticks.machines)
    routes = ticks.routes
    jobs = []
    for job, row in enumerate(extra.tolist()):
        least, unload = int(ticks.processing[job]), int(ticks.unload[job])
        wait = 0 if ticks.max_wait is None else int(ticks.max_wait[job])
        due = UNLIMITED if ticks.due is None else int(ticks.due[job])
        weight = 0 if due == UNLIMITED or ticks.weight is None else int(ticks.weight[job])
        jobs.append(
            Job(
                load=int(ticks.load[job]),
                processing=tuple((k, least + more) for k, more in enumerate(row) if more != BARRED),
                release=int(ticks.release[job]),
                family=int(ticks.changeovers.family[job]) if ticks.changeovers else 0,
                unload=unload,
                wait=wait if unload and wait < UNLIMITED else inf,
                due=due if weight else inf,
                weight=weight,
                pinned=ticks.pinned is not None and bool(ticks.pinned[job]),
                pausable=ticks.pausable is not None and bool(ticks.pausable[job]),
                after=_bits(routes.predecessors(job)) if routes else 0,
                awaits=int(routes.awaits[job]) if routes else 0,
                lag=int(routes.lag[job]) if routes else 0,
                part_of=routes.part_of[job] if routes else (),
            )
        )
    return jobs
