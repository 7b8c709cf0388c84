"""The arcs of a shop in buckets of time, as tables for the dynamic program."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tending.model import IntArray, Ticks
from tending.solver.proving.machine_paths.arcs import NOWHERE, OUTSET, Arc, Arcs, Rule, arcs_of
from tending.solver.proving.machine_paths.shop import Shop, quiet_times
from tending.solver.proving.machine_paths.tuning import TUNING

_LONGEST_HORIZON = 2**44
"""Up to here, sums of times over the servers or over a path fit into 64 bits."""


class Layer(NamedTuple):
    """The arcs of a layer in all buckets.

    Its values are a table with a column for each state, and a row for each bucket. Two rows follow,
    which are those of `NOWHERE` and of `OUTSET`.

    Attributes:
        source: By bucket and arc: the place of the tail in the flattened values of the layer
            before.
        first: For each state its first arc, and then the number of arcs.
        served: As in `Arc`.
    """

    source: IntArray
    first: IntArray
    served: IntArray


@dataclass(frozen=True, eq=False)
class Network:
    """All paths that end by a horizon.

    Attributes:
        grain: The most ticks in a bucket, unless the bucket lies within one of the `quiet_times`.
        edges: The first tick of each bucket, and then the tick after the horizon.
        layers: The unloads, the changeovers and the loads, which is their order within a bucket.
        steps: Buckets that cut time into stretches. No job starts and ends within one stretch.
    """

    shop: Shop
    arcs: Arcs
    grain: int
    edges: IntArray
    layers: list[Layer]
    steps: list[int]

    @property
    def size(self) -> int:
        """Arcs times buckets."""
        return self.arcs.count * len(self.edges)

    def bucket(self, time: int) -> int:
        """The bucket of a time, or the last one for a time beyond the horizon."""
        return int(self.edges[:-1].searchsorted(time, "right")) - 1


def network_of(ticks: Ticks, horizon: int, size: int) -> Generator[int, None, Network | None]:
    """The finest network of about this size; None if the cell is too large for any.

    Jobs that are shorter than a bucket are left out, and so are those that would make paths long.
    """
    if ticks.jobs > TUNING.most_jobs or horizon > _LONGEST_HORIZON:
        return None
    quiet = quiet_times(ticks)
    span, breaks = int(quiet.worked_one(horizon)), int(quiet.begin.searchsorted(horizon))
    shortest = 1 + span // TUNING.most_jobs_in_a_path
    while True:
        shop = Shop.of(ticks, shortest)
        yield 200 + ticks.jobs // 5 + len(ticks.breaks) + len(ticks.downtime)
        if shop is None or (arcs := (yield from arcs_of(shop))) is None:
            return None
        # A break has a bucket of its own, and cuts the one before it short.
        buckets = min(size // arcs.count, TUNING.most_buckets) - 2 * breaks
        if buckets < max(breaks, 1):
            return None
        grain = 1 + span // buckets
        if all(kind.work.pinned or kind.length >= grain for kind in shop.kinds):
            return (yield from _built(shop, arcs, _edges(shop, horizon, grain), grain))
        shortest = grain


def _edges(shop: Shop, horizon: int, grain: int) -> IntArray:
    """Edges at which every job ends in a later bucket than it starts in, so paths have no cycle.

    A job starts outside the quiet times and has `grain` ticks or more. Only a pinned job may not,
    so its earliest end is an edge. The start of each quiet time is an edge too.
    """
    quiet = quiet_times(shop.ticks)
    opens, closes = np.append(0, quiet.end), np.minimum(np.append(quiet.begin, horizon), horizon)
    counts = np.maximum(-((opens - closes) // grain), 0)
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    pins = np.array([x.work.release + x.length for x in shop.kinds if x.work.pinned], np.int64)
    edges = np.concatenate([np.repeat(opens, counts) + within * grain, closes, pins])
    return np.append(np.unique(edges[edges <= horizon]), horizon + 1)


def _built(shop: Shop, arcs: Arcs, edges: IntArray, grain: int) -> Generator[int, None, Network]:
    unloads = yield from _layer(shop, arcs.unloads, edges, len(arcs.pairs))
    changeovers = yield from _layer(shop, arcs.changeovers, edges, len(unloads.first) - 1)
    loads = yield from _layer(shop, arcs.loads, edges, len(arcs.set_ups))
    count = len(edges) - 1
    last = unloads.source.max(1, where=unloads.source < count * len(arcs.pairs), initial=-1)
    latest_start, steps = np.maximum.accumulate(last // len(arcs.pairs)), [0]
    while steps[-1] < count:
        steps.append(int(latest_start.searchsorted(steps[-1])))
        assert steps[-1] > steps[-2], "A job starts and ends in one bucket."
    yield 2 * len(steps) + unloads.source.size // 200
    return Network(shop, arcs, grain, edges, [unloads, changeovers, loads], steps)


def _layer(shop: Shop, arcs: list[Arc], edges: IntArray, tails: int) -> Generator[int, None, Layer]:
    """The table of these arcs, which come from a layer with `tails` states."""
    count, known = len(edges) - 1, dict[Rule, IntArray]()
    source = np.empty((count, len(arcs)), np.int64)
    for number, arc in enumerate(arcs):
        if (bucket := known.get(arc.rule)) is None:
            bucket = known[arc.rule] = arc.rule.tails(shop, edges)
            yield 60 + count // 12 + len(arc.rule.hours.down)
        if arc.tail == OUTSET:
            bucket = np.where(bucket == NOWHERE, NOWHERE, OUTSET)
        source[:, number] = bucket % (count + 2) * tails + max(arc.tail, 0)
        yield 8 + count // 70
    heads = [arc.head for arc in arcs]
    first = np.searchsorted(heads, np.arange(heads[-1] + 2))
    return Layer(source, first, np.array([arc.served for arc in arcs]))
