"""The complete search of real cells, alone and from a bad schedule, against other answers."""

import gc
import random
from itertools import chain, islice

import numpy as np
import pytest

from tending import Instance
from tending.engine import insert
from tending.model import Solution, schedule_of, ticks_of
from tending.solver.incumbent import Incumbent
from tending.solver.proving import general_tree
from tending.solver.proving.general_tree import dominance
from tests import oracle
from tests.solver.reference import cpsat_best
from tests.strategies import FEATURES, SHOP, random_real_case


def begun(case):
    """An instance, an incumbent too late to prune much, and the search."""
    instance = Instance(**oracle.arguments(case))
    ticks = ticks_of(instance)
    decisions = dict(insert(ticks).decisions)
    for name in decisions.keys() & {"start", "unload_start"}:
        decisions[name] = decisions[name] + ticks.horizon
    incumbent = Incumbent(Solution(ticks, **decisions))
    return instance, incumbent, general_tree.search(ticks, incumbent, random.Random(0))


def searched(case):
    """The proven optimum and the work. The incumbent raises if a bound on the way was too high."""
    instance, incumbent, steps = begun(case)
    work = sum(steps)
    plan = oracle.plan_of(schedule_of(instance, incumbent.solution))
    assert incumbent.closed, case
    assert oracle.keeps_rules(case, plan), case
    return oracle.value(case, plan), work


def best(case):
    return searched(case)[0]


def drawn(seed, count, *sizes, **options):
    rng = random.Random(seed)
    return [random_real_case(rng, *sizes, **options) for _ in range(count)]


def test_the_recorded_optima_are_proven():
    for index, case in enumerate(oracle.tiny_cells()[::2]):
        if len(case["processing"]) <= (4 if index % 8 else 5):
            assert best(case) == case["optimum"], case["name"]


def test_the_recorded_optima_of_shops_are_proven():
    for case in oracle.tiny_shops()[::3]:
        if len(case["processing"]) <= 4:
            assert best(case) == case["optimum"], case["name"]


def test_the_optimum_is_the_oracles():
    for case in drawn(1, 30, 3) + drawn(1, 30, 3, features=FEATURES + SHOP):
        assert best(case) == oracle.best(case), case


def test_the_optimum_is_cp_sats():
    for case in drawn(2, 25, 4, min_jobs=3, max_processing=9, max_operation=3):
        assert best(case) == cpsat_best(case), case


def test_the_optimum_of_a_shop_is_cp_sats():
    for case in drawn(2, 12, 3, min_jobs=3, features=FEATURES + SHOP):
        assert best(case) == cpsat_best(case), case


def test_the_optimum_survives_a_full_memory(monkeypatch):
    cases = drawn(3, 15, 4, min_jobs=4)
    optima = [best(case) for case in cases]
    monkeypatch.setattr(general_tree, "_MOST_OPEN_NUMBERS", 500)
    monkeypatch.setattr(dominance, "_MOST_NUMBERS", 2000)
    monkeypatch.setattr(dominance, "_MOST_COMPARED", 1)
    assert [best(case) for case in cases] == optima


def long_walk():
    instance, incumbent, _ = begun(drawn(4, 1, 14, min_jobs=14, min_machines=3, always=["due"])[0])
    cell = general_tree.Cell(ticks_of(instance))
    return general_tree._CyclicBestFirst(cell, incumbent)


def test_few_entries_are_open_when_the_memory_is_full(monkeypatch):
    monkeypatch.setattr(general_tree, "_MOST_OPEN_NUMBERS", 10_000)
    walk = long_walk()
    counts = [sum(map(len, walk._layers)) for _ in islice(walk.steps(), 10_000)]
    assert len(counts) == 10_000
    assert max(counts) < 1000


def test_the_garbage_collector_stops_visiting_open_and_remembered_nodes():
    walk = long_walk()
    list(islice(walk.steps(), 300))
    stored = [*chain(*walk._layers), *walk._labels._rivals.values()]
    gc.collect(1)
    gc.collect()
    assert len(stored) > 100
    assert not any(map(gc.is_tracked, stored))


def test_the_bounds_hold_while_others_improve_the_incumbent(monkeypatch):
    """The incumbent raises if one does not. Some of what it is given is less tardy but longer."""
    monkeypatch.setattr(general_tree, "_WORK_PER_REPORT", 1)
    rng, longer = random.Random(7), 0
    for case in drawn(7, 12, 4, min_jobs=4, always=["due"]):
        _, incumbent, steps = begun(case)
        ticks = incumbent.solution.ticks
        for _ in islice(steps, 12):
            upper = incumbent.upper
            incumbent.offer(insert(ticks, np.array(rng.sample(range(4), 4))))
            longer += incumbent.upper > upper
        list(steps)
        _, alone, steps = begun(case)
        list(steps)
        assert incumbent.closed
        assert incumbent.state == alone.state, case
    assert longer


