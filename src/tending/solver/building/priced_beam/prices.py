"""Prices for machine time and server time, from a time-indexed Lagrangian relaxation.

Let each job choose its machine and its start alone, paying for the time that it takes up and for
being late. Prices rise where more time is wanted than there is, and fall elsewhere. Once they
settle, a night is cheap, a fast machine is dear, and so is the time before many due dates.

Jobs spread their choice over options that cost nearly the same, less so in each round, which lets
the prices settle in few rounds. Costs are in ticks of makespan, and times in cells.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from tending.solver import tuning
from tending.solver.building.priced_beam.market import Market, Starts
from tending.solver.building.priced_beam.shop import Array


class Prices(NamedTuple):
    """What time and jobs cost.

    Attributes:
        machine: By column and cell: the price of all of one machine's time up to then.
        server: By cell: likewise for one server.
        machine_rate: By cell: the price of that cell on the average machine.
        server_rate: By cell: its price for one server.
        rate: By cell: the price of one tick of all machines and servers.
        job: By point of the grid and kind: the least cost of a job that starts then or later.
        regret: Likewise: how much more than that it costs to start it just then.
    """

    machine: Array
    server: Array
    machine_rate: Array
    server_rate: Array
    rate: Array
    job: Array
    regret: Array


def fit_prices(market: Market, rounds: int) -> Generator[int, None, Prices]:
    """Prices after about so many rounds of adjustment."""
    shop, buckets, count = market.shop, market.buckets, market.outset.count
    kinds, per_kind = np.flatnonzero(count), len(market.grid) * len(shop.example)
    # Of very many kinds, every so-manieth job in order of length stands for its neighbours.
    step = max(1, per_kind * len(kinds) // tuning.PRICED_OPTIONS)
    drawn = np.repeat(kinds, count[kinds])[min(step // 2, len(kinds) - 1) :: step]
    sample, jobs = np.unique(drawn, return_counts=True)
    rates = yield from _settle(
        market, market.starts(sample), jobs * (count.sum() / len(drawn)), rounds
    )

    by_cell = _for_the_beam(market, rates).take(market.stretch, 1)
    by_cell[-1] *= buckets.on_duty
    paid = by_cell.cumsum(1) - by_cell
    yield 100 + paid.size // 60
    least, row = np.zeros((len(market.grid), shop.none)), np.arange(len(shop.example))[:, None]
    at_once = max(1, tuning.PRICED_OPTIONS // per_kind)
    for first in range(0, len(kinds), at_once):
        start, end, served, penalty = market.starts(some := kinds[first : first + at_once])
        start, end = np.minimum(start, buckets.count - 1), np.minimum(end, buckets.count - 1)
        least[:, some] = (
            paid[row, end] - paid[row, start] + served * by_cell[-1][start] + penalty
        ).min(1)
        yield 150 + end.size // 15
    job = np.minimum.accumulate(least[::-1])[::-1]
    too_early = np.maximum(buckets.of(shop.release[:-1]) - market.grid[:, None], 0)
    machines = (by_cell[:-1] * np.bincount(shop.column)[:, None]).sum(0)
    return Prices(
        machine=paid[:-1],
        server=paid[-1],
        machine_rate=machines / shop.machines,
        server_rate=by_cell[-1],
        rate=(machines + by_cell[-1] * shop.servers) / buckets.size,
        job=job,
        regret=least - job + too_early * (buckets.size / shop.machines),
    )


def _settle(
    market: Market, starts: Starts, jobs: Array, rounds: int
) -> Generator[int, None, Array]:
    """The price of a cell in each stretch of the grid: a row for each column, then the servers'."""
    shop, buckets = market.shop, market.buckets
    supply, usable = market.supply(), np.ones((len(shop.example) + 1, len(market.grid)), bool)
    usable[-1], usable[:, -1] = supply[-1] > 0, False
    in_time = supply * np.clip((market.aim / buckets.size - market.grid) / market.width, 0, 1)
    # The time up to the aim is worth at least its length, so the unit is a tick of makespan.
    least_worth = max(buckets.size, market.aim - int(market.grid[0]) * buckets.size)
    flat = usable * (least_worth / max(in_time.sum(), 1))
    rates, drift, efficiency = flat + usable * market.cost_of_delay(), 0 * flat, market.efficiency()
    length = shop.usual.length / buckets.size
    span = np.full((len(rates), 1), length)
    span[-1] = max(float(starts.served.mean()), length * shop.servers / shop.machines)

    heat, cold = tuning.TARDY_HEAT if efficiency else tuning.HEAT
    heat *= max(1, market.steering.warmth) if efficiency else 1
    doublings, cooling = rounds.bit_length() - 1, cold * market.steering.warmth / heat
    for _ in range(doublings):  # Unlike a power, a square root is the same on every machine.
        cooling = np.sqrt(cooling)
    demand_at = _Demand(market, starts, jobs)
    yield 300 + starts.end.size // 12
    for _ in range(1 << doublings):
        leeway = heat * max(float((rates * in_time).sum()), least_worth) / len(market.outset.jobs)
        demand = demand_at(rates, leeway)
        # With no job late, only the relative prices matter, so the mean use counts as full.
        full = efficiency or (demand * rates).sum() / max((in_time * rates).sum(), 1e-9)
        excess = (demand + 1e-9) / (supply + 1e-9) / np.clip(full, 1e-9, 1) - 1
        drift = tuning.PRICE_MOMENTUM * drift + np.minimum(excess, 1) * (
            tuning.PRICE_STEP * leeway / span
        )
        rates = np.maximum(rates + drift, 0) * usable
        drift *= rates > 0
        worth = float((rates * in_time).sum())
        if worth < least_worth or not efficiency:
            rates = rates * (least_worth / worth) if worth else flat
        heat *= cooling
        yield 90 + starts.end.size // 45
    settled: Array = rates
    return settled


