"""Replanning with people who have names, hours and skills, and with machines that stop."""

import pytest

import tending
from tending import Instance, Schedule, TendingError, TendingWarning
from tests.solver.replanning.test_memory import FOUR, left, replan

EARLY, LATE, DAY = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00", "Mon-Fri 06:00-22:00"
CLOCK = {"unit": "min", "starts_at": "2026-03-02 06:00", "max_wait": None}
PAIR = Instance(
    dict.fromkeys("abcd", 10), machines=2, load=4, servers=["Ann", "Bob"], max_wait=None
)
# Ann tends M1 and Bob M2. Loads begin at 0 and 15.
PLAN = Schedule(
    PAIR, [0, 0, 15, 15], [0, 1, 0, 1], load_server=[0, 1] * 2, unload_server=[0, 1] * 2
)
SHIFTS = Instance(
    [200] * 9, machines=1, servers=["Ann", "Bob"], shifts={"Ann": EARLY, "Bob": LATE}, **CLOCK
)
NIGHT = Instance({"a": 600}, machines=1, machine_shifts=EARLY, pausable=True, **CLOCK)


def who(result, operation="load"):
    plan = result.schedule
    servers = getattr(plan, f"{operation}_server")
    return {
        x: plan.instance.server_names[k] for x, k in zip(plan.instance.names, servers, strict=True)
    }


@pytest.mark.parametrize(
    ("event", "name"),
    [
        ({"absences": [("server", 12, 50)]}, "server 1"),
        ({"absences": [(0, 12, 50)]}, "absences"),
        ({"machine_breaks": [(0, 12, 51)]}, "M1"),
        ({"machine_breaks": [(0, 12, 51)]}, "machine-breaks"),
    ],
)
def test_an_absence_or_a_machine_break_holds_until_it_is_lifted(event, name):
    second = replan(replan(FOUR, 12, FOUR.replace(**event)), 20, FOUR)
    assert (second.makespan, len(second.changes.in_force)) == (86, 1)
    lifted = replan(second, 21, FOUR, lift=[name])
    assert (replan(lifted, 22, FOUR).makespan, lifted.changes.in_force) == (57, ())


def test_the_changes_say_who_takes_over_from_someone_who_is_ill():
    result = replan(PLAN, 5, PAIR.replace(absences=[("Bob", 5, 99)]))
    assert result.changes.in_force == ("Bob absent from 5 to 99",)
    assert "Bob to Ann: 1 load and 2 unloads of" in str(result.changes)


def test_nothing_was_loaded_by_someone_who_turns_out_to_have_been_absent():
    with pytest.warns(TendingWarning, match='"b" cannot have been made'):
        result = replan(PLAN, 15, PAIR.replace(absences=[("Bob", 0, 9)]))
    assert left(result) == "bcd"


@pytest.mark.parametrize("skills", [None, {"Cy": ["M1"]}])
def test_people_keep_their_work_when_the_list_names_them_in_another_order(skills):
    changed = PAIR.replace(servers=["Bob", "Ann", "Cy"], travel=1, skills=skills)
    result = replan(PLAN, 2, changed.replace(processing={"a": 12, "b": 10, "c": 10, "d": 10}))
    assert (
        who(result) == who(result, "unload") == dict(zip("abcd", ["Ann", "Bob"] * 2, strict=True))
    )
    assert result.changes.handed_over == ()
    assert replan(PLAN, 2, PAIR.replace(servers=["Bob", "Ann"])).changes.in_force == ()


def test_a_search_does_not_free_someone_by_handing_over_their_operation_under_way():
    cell = PAIR.replace(
        processing={"a": 1, "b": 9}, skills={"Bob": ["M1"]}, eligible=[[0], [1]], load=[9, 1]
    )
    plan = Schedule(
        cell, [0, 9], [0, 1], load_server=[0, 0], unload_server=[0, 0], unload_start=[10, 19]
    )
    result = replan(plan, 1)
    assert (result.makespan, result.status, who(result)["a"]) == (20, "optimal", "Ann")
    swapped = Schedule(result.schedule.instance, [0, 1], [0, 1], load_server=[1, 0])
    assert "Ann has begun to load a" in str(tending.violations(swapped)[0])


