"""The cell as the paths see it: kinds of job, pools of alike machines, and their calendars.

The proofs know the calendars only through this module. `Shop.earliest` says where work can be
placed, `Shop.server_time` how much the servers can do, and `quiet_times` when nothing happens.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from tending.bounds.relaxations import relaxed
from tending.bounds.routes import with_heads
from tending.model import (
    BARRED,
    SHOP,
    UNLIMITED,
    UNMOUNTED,
    Calendar,
    Feature,
    IntArray,
    Spans,
    Ticks,
)
from tending.solver.kinds import group_jobs
from tending.solver.proving.machine_paths.tuning import TUNING

_SEEN = SHOP & ~(Feature.TRAVEL | Feature.ROUTES)
"""Travel counts as longer loads, and routes only put off the releases."""

_DODGES = 3
"""How often `earliest` puts off a start. Fewer rounds give an earlier time, which is still true."""


class Work(NamedTuple):
    """What holds a machine without a gap: a job, or a changeover or an unload by itself.

    Attributes:
        pausable: For a job, whether it pauses in the machine's breaks. Other work ignores them.
    """

    load: int
    processing: int = 0
    unload: int = 0
    max_wait: int = 0
    release: int = 0
    pinned: bool = False
    pausable: bool | None = None


class Kind(NamedTuple):
    """Jobs that are alike. `work` has their least processing time, and `example` is one of them."""

    example: int
    work: Work
    jobs: int
    family: int
    due: int
    weight: int

    @property
    def length(self) -> int:
        """The least time for which such a job holds a machine."""
        return self.work.load + self.work.processing + self.work.unload


class Hours(NamedTuple):
    """All that `earliest` knows of a machine.

    Attributes:
        down: The starts of its downtime, whose ends are `up`.
        tended: The time in which a server who may tend it is on duty.
        running: The time in which it processes.
    """

    down: tuple[int, ...]
    up: tuple[int, ...]
    tended: Calendar
    running: Calendar


class Pool(NamedTuple):
    """Machines that nothing tells apart. `extra` is what they add to each kind, or `BARRED`."""

    extra: tuple[int, ...]
    mounted: int
    hours: Hours


@dataclass(frozen=True, eq=False)
class Shop:
    """A relaxed cell, from which short jobs may be left out.

    Every schedule of the real cell is one of this cell, once those jobs are taken out of it.

    Attributes:
        pools: The number of machines in each.
        left_out: The families of the jobs that are left out.
    """

    ticks: Ticks
    kinds: list[Kind]
    pools: Counter[Pool]
    left_out: list[int]

    @classmethod
    def of(cls, ticks: Ticks, shortest: int) -> "Shop | None":
        """The cell with the pinned jobs and those of at least this length; None if too large."""
        # Pins are set aside meanwhile, since `relaxed` folds nothing in a cell that has them.
        free = relaxed(replace(with_heads(ticks), pinned=None, pinned_order=()), _SEEN)
        ticks = replace(free, pinned=ticks.pinned)
        grouped, change = group_jobs(ticks), ticks.changeovers
        told_apart = ticks.machines if ticks.choices else len(change.mounted) if change else 0
        if len(grouped.count) > min(TUNING.most_kinds, TUNING.most_pairs // max(told_apart, 1)):
            return None
        every = list(map(partial(_kind, ticks), grouped.example, grouped.count))
        kept = np.array([kind.length >= (1 if kind.work.pinned else shortest) for kind in every])
        kinds = [kind for kind, keep in zip(every, kept, strict=True) if keep]
        left_out = {kind.family for kind, keep in zip(every, kept, strict=True) if not keep}
        mounted = change.mounted if change else {}
        calendar_of = cache(Calendar)
        hours = Hours((), (), calendar_of(ticks.breaks), calendar_of(()))
        usual = Pool((0,) * len(kinds), UNMOUNTED, hours)
        special = dict.fromkeys([*mounted, *ticks.outages, *(ticks.machine_breaks or ())], usual)
        special |= dict.fromkeys(range(ticks.machines) if ticks.skills else (), usual)
        if ticks.choices:
            table = ticks.choices.table(grouped.example[kept], ticks.machines).T.tolist()
            special = {k: usual._replace(extra=tuple(row)) for k, row in enumerate(table)}
        pools = Counter({usual: ticks.machines - len(special)})
        for machine, pool in special.items():
            down, up = (tuple(x[edge] for x in ticks.outages.get(machine, ())) for edge in (0, 1))
            tended, running = (
                calendar_of(ticks.untended[machine]),
                calendar_of(ticks.stops(machine)),
            )
            hours = Hours(down, up, tended, running)
            pools[Pool(pool.extra, mounted.get(machine, UNMOUNTED), hours)] += 1
        useful = {p: count for p, count in pools.items() if count and set(p.extra) - {BARRED}}
        return (
            cls(ticks, kinds, Counter(useful), sorted(left_out))
            if 0 < len(useful) <= TUNING.most_pools
            else None
        )

    @cached_property
    def shifts(self) -> dict[Calendar, int]:
        """Each distinct calendar of the servers, and how many have it."""
        times_off = Counter(map(self.ticks.off_duty, range(self.servers)))
        return {Calendar(off): count for off, count in times_off.items()}

    @property
    def servers(self) -> int:
        """The number of servers. A loader and an unloader count as two that can do both."""
        return 2 if self.ticks.separate else self.ticks.crew

    @cached_property
    def longest_job(self) -> int:
        """The greatest length of a kind."""
        return max(kind.length for kind in self.kinds)

    def families_of(self, pool: Pool) -> dict[int, list[int]]:
        """The kinds that a pool may run, by family."""
        families: dict[int, list[int]] = {}
        for number, (kind, extra) in enumerate(zip(self.kinds, pool.extra, strict=True)):
            if extra != BARRED:
                families.setdefault(kind.family, []).append(number)
        return families

    def long_breaks(self, shortest: int, horizon: int) -> list[tuple[int, int]]:
        """The times of at least this length in which no server works, if they begin by then."""
        return [(a, b) for a, b in self.ticks.breaks if b - a >= shortest and a < horizon]

    def changeover(self, before: int, after: int) -> int:
        """The least changeover to a job of one family, if the last job kept was of the other.

        A job that is left out may have come between the two, and the changeover is then from it.
        """
        change = self.ticks.changeovers
        return min(int(change.between(x, after)) for x in (before, *self.left_out)) if change else 0

    def earliest(self, hours: Hours, work: Work, times: IntArray) -> tuple[IntArray, IntArray]:
        """For work that starts at or after each time: it neither starts nor ends before these.

        The machine has its servers to itself. Each step skips only starts that are impossible:
        nobody is there for the load, the machine would stop during a job that may not pause, the
        first unload for which somebody is there is beyond `max_wait`, or the machine goes down
        before that unload is over. A later start has no earlier unload. A job that pauses may
        wait for any time here, and a pinned job has no start after its release.
        """
        start, lead = np.maximum(times, work.release), work.load + work.processing
        for _ in range(_DODGES):
            start = hours.tended.first_fit(start, work.load)
            clear, done = _processed(hours.running, work, start + work.load)
            unloading = hours.tended.first_fit(done, work.unload)
            later = clear - work.load
            if not work.pausable:
                later = np.maximum(later, unloading - lead - work.max_wait)
            if hours.down:
                ahead = np.searchsorted(hours.up, start, "right")
                down, up = (np.array([*edges, UNLIMITED])[ahead] for edges in hours[:2])
                later = np.where(unloading + work.unload > down, np.maximum(later, up), later)
            if (later == start).all():
                break
            start = later
        if work.pinned:
            start = np.where(times > work.release, UNLIMITED, start)
        return start, np.maximum(unloading, start + lead) + work.unload

    def server_time(self, begin: IntArray, end: IntArray) -> IntArray:
        """The most that all servers together can work between each two times."""
        each = (count * (x.worked(end) - x.worked(begin)) for x, count in self.shifts.items())
        time: IntArray = np.maximum(sum(each), 0)
        return time

    def staffing(self, horizon: int) -> dict[int, Spans]:
        """The stretches of time by how many servers are on duty in them, if that varies."""
        edges = np.unique(
            np.concatenate(
                [[0, horizon], *(x.begin for x in self.shifts), *(x.end for x in self.shifts)]
            )
        )
        edges = edges[edges <= horizon] if self.ticks.absences else edges[:0]
        on_duty = self.server_time(edges[:-1], edges[:-1] + 1)
        spans = np.column_stack([edges[:-1], edges[1:]])
        return {
            count: tuple(map(tuple, spans[on_duty == count].tolist()))
            for count in sorted(set(on_duty.tolist()) - {0})
        }


def _processed(running: Calendar, work: Work, loaded: IntArray) -> tuple[IntArray, IntArray]:
    """When processing can first begin, from each of these times on, and when it then ends."""
    if work.pausable:
        return loaded, np.maximum(running.reached(running.worked(loaded) + work.processing), loaded)
    clear = loaded if work.pausable is None else running.first_fit(loaded, work.processing)
    return clear, clear + work.processing


def quiet_times(ticks: Ticks) -> Calendar:
    """Times in which nothing is loaded or unloaded: the breaks, if every job needs a server twice.

    Pinned jobs are exempt. They have no changeover, and no operation with a server in a break.
    """
    exempt = False if ticks.pinned is None else ticks.pinned
    served = ((ticks.load > 0) & (ticks.unload > 0)) | exempt
    return Calendar(ticks.breaks if served.all() else ())


def _kind(ticks: Ticks, job: int, count: int) -> Kind:
    def value(column: IntArray | None, default: int = 0) -> int:
        return default if column is None else int(column[job])

    load, processing, unload = map(value, (ticks.load, ticks.processing, ticks.unload))
    pinned = ticks.pinned is not None and bool(ticks.pinned[job])
    pausable = ticks.pausable is not None and bool(ticks.pausable[job])
    work = Work(
        load, processing, unload, value(ticks.max_wait), value(ticks.release), pinned, pausable
    )
    family = value(ticks.changeovers.family if ticks.changeovers else None)
    due = value(ticks.due, UNLIMITED)
    return Kind(int(job), work, int(count), family, due, value(ticks.weight) * (due < UNLIMITED))
