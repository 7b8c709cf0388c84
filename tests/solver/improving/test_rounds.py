"""Whatever the local search offers keeps the rules; and it finds what no list rule does."""

import random
from itertools import islice, permutations

import pytest

from tending import Instance, violations
from tending.engine import decode, insert
from tending.model import schedule_of, ticks_of
from tending.solver import improving
from tending.solver.incumbent import Incumbent
from tests import oracle
from tests.strategies import magnified, random_real_case


def improved(instance, steps):
    ticks = ticks_of(instance)
    incumbent = Incumbent(insert(ticks))
    list(islice(improving.search(ticks, incumbent, random.Random(0)), steps))
    return schedule_of(instance, incumbent.solution)


def test_every_plan_keeps_every_rule():
    rng, gains = random.Random(0), 0
    for _ in range(60):
        case = random_real_case(rng, 10, min_jobs=4, max_machines=4)
        instance = Instance(**case)
        plan = oracle.plan_of(improved(instance, 120))
        assert oracle.keeps_rules(case, plan), case
        gains += oracle.value(case, plan) < oracle.value(case, oracle.list_plan(case))
    assert gains >= 40


def test_huge_times_and_weights_are_scaled_down_and_do_not_overflow():
    rng, gains = random.Random(1), 0
    for _ in range(25):
        case = magnified(random_real_case(rng, 9, min_jobs=5, always=["due"]), 10**12)
        case["processing"][0] = 10**12 + 1  # So that the tick stays 1.
        case["weight"] = [rng.randint(1, 10**6) for _ in case["processing"]]
        instance = Instance(**case)
        schedule = improved(instance, 120)
        assert violations(schedule) == [], case
        gains += schedule.tardiness < schedule_of(instance, insert(ticks_of(instance))).tardiness
    assert gains >= 15


@pytest.mark.parametrize("seed", range(3))
def test_the_best_order_of_changeovers_is_found(seed):
    rng, names = random.Random(seed), "ABCDEFGH"
    table = {a: {b: rng.randint(1, 99) for b in names if b != a} for a in names}
    cell = Instance(
        [1] * 7,
        machines=1,
        load=0,
        unload=0,
        family=list(names[1:]),
        changeover=table,
        mounted=["A"],
        attended_changeover=False,
    )
    tours = (zip(("A", *order), order, strict=False) for order in permutations(names[1:]))
    assert improved(cell, 300).makespan == 7 + min(sum(table[a][b] for a, b in x) for x in tours)


def test_machines_that_differ_are_filled_as_a_planted_plan_fills_them():
    rng, rows = random.Random(4), []
    for machine in range(6):
        cuts = sorted(rng.sample(range(1, 200), 5))
        for begin, end in zip([0, *cuts], [*cuts, 200], strict=True):
            rows.append([end - begin + rng.randint(1, 9) * (k != machine) for k in range(6)])
    rng.shuffle(rows)
    assert improved(Instance(rows, machines=6, load=0, unload=0), 1500).makespan == 200


def test_the_server_goes_first_to_the_machine_that_ends_last():
    """The decoder alone makes the short visit first."""
    cell = Instance([100, 5], machines=2, load=[9, 4], max_wait=None)
    first = decode(ticks_of(cell), [[0], [1]])
    incumbent = Incumbent(first)
    list(islice(improving.search(first.ticks, incumbent, random.Random(0)), 200))
    assert (first.makespan, incumbent.upper) == (114, 110)
