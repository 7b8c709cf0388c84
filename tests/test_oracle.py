"""The oracle is checked against optima proven by CP-SAT, and against trying every start."""

from itertools import product

from hypothesis import given, settings

from tests import oracle
from tests.strategies import FEATURES, SHOP, cases, real_cases


def test_optimum_agrees_with_cp_sat():
    # The larger cases agree too, but take a minute: `python -m tests.test_oracle` runs them all.
    small = [case for case in oracle.tiny_optima() if len(case["processing"]) <= 4]
    assert len(small) > 200
    assert [oracle.optimum(case) for case in small] == [case["optimum"] for case in small]


def test_optimum_waits_on_purpose():
    case = {"processing": [2, 2, 2], "machines": 2}
    assert oracle.makespan(case, oracle.naive_list_schedule(case)) == 9
    assert oracle.optimum(case) == 8


@settings(max_examples=40)
@given(cases(3, max_processing=2, max_operation=1, max_release=3))
def test_optimum_is_the_best_of_all_feasible_starts(case):
    best = oracle.optimum(case)
    starts = product(range(best), repeat=len(case["processing"]))
    feasible = [start for start in starts if oracle.is_feasible(case, start)]
    assert min(oracle.makespan(case, start) for start in feasible) == best


def test_naive_rules_give_the_recorded_starts():
    for case in oracle.tiny_optima():
        assert oracle.naive_list_schedule(case) == case["ls_start"]
        assert oracle.naive_list_schedule(case, oracle.naive_lpt_order(case)) == case["lpt_start"]


def test_best_agrees_with_cp_sat_on_real_cells():
    small = [case for case in oracle.tiny_cells() if len(case["load"]) * case["machines"] <= 4]
    assert len(small) > 100
    assert [oracle.best(case) for case in small] == [case["optimum"] for case in small]


def test_best_agrees_with_cp_sat_on_shops():
    small = [case for case in oracle.tiny_shops() if len(case["load"]) * case["machines"] <= 4]
    assert len(small) > 50
    assert [oracle.best(case) for case in small] == [case["optimum"] for case in small]


@settings(max_examples=30)
@given(cases(3, max_processing=4, max_operation=2, max_release=5))
def test_the_two_halves_agree_on_rigid_cells(case):
    plan = oracle.list_plan(case)
    assert (plan["start"], plan["machine"]) == oracle.naive_placements(case)
    assert oracle.best(case) == (0, oracle.optimum(case))


@settings(max_examples=20)
@given(real_cases(3, features=FEATURES + SHOP))
def test_the_plain_rule_keeps_the_rules_and_never_beats_the_best(case):
    plan = oracle.list_plan(case)
    assert oracle.keeps_rules(case, plan)
    assert oracle.best(case) <= oracle.value(case, plan)


if __name__ == "__main__":
    wrong = [
        case["name"] for case in oracle.tiny_optima() if oracle.optimum(case) != case["optimum"]
    ]
    raise SystemExit(f"The oracle disagrees on {wrong}" if wrong else 0)
