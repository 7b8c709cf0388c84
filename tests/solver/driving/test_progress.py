import io
import sys

import pytest

from tending import solve
from tending.studies import size_cell
from tests.solver.scripted import Clock, hard_instance

HARD = hard_instance()


@pytest.mark.parametrize(
    "limits", [{"time_limit": 4}, {"time_limit": None, "max_iterations": 4}], ids=str
)
def test_bar_fills_towards_the_limit_with_makespan_bound_and_gap(monkeypatch, capsys, limits):
    Clock(monkeypatch).charge_steps(1)
    result = solve(HARD, progress=True, **limits)
    out, err = capsys.readouterr()
    assert out == ""
    assert f"makespan {result.makespan}, bound {result.lower_bound}, gap {result.gap:.2%}" in err
    assert all(f"{share}%|" in err for share in (25, 50, 75, 100))


def test_bar_is_redrawn_by_the_clock_not_at_each_iteration(monkeypatch, capsys):
    Clock(monkeypatch).charge_steps(0.001)
    solve(HARD, progress=True, time_limit=1)
    assert 5 <= capsys.readouterr().err.count("makespan") <= 11


def test_no_limit_shows_the_figures_without_a_percentage(capsys):
    def stop(schedule):
        seen.append(schedule)
        if len(seen) > 1:
            raise KeyboardInterrupt

    seen = []
    solve(HARD, progress=True, time_limit=None, on_improve=stop)
    err = capsys.readouterr().err
    assert "makespan" in err
    assert "|" not in err


def test_bar_copes_with_a_limit_of_zero(capsys):
    solve(HARD, progress=True, time_limit=0)
    assert "100%|" in capsys.readouterr().err


@pytest.mark.parametrize("closed", [False, True])
def test_bars_do_without_standard_error(monkeypatch, closed):
    with io.StringIO() as stream:
        monkeypatch.setattr(sys, "stderr", stream if closed else None)
    assert solve(HARD, progress=True, max_iterations=2).iterations == 2
    assert len(size_cell(HARD, [1, 2], progress=True, max_iterations=0).rows) == 2
