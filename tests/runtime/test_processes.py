import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from tending import TendingError
from tending.model import InternalError
from tending.runtime.processes import child

_WAITS_FOR_A_CHILD = f"""
import sys
sys.path[:] = {sys.path!r}
from tending.runtime.processes import child
from tests.runtime.test_processes import hang
with child(hang) as link:
    print(link.receive(timeout=None), flush=True)
    link.receive(timeout=None)
"""
PARENT = [sys.executable, "-c", _WAITS_FOR_A_CHILD]


def echo(link, greeting):
    os.write(1, b"Stray output must not land among the messages.")
    assert sys.stdin.read() == ""
    link.send((greeting, link.receive(timeout=None)))


def fail(link, error):
    raise error


def print_and_crash(link):
    print("Größe", 7)
    os._exit(5)


def hang(link):
    link.send(os.getpid())
    threading.Event().wait()


def test_messages_larger_than_a_pipe_go_both_ways():
    with child(echo, "hello") as link:
        link.send(bytes(10**6))
        assert link.receive(timeout=None) == ("hello", bytes(10**6))
        assert link.receive(timeout=None) is None
        assert (link.ended, link.lost) == (True, "")


@pytest.mark.parametrize(
    ("raised", "seen"), [(TendingError("why"), TendingError), (KeyError("why"), InternalError)]
)
def test_child_s_error_is_raised_in_the_parent(raised, seen):
    with child(fail, raised) as link, pytest.raises(seen, match="why"):
        link.receive(timeout=None)


@pytest.mark.skipif(os.name != "posix", reason="looks for a process by signal 0")
def test_busy_child_and_its_threads_end_with_the_block():
    threads = set(threading.enumerate())
    with child(hang) as link:
        pid = link.receive(timeout=None)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
    assert set(threading.enumerate()) <= threads


def test_killed_child_is_noticed():
    with child(hang) as link:
        os.kill(link.receive(timeout=None), signal.SIGTERM)
        assert link.receive(timeout=None) is None
        assert link.lost == "was killed by SIGTERM"


def test_child_does_not_outlive_a_killed_parent():
    pipe = subprocess.PIPE
    with subprocess.Popen(PARENT, stdout=pipe, stderr=pipe) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.kill()
        # The child shares the parent's standard error, which ends only when both have gone.
        assert parent.communicate(timeout=60) == (b"", b"")


def test_frozen_program_is_not_started_again(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.raises(TendingError, match="workers=1"), child(hang):
        pass


def test_last_words_and_exit_code_of_a_crash_reach_the_parent(capsys):
    with child(print_and_crash) as link:
        assert link.receive(timeout=None) is None
    assert (link.lost, capsys.readouterr().out) == ("exited with code 5", "Größe 7\n")


@pytest.mark.parametrize("unbuffered", ["1", ""])
def test_what_python_prints_at_start_up_is_no_message(tmp_path, monkeypatch, capfd, unbuffered):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome\\nto the cluster', end='')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    with child(echo, "hello") as link:
        link.send(1)
        assert link.receive(timeout=None) == ("hello", 1)
    assert "Welcome" not in "".join(capfd.readouterr())


def test_process_that_cannot_start_is_explained(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(TendingError, match=r"No process could be started.*workers=1"), child(hang):
        pass


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_child_ignores_ctrl_c_from_its_first_moment(monkeypatch):
    popen = subprocess.Popen

    def start_and_press(*arguments, **options):
        process = popen(*arguments, **options)
        process.send_signal(signal.SIGINT)
        return process

    monkeypatch.setattr(subprocess, "Popen", start_and_press)
    with child(echo, "hello") as link:
        link.send(1)
        assert link.receive(timeout=None) == ("hello", 1)


def test_child_gets_a_process_group_of_its_own_where_windows_offers_that(monkeypatch):
    def refuse(_command, creationflags, **_options):
        raise OSError(f"flags {creationflags}")

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", refuse)
    with pytest.raises(TendingError, match="flags 512"), child(hang):
        pass


@pytest.mark.skipif(sys.platform != "linux", reason="reads a process's state from /proc")
def test_ctrl_z_suspends_the_child_with_its_parent():
    with subprocess.Popen(PARENT, stdout=subprocess.PIPE, process_group=0) as parent:
        try:
            status = Path(f"/proc/{int(parent.stdout.readline())}/status")
            os.killpg(parent.pid, signal.SIGTSTP)
            end = time.monotonic() + 30
            while "(stopped)" not in status.read_text():
                assert time.monotonic() < end
                time.sleep(0.01)
        finally:
            os.killpg(parent.pid, signal.SIGKILL)
