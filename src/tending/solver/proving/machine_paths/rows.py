"""The rules between machines, as linear rows that the paths of every schedule satisfy together.

Each row says that the paths' entries in it add up to at least its demand. For a schedule that ends
by a given time and is no more tardy than a given limit, these hold:

    A kind.         Its jobs are all done: each has the entry 1, and the demand is their number.
    A lot size.     No run is longer than the lot. A run is a stretch of one family on one machine.
                    Each run has the size of the kind's lot as its entry, each job of the kind has
                    -1, and the demand is 0. Each pool has its own row.
    A window.       The servers work no longer in it than they are there. An operation's entry is
                    minus its time in the window, and the demand is minus the servers' time.
    The tardiness.  A job's entry is minus its weighted tardiness, and the demand minus the limit.

With `overflow`, the schedule may also end after the horizon. Its jobs that end by then are still
paths. The others, the overflow, have only two entries: 1 for their kind, and minus the tardiness
that they would have just after the horizon. All rows then still hold.

A path puts an operation where it would be if its load started, or its unload ended, at the first
tick of the bucket. That is at most `grain` - 1 ticks before its real time. So what the paths do in
a window is really done in that window or in so many ticks after it, and the demand counts the
servers' time in those too. The tardiness is also taken at the first tick, so it is never too high.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from tending.bounds.changeovers import changeover_shares
from tending.bounds.simplex import Floats
from tending.model import IntArray
from tending.solver.proving.machine_paths.network import Network
from tending.solver.proving.machine_paths.tuning import TUNING
from tending.solver.proving.machine_paths.windows import windows_of

_MOST_LATE = 2**40
"""A job's weighted tardiness is counted up to this."""


class Leg(NamedTuple):
    """The arcs that a path takes in one layer, from the last to the first, and their buckets."""

    arcs: list[int]
    buckets: list[int]


class Path(NamedTuple):
    """The jobs of one machine."""

    unloads: Leg
    changeovers: Leg
    loads: Leg


