"""The first half of a priced step: a rough look at every kind for each state's next few visits."""

import numpy as np

from tending.solver import tuning
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.queue import Forecast, Queue
from tending.solver.building.priced_beam.shop import Array, Shop
from tending.solver.building.priced_beam.stock import Stock
from tending.solver.building.priced_beam.sweep import States, Visits
from tending.solver.building.priced_beam.tariff import Tariff
from tending.solver.building.rigid_beam.selection import lowest


class Shortlister:
    """Picks the visits that are worth placing exactly. Arrays are by kind, turn and state."""

    def __init__(self, forecast: Forecast, tariff: Tariff) -> None:
        shop, buckets = forecast.shop, forecast.buckets
        self._forecast, self._tariff, self._shop, self._buckets = forecast, tariff, shop, buckets
        self._load, self._release = buckets.of(shop.load), buckets.of(shop.release)
        self._can_run = shop.processing < shop.never
        self._processing = buckets.of(shop.processing * self._can_run)
        self._lateness = tariff.steering.lateness * shop.weight * buckets.size
        self._turns = _turns(shop)

    def work(self, kinds: int) -> float:
        """That of looking at so many kinds for one state."""
        return float(kinds * self._turns.shape[1] * (20 + self._shop.machines / 2) / 1000)

    def pick(self, states: States, stock: Stock, size: int) -> tuple[Visits, int]:
        """About `size` visits, and the work of finding them."""
        rows = self._menu(states.plans, stock)
        visits = self._best(states, stock, rows, self._turns, size)
        if not len(visits.kind):  # No job on the menu may run on the first few machines.
            every_turn = np.array([range(self._shop.machines)] * 2)
            visits = self._best(states, stock, np.arange(len(stock.kinds)), every_turn, size)
        return visits, int(self.work(len(rows)) * len(states.score)) + 4 * self._shop.machines

    def _menu(self, plans: Plans, stock: Stock) -> Array:
        """The rows of the stock to choose from: the kinds for which this is a good time."""
        shop, tariff, kinds = self._shop, self._tariff, stock.kinds
        if len(kinds) <= tuning.MENU:
            return np.arange(len(kinds))
        noise = tariff.noise(len(kinds)) * (tuning.MENU_NOISE / tariff.steering.noise)
        regret = tariff.regret.take(kinds) + noise
        regret[~stock.left[:, :8].any(1)] = np.inf
        if shop.changeovers:
            saving = np.zeros(len(shop.usual.changeover))
            saving[plans.family] = shop.usual.changeover[plans.family] * (
                tariff.rate * tuning.MENU_NOISE
            )
            regret -= saving.take(shop.family.take(kinds))
        return lowest(regret, tuning.MENU)

    def _best(self, states: States, stock: Stock, rows: Array, turns: Array, size: int) -> Visits:
        shop, kinds, left = self._shop, stock.kinds[rows], stock.left[rows][:, None]
        machine = states.queue.machine[turns[0]]
        score = (
            self._rough_scores(states, stock, kinds, turns)
            - self._tariff.plenty[kinds, None, None] * left
        )
        allowed = left > 0
        if shop.ticks.choices:
            allowed = allowed & self._can_run[kinds].take(shop.column.take(machine), 1)
        pairs = np.flatnonzero(np.broadcast_to(allowed, score.shape))
        if len(pairs) > size:
            noise = self._tariff.noise(len(pairs)) * tuning.SHORTLIST_NOISE
            pairs = pairs[lowest(score.ravel().take(pairs) + noise, size)]
        row, rest = np.divmod(pairs, machine.size)
        visit, parent = np.divmod(rest, machine.shape[1])
        return Visits(parent, turns[0].take(visit), turns[1].take(visit), kinds.take(row))

    def _rough_scores(self, states: States, stock: Stock, kinds: Array, turns: Array) -> Array:
        """Each state's score, plus what a job costs at each turn beyond its price."""
        shop, buckets, tariff, forecast = self._shop, self._buckets, self._tariff, self._forecast
        kind, machine = kinds[:, None, None], states.queue.machine[turns[0]]
        start, cost = self._arrivals(states.queue, turns)
        served = self._load[kind] + forecast.unload[kind]
        worth = tariff.jobs(np.array([tariff.moment]), kinds)[0][:, None, None]
        if shop.changeovers:
            changeover, credit = self._changeovers(states.plans, stock, machine, kind)
            start, served, worth = (
                start + changeover,
                served + changeover * shop.attended,
                worth + credit,
            )
        if self._release[kinds].max() > start.min():
            later = np.maximum(start, self._release[kind])
            start, served = later, served + (later - start)
        processing = self._processing[kinds]
        several = len(shop.example) > 1
        processing = (
            processing.take(shop.column.take(machine), 1) if several else processing[..., None]
        )
        finished = buckets.worked(start + (self._load[kind] + processing))
        end = buckets.resumed(finished + forecast.unload[kind])
        score = tariff.machines(machine, end)
        score += states.score + cost
        score += served * tariff.server_rate - worth
        if end.max() > tariff.aim:
            score += np.maximum(end - tariff.aim, 0) * (tariff.steering.wall * buckets.size)
        if shop.ticks.due is not None:
            score += np.maximum(end - forecast.due[kind], 0) * self._lateness[kind]
        if shop.is_served and shop.crew < shop.machines:
            score += self._hindrance(states.queue, kind, buckets.worked(start), finished)
        return score

    def _arrivals(self, queue: Queue, turns: Array) -> tuple[Array, Array]:
        """When each turn's load could begin; and the cost of its waits, less the time paid for."""
        tariff, crew, (turn, cleared) = self._tariff, self._shop.crew, turns
        server_free = queue.begin[0] + (cleared > 0)[:, None] * (queue.unload[0] // crew)
        begin = np.maximum(queue.ready[turn], server_free)
        emptied = begin + queue.unload[turn]
        held_up = (turn > 0)[:, None] * (emptied + self._forecast.overhead - queue.begin[0])
        cost = (begin - server_free) * tariff.server_rate + held_up * (
            tariff.machine_rate / 2 / crew
        )
        start = self._buckets.resumed(emptied)
        return start, cost - tariff.machines(queue.machine[turn], start)

    def _changeovers(
        self, plans: Plans, stock: Stock, machine: Array, kind: Array
    ) -> tuple[Array, Array]:
        """Each changeover; and what it pays off, less what is then owed for the family it ends."""
        shop, family = self._shop, self._shop.family[kind]
        mounted = plans.family.take(machine * len(plans.each) + plans.each)
        is_only = (plans.family[:, None] == mounted).sum(0) == 1
        abandoned = (
            is_only
            * (stock.families[mounted, plans.each] > 0)
            * self._tariff.changeovers()[mounted]
        )
        begun = self._tariff.changeovers_owed(plans, stock.families)[family[:, 0]]
        return self._buckets.of(shop.changeover(mounted, kind)), begun - abandoned * (
            family != mounted
        )

    def _hindrance(self, queue: Queue, kind: Array, start: Array, finished: Array) -> Array:
        """The cost of meeting other visits, with the load now and with the unload later."""
        crew, overhead, steering = self._shop.crew, self._forecast.overhead, self._tariff.steering
        block, soon = queue.unload[1:] + overhead, slice(0, 2 * crew)
        asking, begin = queue.ready[1:], queue.begin[1:]
        now = _overlap(start, start + self._load[kind], asking[soon], (asking + block)[soon], crew)
        until = finished + (self._forecast.unload[kind] + overhead)
        later = _overlap(finished, until, begin, begin + block, crew)
        rate = self._tariff.machine_rate
        cost: Array = later * (steering.overlap * rate) + now * (steering.crowding * rate)
        return cost


def _turns(shop: Shop) -> Array:
    """The pairs of `turn` and `cleared` that can make sense in this shop, as two rows."""
    differ = len(shop.example) > 1 or shop.changeovers is not None
    waits = shop.is_served and shop.leaves_open
    walks = shop.travel is not None
    useful = {
        (0, 0): True,
        (1, 0): differ or waits or walks,
        (1, 1): differ or waits,
        (2, 0): walks,
        (2, 2): differ,
    }
    return np.array(
        [pair for pair, is_useful in useful.items() if is_useful and pair[0] < shop.machines]
    ).T


def _overlap(begin: Array, end: Array, starts: Array, ends: Array, crew: int) -> Array:
    """For how long each interval would find the whole crew busy with these visits, in order."""
    total = np.zeros(end.shape, np.int32)
    for full_from, full_until in zip(starts[crew - 1 :], ends, strict=False):
        part = np.minimum(end, full_until)
        part -= np.maximum(begin, full_from)
        total += np.maximum(part, 0, out=part)
    return total
