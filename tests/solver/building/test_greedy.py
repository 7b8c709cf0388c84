import random

import numpy as np
from hypothesis import given, settings

from tending import Instance, lower_bound, lpt_schedule
from tending.model import Solution, ticks_of
from tending.solver.building import greedy
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments, is_feasible
from tests.strategies import cases


def greedy_incumbent(instance):
    ticks = ticks_of(instance)
    incumbent = Incumbent(Solution(ticks, np.full(ticks.jobs, 10**9)))
    list(greedy.search(ticks, incumbent, random.Random(0)))
    assert incumbent.upper < 10**9
    return incumbent


@settings(max_examples=300)
@given(cases(max_jobs=12, max_machines=7))
def test_greedy_schedule_is_feasible(case):
    instance = Instance(**arguments(case))
    assert is_feasible(
        case, ticks_of(instance).to_user(greedy_incumbent(instance).solution.start).tolist()
    )


def test_long_list_ends_near_the_bound_where_lpt_does_not():
    rng = random.Random(1)
    instance = Instance([rng.randint(1, 100) for _ in range(5000)], machines=5)
    bound = lower_bound(instance)
    assert (
        greedy_incumbent(instance).upper
        < 1.002 * bound
        < 1.05 * bound
        < lpt_schedule(instance).makespan
    )
