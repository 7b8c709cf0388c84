"""No bound exceeds the optimum with people, machine hours and routes."""

import random
from itertools import combinations

import numpy as np
import pytest

from tending import Instance, lower_bounds
from tending.bounds import tardiness_bound
from tending.bounds.routes import tails, with_heads
from tending.bounds.work_centres import _preemptive
from tending.model import ticks_of
from tests.oracle import best
from tests.strategies import FEATURES, MIDWAY, SHOP, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

CASES = 50
FOCUSES = [["after"], ["after", "eligible"], ["absences", "skills"], ["pausable", "breaks"]]


@pytest.mark.parametrize("always", FOCUSES, ids=" and ".join)
def test_no_bound_exceeds_the_optimum(always):
    rng, tight = random.Random(str(always)), 0
    features = tuple(feature for feature in FEATURES if feature != "due") + SHOP + MIDWAY
    for _ in range(CASES):
        case = random_real_case(rng, 4, features=features, always=always)
        if optimum := best(case):
            bounds = lower_bounds(Instance(**case))
            assert max(bounds.values()) <= optimum[1], (case, bounds)
            tight += max(bounds.values()) == optimum[1]
    assert tight >= CASES / 3


def test_the_bound_on_tardiness_is_no_more_than_the_least():
    rng = random.Random(0)
    for _ in range(CASES):
        case = random_real_case(rng, 4, features=FEATURES + SHOP, always=["due", "after"])
        ticks = ticks_of(Instance(**case))
        assert tardiness_bound(ticks) * ticks.tick * ticks.weight_step <= best(case)[0], case


def test_a_lot_that_moves_on_whole_holds_up_the_next_step_for_all_its_turns():
    jobs = {f"{step} #{k}": {step: 4} for step in ("Saw", "Mill") for k in (1, 2, 3)}
    ticks = ticks_of(Instance(jobs, machines=["Saw", "Mill"], after={"Mill": "Saw"}, lag=1))
    assert with_heads(ticks).release.tolist() == [0, 0, 0, 19, 19, 19]
    assert tails(ticks).tolist() == [19, 19, 19, 0, 0, 0]


def test_the_preemptive_schedule_ends_at_the_best_bound_of_any_subset():
    rng = random.Random(1)
    for _ in range(100):
        head, length, tail = np.array([[rng.randint(1, 12) for _ in range(5)] for _ in range(3)])
        machines = rng.randint(1, 3)
        subsets = (list(some) for size in range(1, 6) for some in combinations(range(5), size))
        values = (head[x].min() + -(-length[x].sum() // machines) + tail[x].min() for x in subsets)
        assert _preemptive(head, length, tail, machines) == max(values)
