"""Tasks on any `concurrent.futures.Executor`, a Dask cluster's included."""

from __future__ import annotations

import logging
import queue
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress

from tending.model import TendingError, require
from tending.runtime.interrupt import deferred_interrupt
from tending.studies.tasks import Record, Task, describe, perform

# An executor does not tell its size. This many tasks keep a large cluster busy, and spare its
# scheduler a million at once.
_IN_FLIGHT = 5000
_POLL_SECONDS = 0.1
_CONNECT_SECONDS = 10
_ADDRESS = re.compile(r"\S+:[0-9]{1,5}/?")


def run_on_executor(
    tasks: Iterable[Task], executor: Executor, deliver: Callable[[Record], None]
) -> None:
    """Deliver each task's record as it is ready. The executor is left open for its owner."""
    waiting = deque(tasks)
    running: dict[Future[Record], Task] = {}
    done: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
    try:
        with deferred_interrupt() as interrupt:
            while (waiting or running) and not interrupt.requested:
                if waiting and len(running) < _IN_FLIGHT and done.empty():
                    task = waiting.popleft()
                    future = _submit(executor, task)
                    running[future] = task
                    future.add_done_callback(done.put)
                    continue
                with suppress(queue.Empty):
                    future = done.get(timeout=_POLL_SECONDS)
                    deliver(_outcome(future, running.pop(future)))
    finally:
        finished = [future for future in running if not future.cancel() and future.done()]
    for future in finished:
        deliver(_outcome(future, running[future]))


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on the running Dask scheduler at `address`, for the command."""
    way_out = "Give the address that `dask scheduler` prints, as tcp://HOST:PORT."
    if not _ADDRESS.fullmatch(address):  # Without one, Dask would quietly start a cluster here.
        raise TendingError(f'"{address}" is not the address of a scheduler. {way_out}')
    distributed = require("distributed", "cluster")
    with ExitStack() as stack:
        # Dask logs a lost connection as a traceback. The records say all that there is to say.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable(logging.ERROR)
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise TendingError(f"No scheduler answers at {address} ({error}). {way_out}") from None
        stack.enter_context(client)
        # Dask would otherwise hash every task, to hand out a result that it still holds.
        yield client.get_executor(pure=False)


def _submit(executor: Executor, task: Task) -> Future[Record]:
    try:
        return executor.submit(perform, task)
    except Exception as error:  # A broken pool or a closed client: every executor has its own.
        failed: Future[Record] = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future[Record], task: Task) -> Record:
    """`perform` raises nothing but Ctrl-C, so any other exception is the executor's own."""
    if future.cancelled():
        return task.record("lost", error="The executor cancelled the task.")
    error = future.exception()
    if isinstance(error, KeyboardInterrupt):
        return task.record("interrupted")
    return future.result() if error is None else task.record("lost", error=describe(error))
