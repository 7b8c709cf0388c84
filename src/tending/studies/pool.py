"""Tasks in local processes, one at a time in each, so that a crash costs only its own task."""

import _thread
import queue
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from itertools import zip_longest

from tending.runtime.interrupt import Interrupt, deferred_interrupt
from tending.runtime.processes import Link, child
from tending.studies.tasks import Record, Task, perform

_NAP_SECONDS = 0.002
_HAND_IN_SECONDS = 2  # After Ctrl-C, for the running searches to hand in their best so far.


def run_in_processes(
    tasks: Iterable[Task], workers: int, deliver: Callable[[Record], None]
) -> None:
    """Deliver each task's record as it is ready, until all are done or Ctrl-C is pressed."""
    waiting = deque(tasks)
    with deferred_interrupt() as interrupt, ExitStack() as stack:
        pool = [stack.enter_context(closing(_worker(waiting, interrupt))) for _ in range(workers)]
        for records in zip_longest(*pool):
            for record in filter(None, records):
                deliver(record)
            if not any(records):
                time.sleep(_NAP_SECONDS)


def _worker(waiting: deque[Task], interrupt: Interrupt) -> Generator[Record | None, None, None]:
    """Take tasks, and yield each record, or None while it is awaited. Replace a lost process."""
    while waiting and not interrupt.requested:
        with child(_perform_tasks) as link:
            while waiting and not interrupt.requested and not link.ended:
                yield from _await_record(link, waiting.popleft(), interrupt)


def _await_record(link: Link, task: Task, interrupt: Interrupt) -> Iterator[Record | None]:
    link.send(task)
    while not interrupt.requested:
        if (record := link.receive()) or link.ended:
            yield record or task.record("lost", error="The worker's process ended abruptly.")
            return
        yield None
    link.send("stop")
    end = time.monotonic() + _HAND_IN_SECONDS
    while not (record := link.receive()) and not link.ended and time.monotonic() < end:
        yield None
    if record:  # A user's rule may have cut its work short without saying so.
        yield record | {"status": "interrupted"}


def _perform_tasks(link: Link) -> None:
    """Runs in the worker. A thread listens meanwhile, and turns "stop" into a Ctrl-C."""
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
