"""Tasks in local processes, one at a time in each, so that a crash costs only its own task."""

import _thread
import pickle
import queue
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from itertools import zip_longest

from tending.runtime.interrupt import Interrupt, deferred_interrupt
from tending.runtime.link import Link
from tending.runtime.processes import child
from tending.studies.tasks import GRACE_SECONDS, Deliver, Record, Task, describe, perform

_POLL_SECONDS = 0.002


def run_in_processes(tasks: Iterable[Task], workers: int, deliver: Deliver) -> None:
    """Deliver each task's record as it is ready, until all are done or the study is stopped."""
    waiting = deque(tasks)
    with deferred_interrupt() as interrupt, ExitStack() as stack:
        pool = [stack.enter_context(closing(_worker(waiting, interrupt))) for _ in range(workers)]
        # Each round polls every worker once.
        for records in zip_longest(*pool):
            for record in filter(None, records):
                deliver(record)
            if not any(records):
                time.sleep(_POLL_SECONDS)


def _worker(waiting: deque[Task], interrupt: Interrupt) -> Generator[Record | None, None, None]:
    """Take tasks, and yield each record, or None while it is awaited. Replace a lost process."""
    while waiting and not interrupt.requested:
        with child(_perform_tasks) as link:
            while waiting and not interrupt.requested and not link.ended:
                yield from _await_record(link, waiting.popleft(), interrupt)


def _await_record(link: Link, task: Task, interrupt: Interrupt) -> Iterator[Record | None]:
    # The worker unpickles the task itself, and returns this record if the rule's import fails.
    link.send((pickle.dumps(task), task.record("lost")))
    while not interrupt.requested:
        record = link.receive()
        if link.lost:
            record = task.record("lost", error=f"The worker's process {link.lost}.")
        yield record
        if record or link.ended:
            return
    link.send("stop")
    end = time.monotonic() + GRACE_SECONDS
    while not (record := link.receive()) and not link.ended and time.monotonic() < end:
        yield None
    yield record


def _perform_tasks(link: Link) -> None:
    """Runs in the worker. A thread listens meanwhile, and turns "stop" into a Ctrl-C."""
    inbox: queue.SimpleQueue[tuple[bytes, Record] | None] = queue.SimpleQueue()
    stopped = threading.Event()

    def listen() -> None:
        while isinstance(message := link.receive(timeout=None), tuple):
            inbox.put(message)
        _thread.interrupt_main()
        stopped.set()
        inbox.put(None)

    with suppress(KeyboardInterrupt):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=listen, daemon=True).start()
        for pickled, lost in iter(inbox.get, None):
            try:
                task = pickle.loads(pickled)
            except (Exception, SystemExit) as error:
                record = lost | {"error": f"The worker cannot import the rule. {describe(error)}"}
            else:
                record = perform(task, stopped.is_set)
            sys.stdout.flush()
            link.send(record)