def test_a_cost_beyond_64_bits_is_exact_to_the_last_unit():
    time, weight = 10**14, 10**9
    case = {"processing": [time, time + 1], "machines": 1, "load": 0, "unload": 0, "due": [-1, -1]}
    ticks = ticks_of(Instance(**case, weight=[weight, weight + 1]))
    orders = [insert(ticks, np.array(order)) for order in ([0, 1], [1, 0])]
    better, worse = sorted(orders, key=lambda solution: solution.objective)
    incumbent = Incumbent(worse)
    list(general_tree.search(ticks, incumbent, None))
    assert incumbent.tardiness_bound == better.objective.tardiness < worse.objective.tardiness


@pytest.mark.parametrize(
    ("feature", "freer"),
    [
        ("max_wait", lambda case: {"max_wait": None}),
        ("servers", lambda case: {"servers": 4}),
        ("eligible", lambda case: {"eligible": None}),
        ("travel", lambda case: {"travel": 0}),
        ("downtime", lambda case: {"downtime": case["downtime"][1:]}),
        ("absences", lambda case: {"absences": ()}),
        ("after", lambda case: {"after": None}),
    ],
)
def test_more_freedom_never_makes_the_optimum_worse(feature, freer):
    cases = drawn(5, 10, 4, min_jobs=3, min_machines=2, always=[feature])
    pairs = [(best(case | freer(case)), best(case)) for case in cases]
    assert all(free <= bound for free, bound in pairs)
    assert any(free < bound for free, bound in pairs)


def test_a_feature_that_cannot_bite_changes_nothing():
    others = [each for each in FEATURES if each not in ("due", "changeover", "downtime")]
    for case in drawn(6, 10, 4, features=others):
        jobs, optimum = len(case["processing"]), best(case)
        for neutral in [
            {"due": [1000] * jobs},
            {"due": [0] * jobs, "weight": 0},
            {"family": ["A"] * jobs, "changeover": 5, "mounted": ["A"] * case["machines"]},
            {"family": list("ABCD"[:jobs]), "changeover": 0},
            {"downtime": [[0, 1000, 1001]]},
        ]:
            assert best(case | neutral) == optimum, (case, neutral)


@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        pytest.param(
            {
                "processing": [1, 1],
                "machines": 2,
                "servers": 2,
                "after": [[], [0]],
                "release": [2, 0],
            }
            | {"family": ["A", "B"], "changeover": {"A": 0, "B": 5}},
            8,
            id="a changeover may begin before the predecessor is loaded",
        ),
        pytest.param(
            {"processing": [1, 1, 1], "machines": 3, "eligible": [[0], [1], [2]], "servers": 2}
            | {"skills": [[0, 2], [1]], "release": [0, 5, 0], "after": [[], [], [1]]}
            | {"family": ["A", "A", "B"], "changeover": {"A": 0, "B": 10}}
            | {"downtime": [(2, 0, 1)], "max_wait": None},
            14,
            id="an unload that fits before the next turn may have to wait for such a changeover",
        ),
        pytest.param(
            {"processing": [3], "machines": 1, "pausable": True, "breaks": [(4, 9)]}
            | {"machine_breaks": [(0, 4, 9)]},
            11,
            id="a job that may not wait starts later, so as to pause",
        ),
        pytest.param(
            {"processing": [1], "machines": 1, "pausable": True, "breaks": [(5, 7)], "max_wait": 1}
            | {"machine_breaks": [(0, 1, 4)]},
            8,
            id="a load is put off beyond the machine's break in which it could end",
        ),
        pytest.param(
            {"processing": [1], "machines": 1, "servers": 3, "absences": [(0, 0, 9), (1, 2, 9)]},
            3,
            id="more servers than machines are of use if their hours differ",
        ),
        pytest.param(
            {"processing": [2, 2, 5], "machines": 2, "eligible": [[0], [0], [1]]}
            | {"after": [[], [], [1]], "load": 0, "unload": 0},
            7,
            id="equal jobs with other successors need not go in order",
        ),
    ],
)
def test_what_holds_in_a_cell_is_not_assumed_of_a_shop(case, optimum):
    assert best(case) == oracle.best(case) == (0, optimum)


def test_no_bound_on_the_way_passes_the_optimum_of_a_trap(monkeypatch):
    monkeypatch.setattr(general_tree, "_WORK_PER_REPORT", 1)
    for case in oracle.shop_traps():
        assert best(case) == case["optimum"], case


