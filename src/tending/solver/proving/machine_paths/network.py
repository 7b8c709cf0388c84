"""The arcs of a shop in buckets of time, as tables for the dynamic program."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tending.bounds.sums import ceil_div
from tending.model import IntArray, Ticks
from tending.solver.proving.machine_paths.arcs import NOWHERE, ORIGIN, Arc, Arcs, Rule, arcs_of
from tending.solver.proving.machine_paths.shop import Shop, quiet_times
from tending.solver.proving.machine_paths.tuning import TUNING

_LONGEST_HORIZON = 2**44
"""Up to here, sums of times over the servers or over a path fit into 64 bits."""

UNLOADS, CHANGEOVERS, LOADS = range(3)
"""The layers, in their order within a bucket. The layer before the unloads is that of the loads."""


class Layer(NamedTuple):
    """The arcs of one layer in all buckets.

    The dynamic program keeps a table of values for each layer, with a column for each state and a
    row for each bucket. Two more rows follow, for `NOWHERE` and for `ORIGIN`.

    Attributes:
        source: By bucket and arc: the index of the arc's tail in the flattened table of the layer
            before.
        first: For each state, the first arc that leads to it. A last entry is the number of arcs.
        served: For each arc, its `Arc.served`.
    """

    source: IntArray
    first: IntArray
    served: IntArray


@dataclass(frozen=True, eq=False)
class Network:
    """All paths that end by a horizon.

    Attributes:
        bucket_width: The most ticks in a bucket, unless it lies within one of the `quiet_times`.
        edges: The first tick of each bucket, and then the tick after the horizon.
        layers: The layers `UNLOADS`, `CHANGEOVERS` and `LOADS`.
        stages: The first bucket of each stage, and then the number of buckets. No job starts and
            ends within one stage, so the dynamic program can do its buckets all at once.
    """

    shop: Shop
    arcs: Arcs
    bucket_width: int
    edges: IntArray
    layers: list[Layer]
    stages: list[int]

    @property
    def size(self) -> int:
        """Arcs times buckets."""
        return self.arcs.count * len(self.edges)

    @property
    def buckets(self) -> int:
        """The number of buckets."""
        return len(self.edges) - 1

    def bucket(self, time: int) -> int:
        """The bucket of a time, or the last one for a time beyond the horizon."""
        return int(self.edges[:-1].searchsorted(time, "right")) - 1


def network_of(ticks: Ticks, horizon: int, size: int) -> Generator[int, None, Network | None]:
    """The finest network of about this size; None if the cell is too large for any.

    Jobs that are shorter than a bucket are left out. Jobs that are so short that a path could have
    very many of them are left out too.
    """
    if ticks.jobs > TUNING.most_jobs or horizon > _LONGEST_HORIZON:
        return None
    quiet = quiet_times(ticks)
    span = int(quiet.worked_one(horizon))
    breaks = int(quiet.begin.searchsorted(horizon))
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
        bucket_width = 1 + span // buckets
        if all(kind.work.pinned or kind.length >= bucket_width for kind in shop.kinds):
            return (
                yield from _built(shop, arcs, _edges(shop, horizon, bucket_width), bucket_width)
            )
        shortest = bucket_width


def _edges(shop: Shop, horizon: int, bucket_width: int) -> IntArray:
    """The edges of buckets such that each job ends in a later bucket than the one it starts in.

    That keeps cycles out of the paths. A job starts outside the quiet times and lasts at least
    `bucket_width`, which is enough. Only a pinned job may break these two rules, so its earliest
    end is made an edge. The start of each quiet time is an edge too.
    """
    quiet = quiet_times(shop.ticks)
    opens, closes = np.append(0, quiet.end), np.minimum(np.append(quiet.begin, horizon), horizon)
    counts = np.maximum(ceil_div(closes - opens, bucket_width), 0)
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    pins = np.array([x.work.release + x.length for x in shop.kinds if x.work.pinned], np.int64)
    edges = np.concatenate([np.repeat(opens, counts) + within * bucket_width, closes, pins])
    return np.append(np.unique(edges[edges <= horizon]), horizon + 1)


def _built(
    shop: Shop, arcs: Arcs, edges: IntArray, bucket_width: int
) -> Generator[int, None, Network]:
    unloads = yield from _layer(shop, arcs.unloads, edges, len(arcs.pairs))
    changeovers = yield from _layer(shop, arcs.changeovers, edges, len(unloads.first) - 1)
    loads = yield from _layer(shop, arcs.loads, edges, len(arcs.set_ups))
    count = len(edges) - 1
    last = unloads.source.max(1, where=unloads.source < count * len(arcs.pairs), initial=-1)
    # By bucket: the last bucket in which a job can start if it is to be done by then.
    latest_start = np.maximum.accumulate(last // len(arcs.pairs))
    stages = [0]
    while stages[-1] < count:
        stages.append(int(latest_start.searchsorted(stages[-1])))
        assert stages[-1] > stages[-2], "A job starts and ends in one bucket."
    yield 2 * len(stages) + unloads.source.size // 200
    return Network(shop, arcs, bucket_width, edges, [unloads, changeovers, loads], stages)


def _layer(shop: Shop, arcs: list[Arc], edges: IntArray, tails: int) -> Generator[int, None, Layer]:
    """The table of these arcs, which come from a layer with `tails` states."""
    count = len(edges) - 1
    known: dict[Rule, IntArray] = {}
    source = np.empty((count, len(arcs)), np.int64)
    for number, arc in enumerate(arcs):
        if (bucket := known.get(arc.rule)) is None:
            bucket = known[arc.rule] = arc.rule.tails(shop, edges)
            yield 60 + count // 12 + len(arc.rule.hours.down)
        if arc.tail == ORIGIN:
            bucket = np.where(bucket == NOWHERE, NOWHERE, ORIGIN)
        # `NOWHERE` and `ORIGIN` are negative, so the remainder turns them into the last two rows.
        source[:, number] = bucket % (count + 2) * tails + max(arc.tail, 0)
        yield 8 + count // 70
    heads = [arc.head for arc in arcs]
    first = np.searchsorted(heads, np.arange(heads[-1] + 2))
    return Layer(source, first, np.array([arc.served for arc in arcs]))
