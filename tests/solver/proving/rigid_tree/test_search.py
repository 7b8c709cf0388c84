"""Each direction of the search alone, with no other bound or schedule to hide behind."""

import random
from itertools import islice

import numpy as np
import pytest

from tending.model import Solution
from tending.solver.proving.rigid_tree import close_gap, raise_bound
from tests.oracle import is_feasible, makespan, naive_list_schedule
from tests.solver.proving.rigid_tree.plain import (
    as_ticks,
    awkward_case,
    awkward_optima,
    known_optima,
    poor_incumbent,
    run,
)

each_method = pytest.mark.parametrize("method", [close_gap, raise_bound])


def searched(method, ticks):
    incumbent = poor_incumbent(ticks)
    return incumbent, run(method(ticks, incumbent))[1]


@each_method
def test_it_alone_finds_and_proves_every_known_optimum(method):
    for case in known_optima():
        incumbent, _ = searched(method, as_ticks(case))
        assert (incumbent.lower, incumbent.upper, incumbent.proof) == (
            *[case["optimum"]] * 2,
            "search",
        ), case
        assert is_feasible(case, incumbent.solution.start), case


@pytest.mark.parametrize(("method", "most"), [(close_gap, 148_591), (raise_bound, 214_782)])
def test_the_rules_have_not_grown_weaker(method, most):
    """A rule that stops pruning changes no answer, only the work. Lower these when work falls."""
    rng = random.Random(2)
    assert sum(searched(method, as_ticks(awkward_case(rng, 5, 6)))[1] for _ in range(60)) <= most


@each_method
def test_it_waits_on_purpose_where_every_list_order_is_too_long(method):
    case = {"processing": [2, 2, 2], "machines": 2}
    assert makespan(case, naive_list_schedule(case)) == 9
    assert searched(method, as_ticks(case))[0].upper == 8


@each_method
def test_it_stays_right_while_others_improve_the_incumbent(method):
    rng = random.Random(0)
    for case in awkward_optima()[:150]:
        ticks, best = as_ticks(case), case["optimum"]
        incumbent, optimal = poor_incumbent(ticks), searched(close_gap, ticks)[0].solution.start
        late = 1 + max([0, *(end for _, end in case["breaks"])])
        schedules = [optimal, optimal + late, np.array(naive_list_schedule(case))]
        for _ in method(ticks, incumbent):
            assert incumbent.lower <= best <= incumbent.upper, case
            if rng.random() < 0.05:
                incumbent.offer(Solution(ticks, rng.choice(schedules)))
            if rng.random() < 0.05:
                incumbent.raise_bound(best - rng.randrange(4), "another")
        assert incumbent.lower == incumbent.upper == best, case
        assert is_feasible(case, incumbent.solution.start), case


@each_method
def test_a_target_that_another_has_settled_is_dropped_at_once(method):
    ticks = as_ticks({"processing": [3, 5, 6, 8, 9, 11, 14], "machines": 2})
    solved, incumbent = searched(close_gap, ticks)[0], poor_incumbent(ticks)
    steps = method(ticks, incumbent)
    next(steps)
    incumbent.offer(solved.solution)
    incumbent.raise_bound(solved.lower, "another")
    assert list(steps) == []


@each_method
def test_times_beyond_what_a_float_can_hold_stay_exact(method):
    scale = 2**54 + 1
    for case in awkward_optima()[: 8 if method is raise_bound else 60]:
        incumbent, _ = searched(method, as_ticks(case, scale))
        assert incumbent.lower == incumbent.upper == case["optimum"] * scale, case


def test_a_finer_time_unit_costs_no_more_work():
    for case in awkward_optima()[:40]:
        coarse, fine = (searched(close_gap, as_ticks(case, scale))[1] for scale in (10**3, 10**12))
        assert fine <= 1.1 * coarse, case


def test_raising_the_bound_costs_the_logarithm_of_the_time_unit():
    coarse, fine = (
        sum(searched(raise_bound, as_ticks(case, scale))[1] for case in awkward_optima()[:20])
        for scale in (10**3, 10**6)
    )
    assert fine <= 2.5 * coarse


def test_the_late_jobs_alone_give_the_bound_however_many_come_early():
    case = {"processing": [*range(1, 41), 2, 2, 2], "machines": 2, "release": [0] * 40 + [900] * 3}
    ticks = as_ticks(case)
    incumbent = poor_incumbent(ticks)
    assert sum(islice(raise_bound(ticks, incumbent), 200)) < 20_000
    assert incumbent.lower == 900 + 8


@each_method
@pytest.mark.parametrize(
    ("jobs", "kinds", "machines", "taken"),
    [
        (2000, 20, 44, True),
        (2001, 1, 2, False),
        (201, 200, 2, False),
        (400, 1, 100, True),
        (401, 1, 100, False),
        (101, 1, 101, False),
    ],
)
def test_an_instance_past_the_size_limits_is_left_alone(method, jobs, kinds, machines, taken):
    ticks = as_ticks({"processing": [1 + job % kinds for job in range(jobs)], "machines": machines})
    incumbent = poor_incumbent(ticks)
    assert (next(method(ticks, incumbent), None) is not None) == taken
    assert taken or incumbent.lower == 0
