"""Every method equals the naive rule, and what it does per job does not grow with the instance."""

import random
import tracemalloc
from functools import partial

import numpy as np
import pytest

from tending import Instance, list_schedule, lpt_schedule, violations
from tending.engine import insert, insertion
from tending.engine.general import insert_general
from tending.engine.slots import WaitBudgetError, probe_slots, slide_window
from tending.engine.unit import insert_unit
from tending.model import ticks_of
from tending.placement import FreeTime, free_time, servers
from tests.oracle import naive_placements

METHODS = {
    "window": partial(insert_unit, loop=slide_window),
    "probing": partial(insert_unit, loop=partial(probe_slots, wait_budget=10**9)),
    "gaps": insert_general,
}


@pytest.fixture
def tiny_blocks(monkeypatch):
    """Make small cases split blocks and remember their searches, as only large ones do."""
    monkeypatch.setattr(free_time, "BLOCK", 2)
    monkeypatch.setattr(servers, "TRIES_BEFORE_MEMO", 1)


def assert_naive(method, case, rng):
    jobs = len(case["processing"])
    order = rng.sample(range(jobs), jobs)
    chunks = np.array_split(np.array(order), rng.randint(1, min(jobs, 8)))
    found = method(ticks_of(Instance(**case)), chunks)
    assert (found.start.tolist(), found.machine.tolist()) == naive_placements(case, order), case


def draw(rng, jobs, least, most):
    return [rng.randint(least, most) for _ in range(jobs)]


@pytest.mark.usefixtures("tiny_blocks")
@pytest.mark.parametrize("method", METHODS)
def test_method_equals_the_naive_rule_in_the_unit_model(method):
    rng = random.Random(0)
    for _ in range(150):
        processing = draw(rng, rng.randint(1, 50), 1, rng.choice([2, 5, 20, 200]))
        case = {"processing": processing, "machines": rng.choice([1, 2, 3, 5, 20, 100])}
        assert_naive(METHODS[method], case, rng)


@pytest.mark.usefixtures("tiny_blocks")
def test_gaps_equal_the_naive_rule_in_every_variant():
    rng = random.Random(1)
    for _ in range(400):
        jobs, most = rng.randint(1, 40), rng.choice([2, 3, 5])
        pauses = rng.sample(range(150), rng.choice([0, 3, 30]))
        case = {
            "processing": [1, *draw(rng, jobs - 1, 1, rng.choice([1, 3, 20]))],
            "machines": rng.choice([1, 3, 8, 100]),
            "load": draw(rng, jobs, rng.choice([0, 1, 2]), most),
            "unload": draw(rng, jobs, rng.choice([0, 1, 2]), 2),
            "release": [0, *draw(rng, jobs - 1, 0, rng.choice([0, 80]))],
            "servers": rng.choice(["shared", "separate"]),
            "breaks": [(start, start + rng.randint(1, 3)) for start in pauses],
        }
        assert_naive(insert_general, case, rng)


@pytest.mark.parametrize(
    ("machines", "longest"), [(2, 100), (12, 20), (4, 10**12), (10**9, 10**12)]
)
def test_list_of_several_chunks_equals_the_naive_rule(machines, longest, monkeypatch):
    monkeypatch.setattr(insertion, "CHUNK", 2)
    case = {"processing": draw(random.Random(2), 150, 1, longest), "machines": machines}
    found = insert(ticks_of(Instance(**case)))
    assert (found.start.tolist(), found.machine.tolist()) == naive_placements(case)


def test_only_waits_use_up_the_wait_budget():
    assert list(probe_slots([[10] * 100], 1, wait_budget=1)) == [list(range(10, 1100, 11))]


def test_crowded_probing_gives_way_to_another_method():
    case = {"processing": [10**12] * 300, "machines": 150}
    ticks = ticks_of(Instance(**case))
    with pytest.raises(WaitBudgetError):
        list(probe_slots([(ticks.processing + 1).tolist()], 150, wait_budget=10_000))
    assert insert(ticks).start.tolist() == naive_placements(case)[0]


@pytest.mark.parametrize("shape", ["many machines", "releases", "breaks"])
def test_searches_per_job_do_not_grow_with_the_instance(shape, monkeypatch):
    calls, first_fit = [], FreeTime.first_fit
    monkeypatch.setattr(FreeTime, "first_fit", lambda *args: calls.append(1) or first_fit(*args))
    rng, jobs = random.Random(3), 3000
    options = {
        "many machines": {},
        "releases": {"release": draw(rng, jobs, 0, jobs)},
        "breaks": {"breaks": [(4 * k, 4 * k + 2) for k in range(jobs)]},
    }
    processing = [rng.choice([1, 5]) for _ in range(jobs)]
    instance = Instance(
        processing, machines=10**9, load=[2] * (jobs - 1) + [1], unload=2, **options[shape]
    )
    assert violations(list_schedule(instance)) == []
    assert len(calls) < 30 * jobs


@pytest.mark.parametrize(
    ("machines", "longest", "load"), [(9, 9, 1), (3, 10**12, 1), (3, 10**12, 2)]
)
def test_memory_is_a_few_words_per_job_at_any_size_of_times(machines, longest, load, monkeypatch):
    monkeypatch.setattr(insertion, "CHUNK", 128)
    processing = np.random.default_rng(0).integers(1, longest, 12_000)
    servers = "shared" if load == 1 else "separate"
    instance = Instance(processing, machines=machines, load=load, servers=servers)
    tracemalloc.start()
    try:
        lpt_schedule(instance)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 50 * instance.jobs
