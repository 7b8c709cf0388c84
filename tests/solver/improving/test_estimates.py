"""The quick stages agree with one another, and with the decoder wherever they claim to be exact."""

import random
from dataclasses import replace

import numpy as np
import pytest

from tending import Instance
from tending.engine import decode, finished, insert, sequences_of
from tending.model import ticks_of
from tending.solver.improving import LocalSearch
from tending.solver.improving.costs import Costs
from tending.solver.improving.layout import Layout
from tending.solver.incumbent import Incumbent
from tests.strategies import random_real_case

MACHINES_ALONE = ("eligible", "machine times", "changeover", "due")


def lengthened(time):
    """With no load and no unload, a job must take some time."""
    if isinstance(time, list):
        return list(map(lengthened, time))
    return None if time is None else time + 1


def searches(seed, features, count=40):
    """For cells with no servers: the search, and the layout of LS."""
    rng = random.Random(seed)
    for _ in range(count):
        case = random_real_case(rng, 12, min_jobs=4, max_processing=30, features=features)
        case["processing"] = list(map(lengthened, case["processing"]))
        case |= {"load": 0, "unload": 0}
        if "family" in case:
            case["attended_changeover"] = False
        ticks = ticks_of(Instance(**case))
        local = LocalSearch.of(ticks, Incumbent(plan := insert(ticks)), rng)
        yield local, Layout(local.estimator, sequences_of(plan))


def after(layout, move):
    layout.apply(move, sequences := layout.sequences[:])
    return Layout(layout.estimator, sequences)


def some_moves(local, layout, costs):
    moves, rise, changing = finished(local.descent.screened(layout, costs, share=0.03))
    return moves[:, rise < np.inf], rise[rise < np.inf], changing[rise < np.inf]


def test_estimates_are_exact_where_no_job_needs_a_server():
    for local, layout in searches(0, (*MACHINES_ALONE, "release")):
        plan = decode(local.estimator.ticks, layout.sequences)
        is_job = layout.job < plan.ticks.jobs
        assert layout.completion[is_job].tolist() == plan.completion[layout.job[is_job]].tolist()
        assert layout.estimate.tardiness.sum() == plan.objective.tardiness
        assert layout.estimate.changeover_time.sum() == plan.changeover.sum()


def test_a_job_is_estimated_to_run_through_a_break_but_not_through_downtime():
    cell = Instance([10, 9], machines=1, max_wait=None, breaks=[(5, 20)], downtime=[(0, 25, 40)])
    ticks = ticks_of(cell)
    local = LocalSearch.of(ticks, Incumbent(insert(ticks)), random.Random(0))
    assert Layout(local.estimator, [[0, 1]]).completion.tolist() == [0, 21, 51]


def test_estimates_are_exact_with_machine_hours_where_no_job_needs_a_server():
    rng = random.Random(5)
    for _ in range(30):
        times, stop = [rng.randint(1, 9) for _ in range(8)], rng.randint(10, 14)
        nights = [(k, 20 * day + stop + k, 20 * day + 20) for day in range(9) for k in (0, 1)]
        cell = {"machines": 3, "load": 0, "unload": 0, "machine_breaks": nights}
        ticks = ticks_of(Instance(times, pausable=[rng.random() < 0.5 for _ in times], **cell))
        local = LocalSearch.of(ticks, Incumbent(plan := insert(ticks)), rng)
        layout = Layout(local.estimator, sequences_of(plan))
        is_job = layout.job < ticks.jobs
        assert layout.completion[is_job].tolist() == plan.completion[layout.job[is_job]].tolist()


def test_a_job_is_estimated_to_wait_for_someone_who_may_tend_its_machine():
    people = {"servers": ["Ann", "Bob"], "skills": [[0], [1]], "absences": [("Bob", 5, 20)]}
    ticks = ticks_of(Instance([10, 10], machines=2, max_wait=None, **people))
    local = LocalSearch.of(ticks, Incumbent(insert(ticks)), random.Random(0))
    assert Layout(local.estimator, [[0], [1]]).completion.tolist() == [0, 12, 0, 21]


def test_many_moves_at_once_are_estimated_as_each_would_be_alone():
    for local, layout in searches(1, (*MACHINES_ALONE, "release", "downtime")):
        costs = Costs.aiming(local.estimator, local.incumbent.upper, 0.3, is_tardy=False)
        moves, _, _ = some_moves(local, layout, costs)
        alone = [costs.of_rows(after(layout, move).estimate).sum() for move in moves.T.tolist()]
        rise = finished(local.descent.estimated(layout, moves, costs))
        assert rise + costs.of_rows(layout.estimate).sum() == pytest.approx(alone)


def test_screening_is_exact_for_ends_and_changeovers_and_close_for_tardiness():
    errors, rises = 0, 0
    for local, layout in searches(2, MACHINES_ALONE):
        costs = Costs.aiming(local.estimator, local.incumbent.upper, 0.3, is_tardy=False)
        ends_alone = replace(costs, lateness=0)
        moves, rise, changing = some_moves(local, layout, ends_alone)
        assert rise == pytest.approx(finished(local.descent.estimated(layout, moves, ends_alone)))
        saved = [after(layout, move).estimate.changeover_time.sum() for move in moves.T.tolist()]
        assert (changing + layout.estimate.changeover_time.sum()).tolist() == saved
        lateness_alone = replace(costs, ending=0)
        moves, rise, _ = some_moves(local, layout, lateness_alone)
        exact = finished(local.descent.estimated(layout, moves, lateness_alone))
        errors, rises = errors + np.abs(rise - exact).sum(), rises + np.abs(exact).sum()
    assert errors < 0.02 * rises


def test_several_moves_in_one_step_keep_every_job_on_a_machine_that_may_run_it():
    for local, layout in searches(3, MACHINES_ALONE):
        ticks = local.estimator.ticks
        costs = Costs.aiming(local.estimator, local.incumbent.upper, 0.3, is_tardy=False)
        sequences, _ = layout.after(some_moves(local, layout, costs)[0].T.tolist())
        assert sorted(job for jobs in sequences for job in jobs) == list(range(ticks.jobs))
        machine = decode(ticks, sequences).machine
        assert ticks.choices is None or (ticks.choices.extra(machine) >= 0).all()
