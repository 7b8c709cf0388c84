import random
from itertools import islice

import pytest

from tending.bounds import tick_bounds
from tending.engine import insert
from tending.model import Instance, schedule_of, ticks_of, violations
from tending.solver.incumbent import Incumbent
from tending.solver.proving.packing import search
from tests.oracle import arguments, is_feasible, tiny_optima
from tests.solver.proving.packing.plain import all_totals, classic


def run(case, turns):
    """The incumbent after so many turns, its schedule checked, and the work of each turn."""
    instance = Instance(**arguments(case))
    ticks = ticks_of(instance)
    incumbent = Incumbent(insert(ticks), max(tick_bounds(ticks).values()))
    work = list(islice(search(ticks, incumbent, random.Random(0)), turns))
    assert violations(schedule_of(instance, incumbent.solution)) == []
    return ticks, incumbent, work


def times(count, least, most):
    rng = random.Random(count)
    return [rng.randint(least, most) for _ in range(count)]


def test_every_case_of_the_model_stays_feasible_and_on_either_side_of_the_optimum():
    for case in tiny_optima()[::2]:
        ticks, incumbent, _ = run(case, 4)
        assert is_feasible(case, ticks.to_user(incumbent.solution.start).tolist())
        assert incumbent.lower * ticks.tick <= case["optimum"] <= incumbent.upper * ticks.tick


@pytest.mark.parametrize("most", [30, 10**4, 10**12])
@pytest.mark.parametrize("machines", [2, 3, 4])
def test_small_classic_instances_are_solved_at_any_scale(machines, most):
    sizes = times(9, 1, most)
    ticks, incumbent, _ = run(classic(sizes, machines) | {"release": 5}, 1000)
    assert incumbent.closed
    assert incumbent.upper * ticks.tick == 5 + min(all_totals(sizes, machines))[0]


@pytest.mark.parametrize("least", [1, 9000])
@pytest.mark.parametrize(("jobs", "machines"), [(25, 10), (50, 5), (55, 25), (990, 25)])
def test_classic_instances_are_proven_optimal(jobs, machines, least):
    assert run(classic(times(jobs, least, 10_000), machines), 1000)[1].closed


@pytest.mark.parametrize("machines", [5, 12, 20])
def test_reduction_of_three_partition_meets_the_staggered_bound(machines):
    rng, items = random.Random(machines), []
    while len(items) < 3 * machines:
        pair = [rng.randint(251, 499), rng.randint(251, 499)]
        if 250 < 1000 - sum(pair) < 500:
            items += [*pair, 1000 - sum(pair)]
    rng.shuffle(items)
    case = {"processing": [2 * machines * item - 2 for item in items], "machines": machines}
    assert run(case, 1000)[1].upper == 2 * machines * 1000 + machines - 1


@pytest.mark.parametrize(("jobs", "machines"), [(20, 10), (25, 7), (100, 10), (1000, 5)])
def test_machine_bound_unit_instances_are_proven_optimal(jobs, machines):
    assert run({"processing": times(jobs, 1, 100), "machines": machines}, 1000)[1].closed


def test_machine_bound_instance_with_its_own_loads_and_unloads_is_proven_optimal():
    case = {"processing": times(100, 10, 100), "machines": 4}
    operations = times(200, 1, 6)
    assert run(case | {"load": operations[:100], "unload": operations[100:]}, 1000)[1].closed


@pytest.mark.parametrize(("load", "unload"), [(0, 3), (3, 0)])
def test_one_kind_of_operation_is_enough_to_need_a_timetable(load, unload):
    case = {"processing": times(20, 10, 40), "machines": 4, "load": load, "unload": unload}
    assert run(case, 1000)[1].closed


def test_search_returns_at_once_when_the_server_is_the_bottleneck():
    _, incumbent, work = run({"processing": times(50, 1, 5), "machines": 10}, 10)
    assert work == []
    assert not incumbent.closed


def test_search_gives_up_when_releases_decide():
    case = classic(times(40, 10, 100), 3) | {"release": times(40, 0, 700)[::-1]}
    assert 0 < len(run(case, 1000)[2]) < 1000


def test_turns_stay_short_with_many_huge_jobs():
    _, _, work = run(classic(times(100_000, 1, 10**12), 7), 200)
    assert len(work) == 200
    assert max(work) <= 5000


def test_same_seed_gives_the_same_run():
    first, second = (run(classic(times(60, 1, 10_000), 15), 60) for _ in range(2))
    assert first[2] == second[2]
    assert first[1].solution.start.tolist() == second[1].solution.start.tolist()
