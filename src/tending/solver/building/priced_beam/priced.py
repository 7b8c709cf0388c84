"""The guide that goes by prices. It may put any job on any machine.

A plan's score is the price of the time that it has used up or lost, the cost of its lateness, and
the price of the jobs that it has left. So loading a job in its best place changes nothing, and only
waste tells plans apart. Scores are in ticks of makespan; none needs to be a bound.
"""

import random

import numpy as np

from tending.solver import tuning
from tending.solver.building.priced_beam.market import Market
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.prices import Prices
from tending.solver.building.priced_beam.queue import Forecast, Queue
from tending.solver.building.priced_beam.shop import Array
from tending.solver.building.priced_beam.shortlist import Shortlister
from tending.solver.building.priced_beam.stock import Stock
from tending.solver.building.priced_beam.sweep import States, Visits, visit_work
from tending.solver.building.priced_beam.tariff import Tariff

_STEP_WORK = 170
_DOOMED = 1000


class PricedGuide:
    """See `Guide`."""

    def __init__(
        self, forecast: Forecast, market: Market, prices: Prices, rng: random.Random
    ) -> None:
        shop = market.shop
        self._forecast, self._shop, self._buckets = forecast, shop, market.buckets
        self._tariff, self._steering = Tariff(market, prices, rng), market.steering
        self._stock, self._shortlister = (
            Stock.of(market.outset),
            Shortlister(forecast, self._tariff),
        )
        self._wait = np.append(market.buckets.of(shop.wait[:-1]), np.int32(2**29))
        self._per_state = tuning.BOOKED_SHORTLIST if shop.limits_waits else tuning.SHORTLIST
        self.grain = shop.usual.operation / 4096
        kinds = len(self._stock.kinds)
        rough = 0.6 * self._shortlister.work(min(kinds, tuning.MENU))
        self.work_per_state = self._per_state * visit_work(shop) + rough + kinds / 1500

    def noise(self, count: int) -> Array:
        """Random additions to so many scores."""
        return self._tariff.noise(count)

    def nap(self, states: States, parent: Array, turn: int) -> Array:
        """Until when a machine that is left empty sleeps."""
        cells = max(1, int(self._steering.nap * self._shop.usual.length / self._buckets.size))
        until: Array = states.queue.begin[turn].take(parent) + cells
        return until

    def propose(self, states: States, width: int) -> tuple[Visits, int]:
        """The most promising visits, by a rough score."""
        queue, stock = states.queue, self._stock
        self._tariff.move_to(
            int(self._buckets.resumed(queue.begin[0, :1] + queue.unload[0, :1])[0])
        )
        visits, work = self._shortlister.pick(states, stock, width * self._per_state)
        return visits, _STEP_WORK + work + stock.left.size // 1000 + len(stock.kinds) // 30

    def score(self, visits: Visits, machine: Array, plans: Plans, queue: Queue) -> Array:
        """The score of the plan that each visit leads to."""
        tariff, stock = self._tariff, self._stock
        self._taken = taken = stock.after(visits, tariff.plenty, self._shop)
        score = self._cost_so_far(plans, queue) - taken.earned
        score += self._cost_of_the_rest(queue, visits.parent, taken.row)
        if self._shop.changeovers:
            score += tariff.changeovers_owed(plans, taken.families).sum(0)
        return score

    def keep(self, index: Array) -> None:
        """Go on with these of the plans that were scored last."""
        self._stock = self._stock.kept(self._taken, index)

    def _cost_so_far(self, plans: Plans, queue: Queue) -> Array:
        """The lateness, and the price of the time that machines and servers have used or lost."""
        shop, buckets, tariff, steering = self._shop, self._buckets, self._tariff, self._steering
        earliest, likely = self._forecast.emptied(queue)
        expected = earliest + likely >> 1
        cost: Array = self._forecast.tardiness(plans, queue, expected) * steering.lateness
        if shop.patience < shop.never:
            deadline = queue.ready + self._wait.take(queue.of(plans.held))
            overdue = np.maximum(queue.begin - deadline, 0).sum(0) * tuning.OVERDUE
            cost += (overdue + (queue.begin[0] > deadline).sum(0) * _DOOMED) * tariff.machine_rate
        shortest = int(shop.kinds.length[self._stock.kinds[-1]] * steering.closing) // buckets.size
        if int(likely[-1].max()) + shortest > tariff.aim:
            beyond = np.maximum(expected - tariff.aim, 0)
            if shop.unload[:-1].all() and not shop.limits_waits:  # An empty machine ends nothing.
                beyond *= queue.unload > 0
            cost += beyond.sum(0) * (steering.wall * buckets.size)
            # What is too short for any job that is left is lost as well.
            closed = (likely > tariff.aim - shortest) * np.int32(tariff.aim)
            earliest, likely = np.maximum(earliest, closed), np.maximum(likely, closed)
        cost += tariff.machines(queue.machine, earliest).sum(0) * (1 - steering.foresight)
        cost += tariff.machines(queue.machine, likely).sum(0) * steering.foresight
        if shop.is_served:
            busy_from = buckets.resumed(queue.begin[: shop.crew])
            cost += tariff.prices.server.take(busy_from, mode="clip").sum(0)
            cost += queue.unload.sum(0) * (tariff.server_rate * (not shop.ticks.separate))
        return cost

    def _cost_of_the_rest(self, queue: Queue, parent: Array, row: Array) -> Array:
        """The price of the jobs that are left, none of which starts before the next load.

        It is worked out for each parent at a few times, and read off between those.
        """
        now, left = self._buckets.resumed(queue.begin[0] + queue.unload[0]), self._stock.left
        low, high = int(now.min()), int(now.max()) + 1
        points = 6 if self._shop.ticks.due is not None or self._buckets.has_breaks else 2
        times = low + np.arange(points) * ((high - low) / (points - 1))
        prices = self._tariff.jobs(times, self._stock.kinds)
        # Whole numbers that add up to less than 2**24 do so exactly, in any order.
        unit = max(float((np.abs(prices).max(0) * self._stock.most).sum()), 1e-9) / 2**23
        prices = np.rint(prices / unit).astype(np.float32)
        totals = np.einsum("pk,ks->ps", prices, left)
        position = (now - low) * ((points - 1) / (high - low))
        below = position.astype(np.intp)
        near, far = (totals[at, parent] - prices[at, row] for at in (below, below + 1))
        cost: Array = (near + (far - near) * (position - below)) * unit
        return cost
