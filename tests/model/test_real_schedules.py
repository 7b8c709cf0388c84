"""Schedules beyond the rigid cell: what they hold, what they derive, and how they can be wrong."""

import pickle
import random
import re

import pytest

from tending import Instance, Schedule, TendingError, list_schedule, violations


def cell(**arguments):
    return Instance(**{"processing": {"p": 3, "q": 4}, "machines": ["a", "b"]} | arguments)


def test_a_schedule_holds_every_time_and_every_server():
    instance = cell(servers=2, max_wait=2, family="f", changeover=0.5, due=[9, 5], weight=0.1)
    arguments = {
        "start": {"q": 1, "p": 0.5},
        "machine": {"q": "a", "p": 1},
        "unload_start": [4.5, 7.25],
        "load_server": [1, 0],
        "unload_server": [0, 0],
    }
    schedule = Schedule(instance, **arguments)
    assert violations(schedule) == []
    assert schedule.records()[1] == {
        **{"job": 1, "name": "q", "machine": 0, "machine_name": "a", "changeover_start": 0.5},
        **{"start": 1, "processing_end": 6, "unload_start": 7.25, "completion": 8.25},
        **{"load_server": 0, "unload_server": 0, "late_by": 3.25},
    }
    assert "tardiness  0.325, 1 job late" in str(schedule)
    copy = pickle.loads(pickle.dumps(schedule))
    assert (copy, hash(copy)) == (schedule, hash(schedule))
    for change in {"unload_start": [4.5, 7]}, {"unload_server": [1, 0]}, {"machine": [0, 1]}:
        assert Schedule(instance, **arguments | change) != schedule


def test_giving_what_would_be_derived_changes_nothing():
    given = {"unload_start": [4.0, 6], "load_server": [0, 0], "unload_server": [1, 1]}
    instance = cell(servers="separate")
    assert Schedule(instance, [0, 1], [0, 1], **given) == Schedule(instance, [0, 1])


def test_a_large_crew_is_printed_as_its_mean():
    assert str(list_schedule(cell(servers=1000))).endswith("servers   0% busy")


WRONG = [
    (
        {},
        {"unload_start": [3, 15]},
        "processing: At 3, p is unloaded before its processing ends at 4.",
    ),
    (
        {"max_wait": 1},
        {"unload_start": [5.5, 15]},
        "wait: At 4, p is finished and waits 1.5 for its unload, but may wait only 1.",
    ),
    ({"eligible": ["b", None]}, {}, "eligibility: At 0, p starts on a, which may not run it."),
    (
        {
            "family": ["x", "y"],
            "changeover": 6,
            "mounted": ["x", None],
            "attended_changeover": False,
        },
        {"machine": [0, 0]},
        "changeover: At 10, q starts on a only 5 after p leaves it, but the changeover takes 6.",
    ),
    (
        {"travel": 6},
        {},
        "travel: At 10, the server loads q on b only 5 after it unloads p on a, "
        "but the way there takes 6.",
    ),
    (
        {"downtime": [("b", 12, 13)]},
        {},
        "downtime: At 12, b is taken by q during its downtime from 12 to 13.",
    ),
    (
        {"servers": 2},
        {"load_server": [2, 0]},
        "server: At 0, p is loaded by server 3, but the instance has only 2 servers.",
    ),
    (
        {"servers": "separate"},
        {"unload_server": [0, 1]},
        "server: At 4, p is unloaded by the loader.",
    ),
    (
        {"servers": 3},
        {"start": [0, 0], "load_server": [2, 2]},
        "server: At 0, server 3 is needed for two things: to load p, and to load q.",
    ),
    (
        {"family": "x", "changeover": 2, "mounted": ["x", None], "breaks": [(7, 9)]},
        {},
        "break: At 8, the server changes over and loads q during the break from 7 to 9.",
    ),
]


@pytest.mark.parametrize(("features", "plan", "sentence"), WRONG)
def test_each_fault_has_its_kind_and_its_sentence(features, plan, sentence):
    schedule = Schedule(cell(**features), **{"start": [0, 10], "machine": [0, 1]} | plan)
    assert [f"{found.kind}: {found}" for found in violations(schedule)] == [sentence]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"machine": ["a", "c"]}, "machine of job \"q\": there is no machine 'c'."),
        ({"unload_start": [4, None]}, 'unload_start of job "q": None is not a time.'),
        ({"load_server": [0, -1]}, 'load_server of job "q": -1 is not a server.'),
        ({"unload_server": [0]}, "unload_server: 1 value for 2 jobs."),
    ],
)
def test_bad_input_is_refused_with_its_place(plan, message):
    with pytest.raises(TendingError, match=re.escape(message)):
        Schedule(cell(), [0, 1], **plan)


@pytest.mark.parametrize("seed", range(40))
def test_what_is_left_out_of_a_feasible_plan_is_found_again(seed):
    draw = random.Random(seed)
    jobs = range(8)
    instance = Instance(
        [[draw.randint(1, 9), draw.choice([None, 2, 5]), draw.choice([None, 3])] for _ in jobs],
        machines=3,
        servers=draw.choice([1, 2, "separate"]),
        max_wait=draw.choice([0, 2, None]),
        family=[draw.choice("xy") for _ in jobs],
        changeover=draw.choice([0, 2]),
        attended_changeover=False,
        travel=draw.choice([0, 1]),
        downtime=[(draw.randrange(3), 5, 9)],
    )
    plan = list_schedule(instance)
    times = {"start": plan.start, "unload_start": plan.unload_start}
    assert violations(Schedule(instance, machine=plan.machine, **times)) == []
    if not (instance.travel and instance.servers == 2):  # Who travels is not known until later.
        assert violations(Schedule(instance, **times)) == []


def test_deriving_does_not_try_every_idle_machine_or_server():
    many = Instance([1] * 2000, machines=10**30, servers=10_000, travel=1)
    schedule = Schedule(many, range(0, 8000, 4))
    assert (schedule.machine.max(), schedule.load_server.max(), violations(schedule)) == (0, 0, [])


def test_an_unload_before_its_load_is_reported():
    schedule = Schedule(Instance([1, 1], machines=1), [9, 0], unload_start=[0, 2])
    assert "processing" in {found.kind for found in violations(schedule)}


def test_nothing_overflows_at_the_limits():
    most = 10**15
    late = list_schedule(Instance([most - 2] * 100, machines=1, due=-most, weight=most))
    assert late.tardiness == most * most * sum(range(2, 102))
    between_ticks = Schedule(Instance([1, 1], machines=2, due=[most, -most]), [1e-6, 1.5])
    assert between_ticks.late_by.tolist() == [0, most + 4.5]
    reversed_ = Schedule(
        Instance([most, 1], machines=2), [2**62 - 5, 0], unload_start=[5 - 2**62, 2]
    )
    assert [found.kind for found in violations(reversed_)] == ["processing"]
