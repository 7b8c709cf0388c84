import random
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, violations
from tending.model import Solution, schedule_of, ticks_of
from tending.solver.building import fitting
from tending.solver.building.fitting.gaps import Gaps
from tending.solver.building.fitting.tuning import default_weights
from tending.solver.driving.opening import open_incumbent
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments, is_feasible
from tests.strategies import cases


def drawn(jobs, machines, longest, longest_operation, scale=1):
    rng = random.Random(0)
    processing, load, unload = (
        [rng.randint(scale, top * scale) for _ in range(jobs)]
        for top in (longest, longest_operation, longest_operation)
    )
    return Instance(processing, machines=machines, load=load, unload=unload)


@settings(max_examples=100)
@given(cases(max_jobs=12, max_machines=5), st.integers(0, 99))
def test_every_pass_is_feasible_whichever_jobs_it_keeps(case, seed):
    ticks, rng, offered = ticks_of(Instance(**arguments(case))), random.Random(seed), []
    incumbent = Incumbent(Solution(ticks, np.full(ticks.jobs, 10**9)))
    list(fitting.first_pass(ticks, incumbent, rng))
    incumbent.offer = offered.append
    list(islice(fitting.search(ticks, incumbent, rng), 60))
    for solution in (incumbent.solution, *offered):
        assert is_feasible(case, ticks.to_user(solution.start).tolist())


@pytest.mark.parametrize(
    "instance",
    [drawn(2000, 8, 100, 8), drawn(2000, 8, 100, 8, scale=10**9), drawn(600, 60, 235, 1)],
    ids=["long list", "fine times", "many machines"],
)
def test_one_pass_closes_most_of_the_gap_that_the_rules_leave(instance):
    ticks = ticks_of(instance)
    incumbent = open_incumbent(ticks)
    before = incumbent.upper - incumbent.lower
    list(fitting.first_pass(ticks, incumbent, random.Random(0)))
    assert incumbent.upper - incumbent.lower < before / 2
    assert violations(schedule_of(instance, incumbent.solution)) == []


def test_later_passes_improve_on_the_first():
    ticks, rng = ticks_of(drawn(200, 20, 400, 10)), random.Random(0)
    incumbent = open_incumbent(ticks)
    list(fitting.first_pass(ticks, incumbent, rng))
    first = incumbent.upper
    list(islice(fitting.search(ticks, incumbent, rng), 2000))
    assert incumbent.upper < first


@given(st.lists(st.integers(1, 6), min_size=1, unique=True))
def test_an_unload_clashes_exactly_where_the_server_is_busy(slots):
    ticks = ticks_of(Instance([1] * 6, machines=6, breaks=[(13, 16), (43, 46)]))
    gaps, busy = Gaps(ticks, 2, default_weights(ticks)), {13, 14, 15, 43, 44, 45}
    for index in slots:
        gaps.book(10 * index, 10 * index + 2)
        busy |= {10 * index, 10 * index + 1}
    gaps.move_to(11)
    times = np.arange(11, 70)
    clashes = gaps.clash_costs(times, np.full_like(times, 2)) > 0
    assert clashes.tolist() == [bool({time, time + 1} & busy) for time in times]
