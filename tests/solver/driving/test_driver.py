import gc
import pickle
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given

import tending
from tending import Instance, Schedule, TendingError, solve
from tending.model import InternalError, solution_of
from tending.solver import assess
from tending.solver.driving import driver, opening
from tests.oracle import is_feasible, makespan, naive_list_schedule, naive_lpt_order
from tests.solver.scripted import (
    WAITING,
    WAITING_OPTIMUM,
    Clock,
    hard_instance,
    idle_search,
    use_search,
    waiting,
)
from tests.strategies import cases

HARD = hard_instance()


def find_the_optimum(ticks, incumbent, rng):
    incumbent.offer(WAITING_OPTIMUM)
    yield 1000
    incumbent.raise_bound(8, "search")
    yield 1000


@given(cases(max_jobs=7))
def test_no_time_gives_the_better_of_ls_and_lpt(case):
    result = solve(Instance(**case), time_limit=0)
    rules = [naive_list_schedule(case, order) for order in (None, naive_lpt_order(case))]
    assert result.makespan == min(makespan(case, start) for start in rules)
    assert is_feasible(case, result.schedule.start, result.schedule.machine)
    assert result.lower_bound == tending.lower_bound(Instance(**case))
    assert result.iterations == 0
    assert result.stopped_by == ("optimality" if result.gap == 0 else "time_limit")


@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"method": "cpsat"}])
def test_no_jobs_is_optimal_at_once(options):
    result = solve(Instance([], machines=3), **options)
    assert (result.makespan, result.lower_bound, result.gap) == (0, 0, 0)
    assert (result.status, result.stopped_by) == ("optimal", "optimality")


def test_time_limit_covers_the_set_up(monkeypatch):
    clock = Clock(monkeypatch)
    clock.charge("insert", 2, opening)
    clock.charge("tick_bounds", 1, opening)
    clock.charge_steps(0.25)
    result = solve(HARD, time_limit=6)
    assert (result.runtime, result.iterations) == (6, 4)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")


def test_time_limit_covers_the_final_check(monkeypatch):
    better = solve(HARD, max_iterations=30, time_limit=None).schedule

    def improve_once(ticks, incumbent, rng):
        assert incumbent.offer(solution_of(better))
        yield from idle_search(ticks, incumbent, rng)

    clock = Clock(monkeypatch)
    clock.charge("violations", 2)
    clock.charge_steps(0.25, improve_once)
    began = clock.now
    result = solve(HARD, time_limit=10)
    assert result.runtime == clock.now - began == 10
    assert result.iterations == 24


def test_time_limit_covers_the_callback(monkeypatch):
    clock = Clock(monkeypatch)
    clock.charge_steps(1)

    def dawdle(schedule):
        clock.now += 3

    assert solve(HARD, time_limit=5, on_improve=dawdle).iterations == 2


@pytest.mark.parametrize("no_limit", [None, float("inf")])
def test_no_time_limit_means_none(monkeypatch, no_limit):
    Clock(monkeypatch).charge_steps(10**6)
    result = solve(HARD, time_limit=no_limit, max_iterations=50)
    assert (result.iterations, result.status) == (50, "feasible")
    assert result.stopped_by == "max_iterations"


def test_search_that_gives_up_proves_nothing(monkeypatch):
    use_search(monkeypatch, lambda ticks, incumbent, rng: iter([1000]))
    result = solve(HARD, time_limit=None)
    assert (result.status, result.stopped_by) == ("feasible", "max_iterations")


def test_proof_in_a_search_s_last_breath_counts(monkeypatch):
    def finish_without_yielding(ticks, incumbent, rng):
        yield 1000
        incumbent.raise_bound(incumbent.upper, "search")

    use_search(monkeypatch, finish_without_yielding)
    result = solve(HARD)
    assert (result.status, result.proof, result.stopped_by) == ("optimal", "search", "optimality")


def test_same_seed_and_iterations_give_the_same_schedule_however_fast_the_clock(monkeypatch):
    first = solve(HARD, seed=3, max_iterations=60, time_limit=None)
    Clock(monkeypatch).charge_steps(1, driver.portfolio.search)
    second = solve(HARD, seed=3, time_limit=60)
    assert second.iterations == first.iterations == 60
    assert second.schedule == first.schedule
    assert [step[1:] for step in second.history] == [step[1:] for step in first.history]
    assert first.makespan < first.history[0].makespan


def test_seed_reaches_the_search(monkeypatch):
    drawn = []
    use_search(monkeypatch, lambda ticks, incumbent, rng: iter([drawn.append(rng.random()) or 1]))
    for seed in (0, 1, np.int64(1)):
        solve(HARD, seed=seed)
    assert drawn[0] != drawn[1] == drawn[2]