class Rows:
    """The rows of a network, in the order above.

    Attributes:
        jobs: The number of jobs of each kind.
        beyond: With `overflow`, the least tardiness of a job of each kind that ends after the
            horizon; otherwise empty.
        names: A name for each row, by which prices pass from one network to the next.
        largest: For each row, a number of at least 1 that no arc's entry exceeds in size.
        lengths: The least length of each kind.
        mobility: For each row, a usual price over a usual demand.
    """

    def __init__(self, network: Network, end: int, tardiness: int, overflow: bool = False) -> None:
        self.network, shop, arcs = network, network.shop, network.arcs
        self.jobs = np.array([kind.jobs for kind in shop.kinds])
        after = int(network.edges[-1])
        self.beyond = [kind.weight * max(after - kind.due, 0) for kind in shop.kinds] * overflow
        self._kind = np.array([kind for _, kind in arcs.pairs])
        self._unloaded = self._kind[[arc.tail for arc in arcs.unloads]]
        self._set_up = np.array([arc.tail for arc in arcs.loads])
        self._entered = np.array([arc.head for arc in arcs.changeovers])
        self._opens_run = np.array([arc.head != arc.tail for arc in arcs.changeovers])
        has_lots = arcs.changing > 0 and len(arcs.pairs) <= TUNING.most_lot_rows
        self._lots = np.arange(len(arcs.pairs) * has_lots)
        self._lot_size = self.jobs[self._kind[self._lots]]
        windows = windows_of(network, end)
        self._window = np.repeat(np.arange(len(windows)), [len(x) for x in windows.values()])
        spans = [span for some in windows.values() for span in some]
        self._begin, self._end = np.array(spans, np.int64).reshape(-1, 2).T
        self._windows, self._late = len(windows), _lateness(network)
        self._cuts = np.cumsum([len(self.jobs), len(self._lots), len(windows)])
        self.names: list[Hashable] = [kind.example for kind in shop.kinds]
        self.names += [*(("lot", *arcs.pairs[x]) for x in self._lots), *windows, "tardiness"]

        self.lengths = np.array([kind.length for kind in shop.kinds], np.float64)
        self.mobility = self._mobility(tardiness)
        self.largest: Floats = np.r_[
            np.ones(len(self.jobs)),
            self._lot_size,
            np.maximum(self._by_window(self._end - self._begin), 1),
            self._late.max(initial=1),
        ]
        # The price of the servers' time changes only at these marks.
        self._marks = np.unique(np.r_[0, self._begin, self._end])
        self._operations = [self._located(layer.served) for layer in network.layers]

    def first_prices(self) -> Floats:
        """Each job is worth its length and its share of a changeover, which its run pays back."""
        shop, prices = self.network.shop, np.zeros(len(self.names))
        share = changeover_shares(shop.ticks)[[kind.example for kind in shop.kinds]] * bool(
            self._lots.size
        )
        prices[: self._cuts[1]] = np.r_[self.lengths + share, share[self._kind[self._lots]]]
        return prices

    def demand(self, bucket: int, tardiness: int) -> list[int]:
        """The demands for schedules that end in this bucket or before, and are no more tardy."""
        makespan = self.network.edges[bucket + 1] - 1
        end = np.minimum(self._end + self.network.grain - 1, makespan)
        supply = np.zeros(self._windows, object)
        np.add.at(supply, self._window, self.network.shop.server_time(self._begin, end).tolist())
        return [*self.jobs.tolist(), *[0] * len(self._lots), *-supply, -tardiness]

    def gains(self, prices: IntArray, count: int, limit: int, fine: int) -> Iterator[IntArray]:
        """For each layer, by each of the first buckets and by arc: its entries times the prices.

        A job that is by itself more tardy than the limit is in no schedule that counts, so its arc
        may be charged any fine.
        """
        job, lot, window, (tardiness,) = np.split(prices, self._cuts)
        rate = np.zeros(len(self._marks), np.int64)
        np.add.at(rate, self._marks.searchsorted(self._begin), window[self._window])
        np.subtract.at(rate, self._marks.searchsorted(self._end), window[self._window])
        rate = rate.cumsum()
        paid = np.append(0, (rate[:-1] * np.diff(self._marks)).cumsum())

        def serving(mark: IntArray, beyond: IntArray, size: IntArray) -> IntArray:
            until = paid.take(mark[:count]) + rate.take(mark[:count]) * beyond[:count]
            gain: IntArray = (-np.abs(until - until[:, size[-1], None])).take(size[:-1], 1)
            return gain

        unloads, changeovers, loads = self._operations
        gain = serving(*unloads)
        if (late := self._late[:count]).size:
            gain -= np.where(late > min(limit, _MOST_LATE), fine, late * tardiness).take(
                self._unloaded, 1
            )
        yield gain
        run = np.zeros(len(self.network.arcs.set_ups), np.int64)
        np.add.at(run, self._set_up[self._lots], lot * self._lot_size)
        yield serving(*changeovers) + run[self._entered] * self._opens_run
        piece = job[self._kind]
        piece[self._lots] -= lot
        yield serving(*loads) + piece

    def entries(self, path: Path) -> Floats:
        """A path's entry in each row."""
        pair, change = (np.array(leg.arcs, np.int64) for leg in (path.loads, path.changeovers))
        pieces = np.bincount(pair, minlength=len(self._kind))
        runs = np.bincount(self._entered[change], self._opens_run[change], self._set_up[-1] + 1)
        at = self.network.edges[[bucket for leg in path for bucket in leg.buckets]]
        legs = zip(self.network.layers, path, strict=True)
        other = at + np.concatenate([layer.served[leg.arcs] for layer, leg in legs])
        starts, ends = np.sort(np.minimum(at, other)), np.sort(np.maximum(at, other))
        # A machine's operations follow each other, but wide buckets may let them overlap.
        begin, end = (_sum_below(starts, x) - _sum_below(ends, x) for x in (self._begin, self._end))
        late = self._late[path.unloads.buckets, self._kind[pair]] if self._late.size else pair[:0]
        return np.concatenate(
            [
                np.bincount(self._kind, pieces, len(self.jobs)),
                runs[self._set_up[self._lots]] * self._lot_size - pieces[self._lots],
                self._by_window(begin - end),
                [-late.sum()],
            ]
        )

    def _mobility(self, tardiness: int) -> Floats:
        network, shop, jobs = self.network, self.network.shop, self.jobs
        machines, weight = shop.pools.total(), sum(kind.weight * kind.jobs for kind in shop.kinds)
        lot = TUNING.lot_price * network.arcs.changing / self._lot_size
        supply = np.maximum(self._by_window(shop.server_time(self._begin, self._end)), 1)
        late = tardiness + weight / jobs.sum() * self.lengths.mean()
        mobility: Floats = np.r_[
            self.lengths / jobs,
            np.minimum(self.lengths[self._kind[self._lots]], lot) / self._lot_size,
            TUNING.server_price * machines / shop.servers / supply,
            TUNING.late_price * machines / max(weight * late, 1),
        ]
        return mobility

    def _by_window(self, amounts: IntArray) -> Floats:
        return np.bincount(self._window, amounts, self._windows).astype(np.float64)

    def _located(self, served: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """By bucket and size of operation: the last mark before its far end, and the time since.

        Last comes each arc's column in those two tables, and then the column of size 0.
        """
        sizes, column = np.unique(np.append(served, 0), return_inverse=True)
        times = np.maximum(self.network.edges[:-1, None] + sizes, 0)
        mark = self._marks.searchsorted(times, "right") - 1
        return mark, times - self._marks[mark], column


def _sum_below(times: IntArray, limits: IntArray) -> IntArray:
    """For each limit, the sum of what these sorted times fall short of it."""
    below = times.searchsorted(limits)
    short: IntArray = below * limits - np.append(0, times.cumsum())[below]
    return short


def _lateness(network: Network) -> IntArray:
    """By bucket and kind: the weighted tardiness of a job that ends there. Empty if all are 0."""
    kinds = network.shop.kinds
    weight = np.array([min(kind.weight, _MOST_LATE) for kind in kinds])
    over = network.edges[:-1, None] - np.array([kind.due for kind in kinds])
    late: IntArray = np.clip(over, 0, _MOST_LATE // np.maximum(weight, 1)) * weight
    return late if late.any() else late[:0]