def test_a_server_that_is_free_later_may_be_the_one_to_stay():
    # Both end at one machine; the one that is free first is needed for the walk to the other.
    case = next(case for case in oracle.tiny_cells() if case["name"] == "tiny-530")
    assert best(case) == (47, 34)


def test_a_job_of_a_third_family_can_shorten_a_changeover(monkeypatch):
    monkeypatch.setattr(general_tree, "_WORK_PER_REPORT", 1)  # So that the first bound is reported.
    quick = {"A": {"B": 0, "C": 50}, "B": {"A": 50, "C": 0}, "C": {"A": 50, "B": 50}}
    case = {"processing": [1, 1], "machines": 1, "family": ["C", "B"], "mounted": ["A"]}
    assert best(case | {"changeover": quick}) == (0, 6)


def test_the_work_does_not_grow_with_the_size_of_the_times():
    def case(scale):
        times = {"processing": [7, 3, 9, 4, 4], "load": [2, 1, 3, 1, 2], "unload": [1, 2, 2, 3, 1]}
        times |= {"max_wait": [0, 1, 2, 0, 1], "due": [30, 9, 25, 12, 14]}
        scaled = {key: [time * scale for time in values] for key, values in times.items()}
        # One odd time keeps the tick at 1.
        return scaled | {"machines": 3, "travel": scale + 1, "breaks": [(9 * scale, 12 * scale)]}

    coarse, fine = (Instance(**case(scale)) for scale in (1000, 10**13))
    works = [
        sum(general_tree.search(t, Incumbent(insert(t)), None))
        for t in map(ticks_of, (coarse, fine))
    ]
    assert works[1] < 1.2 * works[0]


def test_no_step_is_long_among_thirty_thousand_breaks():
    # The first job fits nowhere before the last break, as it may not wait.
    breaks = [(10 * day + 4, 10 * day + 10) for day in range(30_000)]
    case = {"processing": [3, 1], "machines": 2, "max_wait": [0, None], "breaks": breaks}
    _, _, steps = begun(case | {"unload": [3, 1]})
    assert next(steps) < 10_000  # It reads each break once.
    assert max(islice(steps, 100)) < 2000


@pytest.mark.parametrize(("jobs", "machines"), [(31, 2), (20, 17)])
def test_a_cell_that_is_too_large_is_left_at_once(jobs, machines):
    _, _, steps = begun({"processing": [5] * jobs, "machines": machines, "max_wait": None})
    assert list(steps) == []


def test_a_server_that_has_not_worked_yet_walks_nowhere_for_its_first_unload():
    case = {"processing": [2, 9], "machines": 2, "load": 0, "eligible": [[0], [1]], "travel": 5}
    assert best(case | {"max_wait": None}) == oracle.best(case | {"max_wait": None}) == (0, 10)


def test_machines_stand_in_for_each_other_only_if_all_their_trips_are_alike():
    def alike(travel):
        return general_tree.Cell(ticks_of(Instance([1] * 3, machines=3, travel=travel))).first_alike

    assert alike([[0, 2, 2], [3, 0, 1], [3, 1, 0]]) == [0, 1, 1]
    assert alike([[0, 2, 2], [3, 0, 1], [3, 2, 0]]) == [0, 1, 2]
    assert alike([[0, 2, 2], [3, 0, 1], [2, 1, 0]]) == [0, 1, 2]


def test_an_unload_may_be_put_off_if_only_the_walk_after_it_does_not_fit():
    case = {"processing": [1, 3], "machines": 2, "load": [2, 1], "unload": [2, 1], "travel": 1}
    case |= {"release": [4, 7], "breaks": [(7, 9)], "max_wait": None, "due": [18, 3]}
    assert best(case) == oracle.best(case) == (11, 17)


def test_a_job_loaded_before_a_downtime_does_not_dominate_one_loaded_after_it():
    case = {"processing": [4, 4], "machines": 2, "load": 3, "unload": 3, "max_wait": None}
    case |= {"breaks": [(12, 14)], "downtime": [(0, 13, 14), (1, 12, 15)], "due": [15, 15]}
    assert best(case) == oracle.best(case) == (9, 24)


def test_a_load_that_fits_before_a_downtime_is_put_off_if_a_break_blocks_its_unload():
    case = {"processing": [1], "machines": 1, "max_wait": None}
    case |= {"breaks": [(2, 3)], "downtime": [(0, 3, 4)]}
    assert best(case) == oracle.best(case) == (0, 7)


def test_an_empty_machine_with_a_server_at_it_is_like_no_other():
    cell = general_tree.Cell(ticks_of(Instance([1] * 3, machines=3, travel=5)))
    node = general_tree.Tree(cell).root._replace(places=(2,))
    assert [move.machine for move in general_tree.moves(cell, node)] == [0, 2]
