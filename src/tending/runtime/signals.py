"""Blocking Ctrl-C. The command needs this before it imports NumPy, so nothing slow is imported."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def ctrl_c_blocked() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends. A process started in it never receives Ctrl-C.

    Windows has no signal masks, so there this does nothing.
    """
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
