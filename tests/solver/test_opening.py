import os

import pytest

import tending
from tending import solve
from tending.solver import opening
from tests.solver.scripted import Clock

# LS beats LPT here, and a stronger bound beats the paper's.
MANY = tending.Instance([3, 5, 2, 7, 1] * 20, machines=3)
LS = tending.list_schedule(MANY)


@pytest.fixture
def inserted(monkeypatch):
    """MANY counts as huge, on two cores, and a rule takes 1 s. Lists this process's insertions."""
    monkeypatch.setattr(opening, "_MANY_JOBS", MANY.jobs)
    monkeypatch.setattr(opening, "_SECONDS_PER_JOB", 1)
    monkeypatch.setattr(opening, "usable_cores", lambda: 2)
    orders, insert = [], opening.insert

    def record(ticks, order):
        orders.append("ls" if order is None else "lpt")
        return insert(ticks, order)

    monkeypatch.setattr(opening, "insert", record)
    clock = Clock(monkeypatch)
    clock.charge("insert", 1, opening)
    clock.charge("tick_bounds", 0.5, opening)
    return orders


def test_limit_in_which_only_lpt_fits_is_kept_and_ls_still_counts(inserted):
    result = solve(MANY, time_limit=1)
    assert (result.runtime, inserted) == (1, ["lpt"])
    assert result.schedule == LS
    assert result.makespan < tending.lpt_schedule(MANY).makespan
    assert 2 * MANY.jobs == result.lower_bound < tending.lower_bound(MANY)


def test_stronger_bounds_run_if_they_fit(inserted):
    result = solve(MANY, time_limit=1.5)
    assert (result.runtime, result.lower_bound) == (1.5, tending.lower_bound(MANY))


@pytest.mark.parametrize("time_limit", [0, 1000, None])
def test_no_process_starts_unless_it_may_save_the_limit(inserted, time_limit):
    result = solve(MANY, time_limit=time_limit, max_iterations=0)
    assert inserted == ["lpt", "ls"]
    assert (result.schedule, result.lower_bound) == (LS, tending.lower_bound(MANY))


def test_ls_runs_here_if_its_process_is_lost(monkeypatch, inserted):
    child = opening.child
    monkeypatch.setattr(opening, "child", lambda *_: child(vanish))
    assert solve(MANY, time_limit=1).schedule == LS
    assert inserted == ["lpt", "ls"]


def test_ls_runs_here_if_no_process_can_be_started(monkeypatch, inserted):
    monkeypatch.setattr("sys.executable", "")
    assert solve(MANY, time_limit=1).schedule == LS


def vanish(link):
    os._exit(1)
