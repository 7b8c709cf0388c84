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
from tending.studies.tasks import GRACE_SECONDS, Deliver, Key, Record, Task, describe, perform

# An executor does not tell its size. This many tasks keep a large cluster busy, and spare its
# scheduler a million at once.
_MOST_SUBMITTED = 5000
_POLL_SECONDS = 0.1


def run_on_executor(tasks: Iterable[Task], executor: Executor, deliver: Deliver) -> None:
    """Deliver each task's record as it is ready. The executor is left open for its owner."""
    with deferred_interrupt() as interrupt:
        if not isinstance(executor, ProcessPoolExecutor):
            _run_tasks(tasks, executor, _MOST_SUBMITTED, deliver, interrupt)
            return
        # One crash breaks such a pool for good, and fails all of its tasks alike.
        to_retry: list[Task] = []
        _run_tasks(tasks, executor, _MOST_SUBMITTED, deliver, interrupt, to_retry)
        spare = _ProcessPerTask(executor)
        _run_tasks(to_retry, spare, spare.workers, deliver, interrupt)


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
    to_retry: list[Task] | None = None,
) -> None:
    """Run the tasks, with at most `at_once` of them submitted at a time.

    If `to_retry` is given, it collects the tasks that a broken process pool fails.
    """
    waiting = deque(tasks)
    running: dict[Future[Record], Task] = {}
    done: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
    repeated: set[Key] = set()
    stop_file = Path(tempfile.gettempdir(), f"tending-stop-{os.urandom(12).hex()}")
    try:
        while (waiting or running) and not interrupt.requested:
            if waiting and len(running) < at_once and done.empty():
                task = waiting.popleft()
                future = _submit(executor, task, str(stop_file))
                running[future] = task
                future.add_done_callback(done.put)
                continue
            with suppress(queue.Empty):
                future = done.get(timeout=_POLL_SECONDS)
                task = running.pop(future)
                error = None if future.cancelled() else future.exception()
                if isinstance(error, BrokenProcessPool) and to_retry is not None:
                    to_retry.append(task)
                elif isinstance(error, ValueError) and task.key not in repeated:
                    # Dask's executor raises this for a finished task if the worker dies just
                    # as the record is fetched. The task is not at fault, so it runs again.
                    repeated.add(task.key)
                    waiting.append(task)
                else:
                    deliver(_outcome(future, task))
    finally:
        started = [future for future in running if not future.cancel()]
        _signal_stop(stop_file, started)
    for future in wait(started, GRACE_SECONDS).done:
        if future.exception() is None:  # The Ctrl-C itself may have ended a worker.
            deliver(future.result())


def _submit(executor: Executor, task: Task, stop_file: str) -> Future[Record]:
    try:
        return executor.submit(_perform_until_stopped, task, stop_file)
    except Exception as error:  # Each kind of executor has its own error for being closed.
        failed: Future[Record] = Future()
        failed.set_exception(error)
        return failed


def _perform_until_stopped(task: Task, stop_file: str) -> Record:
    """Runs in the worker. An executor cannot cancel a task that has begun, so the task polls.

    Threads and processes on this machine look for `stop_file`. A Dask task asks its worker.
    """
    return perform(task, stop=lambda: os.path.exists(stop_file) or cancelled_on_dask())


def _signal_stop(stop_file: Path, started: list[Future[Record]]) -> None:
    """Keep `stop_file` in existence until the last of the started tasks has ended."""

    def remove_if_last(_future: object) -> None:
        if all(future.done() for future in started):
            stop_file.unlink(missing_ok=True)

    if started:
        with suppress(OSError):
            stop_file.touch()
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
