"""Every search method, with what it assumes of a cell and its share of the work.

A method is a generator that reads and improves the incumbent. It never looks at a clock: it yields
the work that it has done, in microseconds of a nominal machine, so a run can be repeated exactly.
"""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import NamedTuple

from tending.bounds import cycle_grains, cycles, priced_time
from tending.model import (
    FREEDOMS,
    OBSTACLES,
    REAL,
    RIGID,
    SHOP,
    SHOP_OBSTACLES,
    UNLIMITED,
    Feature,
    Scope,
    Ticks,
)
from tending.solver import improving
from tending.solver.building import coupled, fitting, greedy, priced_beam, rigid_beam
from tending.solver.building.rigid_beam.weights import has_long_breaks
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import has_few_kinds
from tending.solver.proving import general_tree, machine_paths, packing, rigid_tree

FIRST = float("inf")
"""The share of a method that runs to its end before the others begin."""

_FEW_JOBS = 9
"""With up to this many jobs, the general tree can be expected to finish."""
_SMALL_JOBS = 30
"""With up to this many jobs, either tree has a chance to finish."""
_LARGE_LOTS = 400
"""From this many jobs of few kinds, the rigid beam has a plan sooner than the first pass."""
_PRICED_JOBS = 400
"""In a rigid cell with long breaks, the priced beam is worth running up to this many jobs."""
_OBSTACLES_TO_PATHS = (
    (OBSTACLES & ~Feature.TRAVEL)
    | Feature.BREAKS
    | Feature.MACHINE_TIMES
    | Feature.DUE_DATES
    | Feature.ABSENCES
    | Feature.MACHINE_BREAKS
)
"""Without any of these, machine paths prove no more than the quick bounds and packing do."""


class Method(NamedTuple):
    """A search, its assumptions, and its share of the work.

    The keys of `shares` are those of `traits_of`. The first trait that a cell has gives the share.
    If the cell has none of them, or the share is 0, the method does not run.
    """

    search: Callable[[Ticks, Incumbent, Random], Iterator[int]]
    scope: Scope
    shares: Mapping[str, float]


def _first_pass(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    one_pass = fitting.first_pass if fitting.has_wide_choice(ticks) else greedy.search
    return one_pass(ticks, incumbent, rng)


def _raise_by_cycles(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    for grain in cycle_grains(ticks):
        bound = yield from cycles(ticks, lower=incumbent.lower, grain=grain)
        incumbent.raise_bound(bound, "cycles")
        yield 1


def _raise_by_prices(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    for work, bound in priced_time(ticks, incumbent.upper, lambda: incumbent.tardiness):
        incumbent.raise_tardiness_bound(bound)
        yield work
        if incumbent.tardiness_bound == incumbent.tardiness:
            return


_REAL = Scope(REAL | Feature.PINNED)
_SHOP = Scope(SHOP | Feature.PINNED)
"""Machine paths have this scope too. They relax the cell themselves, because they need the real
incumbent's tardiness."""
_RIGID_PLANS = Scope(RIGID, offers_despite=FREEDOMS)
_RIGID_PROOFS = Scope(
    RIGID, bounds_despite=OBSTACLES | SHOP_OBSTACLES | Feature.DUE_DATES | Feature.PINNED
)
"""These bounds do not hold with pauses. A pause lengthens a job, and where no job may wait, a
longer job can fit better."""

METHODS = {
    "first pass": Method(
        _first_pass, _RIGID_PLANS, {"large lots": 0.5, "no server": 0, "any": FIRST}
    ),
    "fitting": Method(
        fitting.search, _RIGID_PLANS, {"wide choice of many machines": 6, "wide choice": 0.1}
    ),
    "equal jobs": Method(coupled.search, _RIGID_PLANS, {"few timed kinds": 1}),
    "rigid beam": Method(rigid_beam.search, _RIGID_PLANS, {"any": 1}),
    "packing": Method(packing.search, _RIGID_PROOFS, {"no server": 20, "plain": 0.4, "any": 0.1}),
    "rigid tree": Method(
        rigid_tree.search,
        _RIGID_PROOFS,
        {
            "tiny": 4,
            "large lots": 0.03,
            "few timed kinds": 0.7,
            "small": 0.25,
            "releases": 0.2,
            "any": 0.03,
        },
    ),
    "general tree": Method(
        general_tree.search,
        _SHOP,
        {"rigid": 0, "few jobs": 12, "tiny": 1, "small": 0.1},
    ),
    "cycles bound": Method(_raise_by_cycles, _RIGID_PROOFS, {"any": 0.2}),
    "priced beam": Method(
        priced_beam.search,
        Scope((SHOP | Feature.PINNED) & ~Feature.ROUTES),
        {"rigid with long breaks": 0.4, "rigid": 0, "any": 1},
    ),
    "local search": Method(
        improving.search,
        _SHOP,
        {
            "rigid": 0,
            "many routed jobs": 8,
            "no server, no due dates": 3,
            "no server": 1.2,
            "people": 0.1,
            "lots": 1.5,
            "limited waits": 0.1,
            "long breaks": 0.8,
            "any": 0.2,
        },
    ),
    "tardiness bound": Method(_raise_by_prices, _REAL, {"due dates": 0.2}),
    "paths bound": Method(
        machine_paths.raise_makespan,
        _SHOP,
        {
            "no obstacles": 0,
            "no server": 0.05,
            "lots": 0.5,
            "long breaks": 0.3,
            "downtime or changeovers": 0.3,
            "any": 0.05,
        },
    ),
    "paths tardiness bound": Method(
        machine_paths.raise_tardiness, _SHOP, {"no due dates": 0, "no server": 0.05, "any": 0.1}
    ),
}


def traits_of(ticks: Ticks) -> dict[str, bool]:
    """The traits that decide the methods' shares, and whether this cell has each."""
    has_lots = ticks.changeovers is not None and 2 * len(ticks.changeovers.dearest) <= ticks.jobs
    rigid, few_kinds = ticks.features in RIGID, has_few_kinds(ticks)
    wide_choice = fitting.has_wide_choice(ticks)
    long_breaks = ticks.jobs <= _PRICED_JOBS and has_long_breaks(ticks)
    no_server = not (ticks.load.any() or ticks.unload.any())
    return {
        "rigid": rigid,
        "rigid with long breaks": rigid and long_breaks,
        "long breaks": long_breaks,
        "large lots": few_kinds and ticks.jobs >= _LARGE_LOTS,
        "wide choice": wide_choice,
        "wide choice of many machines": wide_choice
        and ticks.machines >= fitting.TUNING.many_machines,
        "few jobs": ticks.jobs <= _FEW_JOBS,
        "no server": no_server,
        "no server, no due dates": no_server and ticks.due is None,
        "plain": not (ticks.separate or ticks.breaks or ticks.release.any()),
        "releases": bool(ticks.release.any()),
        "due dates": ticks.due is not None,
        "no due dates": ticks.due is None,
        "tiny": ticks.jobs <= rigid_tree.TINY_JOBS,
        "small": ticks.jobs <= _SMALL_JOBS,
        "few timed kinds": not ticks.is_unit and few_kinds,
        "limited waits": ticks.max_wait is None or bool((ticks.max_wait < UNLIMITED).any()),
        "no obstacles": not ticks.features & _OBSTACLES_TO_PATHS,
        "downtime or changeovers": bool(ticks.downtime or ticks.changeovers),
        "lots": has_lots,
        "many routed jobs": ticks.routes is not None and ticks.jobs > _FEW_JOBS,
        "people": not (ticks.has_alike_servers or ticks.routes),
        "any": True,
    }
