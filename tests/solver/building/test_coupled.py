import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance
from tending.model import Solution, ticks_of
from tending.solver.building import coupled
from tending.solver.incumbent import Incumbent
from tests.oracle import is_feasible, optimum

LATE = 10**6


def searched(**case):
    ticks = ticks_of(Instance(**case))
    incumbent = Incumbent(Solution(ticks, np.full(ticks.jobs, LATE)))
    list(coupled.search(ticks, incumbent, random.Random(0)))
    return ticks.to_user(incumbent.solution.start).tolist()


@given(*(st.integers(1, top) for top in (14, 7, 6, 6)), st.integers(0, 30))
def test_equal_jobs_get_a_feasible_schedule(jobs, machines, load, unload, processing):
    case = {"processing": [processing] * jobs, "machines": machines, "load": load, "unload": unload}
    assert is_feasible(case, searched(**case))


def test_spacing_the_first_round_finds_what_no_list_order_gives():
    case = {"processing": [2, 2, 2], "machines": 2, "load": 1, "unload": 1}
    assert max(searched(**case)) + 4 == optimum(case) == 8


@pytest.mark.parametrize(
    "other", [{"load": [1, 2]}, {"release": 1}, {"servers": "separate"}, {"unload": 0}]
)
def test_other_cells_are_left_alone(other):
    assert searched(processing=[3, 3], machines=2, **other) == [LATE, LATE]
