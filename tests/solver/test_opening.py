import pytest

import tending
from tending import solve
from tending.bounds import catalogue
from tending.solver import opening
from tests.solver.scripted import Clock

# LS beats LPT here, and a stronger bound beats the server's workload.
JOBS = tending.Instance([3, 5, 2, 7, 1] * 20, machines=3)


@pytest.fixture(autouse=True)
def _slow_opening(monkeypatch):
    clock = Clock(monkeypatch)
    clock.charge("insert", 1, opening)
    clock.charge("tightened", 0.75, catalogue)  # Only the stronger bounds call it.


def test_many_jobs_skip_the_stronger_bounds_to_keep_the_limit_but_never_ls(monkeypatch):
    monkeypatch.setattr(opening, "_MANY_JOBS", JOBS.jobs)
    result = solve(JOBS, time_limit=2)
    assert (result.runtime, result.schedule) == (2, tending.list_schedule(JOBS))
    assert result.makespan < tending.lpt_schedule(JOBS).makespan
    assert 2 * JOBS.jobs == result.lower_bound < tending.lower_bound(JOBS)


@pytest.mark.parametrize(("many", "time_limit"), [(100, 0), (100, 2.75), (100, None), (101, 2)])
def test_stronger_bounds_run_otherwise(monkeypatch, many, time_limit):
    monkeypatch.setattr(opening, "_MANY_JOBS", many)
    result = solve(JOBS, time_limit=time_limit, max_iterations=0)
    assert result.lower_bound == tending.lower_bound(JOBS)
