"""Share the work among the search methods, favouring those that recently narrowed the gap."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from math import inf
from random import Random

import numpy as np

from tending.bounds import fewer_machines, tightened
from tending.model import Scope, Ticks
from tending.solver.driving.methods import FIRST, METHODS, traits_of
from tending.solver.driving.opening import open_incumbent
from tending.solver.incumbent import Incumbent


@dataclass(frozen=True)
class Tuning:
    """How the work is shared out, in nominal microseconds."""

    slice: int = 1500
    """The least work of one iteration."""
    bonus: float = 0.5
    """The extra share of a method that has just narrowed the gap."""
    bonus_half_life: int = 30_000
    """The work without a gain after which half of the bonus is left."""
    simpler_share: float = 0.12
    """The factor on the share of a method that solves a simpler cell than the real one."""
    head_start: int = 600
    most_head_start: int = 250_000
    """A cell that is not rigid gives its main methods a head start, to finish one plan.

    These are the work for each job and its limit. A main method has a share of at least 1.
    """


TUNING = Tuning()

_LARGE_BLOCK = 8 << 20


@dataclass
class _Running:
    """A running method. `charged` is its work divided by its share, and the lowest runs next."""

    slices: Iterator[int]
    share: float
    charged: float = 0
    work_since_gain: float = inf


def search(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Give each slice to the method that has had the least work for its share."""
    # Allocate and free one large block. After that, glibc keeps smaller freed blocks instead of
    # returning them to the system. Otherwise every temporary array would cause page faults.
    np.empty(_LARGE_BLOCK, np.uint8)
    cell, traits = ticks.features, traits_of(ticks)
    running = []
    head_start = min(TUNING.head_start * ticks.jobs, TUNING.most_head_start)
    subproblem_for = cache(partial(_Subproblem, ticks, incumbent))
    for method in METHODS.values():
        share = next((share for trait, share in method.shares.items() if traits[trait]), 0)
        if share and (method.scope.may_offer(cell) or method.scope.may_bound(cell)):
            subproblem = subproblem_for(method.scope)
            slices = subproblem.slices(method.search(subproblem.ticks, subproblem.incumbent, rng))
            if share == FIRST:
                yield from slices
            else:
                if not subproblem.is_real:
                    share *= TUNING.simpler_share
                behind = head_start if share < 1 and not traits["rigid"] else 0
                running.append(_Running(slices, share, charged=behind))
    while running and not incumbent.closed:
        chosen = min(running, key=lambda each: each.charged)
        before = incumbent.state
        work = next(chosen.slices, None)
        if work is None:
            running.remove(chosen)
            continue
        chosen.work_since_gain = 0 if incumbent.state != before else chosen.work_since_gain + work
        half_life = TUNING.bonus_half_life
        bonus = TUNING.bonus * half_life / (half_life + chosen.work_since_gain)
        chosen.charged += work / (chosen.share + bonus)
        yield work


class _Subproblem:
    """The cell as the methods of one scope see it, and the incumbent that they work on.

    If the cell has features that the scope does not model, these methods solve a simpler cell
    without them, and keep a separate incumbent. Its schedules and its bounds are passed on to the
    real incumbent only if the scope says that they stay valid there.
    """

    def __init__(self, ticks: Ticks, real: Incumbent, scope: Scope) -> None:
        simpler = ticks.keeping(scope.models)
        # Every method slows with the number of machines.
        self.ticks = tightened(simpler, simpler.features, by=[fewer_machines])
        self._real = real
        self.is_real = simpler is ticks
        self.incumbent = real if self.is_real else open_incumbent(simpler)
        self._offers = not self.is_real and scope.may_offer(ticks.features)
        self._bounds = not self.is_real and scope.may_bound(ticks.features)

    def slices(self, steps: Iterator[int]) -> Iterator[int]:
        """A method's steps, joined into slices, for as long as it can help."""
        work = 0
        while self._can_help() and (amount := next(steps, None)) is not None:
            work += amount
            if work >= TUNING.slice:
                self._publish()
                yield work
                work = 0
        self._publish()
        yield work

    def _can_help(self) -> bool:
        """Whether more work here could still improve the real incumbent's schedule or bound."""
        own, real = self.incumbent, self._real
        may_shorten = self._offers and own.lower < real.upper
        may_raise_bound = self._bounds and own.upper > real.lower
        return not own.closed and (self.is_real or may_shorten or may_raise_bound)

    def _publish(self) -> None:
        if self._offers:
            self._real.offer(self.incumbent.solution)
        if self._bounds:
            self._real.raise_bound(self.incumbent.lower, self.incumbent.proof)
