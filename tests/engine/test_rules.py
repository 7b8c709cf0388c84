import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance, TendingError, list_schedule, lpt_schedule, violations
from tending.engine import lpt_order
from tending.model import ticks_of
from tests import oracle
from tests.strategies import cases, unit_cases

ANY_CASE = cases(10, max_machines=6) | unit_cases(12, max_machines=6, max_processing=40)


def test_rules_give_the_recorded_starts_on_all_600_cases():
    recorded = oracle.tiny_optima()
    assert len(recorded) == 600
    for case in recorded:
        instance = Instance(**oracle.arguments(case))
        for rule, key in (list_schedule, "ls_start"), (lpt_schedule, "lpt_start"):
            schedule = rule(instance)
            assert schedule.start.tolist() == case[key], case["name"]
            assert schedule.makespan >= case["optimum"]
            assert violations(schedule) == []


@given(ANY_CASE, st.data())
def test_any_order_gives_the_naive_starts_and_machines(case, data):
    order = data.draw(st.permutations(range(len(case["processing"]))))
    schedule = list_schedule(Instance(**case), order)
    start, machine = schedule.start.tolist(), schedule.machine.tolist()
    assert (start, machine) == oracle.naive_placements(case, order)
    assert oracle.is_feasible(case, start, machine)


@given(ANY_CASE, st.sampled_from([(7, 1), (60_000, 1), (10**12, 1), (1, 10), (3, 8)]))
def test_scaling_all_times_scales_the_schedule(case, factor):
    def scale(times):
        return np.array(times, dtype=np.int64) * factor[0] / factor[1]

    times = {key: scale(case[key]) for key in ("processing", "load", "unload", "release", "breaks")}
    plain, scaled = lpt_schedule(Instance(**case)), lpt_schedule(Instance(**{**case, **times}))
    assert scaled.start.tolist() == scale(plain.start).tolist()
    assert scaled.machine.tolist() == plain.machine.tolist()


def test_later_job_may_start_before_earlier_one():
    instance = Instance([2, 1, 5], machines=3)
    assert list_schedule(instance).start.tolist() == [0, 2, 1]


@pytest.mark.parametrize("longest", [9, 2**16 - 3, 2**16 + 9, 10**12])
def test_lpt_sorts_by_whole_length_with_ties_in_input_order(longest):
    case = {"processing": [3, 1, longest, 2, 12] * 9, "machines": 2, "load": [1, 3, 1, 4, 1] * 9}
    assert lpt_order(ticks_of(Instance(**case))).tolist() == oracle.naive_lpt_order(case)


@pytest.mark.parametrize("load", [1, 2])
def test_spare_machines_change_nothing(load):
    few, many = (Instance([5, 3, 8], machines=machines, load=load) for machines in (3, 10**30))
    assert lpt_schedule(few).records() == lpt_schedule(many).records()


def test_order_may_be_names_or_any_kind_of_list():
    instance = Instance({"a": 2, "b": 2}, machines=1)
    assert list_schedule(instance, {"b": 0, "a": 1}).start.tolist() == [4, 0]
    for order in ["b", "a"], np.array(["b", "a"]), np.array([1, 0], np.uint8), reversed(range(2)):
        assert list_schedule(instance, order).start.tolist() == [4, 0]


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([0], r'job 1 \("b"\) is missing'),
        ([], r'job 0 \("a"\) is missing'),
        ([1, 1], r'job 1 \("b"\) comes 2 times'),
        ([1, 2], r"order\[1\]: there is no job 2 among 2 jobs"),
        ([0, -1], r"order\[1\]: -1 is not a job"),
        ([0, 1.5], r"order\[1\]: 1.5 is not a job"),
        ([False, True], r"order\[0\]: False is not a job"),
        (["a", "c"], r'order\[1\]: no job is called "c"'),
        (["a", 1], r"order\[0\]: 'a' is not a job"),
        ("lpt", "is not a list"),
    ],
)
def test_order_that_is_not_a_permutation_is_refused(order, message):
    with pytest.raises(TendingError, match=message):
        list_schedule(Instance({"a": 2, "b": 2}, machines=1), order)
