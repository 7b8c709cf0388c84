"""Any sequences give a feasible plan, and resuming gives the same plan as beginning afresh."""

import random
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
import pytest

from tending import Instance, list_schedule
from tending.engine import (
    UNPLANNED,
    DeadlockError,
    Decoder,
    Turns,
    decode,
    decoder,
    insert,
    sequences_of,
    untangled,
)
from tending.engine.steps import finished
from tending.model import schedule_of, solution_of, ticks_of
from tests import oracle
from tests.strategies import SHOP, cells_and_shops, random_real_case


def random_sequences(rng, case, machines):
    cell, sequences = oracle.Cell(case), [[] for _ in range(machines)]
    for job in rng.sample(cell.jobs, len(cell.jobs)):
        if job not in cell.started:
            sequences[rng.choice([k for k in cell.processing[job] if k < machines])].append(job)
    return sequences


def random_times(rng, jobs, chance):
    return [
        [rng.randint(0, 30) if rng.random() < chance else UNPLANNED for _ in range(jobs)]
        for _ in range(2)
    ]


@cells_and_shops
@pytest.mark.parametrize("chance", [0, 0.5])
def test_any_sequences_give_a_feasible_plan_with_those_sequences(chance, features):
    rng = random.Random(chance)
    for _ in range(200):
        case = random_real_case(rng, 9, max_machines=4, features=features)
        instance = Instance(**case)
        ticks = ticks_of(instance)
        sequences = untangled(ticks, random_sequences(rng, case, ticks.machines))
        solution = decode(ticks, sequences, np.array(random_times(rng, ticks.jobs, chance)))
        assert oracle.keeps_rules(case, oracle.plan_of(schedule_of(instance, solution))), case
        assert sequences_of(solution) == sequences, case


def test_sequences_are_refused_just_if_they_form_a_circle_with_the_routes():
    rng, refused = random.Random(3), 0
    for _ in range(100):
        case = random_real_case(rng, 7, features=SHOP, always=["after"])
        ticks, graph = ticks_of(Instance(**case)), TopologicalSorter(dict(enumerate(case["after"])))
        sequences = random_sequences(rng, case, ticks.machines)
        for earlier, later in (pair for jobs in sequences for pair in pairwise(jobs)):
            graph.add(later, earlier)
        try:
            graph.prepare()
        except CycleError:
            refused += 1
            with pytest.raises(DeadlockError):
                decode(ticks, sequences)
        else:
            assert (
                sequences_of(decode(ticks, sequences)) == untangled(ticks, sequences) == sequences
            )
    assert 10 < refused < 90


@cells_and_shops
def test_resuming_from_the_first_change_gives_the_plan_of_a_fresh_start(features, monkeypatch):
    monkeypatch.setattr(decoder, "_FEWEST_TURNS", 1)
    rng, loads, jobs = random.Random(1), 0, 0
    for _ in range(50):
        case = random_real_case(rng, 14, min_jobs=8, max_machines=4, features=features)
        ticks = ticks_of(Instance(**case))
        one = Decoder(ticks)
        last = finished(one.steps(untangled(ticks, random_sequences(rng, case, ticks.machines))))
        for _ in range(6):
            sequences, planned = last.sequences[:], last.turns
            machine = rng.randrange(ticks.machines)
            cut = rng.randint(0, len(old := sequences[machine]))
            sequences[machine] = old[:cut] + rng.sample(old[cut:], len(old) - cut)
            sequences = untangled(ticks, sequences)
            if rng.random() < 0.3:
                planned = Turns(
                    *random_times(rng, ticks.jobs, 0.05), random_times(rng, ticks.jobs, 0.05)[0]
                )
            loads, jobs = loads + sum(one.steps(sequences, planned, last)), jobs + ticks.jobs
            last, fresh = (finished(one.steps(sequences, planned, x)) for x in (last, None))
            assert (last.plan.loads, last.plan.unloads) == (fresh.plan.loads, fresh.plan.unloads)
    assert loads < 0.7 * jobs


def test_planned_times_bring_back_the_plan_that_they_come_from():
    rng = random.Random(2)
    for _ in range(200):
        case = random_real_case(rng, 9, max_machines=4)
        case["servers"] = rng.choice(["shared", "separate"])
        plan = insert(ticks_of(Instance(**case)))
        planned = np.stack([plan.start, plan.unload_start])
        again = decode(plan.ticks, sequences_of(plan), planned)
        assert np.array_equal([again.start, again.unload_start], planned), case


def test_a_short_visit_goes_before_a_long_one_that_is_ready_a_little_sooner():
    cell = Instance([9, 9], machines=2, load=1, unload=[20, 1], max_wait=None)
    assert decode(ticks_of(cell), [[0], [1]]).unload_start.tolist() == [12, 11]


def test_shifts_are_written_out_as_far_as_the_plan_needs():
    cell = Instance(
        [600] * 30,
        machines=1,
        max_wait=None,
        unit="min",
        starts_at="2026-03-02 06:00",
        shifts="Mon-Fri 06:00-14:00",
    )
    decoded = decode(ticks_of(cell), [list(range(30))])
    assert decoded.start.tolist() == solution_of(list_schedule(cell)).start.tolist()
