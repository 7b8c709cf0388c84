from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

from tending import Instance, TendingError, check_ratio, list_schedule, lower_bound
from tests.oracle import arguments, makespan, naive_list_schedule, optimum, tiny_optima
from tests.strategies import cases

# The quick bounds leave this one open, so a search of no steps cannot prove its optimum.
OPEN = [9, 9, 9, 7, 7, 7, 5, 5, 5, 3, 3, 3, 2]


@pytest.mark.parametrize("rule", ["ls", "lpt"])
def test_ratio_is_the_recorded_makespan_over_the_recorded_optimum(rule):
    for case in tiny_optima()[::12]:
        report = check_ratio(Instance(**arguments(case)), rule, time_limit=None)
        expected = Fraction(makespan(case, case[f"{rule}_start"]), case["optimum"])
        assert report.ratio_low == report.ratio_high == expected
        assert report.holds is (None if report.guarantee is None else True)


@settings(max_examples=40)
@given(cases(4))
def test_range_holds_the_true_ratio_without_any_search(case):
    report = check_ratio(Instance(**case), "ls", max_iterations=0)
    ratio = Fraction(makespan(case, naive_list_schedule(case)), optimum(case))
    assert 1 <= report.ratio_low <= ratio <= report.ratio_high


@pytest.mark.parametrize("step", [Fraction(1, 10), Fraction(7, 1000), 5])
def test_scaled_unit_instance_has_the_same_exact_range_and_guarantee(step):
    plain = Instance(OPEN, machines=3)
    scaled = Instance([p * step for p in OPEN], machines=3, load=step, unload=step)
    one, other = (check_ratio(each, "lpt", max_iterations=0) for each in (plain, scaled))
    assert one.ratio_low < one.ratio_high == Fraction(one.schedule.makespan, lower_bound(plain))
    assert (other.ratio_low, other.ratio_high) == (one.ratio_low, one.ratio_high)
    assert other.guarantee == one.guarantee == Fraction(31, 13)


@pytest.mark.parametrize(
    "change",
    [
        {"processing": [2, 0, 1]},
        {"load": 2},
        {"unload": 0},
        {"release": [0, 0, 1]},
        {"servers": "separate"},
        {"breaks": [(3, 4)]},
    ],
)
def test_there_is_no_guarantee_outside_the_unit_model(change):
    report = check_ratio(Instance(**{"processing": [2, 1, 1], "machines": 3, **change}), "ls")
    assert (report.guarantee, report.holds) == (None, None)
    assert "no guarantee" in str(report)


@pytest.mark.parametrize(
    ("low", "high", "holds", "word"),
    [
        ("2", "5/2", True, "holds"),
        ("2", "13/5", None, "undecided"),
        ("5/2", "13/5", None, "undecided"),
        ("51/20", "13/5", False, "FAILS"),
    ],
)
def test_verdict_needs_the_whole_range_on_one_side(low, high, holds, word):
    report = check_ratio(Instance([2, 1, 1], machines=3), "ls")
    report = replace(report, ratio_low=Fraction(low), ratio_high=Fraction(high))
    assert report.holds is holds
    assert word in str(report)
    assert word in repr(report)


def test_unpublished_guarantee_is_used_only_on_request_and_in_the_unit_model():
    worst = Instance([6, 6, 4, 4, 4, 2, 2, 1, 1], machines=3)
    report = check_ratio(worst, "lpt", published=False)
    assert (report.ratio_low, report.guarantee, report.holds) == (*[Fraction(13, 9)] * 2, True)
    assert check_ratio(worst, "lpt").guarantee == Fraction(65, 27)
    slow = worst.replace(load=2)
    assert check_ratio(slow, "lpt", published=False, max_iterations=0).guarantee is None


def test_no_jobs_have_ratio_one():
    report = check_ratio(Instance([], machines=3), "lpt")
    assert (report.ratio_low, report.ratio_high, report.holds) == (1, 1, True)


def test_bad_arguments_are_named():
    with pytest.raises(TendingError, match=r"^rule: 'best'"):
        check_ratio(Instance([1], machines=1), "best")
    with pytest.raises(TendingError, match=r"^instance: "):
        check_ratio([1, 2], "ls")


def test_a_function_in_place_of_a_rules_name_is_refused_with_the_way_to_measure_it():
    with pytest.raises(TendingError, match=r"not a function.*rule\(instance\).makespan"):
        check_ratio(Instance([2, 1], machines=2), list_schedule)
