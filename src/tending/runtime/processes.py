"""Child processes that exchange messages with their parent, and never outlive it.

A child is a fresh interpreter that sends pickles over its standard input and output. This avoids
three problems of `multiprocessing`. Under spawn it imports the main script again, which breaks a
script without a `__main__` guard. Forking is unsafe in a program with threads. And a pool's worker
may not start processes of its own.
"""

import io
import os
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from tending.model import InternalError, TendingError
from tending.runtime.link import FinalMessage, Link, RemoteOutput
from tending.runtime.signals import ctrl_c_blocked

# The arguments are the parent's sys.path, so that both run the same code.
_BOOT = """\
import sys
sys.path[:] = sys.argv[1:]
from tending.runtime.processes import serve
serve()
"""
_WITHOUT_PROCESSES = 'Give workers=1 and method="auto".'
_EXIT_SECONDS = 2  # The longest wait for the exit code of a child that has closed its pipe.


@contextmanager
def child(task: Callable[..., None], *arguments: object) -> Iterator[Link]:
    """Run the importable `task(link, *arguments)` in a process that ends with the block."""
    process = _start()
    assert process.stdin is not None
    assert process.stdout is not None
    link = Link(process.stdout, process.stdin, on_hangup=lambda: _exit_reason(process))
    try:
        link.send((task, arguments))
        yield link
    finally:
        process.kill()
        process.wait()
        link.close()


def serve() -> None:
    """The child's main function: do the task that the parent sends, and report how it ended.

    However the parent ends, even by `kill -9`, its end of the pipe closes, and the child exits.
    """
    sys.stdout.flush()  # What was printed at start-up must come before the first message.
    link = Link(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"), lambda: os._exit(0))
    # The task must not use the pipes. Its `print` output is sent to the parent as messages, and
    # what a C library or another program writes goes to standard error.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = io.TextIOWrapper(RemoteOutput(link), "utf-8", "replace", "", line_buffering=True)
    try:
        task, arguments = link.receive(timeout=None)
        task(link, *arguments)
        link.send(FinalMessage())
    except (TendingError, InternalError) as error:
        link.send(FinalMessage(error))
    except MemoryError:
        link.send(FinalMessage(lost="ran out of memory"))
    except Exception:
        link.send(FinalMessage(InternalError(f"A child process failed:\n{traceback.format_exc()}")))
    link.close()


def _start() -> subprocess.Popen[bytes]:
    """Start an interpreter that does not receive Ctrl-C: the parent decides what that stops.

    On POSIX it inherits a blocked SIGINT, and stays in our process group so that Ctrl-Z suspends
    it with us. On Windows, a new process group has Ctrl-C switched off.
    """
    if getattr(sys, "frozen", False) or not sys.executable:
        raise TendingError(f"This program has no Python interpreter to start. {_WITHOUT_PROCESSES}")
    try:
        with ctrl_c_blocked():
            return subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL if sys.__stderr__ is None else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
    except OSError as error:
        raise TendingError(f"No process could be started ({error}). {_WITHOUT_PROCESSES}") from None


def _exit_reason(process: subprocess.Popen[bytes]) -> str:
    try:
        code = process.wait(_EXIT_SECONDS)
    except subprocess.TimeoutExpired:
        return "stopped answering"
    if code >= 0:
        return f"exited with code {code}"
    name = f"signal {-code}"
    with suppress(ValueError):
        name = signal.Signals(-code).name
    return f"was killed by {name}" + (", perhaps for want of memory" if name == "SIGKILL" else "")
