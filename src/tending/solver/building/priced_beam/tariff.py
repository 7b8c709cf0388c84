"""Prices during a sweep, with rewards that keep awkward jobs from being left for last."""

import random

import numpy as np

from tending.solver.building.priced_beam.market import Market
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.prices import Prices
from tending.solver.building.priced_beam.shop import Array
from tending.solver.building.rigid_beam.selection import Noise


class Tariff:
    """The prices, and the moment that the sweep has reached. Times are cells of real time.

    Attributes:
        machine_rate: As in `Prices`, at that moment; likewise `server_rate` and `rate`.
        regret: By kind: as in `Prices`, at that moment.
        plenty: By kind: the reward for a job, for each job that its kind has left.
    """

    def __init__(self, market: Market, prices: Prices, rng: random.Random) -> None:
        self._market, self._shop, self.prices = market, market.shop, prices
        self.steering, self.aim = market.steering, market.aim // market.buckets.size
        shop, count = market.shop, market.outset.count
        self._row = (shop.column * market.buckets.count).astype(np.int32)
        self._noise = Noise(rng, np.float64(shop.usual.operation * self.steering.noise))
        reward = _rewards(market)
        self._job, self._regret = prices.job + reward, prices.regret - reward
        self.plenty = self.steering.plenty * shop.usual.operation / np.maximum(count, 1)
        self.move_to(0)

    def move_to(self, cell: int) -> None:
        """Make this the present."""
        prices = self.prices
        self.moment = cell = min(cell, len(prices.rate) - 1)
        self.machine_rate, self.server_rate = prices.machine_rate[cell], prices.server_rate[cell]
        self.rate, self.regret = prices.rate[cell], self._regret[self._market.stretch[cell]]

    def noise(self, count: int) -> Array:
        """Random additions to so many scores."""
        noise: Array = self._noise(count) * self.rate
        return noise

    def machines(self, machine: Array, cell: Array) -> Array:
        """The price of these machines' time up to these cells."""
        paid = self.prices.machine
        if len(paid) > 1:
            cell = np.minimum(cell, paid.shape[1] - 1) + self._row.take(machine)
        price: Array = paid.take(cell, mode="clip")
        return price

    def jobs(self, cells: Array, kinds: Array) -> Array:
        """By cell and kind: the price of a job that has not started by then."""
        grid = self._market.grid
        after = np.maximum(grid[:-1].searchsorted(cells, "right"), 1)
        share = (cells - grid[after - 1]) / (grid[after] - grid[after - 1])
        low = self._job[after - 1].take(kinds, 1)
        price: Array = low + (self._job[after].take(kinds, 1) - low) * share[:, None]
        return price

    def changeovers(self) -> Array:
        """By family: the present price of a usual changeover to it."""
        rate = self.machine_rate + self.server_rate * self._shop.attended
        price: Array = self._shop.usual.changeover * (
            rate * self.steering.lot / self._market.buckets.size
        )
        return price

    def changeovers_owed(self, plans: Plans, families: Array) -> Array:
        """By family and plan: that price, if the family has jobs left and is on no machine."""
        owed = families > 0
        owed[plans.family, plans.each] = False
        price: Array = owed * self.changeovers()[:, None]
        return price


def _rewards(market: Market) -> Array:
    """By point of the grid and kind: what is added to a job's price, in favour of loading it."""
    shop, buckets, steering, usual = market.shop, market.buckets, market.steering, market.shop.usual
    length, unload = shop.kinds.length / usual.length, shop.unload[:-1]
    bulk = sum(
        np.square(times[:-1] / (shop.crew * usual.operation)) for times in (shop.load, shop.unload)
    )
    time_left = buckets.worked(buckets.of(np.array([market.aim]))) - buckets.worked(market.grid)
    slack = np.maximum(time_left[:, None] * (buckets.size / usual.length) - length, 0)
    reward = steering.long_jobs * np.square(length) + steering.long_operations * bulk
    reward = reward + steering.urgency * length / (slack + 0.1)
    unloads = np.sort(np.repeat(unload, market.outset.count))
    shortness = np.maximum(unloads[min(len(unloads) - 1, shop.machines)] - unload, 0) / shop.crew
    total: Array = reward * usual.operation - steering.spare * shortness * np.clip(
        2 * slack - 0.5, 0, 1
    )
    return total
