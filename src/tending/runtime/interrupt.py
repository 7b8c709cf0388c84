"""Ctrl-C and `stop=` ask a search to stop. It does so between two of its steps."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from tending.model import TendingError, quoted

Stop = Callable[[], object]
"""Returns something true once the caller wants the search to end, as `Event.is_set` does."""

_this_thread = threading.local()


class Interrupt:
    """A request to stop a run. A request to stop the enclosing run counts too."""

    def __init__(self, stop: Stop | None, outer: "Interrupt | None") -> None:
        self._stop, self._process, self._requested = stop, os.getpid(), False
        # A forked process inherits this object from its parent, but is not part of that run.
        self._outer = outer if outer and outer._process == self._process else None

    @property
    def requested(self) -> bool:
        """Whether the run should stop. This calls `stop`, and once it is true it stays true."""
        if not self._requested and (
            (self._stop is not None and self._stop()) or (self._outer and self._outer.requested)
        ):
            self._requested = True
        return self._requested

    def press_ctrl_c(self) -> None:
        """Ctrl-C is meant for the whole program, so the enclosing runs stop too."""
        self._requested = True
        if self._outer:
            self._outer.press_ctrl_c()


@contextmanager
def stopping_when(stop: Stop | None) -> Iterator[Interrupt]:
    """Let `stop` end every search that this thread runs inside the block.

    That includes nested searches, such as a call of `solve` in a user's own rule.
    """
    if stop is not None and not callable(stop):
        raise TendingError(
            f"stop: {quoted(stop)} cannot be called. "
            "Give a function without arguments, such as event.is_set, or None."
        )
    outer = getattr(_this_thread, "interrupt", None)
    _this_thread.interrupt = interrupt = Interrupt(stop, outer)
    try:
        yield interrupt
    finally:
        _this_thread.interrupt = outer


@contextmanager
def deferred_interrupt(stop: Stop | None = None) -> Iterator[Interrupt]:
    """Like `stopping_when`, but the first Ctrl-C is also a request to stop.

    The set-up and the final check therefore run to their end, and there is always a schedule to
    return. A second Ctrl-C raises KeyboardInterrupt as usual. Ctrl-C is left alone outside the main
    thread, which alone may handle signals, and if the program has its own handler.
    """
    pressed = False

    def note(_number: int, _frame: FrameType | None) -> None:
        nonlocal pressed
        if pressed:
            raise KeyboardInterrupt
        pressed = True
        interrupt.press_ctrl_c()

    with stopping_when(stop) as interrupt:
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield interrupt
            return
        signal.signal(signal.SIGINT, note)
        try:
            yield interrupt
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
