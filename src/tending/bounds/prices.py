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
"""The most rows times moments, which keeps each round short."""
_FEWEST_MOMENTS, _MOST_MOMENTS = 32, 2048
_MOST_COST = 2**48
"""Prices and tardiness are cut off at this, so that no sum over the moments overflows."""
_IMPOSSIBLE = 2**61
_FINEST_SCALE = 2**16
"""The most parts into which a price may divide one unit of tardiness."""

_FIRST_STEP, _LAST_STEP = 20.0, 0.003
_DECAY = 0.7
_PATIENCE = 30
"""The step size decays after this many rounds that do not beat the best value at that size."""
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

    Entry i stands for all starts after moment i - 1 and up to moment i. The last entry stands for
    all later starts. None of the starts of entry i ends sooner than the earliest of them does. So
    each covers at least the moments from i up to but not including `until[i]`, and has at least the
    weighted tardiness `late[i]`.
    """

    kind: int
    pool: int
    until: IntArray
    late: IntArray


def priced_time(ticks: Ticks, horizon: int, target: Callable[[], int]) -> Iterator[tuple[int, int]]:
    """Yield pairs of the work done and the best bound so far; nothing if the cell is too large.

    Time has no price from `horizon` on. The steps are sized by `target()`, the tardiness of the
    best schedule so far. Neither of the two can make the bound false.
    """
    kinds = _dated_kinds(ticks)
    pools = ticks.machines if ticks.choices else 1
    extras = [ticks.choices.rows[kind.choices] if ticks.choices else {} for kind in kinds]
    size = sum(len(each) or pools for each in extras)
    count = min(_MOST_ENTRIES // max(size, pools), _MOST_MOMENTS)
    if not kinds or count < _FEWEST_MOMENTS:
        return
    moments = np.arange(0, horizon, ceil_div(horizon, count))
    supply = np.full((pools, moments.size), ticks.machines // pools)
    for machine, *outage in ticks.downtime:
        supply[machine % pools, slice(*np.searchsorted(moments, outage))] -= 1
    greatest_cost = max(kind.weight * (horizon + abs(kind.due)) for kind in kinds)
    scale = min(ceil_div(_MOST_COST, 2 * greatest_cost), _FINEST_SCALE)
    calendar = Calendar(ticks.breaks)
    yield 100 + ticks.jobs + 3 * len(ticks.downtime) + len(ticks.breaks), 0

    rows = []
    for number, kind in enumerate(kinds):
        for pool, extra in (extras[number] or dict.fromkeys(range(pools), 0)).items():
            seen = kind._replace(processing=kind.processing + extra, weight=kind.weight * scale)
            rows.append(_Row(number, pool, *_starts(seen, moments, calendar)))
            yield 40 + moments.size // 20, 0
    relaxation = _Relaxation(rows, list(kinds.values()), supply)
    for value in _ascend(relaxation, lambda: target() * scale):
        yield relaxation.work, ceil_div(value, scale)


def _dated_kinds(ticks: Ticks) -> Counter[_Kind]:
    """The jobs whose tardiness costs something. Leaving out the others only frees machines."""
    if ticks.due is None or ticks.weight is None or ticks.jobs > _MOST_JOBS:
        return Counter()
    row = ticks.choices.row if ticks.choices else np.zeros_like(ticks.due)
    times = after_changeovers(ticks).release, ticks.load, ticks.processing, ticks.unload
    columns = (column.tolist() for column in (*times, ticks.due, ticks.weight, row))
    return Counter(kind for kind in map(_Kind, *columns) if kind.weight and kind.due < UNLIMITED)


def _starts(job: _Kind, moments: IntArray, calendar: Calendar) -> tuple[IntArray, IntArray]:
    """`until` and `late` of a `_Row`, with neither the load nor the unload in a break."""
    start = calendar.first_fit(np.maximum(np.append(0, moments + 1), job.release), job.load)
    end = calendar.first_fit(start + job.load + job.processing, job.unload) + job.unload
    weight = min(job.weight, _MOST_COST)
    late = np.clip(end - job.due, 0, _MOST_COST // weight) * weight
    late[:-1][start[:-1] > moments] = _IMPOSSIBLE
    return np.maximum(np.searchsorted(moments, end), np.arange(end.size)), late


class _Relaxation:
    """The Lagrangian relaxation: all rows as one table, from which each kind picks its cheapest.

    Attributes:
        supply: For each pool and moment, the number of machines that are up.
        work: The nominal microseconds that `evaluate` takes.
    """

    def __init__(self, rows: list[_Row], jobs: list[int], supply: IntArray) -> None:
        self._kind, self._pool, until, self._late = map(np.array, zip(*rows, strict=True))
        self._first = np.searchsorted(self._kind, np.arange(len(jobs)))
        # The pools' moments are numbered on from one pool to the next.
        self._offset = self._pool * until.shape[1]
        self._until = until + self._offset[:, None]
        self._jobs = jobs
        self.supply = supply
        self.work = 80 + until.size // 130 + supply.size // 8

    def evaluate(self, prices: IntArray) -> tuple[int, Floats]:
        """The bound at these prices, and the demand less the supply, which is a subgradient."""
        before = np.zeros((len(prices), prices.shape[1] + 1), np.int64)
        np.cumsum(prices, axis=1, out=before[:, 1:])
        cost = before.take(self._until)
        cost -= before[self._pool]
        cost += self._late
        start = cost.argmin(axis=1)
        least = cost[np.arange(start.size), start]
        chosen = np.lexsort((least, self._kind))[self._first]  # The cheapest row of each kind.
        paid = sum(map(mul, least[chosen].tolist(), self._jobs))
        offered = sum(map(mul, prices.ravel().tolist(), self.supply.ravel().tolist()))

        ends = (self._offset + start)[chosen], self._until[chosen, start[chosen]]
        taken, freed = (np.bincount(end, self._jobs, before.size) for end in ends)
        demand = (taken - freed).reshape(before.shape).cumsum(axis=1, dtype=np.float64)
        return paid - offered, demand[:, :-1] - self.supply


def _ascend(relaxation: _Relaxation, target: Callable[[], int]) -> Iterator[int]:
    """The best value after each round of a subgradient method with momentum and Polyak's step.

    It also goes on from prices that are worse than the best. Jobs with slack can avoid any small
    change of the prices, so a method that took only improvements would never leave 0.
    """
    prices = np.zeros(relaxation.supply.shape)
    best, subgradient = relaxation.evaluate(prices.astype(np.int64))
    direction = subgradient
    norm = (subgradient * subgradient).sum()
    step = _FIRST_STEP
    while step > _LAST_STEP:
        best_at_step, failures = None, 0
        while failures < _PATIENCE:
            yield best
            # A price of 0 cannot fall.
            projected = np.where((prices > 0) | (subgradient > 0), subgradient, 0)
            norm += _LATEST_SHARE * ((projected * projected).sum() - norm)
            step_length = step * min(target() - best, _MOST_COST) / max(norm, 1)
            prices = np.clip(prices + step_length * direction, 0, _MOST_COST)
            value, subgradient = relaxation.evaluate(prices.astype(np.int64))
            direction = direction + _LATEST_SHARE * (subgradient - direction)
            best = max(best, value)
            failures += 1
            if best_at_step is None or value > best_at_step:
                best_at_step, failures = value, 0
        step *= _DECAY
