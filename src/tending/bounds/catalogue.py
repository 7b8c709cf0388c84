"""Every quick bound by name, with what it assumes, and the public functions that report them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from tending.bounds import (
    blocking,
    changeovers,
    cover,
    nights,
    packing,
    paper,
    parity,
    routes,
    server,
    stagger,
    tardiness,
    unlike_machines,
    work_centres,
)
from tending.bounds.earliest import earliest_ends, earliest_starts
from tending.bounds.relaxations import relaxed
from tending.model import (
    FREEDOMS,
    OBSTACLES,
    REAL,
    RIGID,
    SHOP,
    SHOP_OBSTACLES,
    Feature,
    Instance,
    Outlook,
    Scope,
    Ticks,
    Time,
    ticks_of,
)

Tightening = Callable[[Ticks], Ticks]


class Bound(NamedTuple):
    """A bound, what it assumes of a cell, and the reason that a result gives for it."""

    value: Callable[[Ticks], int]
    scope: Scope
    reason: str

    @property
    def name(self) -> str:
        """The bound's key in `lower_bounds`, which is the name of its function."""
        return self.value.__name__


def earliest_finish(ticks: Ticks) -> int:
    """C >= the end of each job, if it starts and is unloaded as early as the breaks allow."""
    waits_for_breaks = ticks.breaks and ticks.max_wait is not None
    return int(earliest_ends(ticks).max()) if ticks.release.any() or waits_for_breaks else 0


def fewer_machines(ticks: Ticks) -> Ticks:
    """The cell without the machines that its server could never keep busy."""
    return replace(ticks, machines=server.usable_machines(ticks))


def later_releases(ticks: Ticks) -> Ticks:
    """The cell with each release put off to the first start that the breaks allow."""
    return replace(ticks, release=earliest_starts(ticks)) if ticks.breaks else ticks


# A scope that admits waiting or a crew must list it under `models`. Otherwise it would be hidden
# from the tightenings, which would then cut off schedules. If a scope does not model travel, pauses
# or times by machine, `relaxed` turns them into longer operations and into waiting.
_RIGID = Scope(RIGID, bounds_despite=OBSTACLES | SHOP_OBSTACLES | Feature.DUE_DATES)
_ONE_SERVER = Scope(RIGID | Feature.WAITING, bounds_despite=SHOP & ~Feature.CREW)
_ANY = Scope(RIGID | FREEDOMS, bounds_despite=SHOP)
_FAMILIES = Scope(_ANY.models | Feature.CHANGEOVERS, bounds_despite=SHOP)
_NO_TRAVEL = Scope(REAL & ~Feature.TRAVEL, bounds_despite=SHOP)

# A tightening changes the cell but not its optimum. The stronger bounds see the changed cell.
TIGHTENINGS: dict[Tightening, Scope] = {fewer_machines: _RIGID, later_releases: _NO_TRAVEL}

# The plainest come first, so that a tie names the plainest reason.
PAPER = [
    Bound(paper.machine_workload, _ANY, "the machines' workload"),
    Bound(paper.server_workload, _ANY, "the server's workload"),
    Bound(paper.longest_job, _ANY, "the longest job"),
    Bound(paper.startup, _ANY, "the machines' workload, with the first load and the last unload,"),
]
STRONGER = [
    Bound(earliest_finish, _ANY, "the earliest finish of one job"),
    Bound(stagger.staggered, _ANY, "the machines' workload, with staggered starts and finishes,"),
    Bound(
        stagger.distinct_ends,
        _ONE_SERVER,
        "the machines' workload, with the first and the last job,",
    ),
    Bound(stagger.late_releases, _ANY, "the work that is released late"),
    Bound(packing.long_jobs, _ANY, "staggering the longest jobs"),
    Bound(packing.pigeonhole, _ANY, "the number of long jobs that must share a machine"),
    Bound(packing.pairing, _ANY, "the best way to pair up the longest jobs"),
    Bound(packing.common_divisor, _ANY, "the common divisor of the jobs' lengths"),
    Bound(server.server_queue, _ANY, "the queue for the server"),
    Bound(
        server.server_ramp,
        _ANY,
        "the server's workload, with its waits at the start and the end,",
    ),
    Bound(
        server.server_gaps, _RIGID, "the server's workload, with the gaps that no operation fits,"
    ),
    Bound(parity.parity, _RIGID, "the server's workload, with the idle time forced by parity,"),
    Bound(
        parity.remainders,
        _RIGID,
        "the idle time forced by processing times that operations cannot fill",
    ),
    Bound(
        blocking.long_operations, _ONE_SERVER, "the idle time during very long loads and unloads"
    ),
    Bound(cover.break_cover, _FAMILIES, "the machines' workload, with the time lost to breaks,"),
    Bound(nights.shifts, _FAMILIES, "the work that fits between the long breaks"),
    Bound(nights.jobs_a_day, _ANY, "the number of jobs that fit between the breaks"),
    Bound(nights.server_days, _ANY, "the server's workload, with its waits around the breaks,"),
    Bound(changeovers.changeovers, _FAMILIES, "the workload, with the changeovers that it needs,"),
    Bound(
        unlike_machines.unlike_machines,
        _NO_TRAVEL,
        "the machines' workload, even if it is shared out perfectly,",
    ),
    Bound(routes.longest_route, Scope(SHOP), "the longest route"),
    Bound(work_centres.work_centres, Scope(SHOP), "the workload of one work centre alone"),
    Bound(work_centres.teams, Scope(SHOP), "the work that the servers can do in their hours"),
]
TARDINESS = {tardiness.overdue_work: _NO_TRAVEL}
_REASONS = {bound.name: bound.reason for bound in PAPER + STRONGER} | {
    "cycles": "the best repeating pattern of these kinds of job"
}


