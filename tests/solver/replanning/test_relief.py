"""Good news lets jobs start sooner, even if the plan as a whole ends no sooner for it."""

import pytest

from tending import Instance, Schedule, replan

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

OPTIONS = {"tolerance": 0.02, "time_limit": None, "max_iterations": 20}


def cell(**arguments):
    """The long job sets the makespan, so the short one's start costs nothing."""
    jobs = {"long": {"A": 500}, "short": {"B": 10}}
    return Instance(jobs, machines=["A", "B"], max_wait=None, **arguments)


def start_of_short(old, new, planned=60):
    plan = Schedule(old, start=[0, planned], machine=[0, 1])
    return replan(plan, 20, new, **OPTIONS).schedule.start[1]


@pytest.mark.parametrize(
    ("argument", "before", "after"),
    [
        ("downtime", [("B", 30, 60)], [("B", 30, 31)]),
        ("machine_breaks", [("B", 25, 61)], [("B", 40, 61)]),
        ("breaks", [(21, 60)], [(21, 22)]),
        ("release", [0, 60], [0, 20]),
    ],
)
def test_a_job_starts_sooner_once_what_held_it_up_is_gone(argument, before, after):
    expected = 31 if argument == "downtime" else 20
    assert start_of_short(cell(**{argument: before}), cell(**{argument: after})) == expected


def test_a_machine_is_used_as_soon_as_its_breakdown_is_lifted():
    plan = Schedule(cell(), start=[0, 15], machine=[0, 1])
    broken = replan(plan, 10, cell(downtime=[("B", 10, 90)]), **OPTIONS).schedule
    assert broken.start[1] == 90
    repaired = replan(broken, 40, cell(), lift=["B"], **OPTIONS).schedule
    assert repaired.start[1] == 40


def test_the_next_job_starts_sooner_after_one_that_ends_early():
    jobs = {"long": {"A": 500}, "first": {"B": 100}, "next": {"B": 10}}
    shop = Instance(jobs, machines=["A", "B"], max_wait=None)
    plan = Schedule(shop, start=[0, 1, 103], machine=[0, 1, 1])
    assert replan(plan, 20, ends={"first": 50}, **OPTIONS).schedule.start[2] == 51


def test_a_further_server_lets_a_job_start_sooner():
    assert start_of_short(cell(), cell(servers=2)) == 20


@pytest.mark.parametrize(
    "calendars",
    [
        {},
        {"downtime": [("B", 100, 120)], "breaks": [(5, 25), (200, 210)], "release": [0, 30]},
        {"shifts": "00:00-23:00", "starts_at": "2026-03-02 00:00", "unit": "min"},
    ],
)
def test_a_wait_on_purpose_stays_if_there_is_no_good_news(calendars):
    assert start_of_short(cell(**calendars), cell(**calendars)) == 60


def test_good_news_for_one_machine_leaves_the_times_of_another():
    assert start_of_short(cell(downtime=[("A", 505, 600)]), cell()) == 60
