"""What counts as a move, and how `tolerance` and `freeze` keep a plan stable."""

import random
from datetime import timedelta
from functools import cache

import pytest

from tending import Instance, Schedule, TendingError, TendingWarning, list_schedule, replan
from tending.solver.replanning.moves import count_moves

QUICK = {"time_limit": None, "max_iterations": 60}


def lines(schedule):
    order = sorted(zip(schedule.start, schedule.machine, schedule.instance.names, strict=True))
    return {k: [name for _, on, name in order if on == k] for k in set(schedule.machine.tolist())}


def plain_common_length(old, new):
    @cache
    def longest(i, j):
        if i == len(old) or j == len(new):
            return 0
        return max(longest(i + 1, j), longest(i, j + 1), (old[i] == new[j]) + longest(i + 1, j + 1))

    return longest(0, 0)


def test_the_moves_are_the_jobs_outside_a_longest_common_subsequence_of_kinds():
    rng = random.Random(0)
    for _ in range(300):
        kind = [rng.randrange(4) for _ in range(12)]
        old, new = (rng.sample(range(12), rng.randint(0, 12)) for _ in range(2))
        stayed = plain_common_length([kind[job] for job in old], [kind[job] for job in new])
        assert count_moves(kind, {0: old}, {0: new}) == len(old) - stayed
        assert count_moves(kind, {0: old}, {1: new}) == len(old)


def test_a_plan_within_the_tolerance_stays_and_is_not_called_optimal():
    cell = Instance([300, 100, 101, 102], machines=2, load=0, unload=0, release=[0, 0, 0, 1])
    old = Schedule(cell, [0, 3, 103, 204], [0, 1, 1, 1])
    best, stable = (replan(old, 0, tolerance=share, **QUICK) for share in (0, 0.02))
    assert (best.makespan, best.status) == (303, "optimal")
    assert (stable.schedule.start.tolist(), stable.status) == ([0, 3, 103, 204], "feasible")
    assert (stable.lower_bound, "moves more jobs" in str(stable)) == (303, True)


def test_a_tardier_plan_within_the_tolerance_gets_a_bound_that_holds_for_it():
    jobs = {"processing": [10, 10], "machines": 1, "load": 0, "unload": 0, "release": [0, 5]}
    old = Schedule(Instance(**jobs, due=[None, -985]), [0, 10])
    assert replan(old, 0, **QUICK).lower_bound == 25
    stable = replan(old, 0, tolerance=0.02, **QUICK)
    assert (stable.tardiness, stable.makespan, stable.status) == (1005, 20, "feasible")
    assert stable.lower_bound <= 20


def test_equal_pieces_keep_their_turns_when_a_rush_order_goes_first():
    jobs = {f"Hub #{number}": 8 for number in (3, 1, 4, 2)}
    old = list_schedule(Instance(jobs, machines=1))
    rushed = Instance(dict(sorted(jobs.items())) | {"Rush": 3}, machines=1, due=[None] * 4 + [15])
    assert lines(replan(old, 5, rushed, **QUICK).schedule) == {0: ["Hub #3", "Rush", *[*jobs][1:]]}


@pytest.mark.parametrize(("freeze", "turn"), [(0, 1), (6, 2), (timedelta(minutes=16), 3)])
def test_a_rush_order_waits_behind_the_frozen_jobs(freeze, turn):
    jobs = {"a": 8, "b": 8, "c": 9, "d": 7}
    old = list_schedule(Instance(jobs, machines=1, unit="min"))
    rushed = old.instance.replace(processing=jobs | {"rush": 3}, due=[None] * 4 + [15])
    (line,) = lines(replan(old, 5, rushed, freeze=freeze, **QUICK).schedule).values()
    assert line[: turn + 1] == [*[*jobs][:turn], "rush"]


def test_a_breakdown_releases_the_frozen_jobs_of_its_machine():
    old = list_schedule(Instance([8] * 4, machines=2))
    broken = old.instance.replace(downtime=[(0, 10, 500)])
    assert replan(old, 10, broken, freeze=100, **QUICK).makespan < 100


def test_the_last_jobs_stay_on_machines_that_are_beyond_their_number():
    old = Schedule(Instance({"a": 1, "b": 9}, machines=5), [0, 10], [0, 4])
    new = replan(old, 5, old.instance.replace(processing={"b": 9, "c": 2}), **QUICK).schedule
    assert lines(new)[4] == ["b"]


def test_many_moves_for_a_small_gain_are_questioned():
    times = list(range(100, 124))
    cell = Instance(times, machines=1, load=0, unload=0, due=-100_000)
    old = list_schedule(cell, order=range(23, -1, -1))
    with pytest.warns(TendingWarning, match=r"moves 2\d jobs.*--tolerance 2%\), none would move"):
        replan(old, 0, time_limit=None, max_iterations=0)


@pytest.mark.parametrize(
    "wrong",
    [{"tolerance": x} for x in (-0.1, "2%", float("nan"), True)]
    + [{"freeze": x} for x in (-1, "soon", float("nan"))],
)
def test_a_tolerance_or_a_freeze_that_makes_no_sense_is_refused(wrong):
    with pytest.raises(TendingError, match=f"^{next(iter(wrong))}: .*Give"):
        replan(list_schedule(Instance([2], machines=1)), 1, **wrong)
