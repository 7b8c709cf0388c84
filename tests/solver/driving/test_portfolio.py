"""What the methods reach together, within budgets of iterations and never of time."""

import json
import os
import random
import subprocess
import sys
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from tending import Instance, solve
from tending.engine import insert
from tending.model import ticks_of
from tending.solver.driving import portfolio
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments

ROOT = Path(__file__).parents[3]
SUITE = ROOT / "examples" / "data" / "suite.jsonl"
HUNDRED_JOBS = [
    case
    for case in map(json.loads, SUITE.read_text().splitlines())
    if len(case["processing"]) == 100 and case["machines"] == 5
]


def solved(instance, iterations, **options):
    return solve(instance, time_limit=None, max_iterations=iterations, **options)


def timed(seed, jobs, machines=4, scale=1):
    rng = random.Random(seed)
    processing, load, unload = (
        [rng.randint(scale, top * scale) for _ in range(jobs)] for top in (100, 16, 16)
    )
    return Instance(processing, machines=machines, load=load, unload=unload)


def repeatable_starts():
    rigid = [timed(2, 60, scale=scale) for scale in (1, 1000)]
    lots = {"family": [job % 4 for job in range(30)], "changeover": 20, "max_wait": None}
    real = timed(2, 30).replace(**lots, due=[25 * job for job in range(30)], breaks=[(200, 300)])
    routed = real.replace(after=[[job - 1] if job % 3 else [] for job in range(30)])
    return [solved(cell, 80, seed=5).schedule.start.tolist() for cell in (*rigid, real, routed)]


@pytest.mark.parametrize("case", HUNDRED_JOBS, ids=lambda case: case["name"])
def test_short_search_matches_the_peers_in_each_family(case):
    result = solved(Instance(**arguments(case)), 100)
    assert case["best_bound"] <= result.makespan <= case["best_makespan"]


@pytest.mark.parametrize("jobs", [11, 12, 21, 22, 32, 56])
def test_langford_optimum_is_proven(jobs):
    result = solved(Instance(range(1, jobs + 1), machines=jobs), 1000)
    assert (result.makespan, result.status) == (2 * jobs + (jobs % 4 in (1, 2)), "optimal")


def test_two_machines_with_long_operations_reach_the_bound():
    assert solved(timed(0, 150, machines=2), 500).status == "optimal"


def test_few_kinds_of_job_are_proven_beyond_the_bounds():
    instance = Instance([29, 33] * 8, machines=2, load=[12, 27] * 8, unload=[40, 11] * 8)
    result = solved(instance, 1000)
    assert result.status == "optimal"
    assert result.lower_bound > result.history[0].lower_bound


def test_machines_that_the_server_cannot_feed_do_not_hinder_the_search():
    many = Instance([5, 9, 14] * 400, machines=4000, load=2, unload=3)
    assert solved(many, 150).makespan == solved(many.replace(machines=5), 150).makespan


def test_huge_times_are_improved_without_overflow():
    result = solved(timed(1, 40, scale=10**10), 40)
    assert result.gap < 0.1 < result.history[0].makespan / result.lower_bound - 1


def test_schedule_does_not_depend_on_the_processors_instruction_set():
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    package = str(Path(portfolio.__file__).parents[3])
    code = "from tests.solver.driving.test_portfolio import *; print(repeatable_starts())"
    plain = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(found), "PYTHONPATH": package},
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert json.loads(plain.stdout) == repeatable_starts()


@pytest.mark.parametrize(("jobs", "machines"), [(20_000, 4), (600, 300), (90, 90)])
def test_no_iteration_is_long_whatever_the_size(jobs, machines):
    ticks = ticks_of(timed(3, jobs, machines))
    incumbent = Incumbent(insert(ticks), 0)
    assert max(islice(portfolio.search(ticks, incumbent, random.Random(0)), 60)) < 30_000
