"""The two claims on which the bounds rest: a plan's machines are paths, and they keep the rows."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from tending import Instance, Schedule, TendingError, solve
from tending.engine.steps import finished
from tending.model import Outlook, solution_of, ticks_of
from tending.solver.kinds import group_jobs
from tending.solver.proving.machine_paths import arcs, network
from tending.solver.proving.machine_paths.arcs import NOWHERE, ORIGIN
from tending.solver.proving.machine_paths.rows import Leg, Path, Rows
from tending.solver.proving.machine_paths.tuning import TUNING
from tests.oracle import list_plan
from tests.strategies import FEATURES, SHOP, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

SIZES = {"max_jobs": 9, "max_processing": 9, "max_operation": 3, "features": FEATURES + SHOP}


def tail_bucket(paths, layer, bucket, arc):
    """The last bucket from which an arc leads to this one; the last of all if it opens a path."""
    count, tails = len(paths.edges) - 1, len(paths.layers[layer - 1].first) - 1
    row = paths.layers[layer].source[bucket, arc] // tails
    return {count + 2 + NOWHERE: -1, count + 2 + ORIGIN: count}.get(row, row)


def path_in(paths, pool, jobs):
    """The path of a pool that does these (kind, changeover, start, end); None if there is none."""
    path, before, free = Path(Leg([], []), Leg([], []), Leg([], [])), {ORIGIN}, 0
    for kind, changeover, *times in jobs:
        if (pool, kind) not in paths.arcs.pairs:
            return None
        pair, (start, end) = paths.arcs.pairs.index((pool, kind)), map(paths.bucket, times)
        ways = [
            number
            for number, arc in enumerate(paths.arcs.changeovers)
            if arc.tail in before and arc.head == paths.arcs.loads[pair].tail
            if -arc.served <= changeover and tail_bucket(paths, 1, start, number) >= free
        ]
        loads, unloads = tail_bucket(paths, 2, start, pair), tail_bucket(paths, 0, end, pair)
        if not ways or loads != start or unloads < start:
            return None
        for leg, arc, bucket in zip(path, (pair, ways[0], pair), (end, start, start), strict=True):
            leg.arcs.append(arc)
            leg.buckets.append(bucket)
        before, free = {arc.head for arc in paths.arcs.unloads if arc.tail == pair}, end
    return path


def is_checked(schedule, rng, monkeypatch):
    """Check a plan in a network of random coarseness, unless there is no such network."""
    outlook = Outlook(ticks_of(schedule.instance), relaxed=True)
    plan = outlook.to_cell(solution_of(schedule).on(outlook.ticks))
    sizes = {"most_buckets": rng.choice([12, 20, 30, 500]), "direct_changeovers": rng.randint(1, 2)}
    sizes["most_jobs_in_a_path"] = rng.choice([4, 8, 500, 500])
    for module in arcs, network:
        monkeypatch.setattr(module, "TUNING", replace(TUNING, **sizes))
    paths = finished(network.network_of(outlook.cell, plan.makespan + rng.randint(0, 3), 10**6))
    if paths is None:
        return False
    rows, grouped = Rows(paths, plan.makespan, 0), group_jobs(paths.shop.ticks).of_job
    kind = {grouped[each.example]: number for number, each in enumerate(paths.shop.kinds)}
    total = np.zeros(len(rows.names))
    for machine in set(plan.machine):
        jobs = [
            (kind[grouped[job]], plan.changeover[job], plan.start[job], plan.completion[job])
            for job in np.lexsort((plan.completion, plan.start))
            if plan.machine[job] == machine and grouped[job] in kind
        ]
        found = (path_in(paths, pool, jobs) for pool in range(len(paths.shop.pools)))
        total += rows.entries(next(path for path in found if path is not None))
    assert (total >= rows.demand(paths.bucket(plan.makespan), plan.objective.tardiness)).all()
    return True


@pytest.mark.parametrize("always", [(), ("changeover",), ("breaks", "max_wait")])
def test_every_plan_is_paths_that_keep_the_rows(always, monkeypatch):
    checked = 0
    for rng in map(random.Random, range(70)):
        case = random_real_case(rng, always=always, **SIZES)
        jobs = len(case["processing"])
        plan = Schedule(Instance(**case), **list_plan(case, rng.sample(range(jobs), jobs)))
        checked += is_checked(plan, rng, monkeypatch)
    assert checked >= 50


def test_a_plan_with_jobs_under_way_is_paths_that_keep_the_rows(monkeypatch):
    checked = 0
    for rng in map(random.Random, range(60)):
        always = "started", "breaks", rng.choice(["pausable", "travel"])
        case = random_real_case(rng, always=always, **SIZES | {"max_jobs": 5})
        with suppress(TendingError):  # The started jobs may leave no plan.
            checked += is_checked(solve(Instance(**case), 0).schedule, rng, monkeypatch)
    assert checked >= 30
