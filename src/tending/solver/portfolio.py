"""Share the work among the search methods, in favour of whichever has paid lately.

A method is a generator that reads and improves the incumbent. It never looks at a clock: it yields
the work that it has done, in microseconds of a nominal machine, so a run can be repeated exactly.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from tending.bounds import cycles, usable_machines
from tending.model import Ticks
from tending.solver import beam, exact, greedy, packing
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs
from tending.solver.subproblems import only

_SLICE = 1500
"""The least work of one iteration."""
_FADING = 30_000
"""The work after which a success counts half."""
_FEW_KINDS = 12


@dataclass
class _Method:
    """A method, the work that it is charged, and its work since it last narrowed the gap."""

    slices: Iterator[int]
    share: float
    charged: float = 0
    fruitless: float = inf


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """After the greedy pass, give each slice to the method that has had the least for its share."""
    # No schedule can keep further machines busy, and every method slows with their number.
    ticks = replace(ticks, machines=usable_machines(ticks))
    if ticks.load.any() or ticks.unload.any() or ticks.release.any():
        yield from _in_slices(greedy.search(ticks, incumbent, rng), incumbent)
    methods = [
        _Method(_in_slices(steps, incumbent), share)
        for steps, share in _methods(ticks, incumbent, rng)
    ]
    while methods and not incumbent.closed:
        method = min(methods, key=lambda method: method.charged)
        gap = incumbent.upper - incumbent.lower
        work = next(method.slices, None)
        if work is None:
            methods.remove(method)
            continue
        method.fruitless = 0 if incumbent.upper - incumbent.lower < gap else method.fruitless + work
        favour = _FADING / (_FADING + method.fruitless) / 2
        method.charged += work / (method.share + favour)
        yield work


def _methods(
    ticks: Ticks, incumbent: Incumbent, rng: random.Random
) -> list[tuple[Iterator[int], float]]:
    """Each method, with its share of the work beside the beam's 1."""
    # A sample is enough to tell, and keeps this step short however many jobs there are.
    sample = only(ticks, np.arange(0, ticks.jobs, 1 + ticks.jobs // 5000))
    kinds = len(group_jobs(sample).count)
    few_kinds = kinds <= min(_FEW_KINDS, ticks.jobs // 2)
    needs_server = ticks.load.any() or ticks.unload.any()
    plain = not (ticks.separate or ticks.breaks or ticks.release.any())
    # The complete search can finish with few jobs, and is worth a try with a few more.
    tiny, small = ticks.jobs <= 14, ticks.jobs <= 30
    in_layers = 1 if few_kinds and not ticks.is_unit else 0.05 if small else 0.01
    return [
        (beam.search(ticks, incumbent, rng, few_kinds=few_kinds), 1),
        (packing.search(ticks, incumbent, rng), 20 if not needs_server else 0.4 if plain else 0.1),
        (exact.close_gap(ticks, incumbent), 4 if tiny else 0.1 if small else 0.01),
        (exact.raise_bound(ticks, incumbent), 0.15 if small or ticks.release.any() else 0.02),
        (exact.widen(ticks, incumbent), in_layers),
        (_raise_by_cycles(ticks, incumbent), 0.2),
    ]


def _raise_by_cycles(ticks: Ticks, incumbent: Incumbent) -> Iterator[int]:
    for work, bound in cycles(ticks, lower=incumbent.lower):
        incumbent.raise_bound(bound, "cycles")
        yield work


def _in_slices(steps: Iterator[int], incumbent: Incumbent) -> Iterator[int]:
    work = 0
    for amount in steps:
        work += amount
        if work >= _SLICE or incumbent.closed:
            yield work
            work = 0
    yield work
