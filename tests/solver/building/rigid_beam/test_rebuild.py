import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, read_instance, violations
from tending.engine import insert
from tending.model import Solution, schedule_of, ticks_of
from tending.solver.building.rigid_beam import rebuild
from tending.solver.building.rigid_beam.weights import default_weights, vary
from tending.solver.driving.opening import open_incumbent
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments, is_feasible, optimum
from tests.strategies import cases


def swept(instance, *, jobs=None, backward=False, seed=None, **pinned):
    """The incumbent after one sweep from a schedule so late that any result is better."""
    ticks, rng = ticks_of(instance), random.Random(seed or 0)
    start = insert(ticks).start
    if jobs is None:
        start = start + int(ticks.length.sum()) + max((end for _, end in ticks.breaks), default=0)
    incumbent = Incumbent(Solution(ticks, start))
    weights = default_weights(ticks)
    weights = replace(weights if seed is None else vary(weights, rng), **pinned)
    rebuilder = rebuild.Rebuilder(ticks, incumbent, rng)
    list(rebuilder.rebuild(jobs or ticks.jobs, 60, weights, backward=backward, aim_at_bound=True))
    return incumbent, start


def drawn(seed, jobs, scale=1):
    rng = random.Random(seed)
    times = [[rng.randint(1, top * scale) for _ in range(jobs)] for top in (40, 6, 6, 12 * jobs)]
    return Instance(
        times[0],
        machines=rng.randint(2, 6),
        load=times[1] if seed % 5 else 0,
        unload=times[2],
        release=times[3] if seed % 2 else 0,
        servers=rng.choice(["shared", "separate"]),
        breaks=[(k * 50 * scale, (k * 50 + 7) * scale) for k in range(1, 9 * (seed % 3 == 0))],
    )


@settings(max_examples=150)
@given(cases(max_jobs=12), st.booleans(), st.integers(0, 99), st.data())
def test_any_rebuild_is_feasible(case, backward, seed, data):
    instance = Instance(**arguments(case))
    jobs = data.draw(st.none() | st.integers(1, instance.jobs))
    incumbent, _ = swept(instance, jobs=jobs, backward=backward, seed=seed)
    assert is_feasible(case, ticks_of(instance).to_user(incumbent.solution.start).tolist())


@pytest.mark.parametrize("scale", [1, 10**4, 10**11])
def test_jobs_that_give_way_stay_feasible_in_every_integer_width(scale):
    for seed in range(30):
        instance = drawn(seed, 20, scale)
        incumbent, before = swept(instance, seed=seed, pushing=True, waiting=seed % 4 == 0)
        assert (incumbent.solution.start != before).any()
        assert violations(schedule_of(instance, incumbent.solution)) == []


def test_long_instance_is_placed_in_several_sweeps(monkeypatch):
    monkeypatch.setitem(vars(rebuild.TUNING), "jobs_per_sweep", 7)
    for seed in range(12):
        instance = drawn(seed, 30)
        incumbent, before = swept(instance, seed=seed, pushing=True)
        assert (incumbent.solution.start != before).any()
        assert violations(schedule_of(instance, incumbent.solution)) == []


def test_waiting_finds_what_no_list_order_gives():
    instance = Instance([2, 2, 2], machines=2)
    assert swept(instance, pushing=False, waiting=False)[0].upper == 9
    assert swept(instance, pushing=False, waiting=True)[0].upper == 8


def test_earlier_job_gives_way_when_that_costs_less_than_waiting():
    # The second job's unload, 19 to 22, meets the first's, 21 to 25.
    case = {"processing": [20, 14], "load": [1, 2], "unload": [4, 3], "release": [0, 3]}
    case |= {"machines": 2, "servers": "shared", "breaks": []}
    instance = Instance(**case)
    assert swept(instance, pushing=False, waiting=False)[0].upper == 28
    incumbent, _ = swept(instance, pushing=True, waiting=False)
    assert (incumbent.solution.start.tolist(), incumbent.upper) == ([1, 3], optimum(case))


def test_the_jobs_that_outlast_a_break_are_kept_for_it():
    cell = Path(__file__).parents[4] / "examples" / "data" / "cell.csv"
    ticks = ticks_of(read_instance(cell, machines=4, breaks=[(120, 150)]))
    [(pause, resume)] = ticks.breaks

    def running_through(**pinned):
        incumbent, weights = open_incumbent(ticks), replace(default_weights(ticks), **pinned)
        rebuilder = rebuild.Rebuilder(ticks, incumbent, random.Random(0))
        list(rebuilder.rebuild(ticks.jobs, 200, weights, backward=False, aim_at_bound=True))
        return sum((incumbent.solution.start < pause) & (incumbent.solution.completion > resume))

    assert running_through() >= 2 > running_through(break_cover=0)


@pytest.mark.parametrize(("processing", "kept"), [(50, 1), (54, 2), (90, 3)])
def test_no_more_jobs_are_kept_for_a_break_than_can_span_it(processing, kept):
    ticks = ticks_of(Instance([processing] * 4 + [9] * 90, machines=3, load=4, breaks=[(150, 200)]))
    placer, kinds = rebuild.Placer.of(ticks, 900), rebuild.group_jobs(ticks)
    scoring = rebuild.Scoring(ticks, placer, kinds, default_weights(ticks), gap=50)
    rewards = [scoring.break_cover(0, np.array([left, 90]))[0] for left in range(1, 5)]
    assert np.count_nonzero(rewards) == kept
