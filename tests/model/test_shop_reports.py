"""Reports on plans with people, machine hours and routes."""

import pytest

import tending
from tending import Instance, Schedule
from tending.model import order_book, reasons, short_to_do, step_subject, to_do, utilisation

BARE = {"load": 0, "unload": 0}


def routed(pieces, times, *, transfer=False, **cell):
    """One order, whose step k runs on machine k."""
    steps = [(k, piece) for k in range(len(times)) for piece in range(pieces)]
    names = [f"4711 op {k + 1}0 #{piece + 1}" for k, piece in steps]
    after = [[f"4711 op {k}0" + f" #{piece + 1}" * transfer] * (k > 0) for k, piece in steps]
    jobs = {"names": names, "after": after, "eligible": [k for k, _ in steps], "work_order": 4711}
    return Instance([times[k] for k, _ in steps], machines=len(times), **BARE | jobs | cell)


def first_order(instance, *times, **decisions):
    plan = Schedule(instance, *times, **decisions) if times else tending.list_schedule(instance)
    assert tending.violations(plan) == []
    return plan.work_orders()[0]


def waits(order):
    return [(wait["cause"], wait["name"], wait["time"]) for wait in order["waits"]]


def test_ten_pieces_in_five_steps_are_ten_pieces_that_end_with_the_last_step():
    order = first_order(routed(10, [1] * 5, due=5))
    assert [order[key] for key in ("pieces", "late_pieces", "end", "late_by")] == [10, 10, 50, 45]
    assert order["machine_names"] == ["M1", "M2", "M3", "M4", "M5"]


@pytest.mark.parametrize(
    ("names", "titles", "subject"),
    [
        (None, ["A step 1", "A step 2"], "A step 2 J2"),
        (["saw", "mill"], ["A saw", "A mill"], "A mill"),
        (["A #1", "A #2"], ["A step 1", "A step 2"], "A #2 step 2"),
        (["A op 10 #1", "A op 20 #1"], ["A op 10", "A op 20"], "A op 20 #1"),
    ],
)
def test_two_steps_on_one_machine_are_two_runs_that_name_their_steps(names, titles, subject):
    cell = Instance([1, 1], machines=1, names=names, after=[[], [0]], work_order="A")
    plan = tending.list_schedule(cell)
    assert [run.title for run in order_book(plan).runs] == titles
    assert step_subject(plan, to_do(plan)[-1]) == subject
    assert all(run["step"] for run in plan.runs())


@pytest.mark.parametrize(("transfer", "end"), [(False, 45), (True, 37)])
def test_late_alone_knows_the_slowest_step_and_the_lags(transfer, end):
    order = first_order(routed(5, [1, 6, 1], transfer=transfer, lag=2.5, due=[None] * 10 + [9] * 5))
    assert (order["late_alone"], order["earliest_end"], order["end"]) == (True, end, end)


def test_late_alone_knows_the_hours_of_those_with_the_skill_and_of_the_machine():
    people = {"servers": ["Ann", "Bob"], "skills": {"Bob": [1]}, "absences": [("Ann", 0, 10)]}
    cell = Instance([5], machines=2, eligible=[0], due=1, machine_breaks=[(0, 13, 20)], **people)
    assert first_order(cell)["earliest_end"] == 26
    assert first_order(cell.replace(pausable=True))["earliest_end"] == 24


def test_waits_are_traced_back_through_the_steps_of_an_order():
    jobs = {"Cap": 9, "saw": 1, "mill": 1}
    route = {"after": {"mill": ["saw"]}, "lag": 4, "due": [None, None, 7]}
    cell = Instance(jobs, machines=1, work_order=["Cap", "A", "A"], **route, **BARE)
    assert first_order(cell)["why"] == (
        "A saw waits 9 for M1, which is busy with Cap. A mill must wait 4 after A saw."
    )
    assert first_order(cell.replace(work_order=None))["why"] == (
        "It waits 10 for saw to be done. It must wait 4 after saw."
    )


def test_each_moment_of_a_wait_for_a_server_has_one_cause():
    people = {"servers": ["Ann", "Bob", "Cy"], "skills": {"Cy": [1]}, "breaks": [(0, 1)]}
    cell = Instance([1], machines=2, due=4, absences=[("Ann", 0, 9), ("Bob", 0, 4)], **people)
    order = first_order(cell, [9], [0], load_server=["Ann"])
    assert waits(order) == [("absence", "Ann", 5), ("skill", "M1", 3), ("break", None, 1)]
    assert order["why"] == (
        "It waits 5 for Ann to be at work. "
        "It stands still for 3 while nobody who may tend M1 is at work."
    )


@pytest.mark.parametrize(("pausable", "start", "lost"), [(True, 0, 6), (False, 9, 9)])
def test_a_job_loses_its_pause_or_the_time_in_which_it_does_not_fit(pausable, start, lost):
    cell = Instance([5], machines=1, due=7, machine_breaks=[(0, 4, 10)], pausable=pausable)
    assert waits(first_order(cell, [start])) == [("machine_break", "M1", lost)]


def test_a_single_person_is_named_without_an_article():
    cell = Instance([1, 1], machines=2, load=5, servers=["Ann"], due=[None, 7], max_wait=None)
    assert first_order(cell)["why"] == "It waits 6 while Ann is busy with J1."


def test_busy_shares_count_against_each_ones_own_hours():
    hours = {"absences": [("Ann", 4, 20), ("Bob", 0, 10)], "machine_breaks": [(0, 1, 11)]}
    cell = Instance([7], machines=2, load=2, unload=2, servers=["Ann", "Bob"], **hours)
    busy = utilisation(tending.list_schedule(cell.replace(pausable=True, eligible=[0])))
    assert busy.servers == {"Ann": 2 / 4, "Bob": 2 / 10}
    assert (busy.machines, busy.bottleneck) == (10 / 30, "Ann")


def test_a_line_of_a_short_list_ends_when_its_person_leaves():
    hours = {"servers": ["Ann", "Bob"], "absences": [("Ann", 50, 100), ("Bob", 0, 50)]}
    hours["absences"].append(("Bob", 100, 999))
    plan = tending.list_schedule(Instance([3] * 30, machines=1, work_order="A", **hours))
    assert [(step.server, step.action) for step in short_to_do(plan) if step.pieces > 1] == [
        (0, "tend M1 every 5 until 50"),
        (1, "tend M1 every 5 until 100"),
        (0, "tend M1 every 5 until 146"),
    ]


def test_reasons_and_short_lists_are_computed_once():
    plan = tending.list_schedule(routed(9, [3, 4], due=5, load=1, unload=1))
    assert reasons(order_book(plan), 1)["4711"] is reasons(order_book(plan))["4711"]
    assert short_to_do(plan)[0] is short_to_do(plan)[0]
