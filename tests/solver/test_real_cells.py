"""`solve` keeps its promises in real cells."""

import random

import pytest

import tending
from tending import Instance, solve
from tending.model import ticks_of
from tending.solver.driving.methods import METHODS, traits_of
from tests import oracle
from tests.strategies import FEATURES, random_real_case

HARD = random_real_case(
    random.Random(0), 12, min_jobs=12, min_machines=3, max_processing=30, always=FEATURES
)


def solved(case, iterations, **options):
    instance = Instance(**oracle.arguments(case))
    result = solve(instance, time_limit=None, max_iterations=iterations, **options)
    assert oracle.keeps_rules(case, oracle.plan_of(result.schedule))
    return result


def value(found):
    return found.tardiness, found.makespan


def test_tiny_cells_end_proven():
    for case in oracle.tiny_cells()[::25]:
        result = solved(case, 700)
        assert value(result) == (result.tardiness_bound, result.lower_bound) == case["optimum"]
        assert result.status == "optimal"


def test_a_search_cut_short_claims_no_more_than_is_true():
    cut = 0
    for case in [case for case in oracle.tiny_cells() if len(case["processing"]) == 6][:40]:
        result, (tardiness, makespan) = solved(case, 6), case["optimum"]
        assert result.tardiness_bound <= tardiness
        assert result.lower_bound <= makespan
        assert result.status == "feasible" or value(result) == case["optimum"]
        cut += result.status == "feasible"
    assert cut > 5


@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_repeats_exactly(workers):
    first, second = (solved(HARD, 60, seed=3, workers=workers) for _ in range(2))
    assert first.schedule == second.schedule
    assert (first.tardiness_bound, first.lower_bound) == (
        second.tardiness_bound,
        second.lower_bound,
    )
    assert value(first) < value(solved(HARD, 0))


def test_each_announced_schedule_is_feasible_and_better_and_the_last_is_the_result():
    seen = []
    result = solved(HARD, 100, on_improve=seen.append)
    values = [value(schedule) for schedule in seen]
    assert len(seen) > 1
    assert values == sorted(set(values), reverse=True)
    assert seen[-1] == result.schedule
    assert all(oracle.keeps_rules(HARD, oracle.plan_of(schedule)) for schedule in seen)


def test_an_initial_schedule_is_kept_until_something_beats_it():
    initial = solved(HARD, 100).schedule
    assert value(initial) < value(tending.edd_schedule(initial.instance))
    assert solved(HARD, 0, initial=initial).schedule == initial
    assert value(solved(HARD, 10, initial=initial, seed=1)) <= value(initial)


def test_the_rigid_cell_is_left_to_its_own_complete_search():
    def share(**features):
        traits = traits_of(ticks_of(Instance([2, 3], machines=2, breaks=[(1, 2)], **features)))
        return next(
            share for trait, share in METHODS["general tree"].shares.items() if traits[trait]
        )

    assert share() == 0 < share(max_wait=1)
