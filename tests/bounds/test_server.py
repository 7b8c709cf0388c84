from hypothesis import given

from tending.bounds import lower_bounds
from tending.bounds.server import usable_machines
from tending.model import Instance, ticks_of
from tests.oracle import optimum
from tests.strategies import cases


@given(cases(min_machines=3, max_processing=4, max_operation=2))
def test_machines_beyond_the_usable_ones_change_no_optimum(case):
    case |= {key: [time + 1 for time in case[key]] for key in ("load", "unload")}
    usable = usable_machines(ticks_of(Instance(**case)))
    assert optimum(case | {"machines": usable}) == optimum(case)


def test_a_processing_that_holds_two_operations_keeps_three_machines_busy():
    assert usable_machines(ticks_of(Instance([13] * 20, machines=10, load=5, unload=5))) == 3


def test_three_jobs_at_most_share_the_gap_that_each_leaves():
    instance = Instance([13] * 30, machines=10, load=5, unload=5)
    assert lower_bounds(instance)["server_gaps"] == 30 * 10 + 30 * (13 % 5) // 3


def test_the_server_loses_every_break_after_the_release():
    instance = Instance([1] * 9, machines=9, unload=0, release=4, breaks=[(0, 2), (6, 9)])
    assert lower_bounds(instance)["server_queue"] == 4 + 9 + 3 + 1


def test_the_papers_bounds_count_machines_that_the_server_cannot_keep_busy():
    assert lower_bounds(Instance([1, 1, 1], machines=3, load=2))["machine_workload"] == 4
