"""A search that sees only the near part of the calendars finds what one that sees all would."""

import random

import pytest

from tending import Instance, TendingError, list_schedule, solve, violations
from tending.model import Outlook, ticks_of
from tests import oracle
from tests.strategies import FEATURES, SHOP, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")


def test_a_search_is_not_shown_many_times_off_beyond_its_plan():
    nights = [(k % 2, 24 * k, 24 * k + 15) for k in range(1000)]
    ticks = ticks_of(Instance([5] * 6, machines=2, downtime=nights, machine_breaks=nights))
    cell = Outlook(ticks, 50).cell
    assert cell.downtime == ((0, 0, 15), (0, 48, 63), (1, 24, 39))
    assert cell.machine_breaks == {0: ((0, 15), (48, 63)), 1: ((24, 39),)}


def test_bounds_and_optima_are_true_where_the_calendars_are_cut(monkeypatch):
    monkeypatch.setattr("tending.model.ticks._MANY_FAR_SPANS", 1)
    rng, proven = random.Random(0), 0
    for _ in range(40):
        case = random_real_case(rng, 3, features=FEATURES + SHOP, always=["due", "pausable"])
        optimum = oracle.best(case)
        result = solve(
            Instance(**case | {"breaks": [*case.get("breaks", ()), (900, 910)]}), None, 0, 40
        )
        assert result.tardiness_bound <= optimum[0], case
        if result.status == "optimal":
            proven += 1
            assert (result.tardiness, result.makespan) == tuple(optimum), case
    assert proven >= 10


def test_a_plan_that_must_pass_the_last_of_many_downtimes_is_found():
    nights = [(0, 10 * k, 10 * k + 5) for k in range(400)]
    result = solve(Instance([2, 6], machines=1, downtime=nights), max_iterations=50)
    assert result.makespan == 3995 + 8


def families(order):
    times = {a: {b: 600 if a + b == "AC" else 10 for b in "ABC" if a != b} for a in "ABC"}
    week = {"unit": "min", "starts_at": "2026-03-02 06:00", "shifts": "Mon-Fri 06:00-14:00"}
    jobs = dict.fromkeys(order, 60)
    return Instance(jobs, machines=1, family=list(order), mounted=["A"], changeover=times, **week)


@pytest.mark.parametrize("order", ["CBA", "BAC", "ACB", "CAB"])
def test_a_changeover_that_fits_no_shift_is_avoided_by_another_order(order):
    schedule = solve(families(order), max_iterations=100).schedule
    assert [order[job] for job in schedule.start.argsort()] == list("ABC")


def test_a_rule_puts_off_a_job_until_its_changeover_fits_a_shift():
    schedule = list_schedule(families("CBA"))
    assert (schedule.start.argsort().tolist(), violations(schedule)) == ([1, 0, 2], [])
    with pytest.raises(TendingError, match='"C" fits no shift: its changeover and load'):
        solve(families("AC"))
