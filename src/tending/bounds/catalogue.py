"""Every quick bound by name, and the public functions that report them."""

import dataclasses
from collections.abc import Callable

from tending.bounds import blocking, packing, paper, parity, server, stagger
from tending.bounds.clock import earliest_starts
from tending.model import Instance, Ticks, Time, ticks_of

Bound = Callable[[Ticks], int]


def earliest_finish(ticks: Ticks) -> int:
    """C >= max (r_j + e_j), where r_j is the first start that the release and the breaks allow."""
    return int((ticks.release + ticks.length).max()) if ticks.release.any() else 0


# Each bound with what it blames. The plainest come first, so that a tie names the plainest reason.
PAPER: dict[Bound, str] = {
    paper.machine_workload: "the machines' workload",
    paper.server_workload: "the server's workload",
    paper.longest_job: "the longest job",
    paper.startup: "the machines' workload, with the first load and the last unload,",
}
STRONGER: dict[Bound, str] = {
    earliest_finish: "the earliest finish of one job",
    stagger.staggered: "the machines' workload, with staggered starts and finishes,",
    stagger.distinct_ends: "the machines' workload, with the first and the last job,",
    stagger.late_releases: "the work that is released late",
    packing.long_jobs: "staggering the longest jobs",
    packing.pigeonhole: "the number of long jobs that must share a machine",
    packing.pairing: "the best way to pair up the longest jobs",
    packing.common_divisor: "the common divisor of the jobs' lengths",
    server.server_queue: "the queue for the server",
    server.server_ramp: "the server's workload, with its waits at the start and the end,",
    server.server_gaps: "the server's workload, with the gaps that no operation fits,",
    parity.parity: "the server's workload, with the idle time forced by parity,",
    parity.remainders: "the idle time forced by processing times that operations cannot fill",
    blocking.long_operations: "the idle time during very long loads and unloads",
    blocking.break_cover: "the machines' workload, with the time lost to breaks,",
    blocking.shifts: "the work that fits between the long breaks",
}
_REASONS = {bound.__name__: reason for bound, reason in (PAPER | STRONGER).items()} | {
    "cycles": "the best repeating pattern of these kinds of job"
}


def tick_bounds(ticks: Ticks) -> dict[str, int]:
    """The paper's four bounds and each stronger one that applies, in ticks. O(n log n)."""
    if not ticks.jobs:
        return {bound.__name__: 0 for bound in PAPER}
    values = {bound.__name__: bound(ticks) for bound in PAPER}
    ticks = dataclasses.replace(
        ticks,
        machines=server.usable_machines(ticks),
        release=earliest_starts(ticks) if ticks.breaks else ticks.release,
    )
    return values | {bound.__name__: value for bound in STRONGER if (value := bound(ticks))}


def lower_bounds(instance: Instance) -> dict[str, Time]:
    """Lower bounds on the makespan by name, in the instance's unit, in O(n log n) time.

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
