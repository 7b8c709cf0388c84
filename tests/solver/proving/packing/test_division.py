import random

from hypothesis import given
from hypothesis import strategies as st

from tending.solver.proving.packing.division import longest_first, step
from tending.solver.proving.packing.rematching import rematch
from tests.solver.proving.packing.plain import value_of


@given(st.lists(st.integers(1, 10**6), min_size=1, max_size=60), st.integers(1, 5), st.integers())
def test_moves_keep_every_job_once_and_the_totals_true(sizes, machines, seed):
    division, rng = value_of(longest_first(sizes, machines)), random.Random(seed)
    for _ in range(15):
        value_of(step(division, sum(sizes) // machines, rng))
    assert sorted(job for group in division.groups for job in group) == list(range(len(sizes)))
    assert division.totals == [sum(sizes[job] for job in group) for group in division.groups]


@given(st.lists(st.integers(1, 10**15), min_size=1, max_size=30), st.integers(5, 9), st.integers())
def test_rematching_keeps_every_job_once_and_never_worsens_the_division(sizes, machines, seed):
    division = value_of(longest_first(sizes, machines))
    before = max(division.totals)
    value_of(rematch(division, random.Random(seed)))
    assert sorted(job for group in division.groups for job in group) == list(range(len(sizes)))
    assert division.totals == [sum(sizes[job] for job in group) for group in division.groups]
    assert max(division.totals) <= before


def test_rematching_comes_close_where_longest_first_is_far_off():
    rng = random.Random(0)
    sizes = [rng.randint(200, 800) for _ in range(200)]
    division, mean = value_of(longest_first(sizes, 80)), sum(sizes) / 80
    assert max(division.totals) > 1.1 * mean
    value_of(rematch(division, rng))
    assert max(division.totals) < 1.02 * mean
