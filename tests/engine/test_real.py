"""The rules in real cells, against the oracle's LS, which tries one slot after another."""

import random

import pytest

import tending
from tests import oracle
from tests.strategies import cells_and_shops, random_real_case


@cells_and_shops
@pytest.mark.parametrize("rule", ["ls", "lpt", "edd"])
def test_each_rule_gives_the_plan_of_its_definition(rule, features):
    build = getattr(tending, {"ls": "list"}.get(rule, rule) + "_schedule")
    rng = random.Random(rule)
    for _ in range(120):
        case = random_real_case(
            rng, 9, max_machines=4, max_processing=7, max_operation=3, features=features
        )
        schedule = build(tending.Instance(**case))
        plan = oracle.list_plan(case, oracle.rule_order(case, rule))
        assert oracle.plan_of(schedule) == plan, case
        assert (schedule.tardiness, schedule.makespan) == oracle.value(case, plan), case


def test_a_server_beyond_the_number_of_machines_helps_while_the_others_are_away():
    rng, helped = random.Random(0), 0
    for _ in range(60):
        case = random_real_case(rng, 9, min_jobs=6, min_machines=2, max_machines=2)
        case |= {"servers": 4, "travel": 5}
        plan = oracle.plan_of(tending.list_schedule(tending.Instance(**case)))
        assert plan == oracle.list_plan(case), case
        helped += max(plan["load_server"] + plan["unload_server"]) >= 2
    assert helped
