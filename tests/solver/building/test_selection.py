import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tending.solver.building.selection import Noise, best_distinct, roughly_smallest, smallest


@given(st.lists(st.tuples(st.integers(-5, 5), st.integers(-3, 3)), min_size=1, max_size=12))
def test_best_of_each_key_is_kept_and_ties_go_to_the_first(entries):
    expected = {}
    for index, (_, key) in sorted(enumerate(entries), key=lambda pair: pair[1][0]):
        expected.setdefault(key, index)
    score, key = np.array(entries, dtype=np.int64).T
    kept = best_distinct(score.astype(np.float32), key << 40, 4, 0.25)
    assert kept.tolist() == list(expected.values())[:4]


def test_many_ties_do_not_swell_a_shortlist():
    assert roughly_smallest(np.array([3.0, 1, 2, 0, 9]), 2).tolist() == [1, 2, 3]
    assert len(roughly_smallest(np.zeros(100), 5)) == 10


def test_noise_serves_more_numbers_than_its_table_holds():
    noise = Noise(random.Random(0), np.float32(2))(100_000)
    assert len(noise) == 100_000
    assert 0 <= noise.min() < noise.max() < 2


def test_the_least_values_are_finite_and_ties_go_to_the_first():
    values = np.array([3, 1, np.inf, 3, 0, 3])
    assert sorted(smallest(values, 3)) == [0, 1, 4]
    assert sorted(smallest(values, 9)) == [0, 1, 3, 4, 5]
