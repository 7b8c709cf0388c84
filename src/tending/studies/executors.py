"""Tasks on any `concurrent.futures.Executor`, a Dask cluster's included."""

import os
import queue
import tempfile
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path
from typing import Any

from tending.runtime.interrupt import Interrupt, deferred_interrupt
from tending.studies.cluster import cancelled_on_dask
from tending.studies.tasks import HAND_IN_SECONDS, Deliver, Key, Record, Task, describe, perform

# An executor does not tell its size. This many tasks keep a large cluster busy, and spare its
# scheduler a million at once.
_IN_FLIGHT = 5000
_POLL_SECONDS = 0.1


def run_on_executor(tasks: Iterable[Task], executor: Executor, deliver: Deliver) -> None:
    """Deliver each task's record as it is ready. The executor is left open for its owner."""
    with deferred_interrupt() as interrupt:
        if not isinstance(executor, ProcessPoolExecutor):
            _run_tasks(tasks, executor, _IN_FLIGHT, deliver, interrupt)
            return
        # One crash breaks such a pool for good, and fails all of its tasks alike.
        victims: list[Task] = []
        _run_tasks(tasks, executor, _IN_FLIGHT, deliver, interrupt, victims)
        spare = _ProcessPerTask(executor)
        _run_tasks(victims, spare, spare.workers, deliver, interrupt)


class _ProcessPerTask(Executor):
    """Stands in for a broken pool. Each task has its own process, so a crash costs no other."""

    def __init__(self, broken: ProcessPoolExecutor) -> None:
        # A pool has no public way to tell how it was set up.
        self.workers: int = getattr(broken, "_max_workers", 1)
        names = "mp_context", "initializer", "initargs"
        self._settings = {
            name: vars(broken)[f"_{name}"] for name in names if f"_{name}" in vars(broken)
        }

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        pool = ProcessPoolExecutor(1, **self._settings)
        try:
            return pool.submit(function, *args, **kwargs)
        finally:
            pool.shutdown(wait=False)


def _run_tasks(
    tasks: Iterable[Task],
    executor: Executor,
    at_once: int,
    deliver: Deliver,
    interrupt: Interrupt,
    victims: list[Task] | None = None,
) -> None:
    """Tasks that a broken process pool fails go into `victims`, if given, instead of being lost."""
    waiting = deque(tasks)
    running: dict[Future[Record], Task] = {}
    done: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
    repeated: set[Key] = set()
    flag = Path(tempfile.gettempdir(), f"tending-stop-{os.urandom(12).hex()}")
    try:
        while (waiting or running) and not interrupt.requested:
            if waiting and len(running) < at_once and done.empty():
                task = waiting.popleft()
                running[future := _submit(executor, task, str(flag))] = task
                future.add_done_callback(done.put)
                continue
            with suppress(queue.Empty):
                task = running.pop(future := done.get(timeout=_POLL_SECONDS))
                error = None if future.cancelled() else future.exception()
                if isinstance(error, BrokenProcessPool) and victims is not None:
                    victims.append(task)
                elif isinstance(error, ValueError) and task.key not in repeated:
                    # Dask's executor raises this for a finished task if the worker dies just
                    # as the record is fetched. The task is not at fault, so it runs again.
                    repeated.add(task.key)
                    waiting.append(task)
                else:
                    deliver(_outcome(future, task))
    finally:
        started = [future for future in running if not future.cancel()]
        _raise_flag(flag, started)
    for future in wait(started, HAND_IN_SECONDS).done:
        if future.exception() is None:  # The Ctrl-C itself may have ended a worker.
            deliver(future.result())


def _submit(executor: Executor, task: Task, flag: str) -> Future[Record]:
    try:
        return executor.submit(_perform_until_stopped, task, flag)
    except Exception as error:  # Each kind of executor has its own error for being closed.
        failed: Future[Record] = Future()
        failed.set_exception(error)
        return failed


def _perform_until_stopped(task: Task, flag: str) -> Record:
    """Runs in the worker. An executor cannot cancel a task that has begun, so the task must look.

    Threads and processes on this machine look for the file `flag`. Dask tells its workers.
    """
    return perform(task, stop=lambda: os.path.exists(flag) or cancelled_on_dask())


def _raise_flag(flag: Path, started: list[Future[Record]]) -> None:
    """Keep the file `flag` in existence until the last of the started tasks has ended."""

    def remove_if_last(_future: object) -> None:
        if all(future.done() for future in started):
            flag.unlink(missing_ok=True)

    if started:
        with suppress(OSError):
            flag.touch()
            for future in started:
                future.add_done_callback(remove_if_last)


def _outcome(future: Future[Record], task: Task) -> Record:
    """The task's record. `perform` catches a rule's errors, so an error here is the executor's."""
    if future.cancelled():
        return task.record("lost", error="The executor cancelled the task.")
    error = future.exception()
    if isinstance(error, KeyboardInterrupt):
        return task.record("interrupted")
    return future.result() if error is None else task.record("lost", error=describe(error))
