"""The wording of the findings, on tables that are made up to reach each case."""

import pytest

from tending import Instance, Schedule
from tending.studies import CellSize, Sizing


def rows(*pairs, **cell):
    """Rows for 1, 2, ... machines with these makespans and bounds."""
    return tuple(
        CellSize(Schedule(Instance([1], machines=count, **cell), [makespan - 3]), bound)
        for count, (makespan, bound) in enumerate(pairs, start=1)
    )


def sizing(*pairs, floor, two=(), deadline=None, below=None, **cell):
    two_servers = rows(*two, servers="separate")
    return Sizing(rows(*pairs, **cell), two_servers, floor, deadline, 0.02, False, below)


@pytest.mark.parametrize(
    ("last", "floor", "enough", "proven", "words"),
    [
        ((99, 99), 98, 2, True, "That is proven: with any number, the work takes at least 98."),
        ((99, 99), 97, 2, False, "proven for up to 3 machines, but not for more."),
        ((99, 90), 90, 2, False, "That is not proven: 3 machines might finish as early as 90."),
        ((97, 97), 96, 3, True, "Having more than 3 machines"),
        ((97, 97), 50, None, False, "More than 3 machines may be faster still"),
    ],
)
def test_stops_paying_says_how_far_it_is_proven(last, floor, enough, proven, words):
    found = sizing((200, 200), (100, 99), last, floor=floor)
    assert (found.enough, found.enough_proven) == (enough, proven)
    assert words in found.findings()[0]


def test_a_plateau_is_not_taken_for_the_end():
    assert sizing((100, 100), (100, 100), (60, 60), (60, 60), floor=60).enough == 3


@pytest.mark.parametrize(
    ("deadline", "below", "words"),
    [
        (200, None, "is met with 1 machine."),
        (179, 180, "is met with 2 machines. It is proven that fewer machines cannot meet it."),
        (180, 180, "is met with 2 machines. It is not proven that fewer machines cannot meet it."),
        (90, None, "was not met, but is not proven impossible."),
        (89, None, "is proven impossible with up to 2 machines."),
        (50, None, "is proven impossible with up to 2 machines."),
        (49, None, "is proven impossible with any number of machines."),
    ],
)
def test_a_deadline_is_impossible_only_below_a_bound(deadline, below, words):
    found = sizing((200, 180), (100, 90), floor=50, deadline=deadline, below=below)
    assert found.findings()[-1].endswith(words)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ((80, 80), "gains most with 2 machines: 80 instead of 100, 20.0% less."),
        ((80, 70), "20.0% less (best found, not proven)."),
        ((100, 100), "It is proven that a second server gains nothing at the counts shown."),
        ((100, 70), "was not found to gain anything, but that is not proven."),
    ],
)
def test_a_second_servers_gain_says_whether_it_is_proven(second, words):
    found = sizing((200, 200), (100, 100), floor=50, two=[(200, 200), second])
    assert found.findings()[1].endswith(words)


def test_a_deadline_that_only_two_servers_meet_is_pointed_out():
    found = sizing((200, 200), (100, 100), floor=100, two=[(200, 200), (80, 80)], deadline=90)
    assert found.fewest is None
    assert found.findings()[-1] == "With a second server it is met with 2 machines."


def test_proofs_about_rounded_times_say_so():
    assert "rounded to multiples of 1" in sizing((9, 9), floor=9, resolution=1).findings()[-1]


def test_table_and_records_hold_every_row():
    found = sizing((20, 20), (10, 9), floor=5, two=[(20, 20)])
    assert str(found).splitlines()[:3] == [
        "machines  makespan  bound    status  machine use  server use  parts/time  two servers",
        "       1        20     20   optimal          15%         10%        0.05           20",
        "       2        10      9  feasible          15%         20%         0.1",
    ]
    assert [(record["machines"], record["servers"]) for record in found.records()] == [
        (1, "shared"),
        (2, "shared"),
        (1, "separate"),
    ]
