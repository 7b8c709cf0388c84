"""Every search method, with what it assumes of a cell and its share of the work.

A method is a generator that reads and improves the incumbent. It never looks at a clock: it yields
the work that it has done, in microseconds of a nominal machine, so a run can be repeated exactly.
"""

from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import NamedTuple

from tending.bounds import cycles, priced_time, server_workload
from tending.model import FREEDOMS, OBSTACLES, REAL, RIGID, Feature, Scope, Ticks
from tending.solver import tuning
from tending.solver.building import coupled, fitting, greedy, priced_beam, rigid_beam
from tending.solver.building.rigid_beam.weights import has_long_breaks
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import has_few_kinds
from tending.solver.proving import general_tree, packing, rigid_tree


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
    "greedy pass": Method(greedy.search, _PLANS, tuning.GREEDY_SHARES),
    "first fitting": Method(fitting.first_pass, _PLANS, tuning.FIRST_FITTING_SHARES),
    "fitting": Method(fitting.search, _PLANS, tuning.FITTING_SHARES),
    "equal jobs": Method(coupled.search, _PLANS, tuning.COUPLED_SHARES),
    "beam search": Method(rigid_beam.search, _PLANS, {"any": 1}),
    "repeated batch": Method(rigid_beam.repeat, _PLANS, tuning.REPEATING_SHARES),
    "packing": Method(packing.search, _PROVES, tuning.PACKING_SHARES),
    "depth first": Method(rigid_tree.close_gap, _PROVES, tuning.DEPTH_FIRST_SHARES),
    "refuting from below": Method(rigid_tree.raise_bound, _PROVES, tuning.FROM_BELOW_SHARES),
    "layers": Method(rigid_tree.widen, _PROVES, tuning.BY_LAYERS_SHARES),
    "sequencing": Method(general_tree.search, _ALL, tuning.SEQUENCING_SHARES),
    "cycles bound": Method(_raise_by_cycles, _PROVES, tuning.CYCLES_SHARES),
    "priced beam": Method(priced_beam.search, _ALL, tuning.PRICED_SHARES),
    "tardiness bound": Method(_raise_by_prices, _ALL, tuning.TARDINESS_BOUND_SHARES),
}


def traits_of(ticks: Ticks) -> dict[str, bool]:
    """The traits by which the shares go, and whether this cell has each."""
    has_lots = ticks.changeovers is not None and 2 * len(ticks.changeovers.dearest) <= ticks.jobs
    rigid, few_kinds, work = ticks.features in RIGID, has_few_kinds(ticks), int(ticks.length.sum())
    served, many_machines = server_workload(ticks), ticks.machines >= tuning.FITTED_MACHINES
    wide_choice = (
        ticks.jobs >= max(tuning.WIDE_CHOICE, tuning.WIDE_CHOICE_PER_MACHINE * ticks.machines)
        and not few_kinds
        and served * ticks.machines > (0 if many_machines else tuning.BUSY_SERVER * work)
    )
    long_breaks = ticks.jobs <= tuning.PRICED_JOBS and has_long_breaks(ticks)
    return {
        "rigid": rigid,
        "rigid with long breaks": rigid and long_breaks,
        "large lots": few_kinds and ticks.jobs >= tuning.LARGE_LOTS,
        "wide choice": wide_choice,
        "wide choice of many machines": wide_choice and many_machines,
        "few jobs": ticks.jobs <= tuning.FEW_JOBS,
        "no server": not (ticks.load.any() or ticks.unload.any()),
        "plain": not (ticks.separate or ticks.breaks or ticks.release.any()),
        "releases": bool(ticks.release.any()),
        "due dates": ticks.due is not None,
        "tiny": ticks.jobs <= tuning.TINY_JOBS,
        "small": ticks.jobs <= tuning.SMALL_JOBS,
        "few timed kinds": not ticks.is_unit and few_kinds,
        "dated lots": ticks.due is not None and has_lots,
        "lots": has_lots,
        "any": True,
    }
