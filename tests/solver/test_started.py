"""Bounds, rules and searches from `now` on, and over shifts, against the oracle."""

import random
from itertools import islice

import pytest

import tending
from tending import Instance, Schedule, TendingError, solve
from tending.model import Outlook, ticks_of
from tending.solver.building import priced_beam
from tending.solver.driving.opening import open_incumbent
from tests import oracle
from tests.strategies import cells_and_shops, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")


def midway(seed, **sizes):
    """A case with jobs that were started at random times, whatever its calendar says."""
    case = random_real_case(random.Random(seed), **{"min_jobs": 2, "always": ["started"]} | sizes)
    return case, Instance(**case)


def check(case, instance, **options):
    if (optimum := oracle.best(case)) is None:
        with pytest.raises(TendingError, match="under way"):
            solve(instance, 0)
        return False
    opening = solve(instance, 0)
    assert opening.tardiness_bound <= optimum[0]
    assert tending.lower_bound(instance) <= optimum[1]
    result = solve(instance, None, **options)
    for found in opening, result:
        assert oracle.keeps_rules(case, oracle.plan_of(found.schedule))
    assert (result.tardiness, result.makespan, result.status) == (*optimum, "optimal")
    return True


@cells_and_shops
def test_started_jobs_get_the_optimum_or_a_refusal_just_where_there_is_no_plan(features):
    cases = (midway(seed, features=features) for seed in range(40))
    assert {check(*each, max_iterations=2000) for each in cases} == {True, False}


def test_machines_that_differed_only_by_past_downtime_get_the_optimum():
    sizes = {"min_jobs": 1, "max_jobs": 2, "min_machines": 3, "max_machines": 5}
    for seed in range(40):
        case, _ = midway(seed, **sizes, features=["servers", "breaks", "max_wait"], always=["now"])
        case |= {"now": case["now"] + 1, "downtime": [(case["machines"] - 1, 0, 1)]}
        instance, last = Instance(**case), [case["machines"] - 1] * len(case["load"])
        assert Outlook(ticks_of(instance)).cell.machines == instance.jobs
        check(case, instance, initial=Schedule(instance, [30, 60][: len(last)], machine=last))


@pytest.mark.parametrize(
    ("processing", "more", "optimum"),
    [([5, 5], {}, 10), ([4], {"load": 2, "servers": "separate"}, 9)],
)
def test_past_downtime_leaves_no_more_machines_than_jobs(processing, more, optimum):
    instance = Instance(processing, machines=3, now=2, downtime=[(2, 0, 1)], **more)
    assert tending.lower_bound(instance) == solve(instance).makespan == optimum


@cells_and_shops
def test_cpsat_keeps_started_jobs_where_they_are(features):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    from tending.solver.proving.cpsat.model import Model

    for case, instance in (midway(seed, features=features) for seed in range(100, 110)):
        if optimum := oracle.best(case):
            outlook, solver = Outlook(ticks_of(instance)), cp_model.CpSolver()
            model = Model(cp_model, open_incumbent(outlook.cell))
            solver.parameters.num_workers = 1
            assert solver.solve(model.model) == cp_model.OPTIMAL
            found = outlook.to_real(model.solution(solver))
            assert (found.cost(found.objective.tardiness), found.time(found.makespan)) == optimum


def test_the_priced_beam_keeps_started_jobs_where_they_are():
    offered = []
    for case, instance in (midway(seed, max_jobs=9, max_processing=9) for seed in range(8)):
        outlook = Outlook(ticks_of(instance))
        try:
            incumbent = open_incumbent(outlook.cell)
        except TendingError:
            continue
        incumbent.offer = lambda found, seen=(case, outlook): offered.append((*seen, found))
        list(islice(priced_beam.search(outlook.cell, incumbent, random.Random(0)), 80))
    assert offered
    for case, outlook, found in offered:
        real = outlook.to_real(found)
        times = [real.times(real.start), real.times(real.unload_start), real.machine, *real.server]
        assert oracle.keeps_rules(
            case, dict(zip(oracle.PLAN, (x.tolist() for x in times), strict=True))
        )


@cells_and_shops
def test_violations_agree_with_the_oracle_on_plans_that_are_nudged(features):
    verdicts = set()
    for seed in range(200, 240):
        (case, instance), rng = midway(seed, features=features), random.Random(seed)
        try:
            plan = oracle.plan_of(tending.lpt_schedule(instance))
        except TendingError:
            continue
        for _ in range(6):
            other, job = {key: list(x) for key, x in plan.items()}, rng.randrange(instance.jobs)
            step = rng.choice([-2, -1, 1])
            for key in rng.choice([["start"], ["unload_start"], ["start", "unload_start"]]):
                other[key][job] += step
            verdicts.add(verdict := oracle.keeps_rules(case, other))
            assert verdict == (not tending.violations(Schedule(instance, **other))), (case, other)
    assert verdicts == {True, False}


def test_shifts_get_the_optimum_of_their_breaks_written_out():
    """In days, a week is short enough for the oracle."""
    for seed in range(20):
        rng = random.Random(seed)
        case = random_real_case(rng, 3, max_machines=2, max_operation=1, always=["due"])
        days, now = rng.randint(4, 6), rng.randint(0, 9)
        week = {"unit": "d", "starts_at": "2026-03-02"}
        week["shifts"] = f"Mon-{['Thu', 'Fri', 'Sat'][days - 4]} 00:00-24:00"
        weekends = [(7 * k + days, 7 * k + 7) for k in range(12)]
        case["now"] = now
        written_out = case | {"breaks": [*case.get("breaks", ()), *weekends]}
        if oracle.best(written_out)[1] > weekends[-1][1]:
            with pytest.raises(TendingError, match="fits no shift"):
                solve(Instance(**case | week))
        else:
            check(written_out, Instance(**case | week))


def test_a_less_tardy_plan_may_outlast_the_weeks_that_the_search_first_saw():
    week = {"unit": "d", "starts_at": "2026-03-02", "shifts": "Mon 00:00-24:00"}
    case = {"processing": [27, 0, 0], "machines": 1, "load": [1, 1, 0], "unload": [1, 0, 1]}
    case |= {"release": [0, 0, 30], "due": [28, 1, 36], "weight": [0, 1, 1]}
    breaks = [(7 * k + 1, 7 * k + 7) for k in range(14)]
    instance = Instance(**case | week)
    assert solve(instance, 0).makespan < oracle.best(case | {"breaks": breaks})[1] / 1.5
    check(case | {"breaks": breaks}, instance)


@pytest.mark.parametrize(
    "people",
    [
        {"servers": 2, "skills": [[0, 1], []], "absences": [(0, 4, 9)]},
        {"servers": 2, "skills": [[], [0, 1]], "absences": [(1, 4, 9)]},
        {"servers": 2, "absences": [(0, 4, 9), (1, 0, 4)]},
        {"servers": "separate", "absences": [(1, 4, 9)]},
    ],
)
@pytest.mark.parametrize("travel", [0, 1])
def test_a_server_who_leaves_during_an_unload_is_needed_for_its_first_part(people, travel):
    case = {"processing": [1, 1, 2], "machines": 2, "unload": [3, 0, 1], "travel": travel} | people
    case |= {"max_wait": None, "now": 3, "started": {0: (0, 0, 3)}}
    instance, (_, optimum) = Instance(**case), oracle.best(case)
    result = solve(instance, time_limit=None, max_iterations=200)
    assert tending.lower_bound(instance) <= optimum == result.makespan
    assert oracle.keeps_rules(case, oracle.plan_of(result.schedule))
