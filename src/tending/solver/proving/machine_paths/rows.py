"""The rules between machines, as linear rows that the paths of every schedule satisfy together.

Each row says that the paths' entries in it add up to at least its demand. The following rows hold
for a schedule that ends by a given time and is no more tardy than a given limit:

    A kind.         Its jobs are all done. Each has the entry 1, and the demand is their number.
    A lot size.     No run has more jobs of a kind than there are. A run is a stretch of one family
                    on one machine. Each run of the kind's family has that number as its entry,
                    each job of the kind has -1, and the demand is 0. Each pool has its own row.
    A window.       The servers work no longer in it than they are on duty. An operation's entry is
                    minus its time in the window, and the demand is minus the servers' time.
    The tardiness.  A job's entry is minus its weighted tardiness, and the demand minus the limit.

With `overflow`, the schedule may also end after the horizon. Its jobs that end by then still form
paths. The other jobs are the overflow. Each of them has only two entries: 1 for its kind, and minus
the tardiness that it would have just after the horizon. All rows then still hold.

A path puts an operation where it would be if its load started, or its unload ended, at the first
tick of the bucket. That is at most `bucket_width` - 1 ticks before its real time. So what the paths
do in a window is really done in that window or within that many ticks after it, and the demand
counts the servers' time in those ticks too. The tardiness is also taken at the first tick, so it is
never too high.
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
"""A job's weighted tardiness is cut off at this, which can only make it too low."""


class Leg(NamedTuple):
    """The arcs that a path takes in one layer, from the last to the first, and their buckets."""

    arcs: list[int]
    buckets: list[int]


class Path(NamedTuple):
    """The jobs of one machine."""

    unloads: Leg
    changeovers: Leg
    loads: Leg


class _Operations(NamedTuple):
    """Where the operations of one layer lie among the marks at which the servers' price changes.

    One end of an operation is at the first tick of its bucket. The two tables locate its other end,
    and have a row for each bucket and a column for each distinct `Arc.served`.

    Attributes:
        mark: The last mark before that end.
        since_mark: The time from that mark to that end.
        column: Each arc's column.
        instant: The column for no time at all, which locates the bucket's first tick.
    """

    mark: IntArray
    since_mark: IntArray
    column: IntArray
    instant: int