def test_initial_is_kept_with_its_machines_if_nothing_beats_it():
    initial = Schedule(WAITING, start=[0, 2, 4], machine=[1, 0, 1])
    assert solve(WAITING, initial=initial, time_limit=0).schedule == initial


def test_initial_worse_than_the_rules_is_dropped():
    initial = Schedule(WAITING, start=[0, 4, 8])
    assert solve(WAITING, initial=initial, time_limit=0).makespan == 9


def test_initial_between_ticks_is_rounded_down():
    initial = Schedule(WAITING, start=[0.25, 2.25, 4.25])
    result = solve(WAITING, initial=initial, time_limit=0)
    assert result.schedule.start.tolist() == [0, 2, 4]
    assert isinstance(result.makespan, int)


def test_results_are_in_the_user_s_unit():
    result = solve(Instance([0.2] * 3, machines=2, load=0.1, unload=0.1))
    assert (result.makespan, result.lower_bound, result.status) == (0.8, 0.8, "optimal")
    assert (result.history[0].makespan, result.history[-1][1:]) == (0.9, (0.8, 0.8))


def test_infeasible_schedule_from_a_method_is_never_returned(monkeypatch):
    def cheat(ticks, incumbent, rng):
        incumbent.offer(waiting(0, 0, 4))
        yield 1000

    use_search(monkeypatch, cheat)
    seen = []
    for on_improve in (None, seen.append):
        with pytest.raises(InternalError, match="infeasible"):
            solve(WAITING, on_improve=on_improve)
    assert [schedule.makespan for schedule in seen] == [9]


def test_bound_above_a_schedule_is_never_called_optimal(monkeypatch):
    use_search(monkeypatch, lambda ticks, incumbent, rng: [incumbent.raise_bound(10, "search")])
    with pytest.raises(InternalError):
        solve(WAITING)


def test_on_improve_receives_each_new_best_once():
    seen = []
    result = solve(HARD, max_iterations=60, time_limit=None, on_improve=seen.append)
    makespans = [schedule.makespan for schedule in seen]
    assert makespans == sorted({step.makespan for step in result.history}, reverse=True)
    assert len(seen) > 1
    assert seen[-1] == result.schedule
    assert not any(map(tending.violations, seen))


def test_error_in_on_improve_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(HARD, on_improve=lambda schedule: 1 / 0)


def test_improvements_build_no_schedule_unless_someone_listens(monkeypatch):
    clock = Clock(monkeypatch)
    clock.charge("schedule_of", 1)
    result = solve(HARD, max_iterations=60, time_limit=None)
    assert len(result.history) > 2
    assert result.runtime == 2  # One for the start and one for the end.


def test_history_stays_short_and_keeps_both_ends(monkeypatch):
    def creep(ticks, incumbent, rng):
        while True:
            incumbent.raise_bound(incumbent.lower + 1, "search")
            yield 1000

    use_search(monkeypatch, creep)
    monkeypatch.setattr(driver, "_MAX_MILESTONES", 20)
    result = solve(HARD, max_iterations=100)
    bounds = [step.lower_bound for step in result.history]
    assert len(bounds) <= 20
    assert (bounds[0], bounds[-1]) == (tending.lower_bound(HARD), bounds[0] + 100)
    assert all(a.seconds <= b.seconds <= result.runtime for a, b in pairwise(result.history))


def test_driver_keeps_nothing_for_each_iteration(monkeypatch):
    blocks = []

    def measure(ticks, incumbent, rng):
        for _ in range(2):
            gc.collect()
            blocks.append(sys.getallocatedblocks())
            yield from [1000] * 20_000

    use_search(monkeypatch, measure)
    solve(HARD, time_limit=None)
    assert blocks[1] - blocks[0] < 1000


def test_nothing_is_printed_unless_asked_for(capfd):
    solve(HARD, max_iterations=20)
    assert capfd.readouterr() == ("", "")


def test_result_survives_pickling(monkeypatch):
    use_search(monkeypatch, find_the_optimum)
    result = solve(WAITING)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.schedule, copy.history, str(copy)) == (
        result.schedule,
        result.history,
        str(result),
    )


def test_assess_keeps_the_schedule_and_proves_only_what_the_bounds_do():
    lpt = tending.lpt_schedule(HARD)
    result = assess(lpt)
    assert result.schedule is lpt
    assert (result.lower_bound, result.status) == (tending.lower_bound(HARD), "feasible")
    assert assess(Schedule(Instance([3], machines=1), start=[0])).status == "optimal"


def test_assess_does_not_round_a_late_schedule_into_optimality():
    result = assess(Schedule(Instance([3], machines=1), start=[0.5]))
    assert (result.makespan, result.lower_bound, result.status) == (5.5, 5, "feasible")


def test_assess_refuses_an_infeasible_schedule():
    with pytest.raises(TendingError, match="infeasible"):
        assess(Schedule(WAITING, start=[0, 0, 0]))
