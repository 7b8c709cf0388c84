import numpy as np
import pytest
from hypothesis import given

from tending.model import Instance, Solution, ticks_of
from tending.solver.mirror import mirrored, played_backward
from tests.oracle import is_feasible, makespan, naive_list_schedule
from tests.solver.proving.rigid_tree.plain import as_ticks
from tests.strategies import cases


def test_some_jobs_alone_keep_their_times_and_their_cell():
    jobs = {"processing": [5, 6, 7], "load": [1, 2, 3], "unload": [3, 0, 1], "release": [0, 4, 9]}
    ticks = ticks_of(Instance(**jobs, machines=3, servers="separate", breaks=[(2, 3)]))
    part = ticks.only(np.array([2, 0]))
    assert {key: getattr(part, key).tolist() for key in jobs} == {
        key: [times[2], times[0]] for key, times in jobs.items()
    }
    assert part.length.tolist() == [11, 9]
    assert (part.machines, part.separate, part.breaks) == (2, True, ((2, 3),))


@given(cases(max_jobs=8, max_release=0, max_breaks=0))
def test_a_schedule_played_backward_suits_the_mirrored_instance(case):
    ticks, start = as_ticks(case), naive_list_schedule(case)
    mirror = mirrored(ticks)
    mirror_case = case | {"load": mirror.load.tolist(), "unload": mirror.unload.tolist()}
    backward = played_backward(Solution(ticks, np.array(start)), mirror).start
    assert is_feasible(mirror_case, backward)
    assert makespan(mirror_case, backward) == makespan(case, start)
    assert played_backward(Solution(mirror, backward), ticks).start.tolist() == start


@pytest.mark.parametrize("calendar", [{"release": [0, 1]}, {"breaks": [(1, 2)]}])
def test_releases_and_breaks_have_no_mirror(calendar):
    assert mirrored(ticks_of(Instance([3, 4], machines=2, **calendar))) is None
