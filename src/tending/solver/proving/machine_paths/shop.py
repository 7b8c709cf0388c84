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

_MODELLED = SHOP & ~(Feature.TRAVEL | Feature.ROUTES)
"""Travel counts as longer loads, and routes only put off the releases."""

_MOST_ROUNDS = 3
"""How often `earliest` puts off a start. If it stops too soon, its times are still lower bounds."""


class Work(NamedTuple):
    """What holds a machine without a gap: a job, or a changeover or an unload by itself.

    Attributes:
        pausable: Whether a job pauses in the machine's breaks. It is None for work that is not a
            job, and that may go on during those breaks.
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
        down: The start of each of its outages.
        up: The end of each of its outages.
        tended: The time in which a server who may tend it is on duty.
        running: The time in which it processes.
    """

    down: tuple[int, ...]
    up: tuple[int, ...]
    tended: Calendar
    running: Calendar


class Pool(NamedTuple):
    """Machines that are alike in every respect.

    Attributes:
        extra: For each kind, what they add to its least processing time, or `BARRED`.
        mounted: The family that they are set up for at the outset, or `UNMOUNTED`.
    """

    extra: tuple[int, ...]
    mounted: int
    hours: Hours


@dataclass(frozen=True, eq=False)
class Shop:
    """A relaxed cell, from which short jobs may be left out.

    Every schedule of the real cell is a schedule of this cell, once those jobs are taken out.

    Attributes:
        pools: The number of machines in each pool.
        left_out: The families of the jobs that are left out.
    """

    ticks: Ticks
    kinds: list[Kind]
    pools: Counter[Pool]
    left_out: list[int]

    @classmethod
    def of(cls, ticks: Ticks, shortest: int) -> "Shop | None":
        """The cell with the pinned jobs and those of at least this length; None if too large."""
        # `relaxed` does not turn travel into longer loads in a cell with pinned jobs, so the
        # pins are taken out for that step.
        unpinned = replace(with_heads(ticks), pinned=None, pinned_order=())
        ticks = replace(relaxed(unpinned, _MODELLED), pinned=ticks.pinned)
        grouped = group_jobs(ticks)
        mounted = ticks.changeovers.mounted if ticks.changeovers else {}
        unlike_machines = ticks.machines if ticks.choices else len(mounted)
        if len(grouped.count) > min(
            TUNING.most_kinds, TUNING.most_pairs // max(unlike_machines, 1)
        ):
            return None
        kinds, left_out = [], set()
        for kind in map(partial(_kind, ticks), grouped.example, grouped.count):
            if kind.length >= (1 if kind.work.pinned else shortest):
                kinds.append(kind)
            else:
                left_out.add(kind.family)
        pools = _pools(ticks, kinds, mounted)
        if not 0 < len(pools) <= TUNING.most_pools:
            return None
        return cls(ticks, kinds, pools, sorted(left_out))

    @cached_property
    def server_calendars(self) -> dict[Calendar, int]:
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
        """The breaks of at least this length that begin before the horizon."""
        return [(a, b) for a, b in self.ticks.breaks if b - a >= shortest and a < horizon]

    def changeover(self, before: int, after: int) -> int:
        """The least changeover to a job of family `after`, if the last job kept was of `before`.

        A job that is left out may have come between the two. The changeover is then from its
        family.
        """
        change = self.ticks.changeovers
        return min(int(change.between(x, after)) for x in (before, *self.left_out)) if change else 0

    def earliest(self, hours: Hours, work: Work, times: IntArray) -> tuple[IntArray, IntArray]:
        """Lower bounds on the start and the end of this work, if it is ready at each of the times.

        The machine has its servers to itself. A start is put off only if it is impossible, for one
        of these reasons:

            Nobody is on duty for the load.
            The machine would stop during a job that may not pause.
            Nobody is on duty for the unload until `max_wait` is over.
            The machine goes down before the first possible unload is over.

        The last two reasons rule out a whole range of starts, since a later start never has an
        earlier unload. A job that pauses may wait for any time here. A pinned job cannot start
        after its release.

        Unlike the heads in `bounds.routes`, this is for one given machine, and it keeps `max_wait`
        and downtime. Unlike the engine's `JobFitter`, it may return a start that does not work.
        """
        start = np.maximum(times, work.release)
        lead = work.load + work.processing
        for _ in range(_MOST_ROUNDS):
            start = hours.tended.first_fit(start, work.load)
            clear, done = _processed(hours.running, work, start + work.load)
            unloading = hours.tended.first_fit(done, work.unload)
            later = clear - work.load
            if not work.pausable:
                later = np.maximum(later, unloading - lead - work.max_wait)
            if hours.down:
                ahead = np.searchsorted(hours.up, start, "right")
                down, up = (
                    np.array([*edges, UNLIMITED])[ahead] for edges in (hours.down, hours.up)
                )
                later = np.where(unloading + work.unload > down, np.maximum(later, up), later)
            if (later == start).all():
                break
            start = later
        if work.pinned:
            start = np.where(times > work.release, UNLIMITED, start)
        return start, np.maximum(unloading, start + lead) + work.unload

    def server_time(self, begin: IntArray, end: IntArray) -> IntArray:
        """The most that all servers together can work from each `begin` to its `end`."""
        each = (
            count * (x.worked(end) - x.worked(begin)) for x, count in self.server_calendars.items()
        )
        time: IntArray = np.maximum(sum(each), 0)
        return time

    def staffing(self, horizon: int) -> dict[int, Spans]:
        """For each number of servers on duty, the times with that number, if their hours differ."""
        if not self.ticks.absences:
            return {}
        changes = [times for x in self.server_calendars for times in (x.begin, x.end)]
        edges = np.unique(np.concatenate([[0, horizon], *changes]))
        edges = edges[edges <= horizon]
        on_duty = self.server_time(edges[:-1], edges[:-1] + 1)
        spans = np.column_stack([edges[:-1], edges[1:]])
        return {
            count: tuple(map(tuple, spans[on_duty == count].tolist()))
            for count in sorted(set(on_duty.tolist()) - {0})
        }


