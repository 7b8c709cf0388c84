import os
import signal
import subprocess
import sys
import threading

import pytest

from tending import TendingError
from tending.model import InternalError
from tending.runtime.processes import child


def echo(link, greeting):
    print("Stray output must not reach the parent.", flush=True)
    link.send((greeting, link.receive(timeout=None)))


def fail(link, error):
    raise error


def hang(link):
    link.send(os.getpid())
    threading.Event().wait()


def test_messages_larger_than_a_pipe_go_both_ways():
    with child(echo, "hello") as link:
        link.send(bytes(10**6))
        assert link.receive(timeout=None) == ("hello", bytes(10**6))
        assert link.receive(timeout=None) is None
        assert (link.ended, link.lost) == (True, False)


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
        assert link.lost


def test_child_does_not_outlive_a_killed_parent():
    script = f"""
import sys
sys.path[:] = {sys.path!r}
from tending.runtime.processes import child
from tests.runtime.test_processes import hang
with child(hang) as link:
    print(link.receive(timeout=None), flush=True)
    link.receive(timeout=None)
"""
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", script], stdout=pipe, stderr=pipe) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.kill()
        # The child shares the parent's standard error, which ends only when both have gone.
        assert parent.communicate(timeout=60) == (b"", b"")


def test_frozen_program_is_not_started_again(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.raises(TendingError, match="workers=1"), child(hang):
        pass
