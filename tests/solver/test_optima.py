"""The whole solver against optima that it had no part in."""

import inspect
import random
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance, solve
from tests.oracle import arguments, is_feasible, makespan, tiny_optima
from tests.solver.reference import cpsat_optimum, random_case
from tests.strategies import cases


def proven_optimum(case, **options):
    result = solve(Instance(**arguments(case)), time_limit=None, max_iterations=5000, **options)
    assert (result.status, result.stopped_by) == ("optimal", "optimality"), case
    assert is_feasible(case, result.schedule.start, result.schedule.machine), case
    assert result.lower_bound == result.makespan == makespan(case, result.schedule.start), case
    return result.makespan


def test_every_tiny_optimum_is_proven():
    known = tiny_optima()
    assert len(known) == 600
    for case in known:
        assert proven_optimum(case) == case["optimum"], case


def test_reference_model_agrees_with_the_known_optima():
    for case in [case for case in tiny_optima() if len(case["processing"]) <= 5][:40]:
        assert cpsat_optimum(case) == case["optimum"], case


@pytest.mark.parametrize("seed", range(6))
def test_fresh_instances_of_every_case_agree_with_cpsat(seed):
    rng = random.Random(seed)
    for _ in range(50):
        case = random_case(rng, max_jobs=6)
        assert proven_optimum(case, seed=seed) == cpsat_optimum(case), case


@given(cases(max_jobs=6, min_jobs=3), st.data())
def test_order_of_the_jobs_does_not_change_the_optimum(case, data):
    order = data.draw(st.permutations(range(len(case["processing"]))))
    per_job = ("processing", "load", "unload", "release")
    shuffled = case | {key: [case[key][job] for job in order] for key in per_job}
    assert proven_optimum(shuffled) == proven_optimum(case)


def test_the_stack_does_not_grow_with_the_number_of_jobs():
    rng = random.Random(0)
    instance = Instance([rng.randint(1, 100) for _ in range(300)], machines=5)
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 150)
    try:
        result = solve(instance, time_limit=None, max_iterations=100)
    finally:
        sys.setrecursionlimit(limit)
    assert result.makespan < result.history[0].makespan
