"""Tasks on any `concurrent.futures.Executor`, a Dask cluster's included."""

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
                    try:
                        future = executor.submit(perform, task)
                    except Exception as error:  # Each kind of executor has its own for "closed".
                        deliver(task.record("lost", error=describe(error)))
                    else:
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
        # Dask logs a lost connection as a traceback. The lost runs' records report it.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable(logging.ERROR)
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise TendingError(f"No scheduler answers at {address} ({error}). {way_out}") from None
        stack.enter_context(client)
        # With pure=True, Dask would hash every task and reuse the results of equal ones.
        yield client.get_executor(pure=False)


def _outcome(future: Future[Record], task: Task) -> Record:
    """The task's record. `perform` catches a rule's errors, so an error here is the executor's."""
    if future.cancelled():
        return task.record("lost", error="The executor cancelled the task.")
    error = future.exception()
    if isinstance(error, KeyboardInterrupt):
        return task.record("interrupted")
    return future.result() if error is None else task.record("lost", error=describe(error))
