"""Messages between a process and its child, over a pair of pipes."""

import io
import pickle
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

# Python may print while it starts, as from a sitecustomize.py. The reader skips all output up to
# this line.
_START_MARKER = b"\0tending: messages follow\n"


@dataclass(frozen=True)
class FinalMessage:
    """How a task ended. If neither field is set, it succeeded.

    Attributes:
        error: The exception that the task raised.
        lost: Why the task could not finish, such as "ran out of memory".
    """

    error: Exception | None = None
    lost: str = ""


class Link:
    """One end of a two-way pipe. Threads move the bytes, so that no call blocks unless asked to.

    Attributes:
        ended: Whether the other end has finished, and all its messages have been received.
        lost: If it did not finish its task, what happened to it, such as "ran out of memory".
    """

    def __init__(self, source: IO[bytes], sink: IO[bytes], on_hangup: Callable[[], str]) -> None:
        """`on_hangup` is called once the other end has closed its pipe, and says why it did."""
        self.ended, self.lost = False, ""
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._outbox: queue.Queue[bytes] = queue.Queue()
        self._outbox.put(_START_MARKER)
        self._reader = threading.Thread(target=self._read, args=(source, on_hangup), daemon=True)
        self._writer = threading.Thread(target=self._write, args=(sink,), daemon=True)
        self._reader.start()
        self._writer.start()

    def send(self, message: object) -> None:
        """Queue a message, which must not be None."""
        if not self.ended:
            # Pickle twice. The reading thread unpacks only the outer layer, so that an error in
            # unpickling the message is raised by `receive`.
            self._outbox.put(pickle.dumps(pickle.dumps(message)))

    def print(self, text: str) -> None:
        """Have the other end print text. Waits until it is sent, so a crash cannot lose it."""
        self._outbox.put(pickle.dumps(text))
        self._outbox.join()

    def receive(self, timeout: float | None = 0) -> Any:
        """The next message, or None if there is none in time. Raises what the other end raised."""
        if self.ended:
            return None
        try:
            data = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if not isinstance(message := pickle.loads(data), FinalMessage):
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

    def _read(self, source: IO[bytes], on_hangup: Callable[[], str]) -> None:
        try:
            with source, suppress(EOFError, OSError, pickle.UnpicklingError):
                while (line := source.readline()) and not line.endswith(_START_MARKER):
                    pass
                while True:
                    if isinstance(data := pickle.load(source), bytes):
                        self._inbox.put(data)
                    else:
                        with suppress(OSError, ValueError):  # Our own output may be closed.
                            print(data, end="", flush=True)
        finally:
            self._inbox.put(pickle.dumps(FinalMessage(lost=on_hangup())))

    def _write(self, sink: IO[bytes]) -> None:
        with suppress(OSError), sink:
            for data in iter(self._outbox.get, b""):
                sink.write(data)
                sink.flush()
                self._outbox.task_done()


class RemoteOutput(io.BytesIO):
    """A binary stream whose UTF-8 text is printed at the other end of a link."""

    def __init__(self, link: Link) -> None:
        self._link = link

    def write(self, data: Any) -> int:
        self._link.print(bytes(data).decode(errors="replace"))
        return len(data)

    def fileno(self) -> int:
        return 1
