from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tending.bounds.assignment import row_prices


@given(st.integers(1, 6), st.sampled_from([3, 100, 10**15]), st.integers(0, 2**32))
def test_the_prices_add_up_to_the_cheapest_assignment(size, largest, seed):
    cost = np.random.default_rng(seed).integers(0, largest, (size, size))
    rows = row_prices(cost)
    columns = (cost - rows[:, None]).min(axis=0)
    cheapest = min(cost[range(size), order].sum() for order in permutations(range(size)))
    assert rows.sum() + columns.sum() == cheapest
