"""The method itself: which sweeps to run, how wide, and with what aim."""

from collections.abc import Generator, Iterator
from itertools import count, cycle
from math import isqrt
from random import Random

import numpy as np

from tending.model import Solution, Ticks
from tending.solver import tuning
from tending.solver.building.priced_beam.market import Market
from tending.solver.building.priced_beam.outset import Outset
from tending.solver.building.priced_beam.priced import PricedGuide
from tending.solver.building.priced_beam.prices import fit_prices
from tending.solver.building.priced_beam.queue import Forecast
from tending.solver.building.priced_beam.shop import Shop
from tending.solver.building.priced_beam.sweep import Sweep
from tending.solver.incumbent import Incumbent
from tending.solver.tuning import Steering

_MOST_VISITS_KEPT = 1_000_000


def search(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Rounds of one sweep over all jobs, each wider than the last, and some over the last jobs."""
    if (shop := Shop.of(ticks)) is None or shop.pinned.all():
        return
    yield 200 + shop.processing.size // 50
    sweeps, jobs = _PricedSearch(shop, incumbent, rng), ticks.jobs
    effort = max(tuning.GUIDED_FIRST_EFFORT, tuning.GUIDED_FIRST_WORK / jobs)
    end = tuning.GUIDED_LONG_LIST // 2
    while 2 * end < jobs:
        yield from sweeps.sweep(end, effort, Steering())
        end *= tuning.LONG_LIST_GROWTH
    for number in count():
        effort = min(effort, tuning.GUIDED_MOST_EFFORT)
        yield from sweeps.sweep(jobs, effort, _varied(rng) if number else Steering())
        budget, fewest = jobs * tuning.ENDS_SHARE * bool(number), 2 * ticks.machines + 2
        while budget > 0 and fewest < jobs:
            end = fewest + int(
                max(0, jobs * tuning.LONGEST_END - fewest) * rng.random() * rng.random()
            )
            yield from sweeps.sweep(end, effort, _varied(rng))
            budget -= end
        effort *= tuning.GROWTH_WITH_BREAKS if ticks.breaks else tuning.GUIDED_GROWTH


def _varied(rng: Random) -> Steering:
    """Weights near the usual ones, so that a sweep does not repeat the last one's mistakes."""

    def stray(weight: float) -> float:
        factor = 1 + (tuning.SPREAD - 1) * rng.random() * rng.random()
        return weight * factor if rng.random() < 0.5 else weight / factor

    return Steering(*map(stray, Steering()))


class _PricedSearch:
    """Holds a plan as good as the incumbent, and moves on to any other that is no worse."""

    def __init__(self, shop: Shop, incumbent: Incumbent, rng: Random) -> None:
        self._shop, self._incumbent, self._rng = shop, incumbent, rng
        self._best = incumbent.solution
        # Left unbooked, a job's short wait can be put to use, but a sweep may end with no plan.
        # So it is tried on more jobs as the sweeps get wider, and on fewer after a failure.
        self._unbooked = shop.unbooked_from(tuning.SHORT_WAIT * shop.usual.operation)
        self._unbooked_jobs, self._warm = 0.0, cycle((False, True))
        self._trust = 0.0  # A rule's makespan says little about what a sweep can reach.

    def sweep(self, jobs: int, effort: float, steering: Steering) -> Iterator[int]:
        """Place the best plan's last `jobs` afresh, at this much work a step."""
        best = min(self._best, self._incumbent.solution, key=lambda solution: solution.objective)
        is_unbooked = jobs <= self._unbooked_jobs and self._rng.random() < tuning.UNBOOKED_CHANCE
        shop = self._unbooked if is_unbooked else self._shop
        if is_whole := jobs == shop.ticks.jobs:
            self._unbooked_jobs = 2 * self._unbooked_jobs or tuning.UNBOOKED_JOBS
        if best.objective.tardiness and next(self._warm):
            steering = steering._replace(warmth=tuning.TARDY_WARMTH)
        outset = Outset(shop, best, 0 if is_whole else int(np.sort(best.start)[-jobs]))
        yield 200 + shop.ticks.jobs // 4
        found = yield from priced_sweep(
            outset, self._aim(best, is_whole), effort, steering, self._rng
        )
        if found is None:
            self._unbooked_jobs = min(self._unbooked_jobs, jobs / 3)
        elif found.objective <= best.objective:
            self._best = found
            self._incumbent.offer(found)

    def _aim(self, best: Solution, is_whole: bool) -> int:
        """A makespan a little below the best, as working time measures it."""
        buckets = self._shop.buckets(best.makespan)
        ends = np.array([min(self._incumbent.lower, best.makespan), best.makespan - 1])
        low, high = buckets.worked(buckets.of(ends)).tolist()
        aim = high - (high - low) * tuning.AMBITION * self._rng.random()
        if is_whole:
            aim = min(aim, high * self._trust + low * tuning.FIRST_AIM * (1 - self._trust))
            self._trust = tuning.TRUST
        return max(1, int(buckets.resumed(np.array([int(aim)]))[0])) * buckets.size


def priced_sweep(
    outset: Outset, aim: int, effort: float, steering: Steering, rng: Random
) -> Generator[int, None, Solution | None]:
    """Fit prices to the jobs that are left, and place those jobs by them."""
    shop, jobs = outset.shop, len(outset.jobs)
    buckets = shop.buckets(
        max(aim, outset.solution.makespan * (shop.ticks.due is not None), outset.end)
    )
    if outset.solution.objective.tardiness:
        steering = steering._replace(lateness=steering.lateness * tuning.TARDY_LATENESS)
    rounds = isqrt(int(effort * jobs) // tuning.WORK_PER_SQUARED_ROUND)
    market = Market(outset, buckets, aim, steering)
    prices = yield from fit_prices(
        market, min(max(rounds, tuning.FIRST_ROUNDS), tuning.MOST_ROUNDS)
    )
    forecast = Forecast(shop, buckets)
    guide = PricedGuide(forecast, market, prices, rng)
    width = max(2, min(int(effort / guide.work_per_state), _MOST_VISITS_KEPT // jobs))
    return (yield from Sweep(forecast, guide, steering.blur, rng).run(outset, width))
