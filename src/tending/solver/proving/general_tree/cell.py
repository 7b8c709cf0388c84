"""A small cell as plain lists, with every absent feature at its neutral value."""

from itertools import permutations
from math import inf
from typing import NamedTuple

import numpy as np

from tending.model import BARRED, UNLIMITED, Calendar, Ticks
from tending.solver.proving.general_tree.zone import SERVERS

ANYWHERE = -1
"""The place of a server that has not worked yet, and of every server if there is no travel."""

_MOST_OUTAGES_COMPARED = 100


class Job(NamedTuple):
    """All that is known of a job, so equal jobs can swap places.

    Attributes:
        processing: Pairs of a machine that may run it and the time there.
        wait: Infinite also if there is no unload, as such a job leaves when it is finished.
        due: Infinite also if lateness costs nothing.
        pinned: Whether it must start at its release.
    """

    load: int
    processing: tuple[tuple[int, int], ...]
    release: int
    family: int
    unload: int
    wait: float
    due: float
    weight: int
    pinned: bool = False


class Cell:
    """The jobs, machines and servers.

    Attributes:
        calendar: The servers' breaks.
        uptime: For each machine, a calendar whose breaks are its downtime.
        changeover: From each family (the last row is for an unknown one) to each of the jobs'.
        mounted: Each machine's family at the outset.
        head_start: The longest changeover that needs no server, and so precedes its operation.
        walk: From each machine (the last row is for `ANYWHERE`) to each machine.
        twin: For each job, the last equal one before it, as a set in bits.
        first_alike: For each machine, the first that has the same times, downtime and travel.
        machine_column: The first machine's column in a zone.
    """

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.jobs, self.machines = ticks, _jobs(ticks), range(ticks.machines)
        self.calendar = Calendar(ticks.breaks)
        self.uptime = [Calendar(ticks.outages.get(machine, ())) for machine in self.machines]
        # A server for each machine never waits or travels, so more cannot help.
        self.servers = range(2 if ticks.separate else min(ticks.crew, ticks.machines))
        self.loaders = self.servers[:1] if ticks.separate else self.servers
        self.unloaders = self.servers[1:] if ticks.separate else self.servers
        self.machine_column = SERVERS + len(self.servers)
        self.walk = [[ticks.walk(a, b) for b in self.machines] for a in self.machines]
        self.walk.append([0] * ticks.machines)
        walks = [self.walk[a][b] for a, b in permutations(self.machines, 2)] or [0]
        self.shortest_walk, self.longest_walk = min(walks), max(walks)

        self.changeover, self.mounted, self.attended = [[0]], [0] * ticks.machines, True
        if change := ticks.changeovers:
            self.mounted = change.at_outset(np.arange(ticks.machines)).tolist()
            families = np.arange(len(change.dearest))
            origins = [*range(max(len(families), max(self.mounted) + 1)), -1]
            self.changeover = [change.between(each, families).tolist() for each in origins]
            self.attended = change.attended
        self.head_start = 0 if self.attended else max(map(max, self.changeover))

        last: dict[Job, int] = {}
        self.twin = []
        for number, job in enumerate(self.jobs):
            self.twin.append(last.get(job, 0))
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

    def _alike(self, a: int, b: int) -> bool:
        """Whether the cell stays the same if two machines swap names."""
        outages = [self.ticks.outages.get(machine, ()) for machine in (a, b)]
        if len(outages[0]) > _MOST_OUTAGES_COMPARED or outages[0] != outages[1]:
            return a == b
        walk, others = self.walk, (k for k in self.machines if k not in (a, b))
        return (
            all(times.get(a) == times.get(b) for times in (dict(j.processing) for j in self.jobs))
            and walk[a][b] == walk[b][a]
            and all((walk[a][k], walk[k][a]) == (walk[b][k], walk[k][b]) for k in others)
        )


def _jobs(ticks: Ticks) -> list[Job]:
    extra = np.zeros((ticks.jobs, ticks.machines), np.int64)
    if ticks.choices:
        extra = ticks.choices.table(np.arange(ticks.jobs), ticks.machines)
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
            )
        )
    return jobs
