"""The two search methods: one for the bound on the makespan, and one for the tardiness."""

from bisect import bisect_left
from collections.abc import Generator, Iterator
from operator import mul
from random import Random

import numpy as np

from tending.bounds.sums import ceil_div
from tending.model import Calendar, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.proving.machine_paths.generation import ColumnGeneration, PricesByName
from tending.solver.proving.machine_paths.network import Network, network_of
from tending.solver.proving.machine_paths.pricing import Pricing
from tending.solver.proving.machine_paths.rows import Rows
from tending.solver.proving.machine_paths.tuning import TUNING

_WORK_PER_POLL = 100_000
"""While waiting, each poll of the incumbent is charged as this, so that other methods can run."""
_MOST_POLLS = 5000


def raise_makespan(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Refute ever longer makespans, in ever finer networks.

    A lower tardiness refutes more, so the method then waits for a less tardy plan and begins again.
    """
    sizes = list(TUNING.sizes)
    prices: PricesByName = {}
    calendar = Calendar(ticks.breaks)
    while not incumbent.closed:
        tardiness = incumbent.tardiness
        if incumbent.lower < incumbent.upper:
            horizon = min(
                _later_by(calendar, incumbent.lower, TUNING.makespan_reach), incumbent.upper - 1
            )
            network = yield from network_of(ticks, horizon, sizes[0])
            if network is None:
                return
            prices, is_coarse = yield from _refute_makespans(network, incumbent, prices)
            del network  # Free its memory before the next one is built.
            if incumbent.lower > horizon:
                continue
            if is_coarse and len(sizes) > 1:
                del sizes[0]
                continue
        if not tardiness or not (yield from _wait_for(incumbent, tardiness * 3 // 4)):
            return


def raise_tardiness(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Raise the bound on the tardiness, in ever finer networks."""
    prices: PricesByName = {}
    calendar = Calendar(ticks.breaks)
    for size in TUNING.sizes:
        if incumbent.tardiness_bound == incumbent.tardiness:
            return
        horizon = _later_by(calendar, incumbent.upper, TUNING.tardiness_reach)
        network = yield from network_of(ticks, horizon, size)
        if network is None:
            return
        prices = yield from _bound_tardiness(network, incumbent, prices)
        if network.bucket_width == 1 or not incumbent.tardiness_bound:
            return
        del network


def _wait_for(incumbent: Incumbent, tardiness: int) -> Generator[int, None, bool]:
    """Wait for a plan with at most this tardiness, and say whether one came.

    The wait is limited, because all other methods may have ended.
    """
    for _ in range(_MOST_POLLS):
        if incumbent.tardiness <= tardiness:
            return True
        yield _WORK_PER_POLL
    return False


def _later_by(calendar: Calendar, time: int, share: float) -> int:
    """A time that has more working time before it than `time` has, by this share."""
    work = int(calendar.worked_one(time) * (1 + share)) + 1
    return max(int(calendar.reached_one(work)), time)


def _refute_makespans(
    network: Network, incumbent: Incumbent, known: PricesByName
) -> Generator[int, None, tuple[PricesByName, bool]]:
    """Try to refute the lowest makespan that is still open, until the prices stop improving.

    The limit on the tardiness is that of the incumbent, or of an earlier incumbent, which is
    higher. So every schedule with a refuted makespan is more tardy than the incumbent. That is what
    `Incumbent.lower` requires.

    Returns:
        The best prices, and whether a finer network might do more with them.
    """
    rows = Rows(network, incumbent.lower, incumbent.tardiness)
    buckets = network.buckets
    yield 300 + network.size // 100
    guess = dict(zip(rows.names, rows.first_prices().tolist(), strict=True)) | known
    search = ColumnGeneration(rows, np.array([guess[name] for name in rows.names]))
    # One more bucket on every machine adds about this much to the value of the paths.
    worth = network.shop.pools.total() * network.bucket_width
    bucket, limit = -1, -1  # The first round sets the target.
    while incumbent.lower < min(network.edges[-1], incumbent.upper):
        target = network.bucket(incumbent.lower), incumbent.tardiness
        if len(search.progress) % TUNING.refresh == 0 and target != (bucket, limit):
            bucket, limit = target
            search.set_target(bucket, limit)
            search.proposal = search.centre
        tried = min(bucket + 2 + int(buckets * TUNING.look_ahead), buckets)
        yield from search.pricing.run(search.proposal, tried, limit)
        search.evaluate()
        if search.excess > 0:
            bucket = _first_unrefuted(search.pricing, range(bucket, tried), limit)
            incumbent.raise_bound(int(network.edges[bucket]), "paths")
            bucket = min(bucket, tried - 1)
            search.set_target(bucket, limit)
            search.evaluate()
            yield 400
        yield from search.propose()
        if search.has_stalled(bucket, worth, buckets - bucket):
            break
    # The buckets may have cost this much: nearly one for each job and one for its changeover.
    rounding = 2 * (network.bucket_width - 1) * int(rows.jobs.sum())
    return search.best_prices(), rounding > 0 and search.excess + rounding + worth > 0


def _first_unrefuted(pricing: Pricing, buckets: range, limit: int) -> int:
    """The first of these buckets in which a schedule may end, or else the one after them.

    The excess need not fall steadily with the bucket. The result is safe all the same: if it is not
    the first bucket, bisection has tried the one before it, and found that no schedule ends by
    then.
    """
    return buckets.start + bisect_left(buckets, True, key=lambda x: pricing.excess(x, limit) <= 0)


def _bound_tardiness(
    network: Network, incumbent: Incumbent, known: PricesByName
) -> Generator[int, None, PricesByName]:
    """Try to refute the lowest tardiness that is still open, until the prices stop improving.

    An optimal schedule has no job that is by itself more tardy than the incumbent, and it may end
    at any time. Each further unit of the limit lowers the excess by the price of tardiness. So a
    positive excess refutes all limits below the one at which it reaches 0. That price is then above
    0, because otherwise the overflow could take all jobs for free.
    """
    horizon = int(network.edges[-1]) - 1
    last = network.buckets - 1
    rows = Rows(network, horizon, incumbent.tardiness, overflow=True)
    yield 300 + network.size // 100
    if not any(rows.overflow_tardiness):
        return known
    guess = _first_tardiness_prices(rows) | known
    search = ColumnGeneration(rows, np.array([guess.get(name, 0.0) for name in rows.names]))
    pricing = search.pricing
    limit = incumbent.tardiness_bound
    search.set_target(last, limit)
    while incumbent.tardiness_bound < incumbent.tardiness:
        yield from pricing.run(search.proposal, last + 1, incumbent.tardiness)
        search.evaluate()
        if (excess := pricing.excess(last, limit)) > 0:
            incumbent.raise_tardiness_bound(limit + ceil_div(excess, pricing.prices[-1]))
        is_refresh_due = len(search.progress) % TUNING.refresh == 0
        if limit < incumbent.tardiness_bound and (excess > 0 or is_refresh_due):
            limit = incumbent.tardiness_bound
            search.raise_limit(limit)
        yield from search.propose()
        if search.has_stalled(limit, search.centre[-1], incumbent.tardiness - limit):
            break
    return search.best_prices()


def _first_tardiness_prices(rows: Rows) -> PricesByName:
    """A job that would be late after the horizon earns its length, and any other earns nothing."""
    lengths = np.where(np.array(rows.overflow_tardiness, bool), rows.lengths, 0.0)
    prices = dict(zip(rows.names, lengths.tolist(), strict=False))  # The kinds' rows come first.
    tardiness = sum(map(mul, rows.overflow_tardiness, rows.jobs.tolist()))
    prices["tardiness"] = (
        TUNING.first_overflow_cost * float((lengths * rows.jobs).sum()) / tardiness
    )
    return prices
