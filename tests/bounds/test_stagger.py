from hypothesis import given

from tending.bounds import critical_jobs, lower_bounds
from tending.model import Instance, ticks_of
from tests.oracle import optimum
from tests.strategies import unit_cases


@given(unit_cases(max_jobs=30, max_machines=8))
def test_staggering_adds_one_slot_for_each_further_machine(case):
    m = min(case["machines"], len(case["processing"]))
    work = sum(p + 2 for p in case["processing"])
    assert lower_bounds(Instance(**case))["staggered"] == -(-work // m) + m - 1


def test_first_jobs_wait_for_their_releases_and_for_each_other():
    instance = Instance([20, 20, 20], machines=3, load=2, unload=0, release=[0, 9, 9])
    assert lower_bounds(instance)["staggered"] == 22 + -(-(0 + 9 + 11) // 3)


def test_last_unloads_stagger_across_a_break():
    case = {"processing": [6, 6, 7], "machines": 3, "breaks": [(9, 12)]}
    assert lower_bounds(Instance(**case))["staggered"] == optimum(case) == 13


def test_one_job_may_be_both_first_and_last_on_its_machine():
    case = {"processing": [10, 1, 2], "machines": 2, "load": [0, 2, 2], "unload": [0, 2, 2]}
    assert lower_bounds(Instance(**case))["distinct_ends"] == optimum(case) == 11


def test_critical_jobs_leave_out_those_that_can_be_done_early():
    instance = Instance([4, 1, 4, 4], machines=2, release=[9, 0, 9, 10])
    assert critical_jobs(ticks_of(instance)).tolist() == [0, 2, 3]


def test_all_jobs_are_critical_when_releases_are_equal():
    assert critical_jobs(ticks_of(Instance([4, 1, 4], machines=2))).tolist() == [0, 1, 2]
