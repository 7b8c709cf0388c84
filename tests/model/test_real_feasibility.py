"""`violations` in real cells, against the oracle's check."""

import random
from collections import Counter

from tending import Instance, Schedule, violations
from tests import oracle
from tests.strategies import FEATURES, SHOP, cells_and_shops, magnified, random_real_case


def damaged(rng, case, plan):
    """The plan with one job a little moved, or given another machine or server."""
    plan, cell = {key: list(values) for key, values in plan.items()}, oracle.Cell(case)
    job, shift = rng.choice(cell.jobs), rng.choice([-2, -1, 1, 2])
    for key in rng.choice([[key] for key in oracle.PLAN] + [["start", "unload_start"]] * 3):
        among = cell.machines if key == "machine" else cell.servers
        plan[key][job] = max(0, plan[key][job] + shift) if "start" in key else rng.choice(among)
    return plan


def scattered(rng, case):
    """A plan in which each job is right by itself, and pays no heed to anything else."""
    cell, rows = oracle.Cell(case), []
    for job in cell.jobs:
        machine, processing = rng.choice(list(cell.processing[job].items()))
        start = cell.release[job] + rng.randint(0, 25)
        unloading = start + cell.load[job] + processing + rng.randint(0, min(cell.max_wait[job], 3))
        rows.append(
            (start, unloading, machine, rng.choice(cell.loaders), rng.choice(cell.unloaders))
        )
    return dict(zip(oracle.PLAN, map(list, zip(*rows, strict=True)), strict=True))


@cells_and_shops
def test_violations_are_found_just_where_the_oracle_finds_a_rule_broken(features):
    rng, seen = random.Random(0), Counter()
    for _ in range(250):
        case = random_real_case(rng, 5, features=features)
        instance, sound = Instance(**case), oracle.list_plan(case)
        for plan in sound, scattered(rng, case), *(damaged(rng, case, sound) for _ in range(4)):
            found = violations(Schedule(instance, **plan))
            assert (not found) == oracle.keeps_rules(case, plan), (case, plan, found)
            kinds = {each.kind for each in found} or {"none"}
            seen.update(kinds if len(kinds) == 1 else ())
    # Each kind was at some time the only one, so none can hide behind another.
    assert seen.keys() >= {"none", "release", "server", "break", "machine", "processing", "wait"}
    assert seen.keys() >= {"eligibility", "changeover", "downtime", "travel"}
    assert features == FEATURES or seen.keys() >= {"absence", "skill", "machine_break", "route"}


def test_a_plan_between_ticks_is_judged_as_in_a_shop_with_all_times_doubled():
    rng, verdicts = random.Random(2), set()
    for _ in range(100):
        case = random_real_case(rng, 4, features=FEATURES + SHOP)
        instance, doubled = Instance(**case), magnified(case, 2)
        for _ in range(4):
            plan = damaged(rng, doubled, oracle.list_plan(doubled))
            halves = {key: [time / 2 for time in plan[key]] for key in oracle.PLAN[:2]}
            verdicts.add(verdict := oracle.keeps_rules(doubled, plan))
            assert (not violations(Schedule(instance, **plan | halves))) == verdict, (case, plan)
    assert verdicts == {True, False}


@cells_and_shops
def test_a_feasible_plan_stays_feasible_if_its_machines_and_servers_are_left_to_be_derived(
    features,
):
    rng = random.Random(1)
    for _ in range(150):
        case = random_real_case(rng, 6, features=features)
        instance, plan = Instance(**case), oracle.list_plan(case)
        for keys in oracle.PLAN[:3], oracle.PLAN[:2]:
            schedule = Schedule(instance, **{key: plan[key] for key in keys})
            assert oracle.keeps_rules(case, oracle.plan_of(schedule)), (case, keys)
