import random
from itertools import combinations

import numpy as np
import pytest

from tending.bounds.simplex import Column, Simplex


def one_at_a_time(demand, costs):
    return Simplex(np.array(demand, float), np.array(costs, float), np.eye(len(demand)))


def best_vertex(matrix, costs, demand):
    """The least cost of any feasible basis."""
    bases = [list(basis) for basis in combinations(range(len(costs)), len(demand))]
    regular = [basis for basis in bases if abs(np.linalg.det(matrix[:, basis])) > 0.5]
    vertices = [(basis, np.linalg.solve(matrix[:, basis], demand)) for basis in regular]
    return min(costs[basis] @ amounts for basis, amounts in vertices if amounts.min() > -1e-9)


def test_the_prices_are_feasible_and_worth_as_much_as_the_best_vertex():
    rng = random.Random(0)
    for _ in range(60):
        others = [[rng.randint(-1, 3) for _ in range(5)] for _ in range(3)]
        matrix = np.hstack([np.eye(3), others])
        costs = np.array([rng.randint(0, 20) for _ in range(8)])
        demand = [rng.randint(1, 30) for _ in range(3)]
        lp = one_at_a_time(demand, costs[:3])
        for batch in (range(5), range(5, 8)):
            lp.add([Column(costs[j], range(3), matrix[:, j]) for j in batch])
            list(lp.pivots(1e-9))
        assert (lp.prices @ matrix <= costs + 1e-9).all()
        assert lp.prices @ demand == pytest.approx(best_vertex(matrix, costs, demand))


def test_a_row_that_is_given_twice_counts_twice():
    lp = one_at_a_time([10, 4], [5, 7])
    lp.add([Column(11, [0, 0, 1])])
    list(lp.pivots(1e-9))
    assert lp.prices.tolist() == [5, 1]


def test_a_forgotten_column_never_enters():
    lp = one_at_a_time([1, 1], [9, 9])
    lp.add([Column(4, [0]), Column(1, [0]), Column(6, [1])])
    lp.add([Column(11, [0, 1])], forget=slice(1, 2))
    list(lp.pivots(1e-9))
    assert lp.prices.tolist() == [4, 6]


def test_the_first_basis_need_not_be_the_identity():
    # Its columns are (1, 1) at a cost of 5, and (0, 1) at a cost of 2. It uses 3 and 1 of them.
    lp = Simplex(np.array([3.0, 4.0]), np.array([5.0, 2.0]), np.array([[1.0, -1.0], [0.0, 1.0]]))
    assert lp.prices.tolist() == [3, 2]
    lp.add([Column(6, [0, 1], [1, 2])])
    list(lp.pivots(1e-9))
    assert lp.prices.tolist() == [4, 1]