class _Demand:
    """How much of each stretch of time the jobs want at given prices."""

    def __init__(self, market: Market, starts: Starts, jobs: Array) -> None:
        self._market, self._starts, self._jobs = market, starts, jobs
        row = np.arange(len(market.shop.example))[:, None] * len(market.grid)
        first, last = (
            market.stretch.take(cell, mode="clip") for cell in (starts.start, starts.end)
        )
        self._stretch, self._first, self._last = first, row + first, row + last
        self._into_first = (starts.start - market.grid[first]).astype(np.float64)
        self._into_last = (starts.end - market.grid[last]).astype(np.float64)

    def __call__(self, rates: Array, leeway: float) -> Array:
        width, starts = self._market.width, self._starts
        paid = (rates[:-1] * width).cumsum(1) - rates[:-1] * width
        cost = paid.take(self._last) + rates.take(self._last) * self._into_last + starts.penalty
        cost -= paid.take(self._first) + rates.take(self._first) * self._into_first
        cost += rates[-1].take(self._stretch) * starts.served
        # (1 - x / 4)^4 is close to exp(-x), whose last digit would depend on the processor.
        share = np.square(np.square(np.maximum(1 - (cost - cost.min((0, 1))) / (4 * leeway), 0)))
        share *= self._jobs / share.sum((0, 1))

        def total(index: Array, amount: Array) -> Array:
            return np.bincount(index.ravel(), amount.ravel(), paid.size).reshape(paid.shape)

        held = (total(self._first, share) - total(self._last, share)).cumsum(1) * width
        held += total(self._last, share * self._into_last) - total(
            self._first, share * self._into_first
        )
        served = total(self._stretch, share * starts.served)[0]
        return np.vstack([np.maximum(held, 0) * self._market.shop.usual.stretch, served])


def _for_the_beam(market: Market, rates: Array) -> Array:
    """The prices with two corrections for what the relaxation cannot see."""
    shop, size, steering = market.shop, market.buckets.size, market.steering
    # A resource with time to spare has no price, yet to waste it soon holds up the other.
    machines, servers = (
        (rates[:-1] * np.bincount(shop.column)[:, None]).sum(0),
        rates[-1] * shop.servers,
    )
    rates = rates.copy()
    rates[:-1] += (steering.machine_share * servers + tuning.LEAST_PRICE * size) / shop.machines
    rates[-1] += steering.server_share * machines / shop.servers

    # Time just before the aim and beyond it costs at least what it did shortly before.
    on_duty = np.add.reduceat(market.buckets.on_duty, market.grid) * float(size)
    worked = np.minimum(on_duty, np.maximum(market.aim - market.grid * float(size), 0))
    to_go = worked[::-1].cumsum()[::-1]
    recent = worked * (to_go - worked <= 3 * shop.usual.length) + 1e-9
    ending = (to_go <= tuning.CHEAP_END * shop.usual.length) & ((on_duty > 0) | (to_go == 0))
    rates[:, ending] = np.maximum(
        rates[:, ending], (rates * recent).sum(1, keepdims=True) / recent.sum()
    )
    return rates
