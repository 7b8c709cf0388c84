import os
import random
import sys
from types import SimpleNamespace

import pytest

import tending
from tending import Instance, TendingError, solve
from tending.model import schedule_of, solution_of, ticks_of
from tending.solver import cpsat, opening
from tending.solver.cpsat_model import build_model
from tending.solver.incumbent import Incumbent
from tending.solver.options import check_options
from tending.solver.workers import News
from tests.oracle import arguments, optimum, tiny_optima
from tests.solver.reference import random_case
from tests.solver.scripted import WAITING, Clock, hard_instance, idle_search, use_search

cp_model = pytest.importorskip("ortools.sat.python.cp_model")


def lpt_incumbent(instance):
    return Incumbent(solution_of(tending.lpt_schedule(instance)))


def run_back_end(instance, max_iterations=None, workers=1):
    """The child's task, run here, from LPT and no bound. Returns a makespan and a bound."""
    incumbent, sent = lpt_incumbent(instance), []
    options = check_options(None, 0, max_iterations, "cpsat", workers)
    cpsat._run(SimpleNamespace(send=sent.append), ticks_of(instance), News.of(incumbent), options)
    for news in sent:
        news.post(incumbent)
    schedule = schedule_of(instance, incumbent.solution)
    assert tending.violations(schedule) == []
    return schedule, ticks_of(instance).to_user(incumbent.lower)


def test_back_end_alone_proves_known_optima():
    for case in [case for case in tiny_optima() if len(case["processing"]) <= 5][:120]:
        schedule, bound = run_back_end(Instance(**arguments(case)))
        assert schedule.makespan == bound == case["optimum"], case


def test_operation_of_no_length_may_fall_inside_another_or_in_a_break():
    case = {"processing": [0, 2], "machines": 2, "load": [4, 0], "unload": 0, "release": [0, 1]}
    in_a_break = {"processing": [2], "machines": 1, "load": 1, "unload": 0, "breaks": [(2, 9)]}
    for each, best in [(case, 4), (in_a_break, 3)]:
        schedule, bound = run_back_end(Instance(**each))
        assert schedule.makespan == bound == optimum(each) == best


def test_our_schedule_is_a_whole_and_feasible_hint():
    rng = random.Random(0)
    for _ in range(40):
        instance = Instance(**random_case(rng, max_jobs=12))
        incumbent = lpt_incumbent(instance)
        model, starts = build_model(cp_model, ticks_of(instance), incumbent)
        assert len(model.proto.solution_hint.vars) == len(starts) + 1
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        solver.parameters.catch_sigint_signal = False
        assert solver.solve(model) == cp_model.OPTIMAL
        assert solver.objective_value == incumbent.upper


@pytest.mark.parametrize("workers", [1, 2])
def test_back_end_stops_and_repeats_under_max_iterations(workers):
    budget = cpsat._OWN_ITERATIONS + 10
    first, second = (run_back_end(hard_instance(15), budget, workers) for _ in range(2))
    assert first == second
    assert first[1] < first[0].makespan


def test_cpsat_finishes_what_our_own_search_leaves(monkeypatch, capfd):
    use_search(monkeypatch, idle_search)
    monkeypatch.setattr(opening, "tick_bounds", lambda *_: {"weak": 1})
    result = solve(WAITING, method="cpsat", time_limit=60)
    assert (result.makespan, result.status, result.proof) == (8, "optimal", "cpsat")
    assert capfd.readouterr() == ("", "")


def test_time_limit_holds_while_cpsat_is_silent(monkeypatch):
    clock = Clock(monkeypatch)
    use_search(monkeypatch, idle_search)

    def hear_nothing(link, incumbent):
        clock.now += 1
        yield None

    monkeypatch.setattr(cpsat, "await_news", hear_nothing)
    result = solve(hard_instance(), method="cpsat", time_limit=3)
    assert (result.runtime, result.stopped_by, result.status) == (3, "time_limit", "feasible")


def test_missing_extra_is_named_even_if_the_instance_is_easy(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(TendingError, match=r"pip install .*\[cpsat\]"):
        solve(Instance([1], machines=1), method="cpsat")


def test_times_too_fine_for_cpsat_s_floats_are_refused():
    with pytest.raises(TendingError, match="resolution="):
        solve(Instance([2**41, 1], machines=1), method="cpsat")


def crash(link, *arguments):
    os._exit(7)


def give_up(link, *arguments):
    pass


@pytest.mark.parametrize(("task", "cause"), [(crash, "exited with code 7"), (give_up, "gave up")])
def test_our_own_search_carries_on_if_cpsat_fails(monkeypatch, task, cause):
    monkeypatch.setattr(cpsat, "_run", task)
    monkeypatch.setattr(cpsat, "_OWN_ITERATIONS", 0)
    with pytest.warns(tending.TendingWarning, match=f"CP-SAT's process {cause}"):
        result = solve(WAITING, method="cpsat", time_limit=None)
    assert (result.makespan, result.stopped_by) == (8, "optimality")
