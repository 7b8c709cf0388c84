"""The bounds from machine paths: below every optimum in any network, and close to many."""

from dataclasses import replace
from math import ceil, floor
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, read_instance, solve
from tending.bounds import tardiness_bound, tick_bounds
from tending.engine.steps import finished
from tending.model import Outlook, ticks_of
from tending.solver.proving.machine_paths import (
    arcs,
    generation,
    network,
    raise_makespan,
    raise_tardiness,
    search,
)
from tending.solver.proving.machine_paths.pricing import Pricing
from tending.solver.proving.machine_paths.rows import Rows
from tending.solver.proving.machine_paths.tuning import TUNING
from tests.bounds.planted import planted_case
from tests.oracle import arguments, best, tiny_cells, tiny_shops
from tests.strategies import FEATURES, SHOP, magnified, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

EVERYTHING = FEATURES + SHOP
SAMPLE = Path(__file__).parents[4] / "examples" / "data" / "week.xlsx"


class Claims(SimpleNamespace):
    """An incumbent with a plan that is too long, which believes every bound and checks none."""

    closed = False

    def raise_bound(self, value, proof):
        self.lower = max(self.lower, value)

    def raise_tardiness_bound(self, value):
        self.tardiness_bound = max(self.tardiness_bound, value)


def bounds(case, tardiness, makespan, work=12_000, reach=1, **tuning):
    """The bounds on the tardiness, and on the makespan of plans with no more than that tardiness.

    The search begins just below the given makespan, so that its work goes into passing it. The
    horizon for the tardiness is about `reach` times that makespan.
    """
    ticks = ticks_of(Instance(**case))
    cell, unit = Outlook(ticks, relaxed=True).cell, ticks.tick * ticks.weight_step
    end, late = ceil(makespan / ticks.tick) - ticks.now, floor(tardiness / unit)
    first = Claims(lower=max(end * 9 // 10 - 1, 0), upper=2 * end + 2, tardiness=late)
    second = Claims(upper=int(end * reach), tardiness=2 * late + 3, tardiness_bound=0)
    with pytest.MonkeyPatch.context() as patch:
        for module in arcs, generation, network, search:
            patch.setattr(module, "TUNING", replace(TUNING, first_step=0.2, **tuning))
        for method, claims in (raise_makespan, first), (raise_tardiness, second):
            steps, done = method(cell, claims, None), 0
            while done < work and (amount := next(steps, None)) is not None:
                done += amount
    return second.tardiness_bound * unit, (ticks.now + first.lower) * ticks.tick


def coarse(rng):
    """Wide buckets, short jobs left out, changeovers from any family, and jobs past the horizon."""
    buckets = rng.choice([6, 10, 15, 30, 100, 1000])
    longest = rng.choice([2, 5, 20, 1000, 1000, 1000])
    sizes = {
        "most_buckets": buckets,
        "most_jobs_in_a_path": longest,
        "direct_changeovers": rng.randint(1, 3),
    }
    return sizes | {"reach": rng.choice([0.5, 1, 1])}


def assert_below(case, value, **options):
    tardiness, makespan = bounds(case, *value, **options)
    assert tardiness <= value[0], case
    assert makespan <= value[1], case
    return tardiness, makespan


@pytest.mark.parametrize(("cases", "share"), [(tiny_cells, 0.4), (tiny_shops, 0.2)])
def test_paths_stay_below_the_optima_of_tiny_cases_and_meet_many(cases, share):
    met = [
        assert_below(arguments(case), case["optimum"])[1] == case["optimum"][1]
        for case in cases()[::9]
    ]
    assert sum(met) >= share * len(met)


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.sampled_from([(), ("started",), ("due",)]))
def test_no_network_gives_more_than_the_optimum(rng, always):
    case = random_real_case(rng, 3, max_machines=2, features=EVERYTHING, always=always)
    if (optimum := best(case)) is not None:
        assert_below(case, optimum, **coarse(rng))


@settings(max_examples=40)
@given(st.randoms(use_true_random=True))
def test_no_network_gives_more_than_a_plan_that_its_case_was_shrunk_around(rng):
    sizes = {"max_processing": 12, "max_operation": 4}
    case, value = planted_case(rng, max_jobs=8, features=EVERYTHING, **sizes)
    assert_below(case, value, **coarse(rng))


@settings(max_examples=8)
@given(st.randoms(use_true_random=True))
def test_no_bound_is_above_a_planted_plan_of_forty_jobs_or_more(rng):
    sizes = {"min_jobs": 40, "max_jobs": 50, "max_machines": 5, "max_processing": 12}
    case, value = planted_case(rng, features=EVERYTHING, **sizes)
    assert_below(case, value, work=80_000, most_buckets=rng.choice([100, 1000]))


@pytest.mark.parametrize("factor", [10**3, 10**11, 10**13])
def test_huge_times_give_true_bounds(factor):
    for case in tiny_cells()[3::60]:
        large = magnified(arguments(case), factor)
        # One more tick keeps the factor from being divided out, and only adds schedules.
        large |= {"breaks": [*large.get("breaks", ()), (90 * factor + 1, 91 * factor)]}
        assert_below(large, [factor * x for x in case["optimum"]], most_buckets=200)


WAITING = {"max_wait": None, "load": 1, "unload": 1}
STRONGER = {
    "nights and eligibility": WAITING
    | {"processing": [3, 3, 3, 6], "machines": 2, "eligible": [[0], [0], [0], None]}
    | {"breaks": [(7, 12), (16, 22)]},
    "a due date that forces a changeover": WAITING
    | {"processing": [1, 1, 1], "machines": 1, "family": list("ABA"), "changeover": 3}
    | {"mounted": ["A"], "due": [None, 6, None]},
    "downtime and whole jobs": WAITING
    | {"processing": [3, 3, 3], "machines": 1, "downtime": [(0, 9, 10), (0, 18, 19)]},
    "the queue in the morning": {"processing": [3] * 4, "machines": 2, "load": 2, "unload": 2}
    | {"max_wait": None, "breaks": [(6, 20)], "eligible": [[0], [0], [1], [1]]},
}


@pytest.mark.parametrize("name", STRONGER)
def test_paths_prove_more_than_every_quick_bound(name):
    case = STRONGER[name]
    optimum = best(case)
    quick = max(tick_bounds(ticks_of(Instance(**case))).values())
    assert quick < bounds(case, *optimum, work=200_000)[1] <= optimum[1]


def test_paths_see_the_tardiness_that_changeovers_cause():
    case = WAITING | {"processing": [1] * 4, "machines": 1, "family": list("AABB"), "changeover": 4}
    case |= {"due": [3, 16, 10, 13], "mounted": ["A"]}
    assert tardiness_bound(ticks_of(Instance(**case))) == 0
    assert bounds(case, *best(case), work=200_000) == best(case) == (4, 20)


@pytest.mark.parametrize("wild", [float("nan"), float("inf"), -1.0, 1e-320, 1e300])
def test_no_proposal_gives_prices_that_refute_a_real_plan(wild):
    case = STRONGER["the queue in the morning"]
    makespan = best(case)[1]
    paths = finished(network.network_of(ticks_of(Instance(**case)), makespan, 10**6))
    rows = Rows(paths, makespan, 0)
    pricing, last = Pricing(rows), paths.bucket(makespan)
    for row in range(len(rows.names)):
        proposal = np.where(np.arange(len(rows.names)) == row, wild, float(row % 2))
        list(pricing.run(proposal, last + 1, 0))
        assert min(pricing.prices) >= 0 >= pricing.excess(last, 0)


def test_the_sample_week_is_bounded_within_one_per_cent_of_its_best_plan():
    result = solve(read_instance(SAMPLE), None, max_iterations=100)
    assert (result.proof, result.tardiness) == ("paths", 0)
    assert 5775 <= result.lower_bound <= 5805  # A plan of 5805 minutes is known.


def test_a_pause_counts_as_waiting_beside_a_job_under_way():
    # Only its pause lets the second job, which may not wait, be loaded before the break.
    case = {"processing": [1, 2], "machines": 2, "eligible": [[0], [1]], "unload": [0, 1]}
    case |= {"breaks": [(4, 8)], "machine_breaks": [(1, 2, 6)], "pausable": True}
    case |= {"now": 1, "started": {0: (0, 0)}}
    assert bounds(case, *best(case), work=100_000)[1] <= best(case)[1] == 9
