"""Instances and schedules with people, machine hours and routes."""

import pickle
import random

import pytest

from tending import Instance, Schedule, TendingError, edd_schedule, solve, violations
from tending.model import arguments_of
from tests.strategies import FEATURES, MIDWAY, SHOP, random_real_case

CREW = {"servers": ["Ann", "Bob"]}
MONDAY = {"unit": "h", "starts_at": "2026-03-02 00:00"}


def shop(processing=None, **more):
    return Instance(processing or {"a": 3, "b": 4, "c": 5}, **{"machines": ["saw", "mill"]} | more)


@pytest.mark.filterwarnings("ignore::tending.TendingWarning")
def test_a_shop_is_equal_to_its_copies():
    rng, shown = random.Random(0), ("skills", "absences", "machine_breaks", "pausable", "after")
    for _ in range(50):
        instance = Instance(**random_real_case(rng, 6, features=FEATURES + SHOP + MIDWAY))
        copies = {pickle.loads(pickle.dumps(instance)), Instance(**arguments_of(instance))}
        copies.add(instance.replace(**{key: getattr(instance, key) for key in shown}))
        assert copies == {instance}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"servers": ["Ann", "Ann"]}, '2 servers are called "Ann". Give each its own name'),
        (CREW | {"absences": [("Cy", 1, 2)]}, r"absences\[0\]: there is no server 'Cy'.*\"Bob\""),
        (CREW | {"absences": [(1, 2)]}, "Give triples of server, start and end"),
        (CREW | {"skills": ["saw", "saw"]}, 'nobody may tend "mill". Add that machine'),
        (CREW | {"skills": {"Ann": ["lathe"]}}, "skills of Ann: there is no machine 'lathe'"),
        ({"servers": "separate", "skills": ["saw", None]}, 'the loader may not tend "mill"'),
        (CREW | MONDAY | {"shifts": {"Anne": "Mon 06:00-14:00"}}, "there is no server 'Anne'"),
        ({"machine_shifts": "Mon 06:00-14:00"}, "machine_shifts: .* Give starts_at"),
        ({"machine_breaks": [("lathe", 1, 2)]}, r"machine_breaks\[0\]: there is no machine"),
        ({"pausable": "no"}, "pausable: 'no' will not do. Give True or False"),
        ({"after": {"a": "x"}}, "after of job \"a\": there is no job 'x'"),
        ({"after": {"a": "b", "b": "a"}}, '"a" comes after "b", which comes after "a".*Remove one'),
        ({"after": {"b": "a"}, "lag": -1}, "lag: -1 is negative"),
        ({"after": {"b": "a"}, "started": {"b": (0, 0)}}, 'after "a", which is not finished'),
    ],
)
def test_a_refusal_names_the_place_and_the_way_out(arguments, words):
    with pytest.raises(TendingError, match=words):
        shop(**arguments)


def test_skills_and_hours_follow_their_server_and_their_machine():
    hours = {"absences": [("Ann", 1, 2)], "machine_breaks": [("saw", 3, 4)]}
    first = shop(**CREW, skills={"Ann": ["saw"]}, **hours)
    swapped = {"servers": ["Bob", "Ann"], "machines": ["mill", "saw"]}
    assert first.replace(**swapped) == shop(**swapped, skills={"Ann": ["saw"]}, **hours)
    assert first.replace(servers=["Bob"]) == shop(servers=["Bob"], machine_breaks=[("saw", 3, 4)])


def test_routes_follow_their_jobs():
    first = shop(after={"b": "a"})
    assert first.replace(processing={"b": 1, "a": 2, "d": 1}).after == ((1,), (), ())
    assert first.replace(names=["x", "y", "z"]).after == first.after
    assert first.replace(processing={"b": 1, "c": 2}).after is None


def test_more_pieces_of_a_lot_take_its_route():
    def pieces(count):
        return {f"{step} #{k + 1}": 3 for step in ("cut", "drill") for k in range(count)}

    def lots(count):
        return shop(pieces(count), after={"drill": "cut"}, lag=[0] * count + [2] * count)

    assert lots(2).replace(processing=pieces(5)) == lots(5)


def test_each_violation_says_who_and_what():
    hours = {"shifts": {"Ann": "Mon 06:00-14:00", "Bob": "Mon 00:00-07:00"}, **MONDAY}
    hours |= {"absences": [("Bob", 0, 1)], "machine_breaks": [("saw", 2, 3)]}
    instance = shop(**CREW, **hours, skills={"Bob": ["saw"]}, after={"c": "a"}, lag=2)
    plan = Schedule(instance, [0, 1, 5], machine=[0, 1, 0], load_server=["Bob", "Bob", "Ann"])
    found = {each.kind: str(each) for each in violations(plan)}
    assert "Bob loads a while absent" in found["absence"]
    assert "Ann loads c while off shift" in found["shift"]
    assert "Bob loads b, but may not tend mill" in found["skill"]
    assert "a is being processed and may not pause" in found["machine_break"]
    assert "comes after a, which is unloaded only at Mon 2026-03-02 05:00" in found["route"]


def test_jobs_that_start_together_get_machines_of_different_servers():
    instance = Instance([3, 3], machines=3, servers=2, skills=[[0, 1], [2]])
    assert violations(Schedule(instance, [0, 0])) == []


def test_edd_keeps_jobs_that_lead_to_no_due_date_in_their_order():
    instance = Instance([1] * 4, machines=1, due=[None, None, None, 9], after={2: [1]})
    assert edd_schedule(instance).start.tolist() == [3, 6, 9, 0]


def test_a_job_may_pause_with_as_little_left_as_the_resolution():
    night = {"machine_breaks": [(0, 4, 9)], "breaks": [(4, 9)], "pausable": True}
    whole = Instance([3], machines=1, **night)
    with pytest.raises(TendingError, match="less than 1 of its work left"):
        solve(whole, initial=Schedule(whole, [0.5]))
    halves = whole.replace(resolution=0.5)
    assert solve(whole).makespan == 11
    assert solve(halves, initial=Schedule(halves, [0.5])).makespan == 10.5
