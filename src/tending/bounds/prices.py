"""The time-indexed Lagrangian bound on the weighted tardiness.

Look at the cell only at evenly spaced moments, and put a price on holding a machine at each. Let
every job choose its machine and start as if it were alone, and pay its tardiness plus the prices
of the moments that it covers. In a real schedule the jobs together pay at most the price of every
machine at every moment when it is up. So for any prices that are not negative,

    tardiness >= the sum of the jobs' cheapest choices - the price of all the machines' time.

Floats only guess the prices, with the four operations that round alike on every processor. The
prices are then rounded, and the right-hand side is computed in integers.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from operator import mul
from typing import NamedTuple

import numpy as np

from tending.bounds.changeovers import after_changeovers
from tending.bounds.simplex import Floats
from tending.bounds.sums import ceil_div
from tending.model import UNLIMITED, Calendar, IntArray, Ticks

_MOST_JOBS = 5000
_MOST_ENTRIES = 200_000
"""The most rows times moments, which keeps a round within two milliseconds."""
_FEWEST_MOMENTS, _MOST_MOMENTS = 32, 2048
_DEAREST, _IMPOSSIBLE = 2**48, 2**61
"""Prices and tardiness are cut off at the first, so that no sum over the moments overflows."""
_FINEST_SCALE = 2**16
"""The most parts into which a price may divide one unit of tardiness."""

_FIRST_STEP, _LAST_STEP, _DECAY, _PATIENCE = 20.0, 0.003, 0.7, 30
"""A step decays once it has gone so many rounds without beating its own best value."""
_LATEST_SHARE = 0.1
"""The share of the latest subgradient in the moving averages."""


class _Kind(NamedTuple):
    """Jobs that are alike. `choices` is their row in `Choices`."""

    release: int
    load: int
    processing: int
    unload: int
    due: int
    weight: int
    choices: int


class _Row(NamedTuple):
    """The starts of one kind of job in one pool: a machine, or all of them if they are alike.

    Entry i stands for all starts after moment i - 1 and up to moment i, and the last entry for all
    later ones. None of them ends before the earliest would, so each covers at least the moments
    from i up to but not including `until[i]`, and has at least the tardiness `late[i]`.
    """

    kind: int
    pool: int
    until: IntArray
    late: IntArray


def priced_time(ticks: Ticks, horizon: int, aim: Callable[[], int]) -> Iterator[tuple[int, int]]:
    """Pairs of the work done and the best bound so far; none if the cell is too large.

    Time is free from `horizon` on, and the steps are sized by `aim()`, the tardiness of the best
    schedule so far. Neither of the two can make the bound false.
    """
    kinds, pools = _dated_kinds(ticks), ticks.machines if ticks.choices else 1
    extras = [ticks.choices.rows[kind.choices] if ticks.choices else {} for kind in kinds]
    size = sum(len(each) or pools for each in extras)
    count = min(_MOST_ENTRIES // max(size, pools), _MOST_MOMENTS)
    if not kinds or count < _FEWEST_MOMENTS:
        return
    moments = np.arange(0, horizon, ceil_div(horizon, count))
    supply = np.full((pools, moments.size), ticks.machines // pools)
    for machine, *outage in ticks.downtime:
        supply[machine % pools, slice(*np.searchsorted(moments, outage))] -= 1
    dearest = max(kind.weight * (horizon + abs(kind.due)) for kind in kinds)
    scale, calendar = min(ceil_div(_DEAREST, 2 * dearest), _FINEST_SCALE), Calendar(ticks.breaks)
    yield 100 + ticks.jobs + 3 * len(ticks.downtime) + len(ticks.breaks), 0

    rows = []
    for number, kind in enumerate(kinds):
        for pool, extra in (extras[number] or dict.fromkeys(range(pools), 0)).items():
            seen = kind._replace(processing=kind.processing + extra, weight=kind.weight * scale)
            rows.append(_Row(number, pool, *_starts(seen, moments, calendar)))
            yield 40 + moments.size // 20, 0
    market = _Market(rows, list(kinds.values()), supply)
    for value in _ascend(market, lambda: aim() * scale):
        yield market.work, ceil_div(value, scale)


def _dated_kinds(ticks: Ticks) -> Counter[_Kind]:
    """The jobs whose tardiness costs something. Leaving out the others only frees machines."""
    if ticks.due is None or ticks.weight is None or ticks.jobs > _MOST_JOBS:
        return Counter()
    row = ticks.choices.row if ticks.choices else 0 * ticks.due
    times = after_changeovers(ticks).release, ticks.load, ticks.processing, ticks.unload
    columns = (column.tolist() for column in (*times, ticks.due, ticks.weight, row))
    return Counter(kind for kind in map(_Kind, *columns) if kind.weight and kind.due < UNLIMITED)


def _starts(job: _Kind, moments: IntArray, calendar: Calendar) -> tuple[IntArray, IntArray]:
    """`until` and `late` of a `_Row`, with neither the load nor the unload in a break."""
    start = calendar.first_fit(np.maximum(np.append(0, moments + 1), job.release), job.load)
    end = calendar.first_fit(start + job.load + job.processing, job.unload) + job.unload
    weight = min(job.weight, _DEAREST)
    late = np.clip(end - job.due, 0, _DEAREST // weight) * weight
    late[:-1][start[:-1] > moments] = _IMPOSSIBLE
    return np.maximum(np.searchsorted(moments, end), np.arange(end.size)), late


class _Market:
    """The rows as one table, with the number of jobs of each kind.

    Attributes:
        supply: For each pool and moment, the machines that are up.
        work: The nominal microseconds that `settle` takes.
    """

    def __init__(self, rows: list[_Row], jobs: list[int], supply: IntArray) -> None:
        self._kind, self._pool, until, self._late = map(np.array, zip(*rows, strict=True))
        self._first = np.searchsorted(self._kind, np.arange(len(jobs)))
        # The pools' moments are numbered on from one pool to the next.
        self._offset = self._pool * until.shape[1]
        self._until = until + self._offset[:, None]
        self._jobs, self.supply = jobs, supply
        self.work = 80 + until.size // 130 + supply.size // 8

    def settle(self, prices: IntArray) -> tuple[int, Floats]:
        """The bound at these prices, and the demand less the supply, which is a subgradient."""
        before = np.zeros((len(prices), prices.shape[1] + 1), np.int64)
        np.cumsum(prices, axis=1, out=before[:, 1:])
        cost = before.take(self._until)
        cost -= before[self._pool]
        cost += self._late
        start = cost.argmin(axis=1)
        least = cost[np.arange(start.size), start]
        chosen = np.lexsort((least, self._kind))[self._first]
        paid = sum(map(mul, least[chosen].tolist(), self._jobs))
        offered = sum(map(mul, prices.ravel().tolist(), self.supply.ravel().tolist()))

        ends = (self._offset + start)[chosen], self._until[chosen, start[chosen]]
        taken, freed = (np.bincount(end, self._jobs, before.size) for end in ends)
        demand = (taken - freed).reshape(before.shape).cumsum(axis=1, dtype=np.float64)
        return paid - offered, demand[:, :-1] - self.supply


def _ascend(market: _Market, aim: Callable[[], int]) -> Iterator[int]:
    """The best value after each round of a subgradient method with momentum and Polyak's step.

    It goes on from worse prices too. Where jobs have slack, they dodge every small change of the
    prices, so a method that takes only improvements never leaves 0.
    """
    prices = np.zeros(market.supply.shape)
    best, excess = market.settle(prices.astype(np.int64))
    direction, norm, step = excess, (excess * excess).sum(), _FIRST_STEP
    while step > _LAST_STEP:
        record, failures = None, 0
        while failures < _PATIENCE:
            yield best
            felt = excess * ((prices > 0) | (excess > 0))  # A price of 0 cannot fall.
            norm += _LATEST_SHARE * ((felt * felt).sum() - norm)
            reach = step * min(aim() - best, _DEAREST) / max(norm, 1)
            prices = np.clip(prices + reach * direction, 0, _DEAREST)
            value, excess = market.settle(prices.astype(np.int64))
            direction = direction + _LATEST_SHARE * (excess - direction)
            best, failures = max(best, value), failures + 1
            if record is None or value > record:
                record, failures = value, 0
        step *= _DECAY
