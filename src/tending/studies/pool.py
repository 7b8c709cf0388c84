"""Tasks in local processes, one at a time in each, so that a crash costs only its own task.

The processes are the solver's: they need no `__main__` guard and never outlive their parent.
"""

from __future__ import annotations

import _thread
import queue
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress

from tending.runtime.interrupt import deferred_interrupt
from tending.runtime.processes import Link, child
from tending.studies.tasks import Record, Task, perform

_STOP = "stop"
_POLL_SECONDS = 0.002
_GRACE_SECONDS = 2  # After Ctrl-C, for the running searches to hand in their best so far.


def run_in_processes(
    tasks: Iterable[Task], workers: int, deliver: Callable[[Record], None]
) -> None:
    """Deliver each task's record as it is ready, until all are done or Ctrl-C is pressed."""
    waiting = deque(tasks)
    with deferred_interrupt() as interrupt, ExitStack() as stack:
        pool = [stack.enter_context(_Worker()) for _ in range(workers)]
        while not interrupt.requested and (waiting or any(worker.task for worker in pool)):
            for worker in pool:
                if waiting and worker.task is None:
                    worker.begin(waiting.popleft())
            _collect(pool, deliver)
        for worker in pool:
            worker.interrupt()
        end = time.monotonic() + _GRACE_SECONDS
        while any(worker.task for worker in pool) and time.monotonic() < end:
            _collect(pool, deliver)


def _collect(pool: list[_Worker], deliver: Callable[[Record], None]) -> None:
    records = [record for worker in pool if (record := worker.finished()) is not None]
    for record in records:
        deliver(record)
    if not records:
        time.sleep(_POLL_SECONDS)


class _Worker(ExitStack):
    """A process that is started when first needed, and again after it has been lost."""

    task: Task | None = None
    _link: Link | None = None
    _interrupted = False

    def begin(self, task: Task) -> None:
        if self._link is None:
            self._link = self.enter_context(child(_serve))
        self.task = task
        self._link.send(task)

    def interrupt(self) -> None:
        if self._link is not None and self.task is not None:
            self._interrupted = True
            self._link.send(_STOP)

    def finished(self) -> Record | None:
        if self._link is None or self.task is None:
            return None
        record: Record | None = self._link.receive()
        if record is None and self._link.ended:
            self.close()
            self._link = None
            reason = None if self._interrupted else "The worker's process ended abruptly."
            record = self.task.record("lost", error=reason)
        if record is None:
            return None
        self.task = None
        # A user's rule may have cut its work short without saying so.
        return record | {"status": "interrupted"} if self._interrupted else record


def _serve(link: Link) -> None:
    """A worker's life. A thread listens meanwhile, and turns the parent's stop into a Ctrl-C."""
    tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()

    def listen() -> None:
        while isinstance(message := link.receive(timeout=None), Task):
            tasks.put(message)
        _thread.interrupt_main()
        tasks.put(None)

    with suppress(KeyboardInterrupt):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=listen, daemon=True).start()
        for task in iter(tasks.get, None):
            link.send(perform(task))
