import random
from unittest.mock import patch

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, violations
from tending.model import Solution, schedule_of, ticks_of
from tending.solver.building.rigid_beam.repeating import repeat
from tending.solver.building.rigid_beam.tuning import TUNING
from tending.solver.driving.opening import open_incumbent
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments
from tests.strategies import cases


@settings(max_examples=30)
@given(cases(max_jobs=3), st.lists(st.integers(0, 2), min_size=8, max_size=15))
def test_batches_are_feasible_however_the_lots_divide(case, picks):
    for key in "processing", "load", "unload", "release":
        case[key] = [case[key][pick % len(case[key])] for pick in picks]
    instance = Instance(**arguments(case))
    ticks = ticks_of(instance)
    late = Solution(ticks, np.full(ticks.jobs, 10**9))
    incumbent = Incumbent(late)
    with patch.dict(vars(TUNING), first_batch=4):
        list(repeat(ticks, incumbent, random.Random(0)))
    if ticks.breaks or ticks.release.any():
        assert incumbent.solution is late
    else:
        assert violations(schedule_of(instance, incumbent.solution)) == []


def test_large_lots_are_planned_with_little_work(monkeypatch):
    monkeypatch.setitem(vars(TUNING), "last_batch", TUNING.first_batch)
    lots = {
        "processing": [132, 348, 111, 185],
        "load": [23, 56, 59, 63],
        "unload": [50, 57, 16, 39],
    }
    ticks = ticks_of(Instance(**{key: times * 2500 for key, times in lots.items()}, machines=4))
    incumbent = open_incumbent(ticks)
    before = incumbent.upper - incumbent.lower
    assert sum(repeat(ticks, incumbent, random.Random(0))) < 10 * ticks.jobs
    assert incumbent.upper - incumbent.lower < before / 2
