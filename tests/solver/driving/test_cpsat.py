import os
import random
import sys
from functools import partial
from types import SimpleNamespace

import pytest

import tending
from tending import Instance, TendingError, solve
from tending.model import schedule_of, solution_of, ticks_of
from tending.solver.driving import cpsat, opening
from tending.solver.driving.options import check_options
from tending.solver.driving.workers import Snapshot
from tending.solver.incumbent import Incumbent
from tending.solver.proving.cpsat.model import Model
from tests.oracle import (
    arguments,
    keeps_rules,
    optimum,
    plan_of,
    tiny_cells,
    tiny_optima,
    tiny_shops,
)
from tests.solver.reference import random_case
from tests.solver.scripted import WAITING, Clock, hard_instance, idle_search, use_search
from tests.strategies import FEATURES, SHOP, random_real_case

cp_model = pytest.importorskip("ortools.sat.python.cp_model")


def lpt_incumbent(instance):
    return Incumbent(solution_of(tending.lpt_schedule(instance)))


def run_back_end(instance, max_iterations=None, workers=1):
    """The child's task, run here, from LPT and no bound. Returns a makespan and a bound."""
    incumbent, sent = lpt_incumbent(instance), []
    options = check_options(None, 0, max_iterations, "cpsat", workers)
    cpsat._run(
        SimpleNamespace(send=sent.append), ticks_of(instance), Snapshot.of(incumbent), options
    )
    for snapshot in sent:
        snapshot.merge_into(incumbent)
    schedule = schedule_of(instance, incumbent.solution)
    assert tending.violations(schedule) == []
    return schedule, ticks_of(instance).to_user(incumbent.lower)


def test_back_end_alone_proves_known_optima():
    for case in [case for case in tiny_optima() if len(case["processing"]) <= 5][:50]:
        schedule, bound = run_back_end(Instance(**arguments(case)))
        assert schedule.makespan == bound == case["optimum"], case


def assert_proven(case, best):
    """From LPT, every bound on the way is true of the schedule sent with it, and the last meet."""
    instance, sent = Instance(**arguments(case)), []
    incumbent, options = lpt_incumbent(instance), check_options(None, 0, None, "cpsat", 1)
    cpsat._run(
        SimpleNamespace(send=sent.append), ticks_of(instance), Snapshot.of(incumbent), options
    )
    for snapshot in sent:
        snapshot.merge_into(incumbent)
        assert keeps_rules(case, plan_of(schedule := schedule_of(instance, incumbent.solution)))
    assert incumbent.closed
    assert (schedule.tardiness, schedule.makespan) == best, case


def test_back_end_alone_proves_the_optima_of_real_cells():
    for case in [case for case in tiny_cells() if len(case["processing"]) <= 4][:50]:
        assert_proven(case, case["optimum"])


def test_back_end_alone_proves_the_optima_of_shops():
    for case in [case for case in tiny_shops() if len(case["processing"]) <= 4][:60]:
        assert_proven(case, case["optimum"])


def test_lots_that_move_whole_take_no_constraint_for_each_pair():
    def constraints(pieces):
        names = [f"{step} #{piece + 1}" for step in ("saw", "mill") for piece in range(pieces)]
        instance = Instance(dict.fromkeys(names, 3), machines=2, after={"mill": "saw"})
        return len(Model(cp_model, lpt_incumbent(instance)).model.proto.constraints)

    assert constraints(80) <= 2 * constraints(40)


def test_alike_machines_and_servers_are_not_chosen_among():
    cell = {"machines": 6, "eligible": [[0, 1, 2], [3, 4, 5]] * 4, "servers": 4}
    skills = [[0, 1, 2], [0, 1, 2], [3, 4, 5], [3, 4, 5]]
    model = Model(cp_model, lpt_incumbent(Instance(range(1, 9), **cell, skills=skills)))
    assert free_variables(model) == 8 + 1  # The starts and the makespan.


def test_an_objective_too_large_for_floats_is_minimised_in_two_steps(monkeypatch):
    monkeypatch.setattr("tending.solver.proving.cpsat.model._MAX_OBJECTIVE", 0)
    late = [case for case in tiny_cells() if case["optimum"][0] and len(case["processing"]) == 3]
    assert len(late) > 10
    for case in late:
        assert_proven(case, case["optimum"])


def test_the_objective_of_thousands_of_late_jobs_does_not_overflow():
    instance = Instance([130] * 5000, machines=1, due=[0] * 5000)
    assert Model(cp_model, lpt_incumbent(instance)).model.validate() == ""


def free_variables(model):
    return sum(min(each.domain) < max(each.domain) for each in model.model.proto.variables)


def test_without_changeovers_the_model_grows_as_the_jobs_do():
    def size(jobs):
        times = {"processing": [[job + 1, 3, 7] for job in range(jobs)], "due": range(jobs)}
        cell = {"machines": 3, "servers": 2, "max_wait": 4, "travel": 2, "downtime": [(0, 1, 2)]}
        return len(str(Model(cp_model, lpt_incumbent(Instance(**times, **cell))).model.proto))

    assert size(80) < 2.2 * size(40)


def test_a_model_with_too_many_pairs_of_jobs_is_refused():
    instance = Instance([1] * 1001, machines=2, family=["A", "B"] * 500 + ["C"], changeover=1)
    with pytest.raises(TendingError, match="1,001 jobs with changeovers"):
        solve(instance, method="cpsat")


def test_operation_of_no_length_may_fall_inside_another_or_in_a_break():
    case = {"processing": [0, 2], "machines": 2, "load": [4, 0], "unload": 0, "release": [0, 1]}
    in_a_break = {"processing": [2], "machines": 1, "load": 1, "unload": 0, "breaks": [(2, 9)]}
    for each, best in [(case, 4), (in_a_break, 3)]:
        schedule, bound = run_back_end(Instance(**each))
        assert schedule.makespan == bound == optimum(each) == best


def test_our_schedule_is_a_whole_and_feasible_hint():
    rng, shop = random.Random(0), partial(random_real_case, features=FEATURES + SHOP)
    for draw in [random_case] * 10 + [random_real_case] * 25 + [shop] * 30:
        incumbent = lpt_incumbent(Instance(**draw(rng, max_jobs=9)))
        model = Model(cp_model, incumbent)
        assert len(model.model.proto.solution_hint.vars) == free_variables(model)
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        solver.parameters.catch_sigint_signal = False
        assert solver.solve(model.model) == cp_model.OPTIMAL
        assert model.solution(solver).objective == incumbent.solution.objective
        assert model.bounds(solver.objective_value) == incumbent.solution.objective


@pytest.mark.parametrize("workers", [1, 2])
def test_back_end_stops_and_repeats_under_max_iterations(workers):
    budget = cpsat._OWN_ITERATIONS + 3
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

    monkeypatch.setattr(cpsat, "await_snapshot", hear_nothing)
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
