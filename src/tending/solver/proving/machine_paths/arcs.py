"""The arcs from which each machine's part of a schedule is made, as a path.

Time is cut into buckets. For each of its jobs, a path takes one arc from each of three layers:

    changeover   from (pool, family) when the machine is free, to (pool, family) as a load starts
    load         from there to (pool, kind), in the same bucket
    unload       from there to (pool, family) when the machine is free again

A path may wait after a load and after an unload. An arc is there if any real times in its two
buckets allow it, so the jobs of any machine in any schedule are a path, however wide the buckets.
Each rule below gives, for every bucket of an arc's head, the last bucket that its tail can be in.
"""

from collections.abc import Generator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray
from tending.solver.proving.machine_paths.shop import Hours, Shop, Work
from tending.solver.proving.machine_paths.tuning import TUNING

NOWHERE, OUTSET = -2, -1
"""In place of a tail: the arc does not exist in this bucket, or it opens its machine's path."""


@dataclass(frozen=True)
class Rule:
    """Work on a machine with these hours. Bucket i has the ticks from `edges[i]` to the next."""

    hours: Hours
    work: Work

    def tails(self, shop: Shop, edges: IntArray) -> IntArray:
        """The rule of a load: the same bucket, if the job can start in it."""
        return np.where(self._fits(shop, edges, self.work), np.arange(len(edges) - 1), NOWHERE)

    def _fits(self, shop: Shop, edges: IntArray, work: Work, lead: int = 0) -> NDArray[np.bool_]:
        """For each bucket: whether some work can start `lead` before one of its ticks."""
        return shop.earliest(self.hours, work, edges[:-1] - lead)[0] + lead < edges[1:]


@dataclass(frozen=True)
class ChangeoverRule(Rule):
    """`work` is a changeover of this `time`, joined to the shortest load of its family."""

    time: int

    def tails(self, shop: Shop, edges: IntArray) -> IntArray:
        """The machine must be free `time` before the load, which starts by its bucket's end."""
        tail = edges.searchsorted(edges[1:] - 1 - self.time, "right") - 1
        return np.where(self._fits(shop, edges, self.work, self.time), tail, NOWHERE)


@dataclass(frozen=True)
class UnloadRule(Rule):
    """`work` is the whole job."""

    def tails(self, shop: Shop, edges: IntArray) -> IntArray:
        """The last bucket from which the job can be done in this one, if an unload can end here.

        The job may then wait for longer than `max_wait` or through downtime, which only adds paths.
        """
        start, end = shop.earliest(self.hours, self.work, edges[:-1])
        end = np.where(start < edges[1:], end, edges[-1])
        tail = np.minimum.accumulate(end[::-1])[::-1].searchsorted(edges[1:]) - 1
        can_end = self._fits(shop, edges, Work(self.work.unload), self.work.unload)
        return np.where((tail >= 0) & (can_end | (not self.work.unload)), tail, NOWHERE)


class Arc(NamedTuple):
    """An arc, which recurs in every bucket that its rule allows.

    Attributes:
        tail: Its state in the layer before, or `OUTSET`.
        head: Its state in its own layer.
        served: A server's time for it: so long from its head's time on, or if negative, up to then.
    """

    tail: int
    head: int
    served: int
    rule: Rule


@dataclass
class Arcs:
    """The arcs of each layer, in the order of their heads, and what the states stand for.

    Attributes:
        set_ups: The pool and the family of each state of the changeovers. The unloads have these
            states too, and then those for any family.
        pairs: The pool and the kind of each state of the loads, each of which has one arc.
        changing: The longest first changeover of a machine.
    """

    changeovers: list[Arc] = field(default_factory=list)
    loads: list[Arc] = field(default_factory=list)
    unloads: list[Arc] = field(default_factory=list)
    set_ups: list[tuple[int, int]] = field(default_factory=list)
    pairs: list[tuple[int, int]] = field(default_factory=list)
    changing: int = 0

    @property
    def count(self) -> int:
        """The number of arcs."""
        return len(self.changeovers) + len(self.loads) + len(self.unloads)


def arcs_of(shop: Shop) -> Generator[int, None, Arcs | None]:
    """The arcs of a shop, which do not depend on the buckets; None if there are too many.

    Among many families, only the quickest changeovers into each have arcs of their own. One arc
    from the state "any family" stands for the others, and takes as long as the quickest of them.
    A shorter changeover that ends at the same time fits wherever the real one does.
    """
    arcs, change = Arcs(), shop.ticks.changeovers
    attended, changeover = bool(change and change.attended), cache(shop.changeover)
    families = [shop.families_of(pool) for pool in shop.pools]
    any_family, to_any = sum(map(len, families)), list[Arc]()
    for number, (pool, lots) in enumerate(zip(shop.pools, families, strict=True)):
        states, is_crowded = dict(enumerate(lots, len(arcs.set_ups))), len(lots) > TUNING.families
        for state, family in states.items():
            arcs.set_ups.append((number, family))
            ways = [(changeover(x, family), tail) for tail, x in states.items() if x != family]
            if is_crowded:
                least, _ = sorted(ways)[TUNING.families - 1]
                ways = [*(way for way in ways if way[0] < least), (least, any_family)]
            opening = changeover(pool.mounted, family)
            arcs.changing = max(arcs.changing, opening)
            load = min(shop.kinds[kind].work.load for kind in lots[family])
            for time, tail in [(0, state), *ways, (opening, OUTSET)]:
                work = Work(time + load) if attended else Work(0, time + load)
                rule = ChangeoverRule(pool.hours, work, time)
                arcs.changeovers.append(Arc(tail, state, -time * attended, rule))
            for kind in lots[family]:
                work, pair = shop.kinds[kind].work, len(arcs.pairs)
                work = work._replace(processing=work.processing + pool.extra[kind])
                arcs.pairs.append((number, kind))
                arcs.loads.append(Arc(state, pair, work.load, Rule(pool.hours, work)))
                arcs.unloads.append(Arc(pair, state, -work.unload, UnloadRule(pool.hours, work)))
                to_any += [arcs.unloads[-1]._replace(head=any_family)] * is_crowded
            yield (2 + len(shop.left_out)) * len(states) + 8 * len(lots[family])
            if arcs.count > TUNING.most_arcs:
                return None
        any_family += is_crowded
    arcs.unloads += to_any
    return arcs
