"""In a shop with routes, the local search keeps every rule and closes no circle."""

import random

from tending import Instance
from tending.engine import finished, insert, untangled
from tending.model import ticks_of
from tending.solver.improving import LocalSearch
from tending.solver.incumbent import Incumbent

CROSSED = ticks_of(Instance([3, 4, 5, 6], machines=2, after=[[], [0], [], [2]]))


def test_sequences_without_a_circle_are_not_untangled():
    assert untangled(CROSSED, [[0, 3], [1, 2]]) == [[0, 3], [1, 2]]


def test_a_circle_is_rejected_beside_a_similar_plan_and_untangled_without_one():
    local = LocalSearch.of(CROSSED, Incumbent(insert(CROSSED)), random.Random(0))
    plan = finished(local.time([[3, 0], [1, 2]]))
    assert plan.sequences == [[3, 0], [2, 1]]
    assert finished(local.time_like(plan, [[3, 0], [1, 2]])) is plan