def test_someone_sets_out_only_when_their_operation_under_way_has_ended():
    cell = PAIR.replace(
        processing={"a": 1, "b": 9}, skills={"Bob": ["M1"]}, eligible=[[0], [1]], travel=3
    )
    plan = Schedule(cell, [0, 7], [0, 1], load_server=[0, 0], unload_server=[1, 0])
    assert replan(plan, 1).schedule.start.tolist() == [0, 7]


def test_someone_who_comes_back_has_their_own_hours_skills_and_holiday():
    cell = SHIFTS.replace(machines=2, skills={"Bob": ["M2"]}, absences=[("Bob", 2000, 2100)])
    alone = replan(replan(cell, 1, cell.replace(servers=["Ann"])), 2, cell)
    assert alone.changes.in_force[-1] == "servers: Ann (usually Ann, Bob)"
    for listed in cell, None:
        back = replan(alone, 3, listed, lift="servers").schedule.instance
        assert (back.shifts, back.skills, back.absences) == (
            cell.shifts,
            cell.skills,
            cell.absences,
        )


def test_each_persons_hours_and_skills_are_events_of_their_own():
    cell = SHIFTS.replace(machines=2)
    first = replan(cell, 1, cell.replace(shifts={"Ann": EARLY, "Bob": DAY}))
    second = replan(first, 2, cell.replace(shifts={"Ann": DAY, "Bob": LATE}, skills={"Bob": "M1"}))
    assert replan(second, 3, cell).changes.in_force == (
        f"shifts of Ann: {DAY} (usually {EARLY})",
        f"shifts of Bob: {DAY} (usually {LATE})",
        "skills of Bob: M1 (usually all machines)",
    )
    assert replan(second, 3, cell, lift=["shifts", "skills"]).changes.in_force == ()


def test_a_paused_job_goes_on_where_it_stopped():
    assert replan(replan(NIGHT, 600), 1500, NIGHT).makespan == 1440 + 121 + 1
    assert replan(NIGHT, 100, ends={"a": 1500}).makespan == 1501
    longer = replan(NIGHT, 100, ends={"a": 1500})
    assert replan(longer, 200, NIGHT.replace(machine_breaks=[(0, 200, 230)])).makespan == 1531


def test_new_machine_hours_do_not_undo_a_pause_that_is_over():
    result = replan(NIGHT, 700, NIGHT.replace(machine_shifts=DAY))
    assert result.makespan == replan(result, 710, NIGHT).makespan == 700 + 121 + 1
    assert replan(result, 800, NIGHT, lift="machine_shifts").makespan == 1440 + 21 + 1


def test_a_machine_break_that_is_told_late_lengthens_or_spoils_a_job():
    stopped = FOUR.replace(machine_breaks=[(0, 5, 9)])
    with pytest.warns(TendingWarning, match='"a" cannot'):
        assert left(replan(FOUR, 13, stopped)) == "abcd"
    paused = replan(FOUR.replace(pausable=True), 13, stopped.replace(pausable=True))
    assert (paused.changes.under_way, paused.makespan) == (("a",), 52)


@pytest.mark.parametrize("start", [4, 8])
def test_a_running_job_that_may_not_pause_is_refused_a_machine_break(start):
    stopped = FOUR.replace(machine_breaks=[(0, start, 20)])
    with pytest.raises(
        TendingError, match=r'(?i)"a" is under way.*(redo.*pausable|pausable.*redo)'
    ):
        replan(FOUR, 5, stopped)
    assert replan(FOUR, 5, stopped, redo="a").makespan == 19 + 48
