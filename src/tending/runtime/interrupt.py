"""Ctrl-C and `stop=` as requests to stop, which are answered between two steps of a search."""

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
    """Whether a run has been asked to stop, or a run that it is part of has."""

    def __init__(self, stop: Stop | None, outer: "Interrupt | None") -> None:
        self._stop, self._process, self._requested = stop, os.getpid(), False
        # A forked process inherits its parent's runs, but is no part of them.
        self._outer = outer if outer and outer._process == self._process else None

    @property
    def requested(self) -> bool:
        """Polls `stop`. Once true, it stays true."""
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
    """Let `stop` end every search that this thread runs in the block, as a user's rule may."""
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
    """`stopping_when`, with the first Ctrl-C as a request too. A second raises as usual.

    So the set-up and the final check run to their end, and there is always a schedule to return.
    Only the main thread may handle signals, and a program's own handler is left in charge.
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
