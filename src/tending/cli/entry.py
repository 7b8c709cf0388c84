"""The command's entry point. Nothing slow is imported until Ctrl-C can be answered."""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tending.cli import status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit code."""
    try:
        with _ctrl_c_held_back():
            from tending.cli.dispatch import dispatch
        return dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        return status.INTERRUPTED


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Delay Ctrl-C, because NumPy reports an interrupted import as a broken installation."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
