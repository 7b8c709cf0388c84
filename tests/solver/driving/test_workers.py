import itertools
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

import tending
from tending import solve
from tending.solver.driving import workers
from tending.solver.incumbent import Incumbent
from tests.solver.scripted import (
    WAITING,
    WAITING_OPTIMUM,
    hard_instance,
    idle_search,
    use_search,
    waiting,
)

HARD = hard_instance()


@pytest.fixture
def started(monkeypatch):
    """The processes that the test starts."""
    processes, popen = [], subprocess.Popen

    def record(*arguments, **options):
        processes.append(popen(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", record)
    return processes


def test_easy_instance_starts_no_process(started):
    assert solve(tending.Instance([3, 4], machines=1), workers=4).status == "optimal"
    assert started == []


@pytest.mark.parametrize("max_iterations", [None, 10**6])
def test_a_child_s_schedule_and_proof_reach_the_result(monkeypatch, started, max_iterations):
    use_search(monkeypatch, idle_search)  # In this process only.
    result = solve(WAITING, workers=2, time_limit=60, max_iterations=max_iterations)
    assert (result.makespan, result.status, result.stopped_by) == (8, "optimal", "optimality")
    assert [process.poll() is not None for process in started] == [True]


def test_a_snapshot_from_one_child_is_passed_on_to_the_others():
    class Partner:
        def __init__(self, *snapshot):
            self.receive, self.heard = lambda: next(pending, None), []
            self.send, pending = self.heard.append, iter(snapshot)

    incumbent = Incumbent(waiting(0, 1, 5))
    finder, other = Partner(workers.Snapshot(WAITING_OPTIMUM.decisions, 7, "search")), Partner()
    list(workers._cooperate(itertools.repeat(10**6, 5), incumbent, [finder, other], lockstep=False))
    assert [(snapshot.decisions["start"].max(), snapshot.lower) for snapshot in other.heard] == [
        (5, 0),
        (4, 7),
    ]


@pytest.mark.parametrize("silences", [0, 3])
def test_each_snapshot_is_seen_by_itself_however_soon_the_next_comes(silences):
    def partner(*messages):
        pending = iter(messages)
        return SimpleNamespace(ended=False, send=[].append, receive=lambda _wait: next(pending))

    incumbent = Incumbent(waiting(0, 1, 5))
    start = incumbent.solution.decisions
    first = partner(workers.Snapshot(start, 6, "search"))
    second = partner(*[None] * silences, workers.Snapshot(start, 7, "search"))
    steps = workers._cooperate(iter([10**6]), incumbent, [first, second], lockstep=True)
    assert {incumbent.lower for _ in steps} == {0, 6, 7}


def test_workers_repeat_under_max_iterations(monkeypatch, started):
    use_search(monkeypatch, idle_search)  # So every gain must come from a child, at its set step.
    first, second = (solve(HARD, workers=3, max_iterations=150, time_limit=None) for _ in range(2))
    assert first.schedule == second.schedule
    assert [step[1:] for step in first.history] == [step[1:] for step in second.history]
    assert first.makespan < first.history[0].makespan
    assert first.iterations == 150
    assert [process.poll() is not None for process in started] == [True] * 4


def test_search_goes_on_with_a_warning_if_a_child_is_killed(monkeypatch, started):
    def kill_the_child(ticks, incumbent, rng):
        while True:
            for process in started:
                process.kill()
            yield 1000

    use_search(monkeypatch, kill_the_child)
    with pytest.warns(
        tending.TendingWarning, match="process died: it (was killed by SIGKILL|exited)"
    ):
        result = solve(HARD, workers=2, max_iterations=100, time_limit=None)
    assert (result.iterations, result.status) == (100, "feasible")


def test_error_in_on_improve_leaves_no_process(monkeypatch, started):
    use_search(monkeypatch, idle_search)
    with pytest.raises(ZeroDivisionError):
        solve(HARD, workers=2, time_limit=60, on_improve=lambda schedule: started and 1 / 0)
    assert [process.poll() is not None for process in started] == [True]


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C to a process group")
@pytest.mark.parametrize("options", ["workers=2", "method='cpsat'"])
def test_script_without_a_main_guard_stops_cleanly_on_ctrl_c(tmp_path, options):
    if "cpsat" in options:
        pytest.importorskip("ortools")
    script = tmp_path / "unguarded.py"
    script.write_text(f"""
import multiprocessing, sys
sys.path[:] = {sys.path!r}
multiprocessing.set_start_method("spawn")
import tending
from tending.solver.driving import portfolio
from tests.solver.scripted import waiting, hard_instance, idle_search

portfolio.search = idle_search  # So the second schedule must be a child's.
tell = lambda schedule: print("better", flush=True)
result = tending.solve(hard_instance(20), time_limit=60, on_improve=tell, {options})
print(result.stopped_by, result.status)
""")
    pipe = subprocess.PIPE
    command = [sys.executable, script]
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, bufsize=0, process_group=0) as run:
        assert [run.stdout.readline() for _ in range(2)] == [b"better\n"] * 2
        os.killpg(run.pid, signal.SIGINT)
        out, err = run.communicate(timeout=60)  # Returns only when every child has gone too.
    assert (run.returncode, out.splitlines()[-1], err) == (0, b"interrupt feasible", b"")
