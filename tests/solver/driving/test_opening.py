import pytest

import tending
from tending import Instance, Schedule, solve
from tending.bounds import catalogue
from tending.engine import insertion
from tending.model import solution_of, ticks_of
from tending.solver.driving import opening
from tests.solver.scripted import Clock

# LS beats LPT here, and a stronger bound beats the server's workload.
JOBS = Instance([3, 5, 2, 7, 1] * 24, machines=3)


@pytest.fixture(autouse=True)
def _slow_opening(monkeypatch):
    """LS and LPT take a second each, in ten chunks."""
    clock, chunks = Clock(monkeypatch), insertion._chunks

    def slow_chunks(*arguments):
        for chunk in chunks(*arguments):
            clock.now += 0.1
            yield chunk

    monkeypatch.setattr(insertion, "CHUNK", 12)
    monkeypatch.setattr(insertion, "_chunks", slow_chunks)
    monkeypatch.setattr(opening, "_MANY_JOBS", JOBS.jobs)
    clock.charge("tightened", 0.75, catalogue)  # Only the stronger bounds call it.


@pytest.mark.parametrize("time_limit", [1.05, 1.5, 1.95])
def test_a_limit_between_one_and_two_times_lpts_time_holds(time_limit):
    result = solve(JOBS, time_limit=time_limit, max_iterations=0)
    assert result.runtime <= time_limit
    assert result.schedule == tending.lpt_schedule(JOBS)


def test_many_jobs_skip_the_stronger_bounds_sooner_than_ls():
    result = solve(JOBS, time_limit=2.5, max_iterations=0)
    assert (result.runtime, result.schedule) == (pytest.approx(2), tending.list_schedule(JOBS))
    assert result.makespan < tending.lpt_schedule(JOBS).makespan
    assert 2 * JOBS.jobs == result.lower_bound < tending.lower_bound(JOBS)


def test_stop_leaves_only_lpt_to_run():
    result = solve(JOBS, stop=lambda: True)
    assert (result.runtime, result.stopped_by) == (pytest.approx(1), "interrupt")


@pytest.mark.parametrize(("many", "time_limit"), [(120, 0), (120, 3), (120, None), (121, 1)])
def test_the_whole_opening_runs_otherwise(monkeypatch, many, time_limit):
    monkeypatch.setattr(opening, "_MANY_JOBS", many)
    result = solve(JOBS, time_limit=time_limit, max_iterations=0)
    assert result.schedule == tending.list_schedule(JOBS)
    assert result.lower_bound == tending.lower_bound(JOBS)


def test_an_initial_schedule_may_use_any_of_more_machines_than_jobs():
    instance = Instance([5, 6, 7], machines=50, load=3, due=4, downtime=[(0, 0, 90)])
    best = solve(instance).schedule
    initial = Schedule(instance, best.start, machine=[1, 49, 20])
    opened = opening.open_incumbent(ticks_of(instance), solution_of(initial)).solution
    assert opened.start.tolist() == best.start.tolist()
    assert opened.machine.tolist() == [1, 3, 2]
