"""The most valuable paths at given prices, and what they prove. All of it is in exact integers.

Give each row a price that is not negative, and let a path's value be its entries times the prices.
The paths of a schedule satisfy every row, so together they are worth at least the demands times
the prices. Each of them is worth at most the best path of its pool. So if

    excess = the demands times the prices - the sum over the machines of their best path's value

is positive, then no schedule keeps the limits on makespan and tardiness that the demands stand for.
This holds for any prices, so the floats that propose them cannot make a bound false. If jobs may
end after the horizon, the value of the best overflow is taken off as well.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from operator import mul

import numpy as np

from tending.bounds.simplex import Floats
from tending.model import IntArray
from tending.solver.proving.machine_paths.arcs import ORIGIN
from tending.solver.proving.machine_paths.network import CHANGEOVERS, LOADS, UNLOADS
from tending.solver.proving.machine_paths.rows import Leg, Path, Rows

_UNREACHED = -(2**62)
_MOST_VALUE = 2**58
"""Prices are scaled so that no path gains or loses more than twice this in a layer.

So nothing overflows, and the value of a state that no path reaches stays far below 0.
"""

_FEW_ARCS = 8
"""Up to this many arcs into a state are searched more quickly by a loop than by NumPy."""
_WORK_PER_YIELD = 500


class Pricing:
    """The dynamic program of a network, with the results of its last run.

    Attributes:
        prices: The prices of that run, in whole numbers.
        scale: The factor by which the proposed prices were multiplied before they were rounded.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows, self._network = rows, rows.network
        count, layers = rows.network.buckets, rows.network.layers
        self._values = [np.full((count + 2, len(x.first) - 1), _UNREACHED) for x in layers]
        self._values[UNLOADS][ORIGIN] = 0
        pool = [pool for pool, _ in rows.network.arcs.set_ups]
        self._first_state = np.searchsorted(pool, np.arange(pool[-1] + 2))
        self._gains: list[IntArray] = []
        self.prices: list[int] = []
        self.scale = 1.0

    def run(self, proposal: Floats, count: int, tardiness: int) -> Iterator[int]:
        """Find the best paths that end in the first `count` buckets, for this limit on tardiness.

        The tables get the value of the best path to each state in each bucket. A path may wait
        after a load and after an unload, so those two tables also count the paths to earlier
        buckets.
        """
        # A path has at most one job in each stage.
        most = _MOST_VALUE // len(self._network.stages)
        proposal = np.clip(np.nan_to_num(proposal), 0, 1e100)
        self.scale = most / max(float((proposal * self._rows.largest).sum()), 1e-100)
        prices = (proposal * self.scale).astype(np.int64)
        self.prices = prices.tolist()
        self._gains = []
        for gain in self._rows.gains(prices, count, tardiness, most):
            self._gains.append(gain)
            yield 40 + gain.size // 250
        free, ready, loaded = self._values
        layers = self._network.layers
        unload, change, load = (layer.source for layer in layers)
        unloading, changing, loading = self._gains
        by_family, by_head = layers[UNLOADS].first[:-1], layers[CHANGEOVERS].first[:-1]
        width = sum(gain.shape[1] for gain in self._gains)
        work = 0
        best_of, best_so_far = np.maximum.reduceat, np.maximum.accumulate
        # No job starts and ends within one stage, so its unloads depend only on earlier stages.
        for begin, end in pairwise(self._network.stages):
            if begin >= count:
                break
            now = slice(begin, min(end, count))
            since = slice(max(begin - 1, 0), now.stop)
            best_of(loaded.take(unload[now]) + unloading[now], by_family, 1, out=free[now])
            best_so_far(free[since], out=free[since])
            best_of(free.take(change[now]) + changing[now], by_head, 1, out=ready[now])
            np.add(ready.take(load[now]), loading[now], out=loaded[now])
            best_so_far(loaded[since], out=loaded[since])
            work += 14 + (end - begin) * width // 150
            if work >= _WORK_PER_YIELD:
                yield work
                work = 0
        yield work

    def excess(self, bucket: int, tardiness: int) -> int:
        """The excess for schedules that end in this bucket or before. A machine may stay empty."""
        demand = self._rows.demand(bucket, tardiness)
        best = np.maximum.reduceat(
            self._values[UNLOADS][bucket, : self._first_state[-1]], self._first_state[:-1]
        )
        best = np.maximum(best, 0)
        offered: int = sum(map(mul, best.tolist(), self._network.shop.pools.values()))
        wanted: int = sum(map(mul, demand, self.prices))
        overflow: int = sum(map(mul, self.best_overflow(), self.prices))
        return wanted - offered - overflow

    def best_overflow(self) -> list[int]:
        """The entries of the most valuable overflow: the jobs worth more than their tardiness."""
        entries = [0] * len(self.prices)
        for kind, late in enumerate(self._rows.overflow_tardiness):
            if self.prices[kind] > late * self.prices[-1]:
                entries[kind] = self._network.shop.kinds[kind].jobs
                entries[-1] -= late * entries[kind]
        return entries

    def best_path(self, pool: int, bucket: int) -> Path:
        """A pool's best path that ends in this bucket or before, traced from its end."""
        first, end = self._first_state[pool : pool + 2]
        state = int(first + self._values[UNLOADS][bucket, first:end].argmax())
        path = Path(Leg([], []), Leg([], []), Leg([], []))
        if self._values[UNLOADS][bucket, state] <= 0:
            return path
        layers = [
            (self._values[x], self._values[x - 1], layer.source, self._gains[x], layer.first)
            for x, layer in enumerate(self._network.layers)
        ]
        origin = len(self._values[UNLOADS]) + ORIGIN
        number = UNLOADS
        while bucket != origin:
            values, before, source, gain, firsts = layers[number]
            value, arc = values.item(bucket, state), firsts.item(state)
            # Go back over any wait, and then find an arc that gives the state its value.
            if number != CHANGEOVERS and bucket and values.item(bucket - 1, state) == value:
                bucket = bisect_left(values[:, state].data, value, 0, bucket)
            if (end := firsts.item(state + 1)) > arc + _FEW_ARCS:
                arc += int((before.take(source[bucket, arc:end]) + gain[bucket, arc:end]).argmax())
            else:
                while before.item(source.item(bucket, arc)) + gain.item(bucket, arc) != value:
                    arc += 1
            path[number].arcs.append(arc)
            path[number].buckets.append(bucket)
            bucket, state = divmod(source.item(bucket, arc), before.shape[1])
            number = LOADS if number == UNLOADS else number - 1
        return path
