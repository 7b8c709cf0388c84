"""Child processes that trade messages with their parent, and never outlive it.

`multiprocessing` re-imports the main script under spawn, which breaks a script without a
`__main__` guard; it forks unsafely from threads, and refuses to start from a pool's worker. A fresh
interpreter that speaks pickle over its standard input and output has none of these troubles.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, Any

from tending.model import InternalError, TendingError

# Ctrl-C is the parent's business. The arguments are its sys.path, so that both run the same code.
_BOOT = """\
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[1:]
from tending.runtime.processes import serve
serve()
"""


@dataclass(frozen=True)
class _Farewell:
    """The last message over a link: the task is done, or has failed, or its process is lost."""

    error: Exception | None = None
    lost: bool = False


class Link:
    """One end of a two-way pipe. Threads move the bytes, so that no call blocks unless asked to.

    Attributes:
        ended: Whether the other end has finished, and all its messages have been received.
        lost: Whether it ended without a word, as when the system kills it for want of memory.
    """

    def __init__(
        self, source: IO[bytes], sink: IO[bytes], on_hangup: Callable[[], object] = lambda: None
    ) -> None:
        self.ended = self.lost = False
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, args=(source, on_hangup), daemon=True)
        self._writer = threading.Thread(target=self._write, args=(sink,), daemon=True)
        self._reader.start()
        self._writer.start()

    def send(self, message: object) -> None:
        """Queue a message, which must not be None."""
        if not self.ended:
            self._outbox.put(pickle.dumps(message))

    def receive(self, timeout: float | None = 0) -> Any:
        """The next message, or None if there is none in time. Raises what the other end raised."""
        if self.ended:
            return None
        try:
            message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if not isinstance(message, _Farewell):
            return message
        self.ended, self.lost = True, message.lost
        if message.error is not None:
            raise message.error
        return None

    def close(self) -> None:
        """Write what is queued, hang up, and wait until the other end has hung up too."""
        self._outbox.put(b"")
        self._writer.join()
        self._reader.join()

    def _read(self, source: IO[bytes], on_hangup: Callable[[], object]) -> None:
        try:
            with source, suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self._inbox.put(pickle.load(source))
        finally:
            self._inbox.put(_Farewell(lost=True))
            on_hangup()

    def _write(self, sink: IO[bytes]) -> None:
        with suppress(OSError), sink:
            for data in iter(self._outbox.get, b""):
                sink.write(data)
                sink.flush()


@contextmanager
def child(task: Callable[..., None], *arguments: object) -> Iterator[Link]:
    """Run the importable `task(link, *arguments)` in a process that ends with the block."""
    if getattr(sys, "frozen", False) or not sys.executable:
        raise TendingError(
            'This program has no Python interpreter to start. Give workers=1 and method="auto".'
        )
    command = [sys.executable, "-P", "-c", _BOOT, *map(str, sys.path)]
    pipe = subprocess.PIPE
    # In a session of its own, a child that is still starting does not hear the terminal's Ctrl-C.
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
    assert process.stdin is not None
    assert process.stdout is not None
    link = Link(process.stdout, process.stdin)
    try:
        link.send((task, arguments))
        yield link
    finally:
        process.kill()
        process.wait()
        link.close()


def serve() -> None:
    """A child's whole life: do the task that the parent sends, then say how it went.

    However the parent ends, even by `kill -9`, its end of the pipe closes, and the child exits.
    """
    sink = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # A stray print must not land among the messages.
    link = Link(sys.stdin.buffer, sink, on_hangup=lambda: os._exit(0))
    try:
        task, arguments = link.receive(timeout=None)
        task(link, *arguments)
        link.send(_Farewell())
    except (TendingError, InternalError) as error:
        link.send(_Farewell(error))
    except MemoryError:
        link.send(_Farewell(lost=True))
    except Exception:
        link.send(_Farewell(InternalError(f"A child process failed:\n{traceback.format_exc()}")))
    link.close()
