"""Prices for machine time and server time, from a time-indexed Lagrangian relaxation.

Let each job choose its machine and its start alone, paying for the time that it takes up and for
being late. Prices rise where more time is wanted than there is, and fall elsewhere. Once they
settle, a night is cheap, while a fast machine and the time before many due dates are dear.

Each job spreads its choice over its options by a softmax, whose temperature falls in each round.
That lets the prices settle in few rounds. Costs are in ticks of makespan, and times in buckets.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.relaxation import Relaxation, Starts
from tending.solver.building.priced_beam.tuning import TUNING


class Prices(NamedTuple):
    """What time and jobs cost.

    Attributes:
        machine: By column and bucket: the price of all of one machine's time up to then.
        server: By server and bucket: the price of all its time up to then. Alike ones share a row.
        machine_rate: By bucket: the price of that bucket on the average machine.
        server_rate: By bucket: its price for one server.
        rate: By bucket: the price of one tick of all machines and servers.
        job: By point of the grid and kind: the least cost of a job that starts then or later.
        regret: By point of the grid and kind: how much more it costs to start the job just then.
    """

    machine: Array
    server: Array
    machine_rate: Array
    server_rate: Array
    rate: Array
    job: Array
    regret: Array


def fit_prices(relaxation: Relaxation, rounds: int) -> Generator[int, None, Prices]:
    """Prices after about this many rounds of adjustment."""
    shop, buckets, count = relaxation.shop, relaxation.buckets, relaxation.prefix.count
    kinds, per_kind = np.flatnonzero(count), len(relaxation.grid) * len(shop.example)
    # Of very many kinds, evenly spaced jobs in order of length stand for their neighbours.
    step = max(1, per_kind * len(kinds) // TUNING.priced_options)
    drawn = np.repeat(kinds, count[kinds])[min(step // 2, len(kinds) - 1) :: step]
    sample, jobs = np.unique(drawn, return_counts=True)
    rates = yield from _settle(
        relaxation, relaxation.starts(sample), jobs * (count.sum() / len(drawn)), rounds
    )

    by_bucket = _corrected(relaxation, rates).take(relaxation.stretch, 1)
    by_bucket[-1] *= buckets.on_duty
    paid = by_bucket.cumsum(1) - by_bucket
    yield 100 + paid.size // 60
    least, row = np.zeros((len(relaxation.grid), shop.none)), np.arange(len(shop.example))[:, None]
    at_once = max(1, TUNING.priced_options // per_kind)
    for first in range(0, len(kinds), at_once):
        start, end, served, penalty = relaxation.starts(some := kinds[first : first + at_once])
        start, end = np.minimum(start, buckets.count - 1), np.minimum(end, buckets.count - 1)
        least[:, some] = (
            paid[row, end] - paid[row, start] + served * by_bucket[-1][start] + penalty
        ).min(1)
        yield 150 + end.size // 15
    job = np.minimum.accumulate(least[::-1])[::-1]
    too_early = np.maximum(buckets.of(shop.release[:-1]) - relaxation.grid[:, None], 0)
    machines = (by_bucket[:-1] * np.bincount(shop.column)[:, None]).sum(0)
    return Prices(
        machine=paid[:-1],
        server=(own := by_bucket[-1] * relaxation.on_duty).cumsum(1) - own,
        machine_rate=machines / shop.machines,
        server_rate=by_bucket[-1],
        rate=(machines + by_bucket[-1] * relaxation.servers) / buckets.size,
        job=job,
        regret=least - job + too_early * (buckets.size / shop.machines),
    )


def _settle(
    relaxation: Relaxation, starts: Starts, jobs: Array, rounds: int
) -> Generator[int, None, Array]:
    """A bucket's price in each stretch of the grid: a row for each column, then the servers'."""
    shop, buckets = relaxation.shop, relaxation.buckets
    supply = relaxation.supply()
    usable = np.ones((len(shop.example) + 1, len(relaxation.grid)), bool)
    usable[-1], usable[:, -1] = supply[-1] > 0, False
    in_time = supply * np.clip(
        (relaxation.target / buckets.size - relaxation.grid) / relaxation.width, 0, 1
    )
    # The time up to the target is worth at least its length, so the unit is a tick of makespan.
    least_worth = max(buckets.size, relaxation.target - int(relaxation.grid[0]) * buckets.size)
    flat = usable * (least_worth / max(in_time.sum(), 1))
    rates, drift = flat + usable * relaxation.cost_of_delay(), 0 * flat
    efficiency = relaxation.efficiency()
    length = shop.usual.length / buckets.size
    span = np.full((len(rates), 1), length)
    span[-1] = max(float(starts.served.mean()), length * shop.servers / shop.machines)

    temperature, last = TUNING.tardy_temperature if efficiency else TUNING.temperature
    temperature *= max(1, relaxation.weights.temperature_factor) if efficiency else 1
    doublings = rounds.bit_length() - 1
    cooling = last * relaxation.weights.temperature_factor / temperature
    for _ in range(doublings):  # Unlike a power, a square root is the same on every machine.
        cooling = np.sqrt(cooling)
    demand_at = _Demand(relaxation, starts, jobs)
    yield 300 + starts.end.size // 12
    for _ in range(1 << doublings):
        worth = max(float((rates * in_time).sum()), least_worth)
        absolute_temperature = temperature * worth / len(relaxation.prefix.jobs)
        demand = demand_at(rates, absolute_temperature)
        # With no job late, only the relative prices matter, so the mean use counts as full.
        full = efficiency or (demand * rates).sum() / max((in_time * rates).sum(), 1e-9)
        excess = (demand + 1e-9) / (supply + 1e-9) / np.clip(full, 1e-9, 1) - 1
        drift = TUNING.price_momentum * drift + np.minimum(excess, 1) * (
            TUNING.price_step * absolute_temperature / span
        )
        rates = np.maximum(rates + drift, 0) * usable
        drift *= rates > 0
        worth = float((rates * in_time).sum())
        if worth < least_worth or not efficiency:
            rates = rates * (least_worth / worth) if worth else flat
        temperature *= cooling
        yield 90 + starts.end.size // 45
    settled: Array = rates
    return settled


class _Demand:
    """How much of each stretch of time the jobs want at given prices."""

    def __init__(self, relaxation: Relaxation, starts: Starts, jobs: Array) -> None:
        self._relaxation, self._starts, self._jobs = relaxation, starts, jobs
        row = np.arange(len(relaxation.shop.example))[:, None] * len(relaxation.grid)
        first = relaxation.stretch.take(starts.start, mode="clip")
        last = relaxation.stretch.take(starts.end, mode="clip")
        self._stretch, self._first, self._last = first, row + first, row + last
        self._into_first = (starts.start - relaxation.grid[first]).astype(np.float64)
        self._into_last = (starts.end - relaxation.grid[last]).astype(np.float64)

    def __call__(self, rates: Array, absolute_temperature: float) -> Array:
        width, starts = self._relaxation.width, self._starts
        paid = (rates[:-1] * width).cumsum(1) - rates[:-1] * width
        cost = paid.take(self._last) + rates.take(self._last) * self._into_last + starts.penalty
        cost -= paid.take(self._first) + rates.take(self._first) * self._into_first
        cost += rates[-1].take(self._stretch) * starts.served
        # (1 - x / 4)^4 is close to exp(-x), whose last digit would depend on the processor.
        share = np.square(
            np.square(np.maximum(1 - (cost - cost.min((0, 1))) / (4 * absolute_temperature), 0))
        )
        share *= self._jobs / share.sum((0, 1))

        def total(index: Array, amount: Array) -> Array:
            return np.bincount(index.ravel(), amount.ravel(), paid.size).reshape(paid.shape)

        held = (total(self._first, share) - total(self._last, share)).cumsum(1) * width
        before_start = total(self._first, share * self._into_first)
        held += total(self._last, share * self._into_last) - before_start
        served = total(self._stretch, share * starts.served)[0]
        return np.vstack([np.maximum(held, 0) * self._relaxation.shop.usual.stretch, served])


def _corrected(relaxation: Relaxation, rates: Array) -> Array:
    """The prices with two corrections for what the relaxation cannot see."""
    shop, size, weights = relaxation.shop, relaxation.buckets.size, relaxation.weights
    # A resource with time to spare has no price, yet to waste it soon holds up the other.
    machines = (rates[:-1] * np.bincount(shop.column)[:, None]).sum(0)
    crew = relaxation.servers.take(relaxation.grid)
    servers = rates[-1] * crew
    rates = rates.copy()
    rates[:-1] += (weights.machine_share * servers + TUNING.least_price * size) / shop.machines
    rates[-1] += weights.server_share * machines / crew

    # Time just before the target and beyond it costs at least what it did shortly before.
    on_duty = np.add.reduceat(relaxation.buckets.on_duty, relaxation.grid) * float(size)
    worked = np.minimum(on_duty, np.maximum(relaxation.target - relaxation.grid * float(size), 0))
    to_go = worked[::-1].cumsum()[::-1]
    recent = worked * (to_go - worked <= 3 * shop.usual.length) + 1e-9
    ending = (to_go <= TUNING.cheap_end * shop.usual.length) & ((on_duty > 0) | (to_go == 0))
    rates[:, ending] = np.maximum(
        rates[:, ending], (rates * recent).sum(1, keepdims=True) / recent.sum()
    )
    return rates
