"""Every quick bound by name, with what it assumes, and the public functions that report them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from tending.bounds import blocking, packing, paper, parity, server, stagger, tardiness
from tending.bounds.clock import earliest_starts
from tending.model import OBSTACLES, REAL, RIGID, Feature, Instance, Scope, Ticks, Time, ticks_of

Tightening = Callable[[Ticks], Ticks]


class Bound(NamedTuple):
    """A bound, what it assumes of a cell, and the reason that a result gives for it."""

    value: Callable[[Ticks], int]
    scope: Scope
    reason: str


def earliest_finish(ticks: Ticks) -> int:
    """C >= max (r_j + e_j), where r_j is the first start that the release and the breaks allow."""
    return int((ticks.release + ticks.length).max()) if ticks.release.any() else 0


def fewer_machines(ticks: Ticks) -> Ticks:
    """The cell without the machines that its server could never keep busy."""
    return replace(ticks, machines=server.usable_machines(ticks))


def later_releases(ticks: Ticks) -> Ticks:
    """The cell with each release put off to the first start that the breaks allow."""
    return replace(ticks, release=earliest_starts(ticks)) if ticks.breaks else ticks


_RIGID = Scope(RIGID, bounds_despite=OBSTACLES | Feature.DUE_DATES)
_ANY = Scope(RIGID, bounds_despite=REAL)

# A tightening changes the cell but not its optimum. The stronger bounds see the changed cell.
TIGHTENINGS: dict[Tightening, Scope] = {fewer_machines: _RIGID, later_releases: _RIGID}

# The plainest come first, so that a tie names the plainest reason.
PAPER = [
    Bound(paper.machine_workload, _ANY, "the machines' workload"),
    Bound(paper.server_workload, _RIGID, "the server's workload"),
    Bound(paper.longest_job, _ANY, "the longest job"),
    Bound(
        paper.startup, _RIGID, "the machines' workload, with the first load and the last unload,"
    ),
]
STRONGER = [
    Bound(earliest_finish, _RIGID, "the earliest finish of one job"),
    Bound(stagger.staggered, _RIGID, "the machines' workload, with staggered starts and finishes,"),
    Bound(
        stagger.distinct_ends, _RIGID, "the machines' workload, with the first and the last job,"
    ),
    Bound(stagger.late_releases, _RIGID, "the work that is released late"),
    Bound(packing.long_jobs, _RIGID, "staggering the longest jobs"),
    Bound(packing.pigeonhole, _RIGID, "the number of long jobs that must share a machine"),
    Bound(packing.pairing, _RIGID, "the best way to pair up the longest jobs"),
    Bound(packing.common_divisor, _RIGID, "the common divisor of the jobs' lengths"),
    Bound(server.server_queue, _RIGID, "the queue for the server"),
    Bound(
        server.server_ramp,
        _RIGID,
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
    Bound(blocking.long_operations, _RIGID, "the idle time during very long loads and unloads"),
    Bound(blocking.break_cover, _RIGID, "the machines' workload, with the time lost to breaks,"),
    Bound(blocking.shifts, _RIGID, "the work that fits between the long breaks"),
]
TARDINESS = {tardiness.late_alone: Scope(RIGID | Feature.DUE_DATES, bounds_despite=REAL)}
_REASONS = {bound.value.__name__: bound.reason for bound in PAPER + STRONGER} | {
    "cycles": "the best repeating pattern of these kinds of job"
}


def tightened(seen: Ticks, cell: Feature, by: Iterable[Tightening] = TIGHTENINGS) -> Ticks:
    """`seen`, a view of a cell with these features, after the tightenings that hold for both."""
    for tighten in by:
        scope = TIGHTENINGS[tighten]
        if scope.may_bound(cell) and seen.features in scope.models:
            seen = tighten(seen)
    return seen


def tick_bounds(ticks: Ticks, stronger: bool = True) -> dict[str, int]:
    """The paper's four bounds and each stronger one that applies, in ticks."""
    if not ticks.jobs:
        return {bound.value.__name__: 0 for bound in PAPER}

    seen_with = cache(lambda models: tightened(ticks.keeping(models), ticks.features))
    values = {}
    for bound in PAPER + STRONGER * stronger:
        if bound.scope.may_bound(ticks.features):
            name, models = bound.value.__name__, bound.scope.models
            if bound in PAPER:
                values[name] = bound.value(ticks.keeping(models))
            elif value := bound.value(seen_with(models)):
                values[name] = value
    return values


def tardiness_bound(ticks: Ticks) -> int:
    """The best quick bound on the weighted tardiness; 0 without due dates."""
    usable = (pair for pair in TARDINESS.items() if pair[1].may_bound(ticks.features))
    values = (bound(ticks.keeping(scope.models)) for bound, scope in usable)
    return 0 if ticks.due is None else max(values, default=0)


def lower_bounds(instance: Instance) -> dict[str, Time]:
    """Lower bounds on the makespan by name, in the instance's unit.

    The first four are those of Hasani and Werner, rounded up to a time that a makespan can take.
    The others appear where they apply; docs/bounds.md describes them all.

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
    "the machines' workload allows nothing shorter"
    """
    return _REASONS.get(name, f"the {name}") + " allows nothing shorter"
