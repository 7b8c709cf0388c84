"""A returned plan has no needless wait, by the oracle, and no changeover that a move would save."""

import random
from itertools import groupby

import numpy as np
import pytest

from tending import Instance, Schedule, solve
from tending.engine import decode, insert, sequences_of
from tending.model import schedule_of, ticks_of
from tending.solver.improving import tidied
from tests import oracle
from tests.strategies import random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")


def could_be_sooner(case, plan):
    """Whether one job could be loaded or unloaded sooner, by any servers, with all else kept."""
    cell = oracle.Cell(case)
    for job in cell.jobs:
        start, unloading, machine = (plan[key][job] for key in oracle.PLAN[:3])
        before = [s for s, k in zip(plan["start"], plan["machine"], strict=True) if k == machine]
        first = max((s + 1 for s in before if s < start), default=0)
        lead = cell.load[job] + cell.processing[job][machine]
        for new_start in [start] if job in cell.started else range(first, start + 1):
            for new_unloading in range(new_start + lead, unloading + (new_start < start)):
                for loader in cell.loaders:
                    for unloader in cell.unloaders:
                        trial = {key: column[:] for key, column in plan.items()}
                        values = new_start, new_unloading, machine, loader, unloader
                        for key, value in zip(oracle.PLAN, values, strict=True):
                            trial[key][job] = value
                        if oracle.keeps_rules(case, trial):
                            return True
    return False


def test_no_operation_of_a_tidied_plan_could_be_done_sooner():
    rng, untidy = random.Random(0), 0
    for _ in range(120):
        case = random_real_case(rng, 5)
        instance = Instance(**case)
        ticks = ticks_of(instance)
        planned = np.array([[rng.randint(0, 15) for _ in range(ticks.jobs)] for _ in range(2)])
        loose = decode(ticks, sequences_of(insert(ticks)), planned)
        tidy = tidied(loose, kept=())
        plan = oracle.plan_of(schedule_of(instance, tidy))
        assert oracle.keeps_rules(case, plan), case
        assert not could_be_sooner(case, plan), case
        assert sequences_of(tidy) == sequences_of(loose), case
        assert (tidy.completion <= loose.completion).all(), case
        assert tidied(tidy, kept=()) is tidy, case
        untidy += could_be_sooner(case, oracle.plan_of(schedule_of(instance, loose)))
    assert untidy >= 80


def test_saving_changeovers_costs_neither_tardiness_nor_makespan():
    rng, saved = random.Random(1), 0
    for _ in range(60):
        case = random_real_case(rng, 9, min_jobs=5, always=["changeover"])
        instance = Instance(**case)
        rule = insert(ticks_of(instance))
        tidy = tidied(rule)
        assert oracle.keeps_rules(case, oracle.plan_of(schedule_of(instance, tidy))), case
        assert all(np.less_equal(tidy.objective, rule.objective)), case
        saved += tidy.changeover.sum() < rule.changeover.sum()
    assert saved >= 25


def test_of_equally_short_plans_the_one_with_fewer_changeovers_is_returned():
    cell = Instance(
        [200, 6, 5, 4, 3], machines=2, max_wait=None, family=list("CABAB"), changeover=30
    )
    result = solve(cell)
    families = [cell.family[job] for job in np.argsort(result.schedule.start) if job]
    assert (result.makespan, result.status) == (232, "optimal")
    assert len(list(groupby(families))) == 2


def test_an_optimal_initial_plan_loses_its_idle_gap_and_is_announced_once():
    cell, announced = Instance([50, 3], machines=2, max_wait=None), []
    initial = Schedule(cell, start=[0, 20], unload_start=[51, 40])
    result = solve(cell, initial=initial, on_improve=announced.append)
    assert result.schedule.completion.tolist() == [52, 6]
    assert announced == [result.schedule]