class Rows:
    """The rows of a network, in the order above.

    Args:
        network: The paths.
        end: About when the schedules end. It only places the windows.
        tardiness: About how tardy they are. It only scales the steps.
        overflow: Whether jobs may end after the horizon.

    Attributes:
        jobs: The number of jobs of each kind.
        lengths: The least length of each kind.
        overflow_tardiness: With `overflow`, the least weighted tardiness of a job of each kind that
            ends after the horizon. Otherwise it is empty.
        names: A name for each row, by which prices pass from one network to the next.
        largest: For each row, a number of at least 1 that no arc's entry exceeds in size.
        step_scale: For each row, a typical price divided by a typical demand.
    """

    def __init__(self, network: Network, end: int, tardiness: int, overflow: bool = False) -> None:
        self.network = network
        shop, arcs = network.shop, network.arcs
        self.jobs = np.array([kind.jobs for kind in shop.kinds])
        self.lengths = np.array([kind.length for kind in shop.kinds], np.float64)
        self.overflow_tardiness: list[int] = []
        if overflow:
            after = int(network.edges[-1])
            self.overflow_tardiness = [x.weight * max(after - x.due, 0) for x in shop.kinds]
        self._late = _lateness(network)

        # A pair of a pool and a kind has the same number as its load arc.
        self._kind_of_pair = np.array([kind for _, kind in arcs.pairs])
        self._set_up_of_pair = np.array([arc.tail for arc in arcs.loads])
        self._kind_of_unload = self._kind_of_pair[[arc.tail for arc in arcs.unloads]]
        self._set_up_of_changeover = np.array([arc.head for arc in arcs.changeovers])
        self._opens_run = np.array([arc.head != arc.tail for arc in arcs.changeovers])

        # Either every pair has a row for its lot size, or none has.
        has_lots = arcs.longest_opening > 0 and len(arcs.pairs) <= TUNING.most_lot_rows
        self._lots = np.arange(len(arcs.pairs) if has_lots else 0)
        self._lot_size = self.jobs[self._kind_of_pair[self._lots]]

        # A window consists of one or more spans of time.
        windows = windows_of(network, end)
        self._window_count = len(windows)
        self._window_of_span = np.repeat(np.arange(len(windows)), list(map(len, windows.values())))
        spans = [span for window in windows.values() for span in window]
        self._begin, self._end = np.array(spans, np.int64).reshape(-1, 2).T
        # The price of the servers' time changes only at these marks.
        self._marks = np.unique(np.r_[0, self._begin, self._end])
        self._operations = [self._located(layer.served) for layer in network.layers]

        self._cuts = np.cumsum([len(self.jobs), len(self._lots), len(windows)])
        self.names: list[Hashable] = [kind.example for kind in shop.kinds]
        self.names += [*(("lot", *arcs.pairs[x]) for x in self._lots), *windows, "tardiness"]
        self.step_scale = self._step_scale(tardiness)
        self.largest: Floats = np.r_[
            np.ones(len(self.jobs)),
            self._lot_size,
            np.maximum(self._by_window(self._end - self._begin), 1),
            self._late.max(initial=1),
        ]

    def first_prices(self) -> Floats:
        """Prices to start from. A job earns its length and its share of a changeover.

        The row of its lot size takes that share from the job and gives it to the run.
        """
        shop = self.network.shop
        kinds = len(self.jobs)
        prices = np.zeros(len(self.names))
        prices[:kinds] = self.lengths
        if self._lots.size:
            share = changeover_shares(shop.ticks)[[kind.example for kind in shop.kinds]]
            prices[:kinds] += share
            prices[kinds : kinds + self._lots.size] = share[self._kind_of_pair]
        return prices

    def demand(self, bucket: int, tardiness: int) -> list[int]:
        """The demands for schedules that end by this bucket and have at most this tardiness."""
        makespan = self.network.edges[bucket + 1] - 1
        end = np.minimum(self._end + self.network.bucket_width - 1, makespan)
        supply = np.zeros(self._window_count, object)
        np.add.at(
            supply, self._window_of_span, self.network.shop.server_time(self._begin, end).tolist()
        )
        return [*self.jobs.tolist(), *[0] * len(self._lots), *-supply, -tardiness]

    def gains(self, prices: IntArray, count: int, limit: int, penalty: int) -> Iterator[IntArray]:
        """For each layer, each arc's entries times the prices, in the first `count` buckets.

        A job that is by itself more tardy than the `limit` is in no schedule that keeps the limit.
        So its arc may be charged any `penalty`.
        """
        job, lot, window, (tardiness,) = np.split(prices, self._cuts)
        # By mark: the price of a server's tick from it on, and the price of all ticks before it.
        rate = np.zeros(len(self._marks), np.int64)
        np.add.at(rate, self._marks.searchsorted(self._begin), window[self._window_of_span])
        np.subtract.at(rate, self._marks.searchsorted(self._end), window[self._window_of_span])
        rate = rate.cumsum()
        paid = np.append(0, (rate[:-1] * np.diff(self._marks)).cumsum())

        def serving(operations: _Operations) -> IntArray:
            """By bucket and arc: minus the price of the server's time that the arc takes."""
            mark, since_mark = operations.mark[:count], operations.since_mark[:count]
            until = paid.take(mark) + rate.take(mark) * since_mark
            by_size = -np.abs(until - until[:, operations.instant, None])
            gain: IntArray = by_size.take(operations.column, 1)
            return gain

        unloads, changeovers, loads = self._operations
        gain = serving(unloads)
        if (late := self._late[:count]).size:
            cost = np.where(late > min(limit, _MOST_LATE), penalty, late * tardiness)
            gain -= cost.take(self._kind_of_unload, 1)
        yield gain
        run = np.zeros(len(self.network.arcs.set_ups), np.int64)
        np.add.at(run, self._set_up_of_pair[self._lots], lot * self._lot_size)
        yield serving(changeovers) + run[self._set_up_of_changeover] * self._opens_run
        piece = job[self._kind_of_pair]
        piece[self._lots] -= lot
        yield serving(loads) + piece

    def entries(self, path: Path) -> Floats:
        """A path's entry in each row."""
        pairs = np.array(path.loads.arcs, np.int64)
        changeovers = np.array(path.changeovers.arcs, np.int64)
        pieces = np.bincount(pairs, minlength=len(self._kind_of_pair))
        set_ups = len(self.network.arcs.set_ups)
        runs = np.bincount(
            self._set_up_of_changeover[changeovers], self._opens_run[changeovers], set_ups
        )

        at = self.network.edges[[bucket for leg in path for bucket in leg.buckets]]
        legs = zip(self.network.layers, path, strict=True)
        other_end = at + np.concatenate([layer.served[leg.arcs] for layer, leg in legs])
        starts, ends = np.sort(np.minimum(at, other_end)), np.sort(np.maximum(at, other_end))

        def served_before(times: IntArray) -> IntArray:
            """The operations' total time before each time. Wide buckets may let them overlap."""
            return _sum_below(starts, times) - _sum_below(ends, times)

        late = 0
        if self._late.size:
            late = self._late[path.unloads.buckets, self._kind_of_pair[pairs]].sum()
        return np.concatenate(
            [
                np.bincount(self._kind_of_pair, pieces, len(self.jobs)),
                runs[self._set_up_of_pair[self._lots]] * self._lot_size - pieces[self._lots],
                self._by_window(served_before(self._begin) - served_before(self._end)),
                [-late],
            ]
        )

    def _step_scale(self, tardiness: int) -> Floats:
        network, shop, jobs = self.network, self.network.shop, self.jobs
        machines = shop.pools.total()
        weight = sum(kind.weight * kind.jobs for kind in shop.kinds)
        lot = TUNING.lot_step * network.arcs.longest_opening / self._lot_size
        supply = np.maximum(self._by_window(shop.server_time(self._begin, self._end)), 1)
        late = tardiness + weight / jobs.sum() * self.lengths.mean()
        step_scale: Floats = np.r_[
            self.lengths / jobs,
            np.minimum(self.lengths[self._kind_of_pair[self._lots]], lot) / self._lot_size,
            TUNING.server_step * machines / shop.servers / supply,
            TUNING.tardiness_step * machines / max(weight * late, 1),
        ]
        return step_scale

    def _by_window(self, amounts: IntArray) -> Floats:
        return np.bincount(self._window_of_span, amounts, self._window_count).astype(np.float64)

    def _located(self, served: IntArray) -> _Operations:
        sizes, column = np.unique(np.append(served, 0), return_inverse=True)
        times = np.maximum(self.network.edges[:-1, None] + sizes, 0)
        mark = self._marks.searchsorted(times, "right") - 1
        return _Operations(mark, times - self._marks[mark], column[:-1], int(column[-1]))


def _sum_below(times: IntArray, limits: IntArray) -> IntArray:
    """For each limit, the sum of max(limit - time, 0) over these sorted times."""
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
