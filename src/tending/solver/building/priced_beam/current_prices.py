"""Prices during a sweep, with rewards that keep awkward jobs from being left for last."""

import random

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.prices import Prices
from tending.solver.building.priced_beam.relaxation import Relaxation
from tending.solver.building.selection import Noise


class CurrentPrices:
    """The prices, and the moment that the sweep has reached. Times are buckets of real time.

    Attributes:
        machine_rate, server_rate, rate: As in `Prices`, at that moment.
        crew: How many servers share the loads at that moment.
        regret: By kind: as in `Prices`, at that moment.
        kind_balance: By kind: the reward for a job, for each job that its kind has left.
    """

    def __init__(self, relaxation: Relaxation, prices: Prices, rng: random.Random) -> None:
        self._relaxation, self._shop, self.prices = relaxation, relaxation.shop, prices
        self.weights, self.target = relaxation.weights, relaxation.target // relaxation.buckets.size
        shop, count = relaxation.shop, relaxation.prefix.count
        self._row = (shop.column * relaxation.buckets.count).astype(np.int32)
        self._noise = Noise(rng, np.float64(shop.usual.operation * self.weights.noise))
        reward = _rewards(relaxation)
        self._job, self._regret = prices.job + reward, prices.regret - reward
        self.kind_balance = self.weights.kind_balance * shop.usual.operation / np.maximum(count, 1)
        self.move_to(0)

    def move_to(self, bucket: int) -> None:
        """Make this the present."""
        prices = self.prices
        self.moment = bucket = min(bucket, len(prices.rate) - 1)
        self.crew = min(int(self._relaxation.servers[bucket]), self._shop.crew)
        self.machine_rate = prices.machine_rate[bucket]
        self.server_rate = prices.server_rate[bucket]
        self.rate, self.regret = prices.rate[bucket], self._regret[self._relaxation.stretch[bucket]]

    def noise(self, count: int) -> Array:
        """Random additions to this many scores."""
        noise: Array = self._noise(count) * self.rate
        return noise

    def machines(self, machine: Array, bucket: Array) -> Array:
        """The price of these machines' time up to these buckets."""
        paid = self.prices.machine
        if len(paid) > 1:
            bucket = np.minimum(bucket, paid.shape[1] - 1) + self._row.take(machine)
        price: Array = paid.take(bucket, mode="clip")
        return price

    def servers(self, bucket: Array) -> Array:
        """The price of the loaders' time up to these buckets, which have a row for each."""
        paid = self.prices.server
        if len(paid) > 1:
            rows = np.arange(len(bucket), dtype=np.int32)[:, None] * paid.shape[1]
            bucket = np.minimum(bucket, paid.shape[1] - 1) + rows
        price: Array = paid.take(bucket, mode="clip").sum(0)
        return price

    def jobs(self, times: Array, kinds: Array) -> Array:
        """By time and kind: the price of a job that has not started by then."""
        grid = self._relaxation.grid
        after = np.maximum(grid[:-1].searchsorted(times, "right"), 1)
        share = (times - grid[after - 1]) / (grid[after] - grid[after - 1])
        low = self._job[after - 1].take(kinds, 1)
        price: Array = low + (self._job[after].take(kinds, 1) - low) * share[:, None]
        return price

    def changeovers(self) -> Array:
        """By family: the present price of a usual changeover to it."""
        rate = self.machine_rate + self.server_rate * self._shop.attended
        price: Array = self._shop.usual.changeover * (
            rate * self.weights.changeover_share / self._relaxation.buckets.size
        )
        return price

    def changeovers_owed(self, plans: Plans, families: Array) -> Array:
        """By family and plan: that price, if the family has jobs left and is on no machine."""
        owed = families > 0
        owed[plans.family, plans.each] = False
        price: Array = owed * self.changeovers()[:, None]
        return price


def _rewards(relaxation: Relaxation) -> Array:
    """By point of the grid and kind: what is added to a job's price, in favour of loading it."""
    shop, buckets, weights = relaxation.shop, relaxation.buckets, relaxation.weights
    usual = relaxation.shop.usual
    length, unload = shop.kinds.length / usual.length, shop.unload[:-1]
    bulk = sum(
        np.square(times[:-1] / (shop.crew * usual.operation)) for times in (shop.load, shop.unload)
    )
    target = buckets.worked(buckets.of(np.array([relaxation.target])))
    time_left = target - buckets.worked(relaxation.grid)
    slack = np.maximum(time_left[:, None] * (buckets.size / usual.length) - length, 0)
    reward = weights.long_jobs * np.square(length) + weights.long_operations * bulk
    reward = reward + weights.urgency * length / (slack + 0.1)
    unloads = np.sort(np.repeat(unload, relaxation.prefix.count))
    shortness = np.maximum(unloads[min(len(unloads) - 1, shop.machines)] - unload, 0) / shop.crew
    is_early = np.clip(2 * slack - 0.5, 0, 1)
    total: Array = reward * usual.operation - weights.short_unloads * shortness * is_early
    return total
