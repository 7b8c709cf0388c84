import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

import tending
from tending import Instance, solve
from tending.solver.driving import driver, opening
from tending.solver.improving import tidied
from tests.solver.scripted import WAITING, hard_instance, use_search

HARD = hard_instance()


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


def press_ctrl_c_twice():
    press_ctrl_c()
    press_ctrl_c()
    pytest.fail("The second Ctrl-C must break out of a step that never ends.")


def raise_interrupt():
    raise KeyboardInterrupt


def interrupt_after_an_improvement(monkeypatch, interrupt):
    """Returns a list that will hold the makespan of the best plan at that moment, once tidied."""
    search, best = driver.portfolio.search, []

    def interrupted(ticks, incumbent, rng):
        first = incumbent.upper
        for work in search(ticks, incumbent, rng):
            if incumbent.upper < first:
                best.append(tidied(incumbent.solution).makespan)
                interrupt()
            yield work

    use_search(monkeypatch, interrupted)
    return best


@pytest.mark.parametrize("interrupt", [press_ctrl_c, press_ctrl_c_twice, raise_interrupt])
def test_ctrl_c_returns_the_best_schedule_so_far(monkeypatch, interrupt):
    best = interrupt_after_an_improvement(monkeypatch, interrupt)
    result = solve(HARD, time_limit=None, max_iterations=500)
    assert (result.stopped_by, result.status) == ("interrupt", "feasible")
    assert best == [result.makespan] == [result.history[-1].makespan]
    assert tending.violations(result.schedule) == []


@pytest.mark.parametrize(
    ("module", "stage"),
    [(driver, "ticks_of"), (opening, "insert"), (opening, "tick_bounds"), (driver, "violations")],
)
@pytest.mark.parametrize("instance", [HARD, Instance([5], machines=1)], ids=["hard", "trivial"])
def test_ctrl_c_outside_the_search_is_reported_so_that_a_batch_can_stop(
    monkeypatch, module, stage, instance
):
    function, presses = getattr(module, stage), [press_ctrl_c]

    def interrupted(*arguments):
        while presses:
            presses.pop()()
        return function(*arguments)

    monkeypatch.setattr(module, stage, interrupted)
    result = solve(instance)
    assert (result.stopped_by, result.iterations) == ("interrupt", 0)
    assert (result.status == "optimal") == (instance is not HARD)


def test_ctrl_c_in_the_final_check_is_reported_and_loses_nothing(monkeypatch):
    def interrupted(schedule):
        if schedule.makespan == 8:
            press_ctrl_c()
        return tending.violations(schedule)

    monkeypatch.setattr(driver, "violations", interrupted)
    result = solve(WAITING)
    assert (result.makespan, result.stopped_by) == (8, "interrupt")


def test_on_improve_may_stop_the_search():
    result = solve(HARD, on_improve=lambda schedule: raise_interrupt())
    assert (result.stopped_by, result.status) == ("interrupt", "feasible")


def test_solve_runs_and_can_be_interrupted_off_the_main_thread(monkeypatch):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solve, WAITING).result().status == "optimal"
        best = interrupt_after_an_improvement(monkeypatch, raise_interrupt)
        result = pool.submit(solve, HARD).result()
    assert (result.stopped_by, [result.makespan]) == ("interrupt", best)


def test_ctrl_c_works_as_usual_afterwards_even_after_an_error():
    solve(WAITING)
    with pytest.raises(tending.TendingError):
        solve(WAITING, seed=-1)
    with pytest.raises(KeyboardInterrupt):
        press_ctrl_c()


def test_a_program_s_own_handler_stays_in_charge():
    heard = []
    previous = signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        result = solve(HARD, max_iterations=0, on_improve=lambda schedule: press_ctrl_c())
        press_ctrl_c()
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (len(heard), result.stopped_by) == (2, "max_iterations")
