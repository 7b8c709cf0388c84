"""The arcs of the network, and why each machine's part of a schedule is a path along them.

Time is cut into buckets. For each of its jobs, a path takes one arc from each of three layers:

    changeover   from (pool, family) when the machine is free, to (pool, family) as a load starts
    load         from there to (pool, kind), in the same bucket
    unload       from there to (pool, family) when the machine is free again

An arc leads from its tail to its head. A path may wait after a load and after an unload. An arc
exists if any real times within its two buckets allow it. So the jobs of any machine in any schedule
form a path, however wide the buckets are.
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

NOWHERE, ORIGIN = -2, -1
"""In place of a tail: the arc does not exist in this bucket, or it opens its machine's path."""


@dataclass(frozen=True)
class Rule:
    """Says in which buckets an arc exists, for this work on a machine with these hours.

    This class is the rule of a load, and its subclasses are those of the other two layers.
    """

    hours: Hours
    work: Work

    def tails(self, shop: Shop, edges: IntArray) -> IntArray:
        """For each bucket of the arc's head, the last bucket that its tail can be in, or `NOWHERE`.

        Bucket i has the ticks from `edges[i]` up to the next edge. A load stays in its bucket, and
        exists wherever the job can start.
        """
        return np.where(self._fits(shop, edges, self.work), np.arange(len(edges) - 1), NOWHERE)

    def _fits(self, shop: Shop, edges: IntArray, work: Work, lead: int = 0) -> NDArray[np.bool_]:
        """For each bucket: whether this work can start `lead` ticks before one of its ticks."""
        return shop.earliest(self.hours, work, edges[:-1] - lead)[0] + lead < edges[1:]


@dataclass(frozen=True)
class ChangeoverRule(Rule):
    """The rule of a changeover that takes `time`. `work` joins it to its family's shortest load."""

    time: int

    def tails(self, shop: Shop, edges: IntArray) -> IntArray:
        """The machine must be free `time` before the load, which starts by the bucket's end."""
        tail = edges.searchsorted(edges[1:] - 1 - self.time, "right") - 1
        return np.where(self._fits(shop, edges, self.work, self.time), tail, NOWHERE)


@dataclass(frozen=True)
class UnloadRule(Rule):
    """The rule of an unload. `work` is the whole job."""

    def tails(self, shop: Shop, edges: IntArray) -> IntArray:
        """The last bucket in which the job can start so as to be done by the end of this one.

        An unload must also be able to end in this bucket. The job may wait for it for longer than
        `max_wait`, or through downtime, which only adds paths.
        """
        start, end = shop.earliest(self.hours, self.work, edges[:-1])
        end = np.where(start < edges[1:], end, edges[-1])
        tail = np.minimum.accumulate(end[::-1])[::-1].searchsorted(edges[1:]) - 1
        can_end = self._fits(shop, edges, Work(self.work.unload), self.work.unload)
        return np.where((tail >= 0) & (can_end | (not self.work.unload)), tail, NOWHERE)


class Arc(NamedTuple):
    """An arc, which recurs in every bucket that its rule allows.

    Attributes:
        tail: Its state in the layer before, or `ORIGIN`.
        head: Its state in its own layer.
        served: The time for which it needs a server. A positive time begins at the arc's head, and
            a negative one ends there.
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
            states too, followed by a state "any family" for each pool with many families.
        pairs: The pool and the kind of each state of the loads, each of which has one arc.
        longest_opening: The longest changeover with which a machine's path can begin.
    """

    changeovers: list[Arc] = field(default_factory=list)
    loads: list[Arc] = field(default_factory=list)
    unloads: list[Arc] = field(default_factory=list)
    set_ups: list[tuple[int, int]] = field(default_factory=list)
    pairs: list[tuple[int, int]] = field(default_factory=list)
    longest_opening: int = 0

    @property
    def count(self) -> int:
        """The number of arcs."""
        return len(self.changeovers) + len(self.loads) + len(self.unloads)


def arcs_of(shop: Shop) -> Generator[int, None, Arcs | None]:
    """The arcs of a shop, which do not depend on the buckets; None if there are too many.

    If a pool has many families, only the quickest changeovers into each family get arcs of their
    own. One arc from the state "any family" stands for the others, and takes as long as the
    quickest of them. That only adds paths, because a shorter changeover that ends at the same time
    fits wherever the real one does.
    """
    arcs = Arcs()
    attended = bool(shop.ticks.changeovers and shop.ticks.changeovers.attended)
    changeover = cache(shop.changeover)
    families = [shop.families_of(pool) for pool in shop.pools]
    any_family = sum(map(len, families))  # The next free state after those of the set-ups.
    unloads_to_any: list[Arc] = []
    for number, (pool, kinds_of) in enumerate(zip(shop.pools, families, strict=True)):
        states = dict(enumerate(kinds_of, len(arcs.set_ups)))
        has_many_families = len(states) > TUNING.direct_changeovers
        for state, family in states.items():
            arcs.set_ups.append((number, family))
            # The time and the tail of each changeover into this family.
            ways = [(changeover(x, family), tail) for tail, x in states.items() if x != family]
            if has_many_families:
                least, _ = sorted(ways)[TUNING.direct_changeovers - 1]
                ways = [*(way for way in ways if way[0] < least), (least, any_family)]
            opening = changeover(pool.mounted, family)
            arcs.longest_opening = max(arcs.longest_opening, opening)
            load = min(shop.kinds[kind].work.load for kind in kinds_of[family])
            for time, tail in [(0, state), *ways, (opening, ORIGIN)]:
                work = Work(load=time + load) if attended else Work(load=0, processing=time + load)
                rule = ChangeoverRule(pool.hours, work, time)
                arcs.changeovers.append(Arc(tail, state, -time if attended else 0, rule))
            for kind in kinds_of[family]:
                work = shop.kinds[kind].work
                work = work._replace(processing=work.processing + pool.extra[kind])
                pair = len(arcs.pairs)
                arcs.pairs.append((number, kind))
                arcs.loads.append(Arc(state, pair, work.load, Rule(pool.hours, work)))
                arcs.unloads.append(Arc(pair, state, -work.unload, UnloadRule(pool.hours, work)))
                if has_many_families:
                    unloads_to_any.append(arcs.unloads[-1]._replace(head=any_family))
            yield (2 + len(shop.left_out)) * len(states) + 8 * len(kinds_of[family])
            if arcs.count > TUNING.most_arcs:
                return None
        if has_many_families:
            any_family += 1
    arcs.unloads += unloads_to_any
    return arcs
