"""No bound exceeds the optimum with people, machine hours and routes."""

import gc
import random
import weakref
from itertools import combinations

import numpy as np
import pytest

from tending import Instance, lower_bounds
from tending.bounds import routes, tardiness_bound, tick_bounds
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


def test_heads_and_tails_are_computed_once_for_a_cell_and_are_dropped_with_it(monkeypatch):
    passes, shared_machines = [], routes._SharedMachines
    monkeypatch.setattr(routes, "_SharedMachines", lambda x: passes.append(1) or shared_machines(x))
    ticks = ticks_of(Instance([3, 4, 5], machines=2, after={2: [0, 1]}, due=6))
    assert tick_bounds(ticks)["longest_route"] == 13
    assert tardiness_bound(ticks) >= 7
    assert len(passes) == 2
    cell = weakref.ref(ticks)
    del ticks
    gc.collect()
    assert cell() is None


def test_the_preemptive_schedule_ends_at_the_best_bound_of_any_subset():
    rng = random.Random(1)
    for _ in range(100):
        head, length, tail = np.array([[rng.randint(1, 12) for _ in range(5)] for _ in range(3)])
        machines = rng.randint(1, 3)
        subsets = (list(some) for size in range(1, 6) for some in combinations(range(5), size))
        values = (head[x].min() + -(-length[x].sum() // machines) + tail[x].min() for x in subsets)
        assert _preemptive(head, length, tail, machines) == max(values)