def tightened(seen: Ticks, cell: Feature, by: Iterable[Tightening] = TIGHTENINGS) -> Ticks:
    """The cell `seen` after the tightenings that are valid for it.

    `seen` is what a bound or a method is shown of a real cell, and `cell` has the real cell's
    features. A tightening must model every feature of `seen`, and hold despite those of the real
    cell.
    """
    for tighten in by:
        scope = TIGHTENINGS[tighten]
        if scope.may_bound(cell) and seen.features in scope.models:
            seen = tighten(seen)
    return seen


def _seen(ticks: Ticks, models: Feature) -> Ticks:
    """The cell as it is shown to a stronger bound that models these features."""
    return tightened(relaxed(ticks, models), ticks.features)


def _unpinned(ticks: Ticks) -> Ticks:
    """What is left to do from `now` on, if even the jobs under way could be put off.

    The result is an ordinary cell. Every real schedule, moved earlier by `now`, is a schedule of
    it. It holds nothing of the past, which might break today's rules: a load may have been done at
    a time when nobody now works.
    """
    return replace(Outlook(ticks, relaxed=True).cell, pinned=None, pinned_order=())


def tick_bounds(ticks: Ticks, stronger: bool = True) -> dict[str, int]:
    """The paper's four bounds and each stronger one that applies, in ticks."""
    if not ticks.jobs:
        return {bound.name: 0 for bound in PAPER}
    if ticks.features & (Feature.STARTED | Feature.PINNED):
        rest = tick_bounds(_unpinned(ticks), stronger)
        return {name: ticks.now + value for name, value in rest.items()}

    if stronger and ticks.features in SHOP:
        ticks = routes.with_heads(ticks)
    values = {
        bound.name: bound.value(ticks.keeping(bound.scope.models))
        for bound in PAPER
        if bound.scope.may_bound(ticks.features)
    }
    return values | _stronger_bounds(ticks) if stronger else values


def _stronger_bounds(ticks: Ticks) -> dict[str, int]:
    """Each stronger bound that holds for this cell and is above 0."""
    present = ticks.features
    if present & (Feature.MACHINE_TIMES | Feature.PAUSES):
        present |= Feature.WAITING  # `relaxed` turns them into waiting.
    # Scopes that differ only in features that are not present share one view of the cell.
    seen_with = cache(partial(_seen, ticks))
    values = {
        bound.name: bound.value(seen_with(bound.scope.models & present))
        for bound in STRONGER
        if bound.scope.may_bound(ticks.features)
    }
    return {name: value for name, value in values.items() if value}


def tardiness_bound(ticks: Ticks) -> int:
    """The best quick bound on the weighted tardiness; 0 without due dates."""
    if ticks.due is None or not ticks.jobs:
        return 0
    if ticks.features & (Feature.STARTED | Feature.PINNED):
        return tardiness_bound(_unpinned(ticks))
    if ticks.features in SHOP:
        ticks = routes.with_heads(ticks)
    values = [
        bound(_seen(ticks, scope.models))
        for bound, scope in TARDINESS.items()
        if scope.may_bound(ticks.features)
    ]
    return max(values, default=0)


def lower_bounds(instance: Instance) -> dict[str, Time]:
    """Lower bounds on the makespan by name, in the instance's unit.

    The first four are those of Hasani and Werner, rounded up to a time that a makespan can take.
    The others appear where they apply; docs/bounds.md lists them all.

    >>> import tending
    >>> bounds = tending.lower_bounds(tending.Instance([6, 6, 6, 7, 7, 7], machines=3))
    >>> bounds["machine_workload"], bounds["server_workload"], bounds["staggered"]
    (17, 12, 19)
    """
    ticks = ticks_of(instance)
    return {name: ticks.to_user(value) for name, value in tick_bounds(ticks).items()}


def lower_bound(instance: Instance) -> Time:
    """The best of `lower_bounds`: no schedule has a shorter makespan.

    >>> import tending
    >>> tending.lower_bound(tending.Instance([6, 6, 6, 7, 7, 7], machines=3))
    20
    """
    return max(lower_bounds(instance).values())


def explain(name: str) -> str:
    """Why a makespan equal to the named bound is optimal, as a clause.

    >>> explain("machine_workload")
    "the machines' workload rules out anything shorter"
    """
    return _REASONS.get(name, f"the {name}") + " rules out anything shorter"