def _pools(ticks: Ticks, kinds: list[Kind], mounted: dict[int, int]) -> Counter[Pool]:
    """The pools that may run at least one of these kinds, and the number of machines in each."""
    no_extra = (0,) * len(kinds)
    # Machines may be very many, so only those that could differ are looked at one by one.
    if ticks.choices:
        examples = np.array([kind.example for kind in kinds], np.int64)
        table = ticks.choices.table(examples, ticks.machines).T.tolist()
        extras = dict(enumerate(map(tuple, table)))
    else:
        special = [*mounted, *ticks.outages, *(ticks.machine_breaks or ())]
        if ticks.skills:
            special += range(ticks.machines)
        extras = dict.fromkeys(special, no_extra)
    calendar_of = cache(Calendar)
    usual = Pool(no_extra, UNMOUNTED, Hours((), (), calendar_of(ticks.breaks), calendar_of(())))
    pools = Counter({usual: ticks.machines - len(extras)})
    for machine, extra in extras.items():
        outages = ticks.outages.get(machine, ())
        hours = Hours(
            down=tuple(begin for begin, _ in outages),
            up=tuple(end for _, end in outages),
            tended=calendar_of(ticks.untended[machine]),
            running=calendar_of(ticks.stops(machine)),
        )
        pools[Pool(extra, mounted.get(machine, UNMOUNTED), hours)] += 1
    return Counter(
        {pool: count for pool, count in pools.items() if count and set(pool.extra) - {BARRED}}
    )


def _processed(running: Calendar, work: Work, loaded: IntArray) -> tuple[IntArray, IntArray]:
    """When processing can first begin, from each of these times on, and when it then ends."""
    if work.pausable:
        return loaded, np.maximum(running.reached(running.worked(loaded) + work.processing), loaded)
    clear = loaded if work.pausable is None else running.first_fit(loaded, work.processing)
    return clear, clear + work.processing


def quiet_times(ticks: Ticks) -> Calendar:
    """The times in which nothing is loaded or unloaded: the breaks, if no operation is instant.

    The instant operations of pinned jobs do not count. Those jobs have no changeover, so they take
    no server's time in a break.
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
    weight = value(ticks.weight) if due < UNLIMITED else 0
    return Kind(int(job), work, int(count), family, due, weight)
