"""The Lagrangian bound on the tardiness: below every optimum on any grid, and close to most."""

import random
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, solve
from tending.bounds import priced_time, prices, tardiness_bound
from tending.model import ticks_of
from tests.bounds.planted import planted_case
from tests.oracle import arguments, best, tiny_cells
from tests.strategies import real_cases

MOMENTS = st.sampled_from([1, 2, 3, 5, 8, 2048])


def bound(case, tardiness, makespan, moments=2048, steps=60):
    """The steps aim well above the known tardiness, so that a false bound would pass it.

    They start short, which brings a small case close to its limit within a few dozen.
    """
    ticks = ticks_of(Instance(**case))
    unit = ticks.tick * ticks.weight_step
    horizon, aim = int(makespan / ticks.tick), int(1.5 * tardiness / unit) + 3
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prices, "_FIRST_STEP", 1)
        patch.setattr(prices, "_FEWEST_MOMENTS", 1)
        patch.setattr(prices, "_MOST_MOMENTS", moments)
        values = [value for _, value in islice(priced_time(ticks, horizon, lambda: aim), steps)]
    return max(values, default=0) * unit


def test_prices_stay_below_the_tardiness_of_the_tiny_cells_and_meet_one_in_five():
    late = [case for case in tiny_cells() if case["optimum"][0]]
    gaps = [case["optimum"][0] - bound(arguments(case), *case["optimum"]) for case in late]
    assert min(gaps) == 0
    assert gaps.count(0) >= len(gaps) // 5


@settings(max_examples=50)
@given(real_cases(3, always=("due",), max_machines=2), MOMENTS)
def test_no_grid_gives_more_than_the_optimum(case, moments):
    optimum = best(case)
    assert bound(case, *optimum, moments) <= optimum[0]


@settings(max_examples=60)
@given(st.randoms(use_true_random=True), MOMENTS)
def test_no_grid_gives_more_than_a_plan_that_its_case_was_shrunk_around(rng, moments):
    case, value = planted_case(rng, always=("due",), max_jobs=7, max_processing=9)
    assert bound(case, *value, moments) <= value[0]


@pytest.mark.parametrize(
    "cell",
    [
        {"machines": 1},
        {"machines": 2, "eligible": [[0], [0], [0], None]},
        {"machines": 2, "downtime": [(1, 0, 30)]},
        {"machines": 1, "breaks": [(3, 5)], "max_wait": None},
    ],
)
def test_prices_reach_an_optimum_that_the_quick_bound_misses(cell):
    case = {"processing": [2, 3, 4, 5], "load": 0, "due": 3, "weight": [1, 3, 2, 1]}
    case |= cell | {"unload": int("breaks" in cell)}
    optimum = best(case)
    assert tardiness_bound(ticks_of(Instance(**case))) < optimum[0]
    assert bound(case, *optimum, steps=600) == optimum[0]


def test_prices_rise_though_every_job_has_slack():
    times = [11, 23, 17, 5, 29, 13, 19, 7, 25, 15]
    case = {"processing": times, "machines": 1, "load": 0, "unload": 0}
    due = [sum(times) - 9] * 5 + [sum(times) - 40] * 5
    # The last job is 9 late at least, and no other need be if that is the longest.
    assert bound(case | {"due": due}, 9, sum(times), steps=1500) >= 5


@pytest.mark.parametrize(("time", "weight"), [(10**6, 1), (10**13, 1), (10**13, 10**14)])
def test_huge_times_and_weights_give_a_true_bound(time, weight):
    # On one machine with all jobs due at 0, Smith's rule is optimal.
    times, weights = [time + k for k in range(6)], [weight + 5 - k for k in range(6)]
    case = {"processing": times, "machines": 1, "load": 0, "unload": 0, "due": 0, "weight": weights}
    optimum = sum(weights[k] * sum(times[: k + 1]) for k in range(6))
    assert 0 < bound(case, optimum, sum(times), moments=64, steps=200) <= optimum


def test_solve_reports_a_tardiness_bound_close_to_its_plan():
    rng = random.Random(0)
    times, due = ([rng.randint(1, top) for _ in range(25)] for top in (30, 60))
    instance = Instance(times, machines=3, load=0, unload=0, due=due)
    result = solve(instance, time_limit=None, max_iterations=200)
    assert result.tardiness_bound >= 0.95 * result.tardiness > tardiness_bound(ticks_of(instance))
