"""The two search methods: one raises the bound on the makespan, and one that on the tardiness."""

from bisect import bisect_left
from collections.abc import Generator, Iterator
from operator import mul
from random import Random

import numpy as np

from tending.bounds.sums import ceil_div
from tending.model import Calendar, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.proving.machine_paths.generation import Generation, Named
from tending.solver.proving.machine_paths.network import Network, network_of
from tending.solver.proving.machine_paths.pricing import Pricing
from tending.solver.proving.machine_paths.rows import Rows
from tending.solver.proving.machine_paths.tuning import TUNING

_WAITING, _MOST_LOOKS = 100_000, 5000
"""A look at the incumbent is charged as so much work, so that other methods get the time."""


def raise_makespan(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Refute ever longer makespans, in ever finer networks, and again for a less tardy plan."""
    sizes, prices, calendar = list(TUNING.sizes), Named(), Calendar(ticks.breaks)
    while not incumbent.closed:
        tardiness = incumbent.tardiness
        if incumbent.lower < incumbent.upper:
            horizon = min(_beyond(calendar, incumbent.lower, TUNING.reach), incumbent.upper - 1)
            network = yield from network_of(ticks, horizon, sizes[0])
            if network is None:
                return
            prices, is_coarse = yield from _refute_makespans(network, incumbent, prices)
            del network  # Its memory is free before the next one is built.
            if incumbent.lower > horizon:
                continue
            if is_coarse and len(sizes) > 1:
                del sizes[0]
                continue
        if not tardiness or not (yield from _wait_for(incumbent, tardiness * 3 // 4)):
            return


def raise_tardiness(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Raise the bound on the tardiness, in ever finer networks."""
    prices, calendar = Named(), Calendar(ticks.breaks)
    for size in TUNING.sizes:
        if incumbent.tardiness_bound == incumbent.tardiness:
            return
        horizon = _beyond(calendar, incumbent.upper, TUNING.overtime)
        network = yield from network_of(ticks, horizon, size)
        if network is None:
            return
        prices = yield from _bound_tardiness(network, incumbent, prices)
        if network.grain == 1 or not incumbent.tardiness_bound:
            return
        del network


def _wait_for(incumbent: Incumbent, tardiness: int) -> Generator[int, None, bool]:
    """Whether a plan that is no more tardy comes. It gives up, since no method may be left."""
    for _ in range(_MOST_LOOKS):
        if incumbent.tardiness <= tardiness:
            return True
        yield _WAITING
    return False


def _beyond(calendar: Calendar, time: int, share: float) -> int:
    """A time that has so much more working time before it."""
    work = int(calendar.worked_one(time) * (1 + share)) + 1
    return max(int(calendar.reached_one(work)), time)


def _refute_makespans(
    network: Network, incumbent: Incumbent, known: Named
) -> Generator[int, None, tuple[Named, bool]]:
    """Aim at the lowest makespan that is not yet refuted, until the prices stop improving.

    The limit on the tardiness is the incumbent's, or that of an earlier incumbent, which is higher.
    So a schedule that is refuted is more tardy than the incumbent, as `Incumbent.lower` asks.

    Returns:
        The best prices, and whether a finer network might do more with them.
    """
    rows, buckets = Rows(network, incumbent.lower, incumbent.tardiness), len(network.edges) - 1
    yield 300 + network.size // 100
    guess = dict(zip(rows.names, rows.first_prices().tolist(), strict=True)) | known
    search = Generation(rows, np.array([guess[name] for name in rows.names]))
    # A bucket more on every machine adds about this much to the value of the paths.
    worth, bucket, limit = network.shop.pools.total() * network.grain, -1, -1
    while incumbent.lower < min(network.edges[-1], incumbent.upper):
        news = network.bucket(incumbent.lower), incumbent.tardiness
        if not len(search.progress) % TUNING.refresh and news != (bucket, limit):
            bucket, limit = news
            search.aim(bucket, limit)
            search.proposal = search.centre
        tried = min(bucket + 2 + int(buckets * TUNING.look_ahead), buckets)
        yield from search.pricing.run(search.proposal, tried, limit)
        search.judge()
        if search.excess > 0:
            bucket = _first_unrefuted(search.pricing, range(bucket, tried), limit)
            incumbent.raise_bound(int(network.edges[bucket]), "paths")
            search.aim(bucket := min(bucket, tried - 1), limit)
            search.judge()
            yield 400
        yield from search.propose()
        if search.has_stalled(bucket, worth, buckets - bucket):
            break
    rounding = 2 * (network.grain - 1) * int(rows.jobs.sum())  # For each job and its changeover.
    return search.named(), rounding > 0 and search.excess + rounding + worth > 0


def _first_unrefuted(pricing: Pricing, buckets: range, limit: int) -> int:
    """The first of these buckets in which a schedule may end, or else the one after them.

    Bisection has tried the bucket before the result, and found that no schedule ends by then.
    """
    return buckets.start + bisect_left(buckets, True, key=lambda x: pricing.excess(x, limit) <= 0)


def _bound_tardiness(
    network: Network, incumbent: Incumbent, known: Named
) -> Generator[int, None, Named]:
    """Aim at the lowest tardiness that is not yet refuted, until the prices stop improving.

    The best schedule has no job that is more tardy than the incumbent, and it may end at any time.
    Each unit more of the limit lowers the excess by the price of tardiness, so a positive excess
    refutes all limits up to the one at which it is used up.
    """
    horizon, last = int(network.edges[-1]) - 1, len(network.edges) - 2
    rows = Rows(network, horizon, incumbent.tardiness, overflow=True)
    yield 300 + network.size // 100
    if not any(rows.beyond):
        return known
    lengths = rows.lengths * np.array(rows.beyond, bool)
    guess = dict(zip(rows.names, lengths.tolist(), strict=False))
    cost = sum(map(mul, rows.beyond, rows.jobs.tolist()))
    guess["tardiness"] = TUNING.tardy_rate * float((lengths * rows.jobs).sum()) / cost
    search = Generation(rows, np.array([(guess | known).get(name, 0.0) for name in rows.names]))
    pricing, limit = search.pricing, incumbent.tardiness_bound
    search.aim(last, limit)
    while incumbent.tardiness_bound < incumbent.tardiness:
        yield from pricing.run(search.proposal, last + 1, incumbent.tardiness)
        search.judge()
        if (excess := pricing.excess(last, limit)) > 0:
            incumbent.raise_tardiness_bound(limit + ceil_div(excess, pricing.prices[-1]))
        if limit < incumbent.tardiness_bound and (
            excess > 0 or not len(search.progress) % TUNING.refresh
        ):
            search.raise_limit(limit := incumbent.tardiness_bound)
        yield from search.propose()
        if search.has_stalled(limit, search.centre[-1], incumbent.tardiness - limit):
            break
    return search.named()
