import random

from hypothesis import given
from hypothesis import strategies as st

from tending.solver.packing.division import longest_first, step
from tests.solver.packing.plain import value_of


@given(st.lists(st.integers(1, 10**6), min_size=1, max_size=60), st.integers(1, 5), st.integers())
def test_moves_keep_every_job_once_and_the_totals_true(sizes, machines, seed):
    division, rng = value_of(longest_first(sizes, machines)), random.Random(seed)
    for _ in range(15):
        value_of(step(division, sum(sizes) // machines, rng))
    assert sorted(job for group in division.groups for job in group) == list(range(len(sizes)))
    assert division.totals == [sum(sizes[job] for job in group) for group in division.groups]
