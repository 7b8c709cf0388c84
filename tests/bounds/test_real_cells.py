"""The bounds in the whole model: below every optimum, and sharp where each feature bites."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending.bounds import lower_bound, lower_bounds, sums, tardiness_bound, tick_bounds
from tending.bounds.catalogue import PAPER, STRONGER, TARDINESS
from tending.model import FREEDOMS, Instance, ticks_of
from tending.model.limits import MAX_HORIZON
from tests.bounds.planted import planted_case
from tests.oracle import arguments, best, tiny_cells
from tests.strategies import FEATURES, magnified, random_real_case, real_cases

AIMS = [
    ("servers",),
    ("breaks", "max_wait"),
    ("breaks", "servers"),
    ("breaks", "changeover"),
    ("breaks", "travel"),
    ("changeover",),
    ("travel",),
    ("machine times", "eligible"),
    ("downtime",),
    ("due",),
]
NIGHTS = [(1440 * day + 480, 1440 * day + 1440) for day in range(30)]


def both_bounds(case):
    ticks = ticks_of(Instance(**case))
    tardiness = tardiness_bound(ticks) * ticks.tick * ticks.weight_step
    return tardiness, ticks.to_user(max(tick_bounds(ticks).values()))


def test_bounds_stay_below_the_optima_of_the_tiny_cells_and_meet_one_in_three():
    bounds = np.array([both_bounds(arguments(case)) for case in tiny_cells()])
    optima = np.array([case["optimum"] for case in tiny_cells()])
    assert (bounds <= optima).all()
    assert np.count_nonzero(bounds[:, 1] == optima[:, 1]) >= 200
    assert bounds[:, 0].sum() >= 0.55 * optima[:, 0].sum()


@settings(max_examples=100)
@given(st.sampled_from(AIMS).flatmap(lambda aim: real_cases(3, always=aim, max_machines=2)))
def test_no_bound_exceeds_the_optimum_of_a_real_cell(case):
    assert both_bounds(case)[0] <= best(case)[0]
    assert lower_bound(Instance(**case)) <= best(case | {"due": None})[1]


@settings(max_examples=200)
@given(st.sampled_from(AIMS), st.randoms(use_true_random=True))
def test_no_bound_exceeds_a_plan_that_its_case_was_shrunk_around(aim, rng):
    others = rng.choice([FEATURES, (), ("max_wait", "servers")])
    sizes = {"max_jobs": rng.choice([3, 8]), "max_processing": rng.choice([3, 12])}
    case, value = planted_case(rng, always=aim, features=others, max_machines=4, **sizes)
    assert (np.array(both_bounds(case)) <= value).all()


@given(real_cases(8))
def test_the_papers_four_are_reported_for_every_cell(case):
    assert list(lower_bounds(Instance(**case)))[:4] == [bound.value.__name__ for bound in PAPER]


def test_a_tightened_bound_sees_every_freedom_that_it_admits():
    # Shown a cell without them, the tightenings would take it for rigid.
    for scope in [*(bound.scope for bound in STRONGER), *TARDINESS.values()]:
        assert scope.bounds_despite & FREEDOMS in scope.models


@given(real_cases(8))
def test_python_integers_give_the_same_bounds_in_a_real_cell(case):
    ticks = ticks_of(Instance(**case))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sums, "_SAFE", 0)
        wide = tick_bounds(ticks) | {"tardiness": tardiness_bound(ticks)}
    assert wide == tick_bounds(ticks) | {"tardiness": tardiness_bound(ticks)}
    assert {type(value) for value in wide.values()} == {int}


@pytest.mark.parametrize("seed", [0])
def test_the_largest_times_and_weights_do_not_overflow_in_a_real_cell(monkeypatch, seed):
    rng, factor = random.Random(seed), 10**15 // 260
    sizes = {"min_jobs": 3, "min_machines": 3, "max_processing": 100, "max_operation": 50}
    case = magnified(random_real_case(rng, 3, always=FEATURES, **sizes), factor)
    case["due"] = [rng.randrange(10**15) for _ in range(3)]
    case["weight"] = [rng.randrange(10**15) for _ in range(3)]
    ticks = ticks_of(Instance(**case))
    ticks = ticks.only(np.arange(3).repeat(MAX_HORIZON // ticks.horizon))
    bounds = tick_bounds(ticks), tardiness_bound(ticks)
    monkeypatch.setattr(sums, "_SAFE", 0)
    assert bounds == (tick_bounds(ticks), tardiness_bound(ticks))
    assert 0 < bounds[1] <= ticks.horizon * sum(ticks.weight.tolist())
    assert 0 < max(bounds[0].values()) <= ticks.horizon


def test_a_crew_of_two_starts_machines_two_at_a_time():
    instance = Instance([20] * 6, machines=6, load=3, unload=3, servers=2, max_wait=None)
    assert lower_bounds(instance)["staggered"] == 26 + 2 * 3
    assert lower_bounds(instance)["server_workload"] == 18


def test_a_server_travels_or_waits_after_each_load():
    instance = Instance([1, 9] * 20, machines=9, load=5, unload=5, travel=3, max_wait=None)
    assert lower_bound(instance) == 40 * 10 + 20 * 1 + 20 * 3


def test_a_server_may_travel_in_a_break():
    case = {"processing": [6, 6], "machines": 2, "travel": 2, "breaks": [(1, 3), (8, 10)]}
    assert lower_bound(Instance(**case)) == best(case)[1] == 11


def test_a_slower_machine_may_be_what_spans_a_break():
    case = {"processing": [[1, 5]], "machines": 2, "breaks": [(1, 6)]}
    assert lower_bound(Instance(**case)) <= best(case)[1] == 7


def test_a_long_print_waits_for_the_morning():
    instance = Instance([720], machines=1, load=5, unload=5, breaks=NIGHTS, max_wait=None)
    assert lower_bound(instance) == 1445


def test_each_machine_prints_one_long_job_a_night():
    instance = Instance([600] * 12, machines=3, load=5, unload=5, breaks=NIGHTS, max_wait=None)
    assert 4 * 1440 < lower_bound(instance) <= 4 * 1440 + 15


def test_one_very_long_job_covers_only_its_own_nights():
    instance = Instance(
        [3300] + [50] * 80, machines=2, load=5, unload=5, breaks=NIGHTS, max_wait=None
    )
    bounds = lower_bounds(instance)
    assert bounds.pop("break_cover") > max(bounds.values())


def test_jobs_that_barely_outlast_a_break_cannot_all_span_it():
    instance = Instance([31] * 30, machines=3, load=2, unload=2, breaks=[(100, 130)])
    assert lower_bounds(instance)["break_cover"] == (30 * 35 + 2 * 30 + 4 + 8) // 3


def test_a_lot_too_long_for_one_machine_pays_a_changeover_on_each():
    lots = {"family": ["A"] * 9 + ["B", "C", "D"], "changeover": 10, "attended_changeover": False}
    instance = Instance([50] * 9 + [1] * 3, machines=3, load=0, unload=0, **lots)
    assert lower_bounds(instance)["changeovers"] == (453 + 6 * 10) // 3


def test_machines_run_dry_while_a_lone_server_does_a_long_changeover():
    instance = Instance([10] * 40, machines=2, family=list("ABCD") * 10, changeover=60)
    assert lower_bound(instance) == (40 * 12 + 4 * 60 + 4 * (61 - 10)) // 2


@pytest.mark.parametrize(
    "cell",
    [
        {},
        {"servers": 2},
        {"servers": "separate", "unload": 2},
        {"load": [0, 0, 0, 1], "unload": 0},
        {"attended_changeover": False},
        {"processing": [9, 1, 1, 1], "family": list("AABC")},
    ],
)
def test_work_that_can_go_on_during_a_changeover_is_not_counted_as_idle(cell):
    case = {"processing": [1] * 4, "machines": 2, "family": list("AAAB"), "changeover": 4}
    case |= {"mounted": ["A", None], "max_wait": None} | cell
    assert lower_bound(Instance(**case)) <= best(case)[1]


def test_only_one_family_can_follow_the_one_that_is_cheap_to_leave():
    matrix = {a: {b: 1 if a == "A" else 9 for b in "ABCD" if b != a} for a in "ABCD"}
    case = {"processing": [1] * 4, "machines": 1, "family": list("ABCD"), "changeover": matrix}
    assert lower_bounds(Instance(**case))["changeovers"] == best(case)[1] == 12 + 1 + 3 * 9


@pytest.mark.parametrize(("mounted", "paid"), [(None, 2), (["A"], 1), (["Z"], 2)])
def test_a_mounted_family_needs_no_changeover(mounted, paid):
    instance = Instance([1, 1], machines=1, family=["A", "B"], changeover=5, mounted=mounted)
    assert lower_bound(instance) == 6 + 5 * paid


def test_jobs_confined_to_two_machines_are_a_workload_of_their_own():
    eligible = [[0], [0, 1], [1], [0, 1]] * 5 + [None] * 4
    instance = Instance([7] * 20 + [3] * 4, machines=4, load=0, unload=0, eligible=eligible)
    assert lower_bound(instance) == 70


def test_a_machine_of_half_the_speed_counts_half():
    instance = Instance([[10, 20]] * 30 + [[1, 2]] * 3, machines=2, load=0, unload=0)
    assert lower_bound(instance) == 202


def test_jobs_with_equal_extra_times_may_prefer_different_machines():
    # The long job belongs on the machine that adds 2, and the short ones on the other.
    times = [[20, 22, None]] + [[1, 3, None]] * 22 + [[None, None, 1]]
    assert lower_bound(Instance(times, machines=3, load=0, unload=0)) <= 22


def test_only_downtime_before_the_end_is_lost():
    down = [(0, 5, 11), (1, 500, 600)]
    assert lower_bound(Instance([1] * 40, machines=2, load=0, unload=0, downtime=down)) == 23


def test_the_cheapest_jobs_are_late_when_too_many_are_due_together():
    case = {"processing": [2] * 4, "machines": 1, "due": 8, "weight": [5, 1, 2, 5]}
    assert both_bounds(case)[0] >= 10
    assert best(case)[0] == 2 * 4 + 1 * 8


def test_a_busy_server_makes_jobs_late_though_machines_are_free():
    case = {"processing": [0] * 4, "machines": 4, "load": 1, "unload": 0, "due": 1}
    assert both_bounds(case)[0] == 0 + 1 + 2 + 3
