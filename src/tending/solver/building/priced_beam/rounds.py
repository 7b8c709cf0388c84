"""The method itself: which sweeps to run, how wide, and with what target."""

from collections.abc import Generator, Iterator
from dataclasses import astuple, replace
from itertools import count, cycle
from math import isqrt
from random import Random

import numpy as np

from tending.model import Solution, Ticks
from tending.solver.building.priced_beam.prefix import FixedPrefix
from tending.solver.building.priced_beam.prices import fit_prices
from tending.solver.building.priced_beam.relaxation import Relaxation
from tending.solver.building.priced_beam.scoring import Scoring
from tending.solver.building.priced_beam.shop import Shop
from tending.solver.building.priced_beam.sweep import Sweep
from tending.solver.building.priced_beam.tuning import TUNING, Weights
from tending.solver.incumbent import Incumbent

_MOST_VISITS_KEPT = 1_000_000


def search(ticks: Ticks, incumbent: Incumbent, rng: Random) -> Iterator[int]:
    """Rounds of one sweep over all jobs, each wider than the last, and some over the last jobs."""
    if (shop := Shop.of(ticks)) is None or shop.pinned.all():
        return
    yield 200 + shop.processing.size // 50
    sweeps = _PricedSearch(shop, incumbent, rng)
    jobs = ticks.jobs
    effort = max(TUNING.first_effort, TUNING.first_work / jobs)
    end = TUNING.first_end
    while 2 * end < jobs:
        yield from sweeps.sweep(end, effort, Weights())
        end *= TUNING.end_growth
    for number in count():
        effort = min(effort, TUNING.most_effort)
        yield from sweeps.sweep(jobs, effort, _varied(rng) if number else Weights())
        budget = jobs * TUNING.ends_share if number else 0
        fewest = 2 * ticks.machines + 2
        spread = max(0, jobs * TUNING.longest_end - fewest)
        while budget > 0 and fewest < jobs:
            end = fewest + int(spread * rng.random() * rng.random())
            yield from sweeps.sweep(end, effort, _varied(rng))
            budget -= end
        effort *= TUNING.growth_with_breaks if ticks.breaks else TUNING.growth


def _varied(rng: Random) -> Weights:
    """Weights near the usual ones, so that a sweep does not repeat the last one's mistakes."""

    def vary(weight: float) -> float:
        factor = 1 + (TUNING.weight_spread - 1) * rng.random() * rng.random()
        return weight * factor if rng.random() < 0.5 else weight / factor

    return Weights(*map(vary, astuple(Weights())))


class _PricedSearch:
    """Holds a plan as good as the incumbent, and moves on to any other that is no worse."""

    def __init__(self, shop: Shop, incumbent: Incumbent, rng: Random) -> None:
        self._shop, self._incumbent, self._rng = shop, incumbent, rng
        self._best = incumbent.solution
        # Left unbooked, a job's short wait can be put to use, but a sweep may end with no plan.
        # So it is tried on more jobs as the sweeps get wider, and on fewer after a failure.
        self._unbooked = shop.unbooked_from(TUNING.short_wait * shop.usual.operation)
        self._unbooked_jobs = 0.0
        self._raises_temperature = cycle((False, True))
        self._best_share = 0.0  # A rule's makespan says little about what a sweep can reach.

    def sweep(self, jobs: int, effort: float, weights: Weights) -> Iterator[int]:
        """Place the best plan's last `jobs` afresh, at this much work a step."""
        best = min(self._best, self._incumbent.solution, key=lambda solution: solution.objective)
        is_unbooked = jobs <= self._unbooked_jobs and self._rng.random() < TUNING.unbooked_chance
        shop = self._unbooked if is_unbooked else self._shop
        if is_whole := jobs == shop.ticks.jobs:
            self._unbooked_jobs = 2 * self._unbooked_jobs or TUNING.unbooked_jobs
        if best.objective.tardiness and next(self._raises_temperature):
            weights = replace(weights, temperature_factor=TUNING.tardy_temperature_factor)
        prefix = FixedPrefix(shop, best, 0 if is_whole else int(np.sort(best.start)[-jobs]))
        yield 200 + shop.ticks.jobs // 4
        found = yield from priced_sweep(
            prefix, self._target(best, is_whole), effort, weights, self._rng
        )
        if found is None:
            self._unbooked_jobs = min(self._unbooked_jobs, jobs / 3)
        else:
            self._best = found if found.objective <= best.objective else self._best
            self._incumbent.offer(found)

    def _target(self, best: Solution, is_whole: bool) -> int:
        """A makespan a little below the best, as working time measures it."""
        buckets = self._shop.buckets(best.makespan)
        ends = np.array([min(self._incumbent.lower, best.makespan), best.makespan - 1])
        low, high = buckets.worked(buckets.of(ends)).tolist()
        target = high - (high - low) * TUNING.gap_share * self._rng.random()
        if is_whole:
            target = min(
                target, high * self._best_share + low * TUNING.first_target * (1 - self._best_share)
            )
            self._best_share = TUNING.later_target
        return max(1, int(buckets.resumed(np.array([int(target)]))[0])) * buckets.size


def priced_sweep(
    prefix: FixedPrefix, target: int, effort: float, weights: Weights, rng: Random
) -> Generator[int, None, Solution | None]:
    """Fit prices to the jobs that are left, and place those jobs by them."""
    shop, jobs = prefix.shop, len(prefix.jobs)
    # With due dates, the best plan may end after the target, so the buckets must cover it too.
    known_end = 0 if shop.ticks.due is None else prefix.solution.makespan
    buckets = shop.buckets(max(target, known_end, prefix.end))
    if prefix.solution.objective.tardiness:
        weights = replace(weights, lateness=weights.lateness * TUNING.tardy_lateness)
    rounds = isqrt(int(effort * jobs) // TUNING.work_per_squared_round)
    relaxation = Relaxation(prefix, buckets, target, weights)
    prices = yield from fit_prices(
        relaxation, min(max(rounds, TUNING.first_rounds), TUNING.most_rounds)
    )
    scoring = Scoring(relaxation, prices, rng)
    width = max(2, min(int(effort / scoring.work_per_state), _MOST_VISITS_KEPT // jobs))
    return (yield from Sweep(scoring, rng).run(prefix, width))
