"""Every search method, with what it assumes of a cell and its share of the work.

A method is a generator that reads and improves the incumbent. It never looks at a clock: it yields
the work that it has done, in microseconds of a nominal machine, so a run can be repeated exactly.
"""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import NamedTuple

from tending.bounds import cycles, priced_time
from tending.model import FREEDOMS, OBSTACLES, REAL, RIGID, Feature, Scope, Ticks
from tending.solver import beam, exact, greedy, guided, packing, sequencing, tuning
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import has_few_kinds

FIRST = float("inf")
"""The share of a method that runs to its end before the others begin."""


class Method(NamedTuple):
    """A search, its assumptions, and its share of the work by the first trait that a cell has."""

    search: Callable[[Ticks, Incumbent, Random], Iterator[int]]
    scope: Scope
    shares: Mapping[str, float]


def _raise_by_cycles(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    incumbent.raise_bound((yield from cycles(ticks, lower=incumbent.lower)), "cycles")
    yield 1


def _raise_by_prices(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    for work, bound in priced_time(ticks, incumbent.upper, lambda: incumbent.tardiness):
        incumbent.raise_tardiness_bound(bound)
        yield work
        if incumbent.tardiness_bound == incumbent.tardiness:
            return


_ALL = Scope(REAL | Feature.PINNED)
_PLANS = Scope(RIGID, offers_despite=FREEDOMS)
_PROVES = Scope(RIGID, bounds_despite=OBSTACLES | Feature.DUE_DATES | Feature.PINNED)

METHODS = {
    "greedy pass": Method(greedy.search, _PLANS, {"releases": FIRST, "no server": 0, "any": FIRST}),
    "beam search": Method(beam.search, _PLANS, {"any": 1}),
    "packing": Method(packing.search, _PROVES, tuning.PACKING_SHARES),
    "depth first": Method(exact.close_gap, _PROVES, tuning.DEPTH_FIRST_SHARES),
    "refuting from below": Method(exact.raise_bound, _PROVES, tuning.FROM_BELOW_SHARES),
    "layers": Method(exact.widen, _PROVES, tuning.BY_LAYERS_SHARES),
    "sequencing": Method(sequencing.search, _ALL, tuning.SEQUENCING_SHARES),
    "cycles bound": Method(_raise_by_cycles, _PROVES, tuning.CYCLES_SHARES),
    "priced beam": Method(guided.by_prices, _ALL, tuning.PRICED_SHARES),
    "lots": Method(guided.by_lots, _ALL, tuning.LOTS_SHARES),
    "tardiness bound": Method(_raise_by_prices, _ALL, tuning.TARDINESS_BOUND_SHARES),
}


def traits_of(ticks: Ticks) -> dict[str, bool]:
    """The traits by which the shares go, and whether this cell has each."""
    has_lots = ticks.changeovers is not None and 2 * len(ticks.changeovers.dearest) <= ticks.jobs
    return {
        "rigid": ticks.features in RIGID,
        "few jobs": ticks.jobs <= tuning.FEW_JOBS,
        "no server": not (ticks.load.any() or ticks.unload.any()),
        "plain": not (ticks.separate or ticks.breaks or ticks.release.any()),
        "releases": bool(ticks.release.any()),
        "due dates": ticks.due is not None,
        "tiny": ticks.jobs <= tuning.TINY_JOBS,
        "small": ticks.jobs <= tuning.SMALL_JOBS,
        "few timed kinds": not ticks.is_unit and has_few_kinds(ticks),
        "dated lots": ticks.due is not None and has_lots,
        "lots": has_lots,
        "any": True,
    }
