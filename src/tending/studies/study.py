"""Many cases under many rules, with a tidy record of each."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from tending.model import TendingError, TendingWarning, counted, quoted, read_count
from tending.runtime.interrupt import Interrupt, Stop, stopping_when
from tending.runtime.progress import counting_bar
from tending.studies.arguments import checked_limits
from tending.studies.executors import run_on_executor
from tending.studies.journal import open_journal
from tending.studies.planning import check_importable, plan_tasks
from tending.studies.pool import run_in_processes
from tending.studies.tasks import Case, Deliver, Key, Record, Rule, Task, perform

# Records with these statuses are not saved, so that a resumed study runs them again.
UNFINISHED = ("lost", "interrupted")

_MOST_WORKERS = 1024


def run_study(
    cases: Iterable[Case] | Mapping[Any, Case],
    rules: Iterable[Rule] | None = None,
    *,
    time_limit: float | None = 10,
    seed: int = 0,
    max_iterations: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    output: str | os.PathLike[str] | None = None,
    keep_starts: bool = False,
    progress: bool = False,
    stop: Stop | None = None,
) -> list[Record]:
    """Run every case under every rule, and return one flat dict for each pair, in that order.

    A record's `status` is "optimal" or "feasible" for an instance and "found" for a hunt. It is
    "error" if the rule raised, "lost" if its worker or executor failed, and "interrupted" if
    Ctrl-C or `stop` came first. A `TendingWarning` counts these. An error or a crashed worker does
    not stop the other runs, but a rule that crashes the calling process does.

    Args:
        cases: Instances and `HuntCase`s, or a dict of them by name.
        rules: Any of "ls", "lpt", "edd", "solve" and functions that take an Instance and return
            a Schedule or a Result. The default is "ls", "lpt" and "solve", and also "edd" if there
            are due dates. For a hunt it is "ls" and "lpt".
        time_limit: Seconds for each `solve` or hunt, or None for no limit.
        seed: The seed of each `solve`, and of each hunt without its own.
        max_iterations: The budget of each `solve` or hunt. Unless the time limit comes first,
            the records are then the same on any executor, except for their `runtime`.
        workers: The number of local processes, by default one per core. 1 starts none.
        executor: Any `concurrent.futures.Executor` to use instead. It is not shut down.
        output: A JSON Lines file to which each record is appended as it is ready. What the file
            holds already is not run again; a file of another study is refused.
        keep_starts: Whether records of instances carry their schedules, as lists.
        progress: Whether to show a bar on standard error.
        stop: As for `solve`. It also ends the searches that are under way in the workers.

    Example:
        >>> from tending import Instance
        >>> records = run_study({"triplets": Instance([2, 2, 2], machines=2)}, workers=1)
        >>> [(record["rule"], record["makespan"]) for record in records]
        [('ls', 9), ('lpt', 9), ('solve', 8)]
    """
    limits = checked_limits(time_limit, seed, max_iterations)
    tasks = plan_tasks(cases, rules, limits, bool(keep_starts))
    processes = _checked_workers(workers, executor)
    in_pool = executor is None and processes > 1 and len(tasks) > 1
    if in_pool:
        check_importable(tasks.values())

    records: dict[Key, Record] = {}
    with ExitStack() as stack:
        interrupt = stack.enter_context(stopping_when(stop))
        append: Callable[[Record], None] | None = None
        if output is not None:
            earlier, append = stack.enter_context(open_journal(_checked_path(output), tasks))
            records = {(record["case"], record["rule"]): record for record in earlier}
        waiting = [task for key, task in tasks.items() if key not in records]
        advance = stack.enter_context(
            counting_bar(len(tasks), "run", progress and len(waiting) > 1, done=len(records))
        )

        def deliver(record: Record) -> None:
            if append is not None and record["status"] not in UNFINISHED:
                append(record)
            records[record["case"], record["rule"]] = record
            advance()

        with suppress(KeyboardInterrupt):
            if executor is not None:
                run_on_executor(waiting, executor, deliver)
            elif in_pool:
                run_in_processes(waiting, min(processes, len(waiting)), deliver)
            else:
                _run_here(waiting, progress, deliver, interrupt)

    ordered = [records.get(key) or task.record("interrupted") for key, task in tasks.items()]
    for notice in _notices(ordered, resumable=output is not None):
        warnings.warn(notice, TendingWarning, stacklevel=2)
    return ordered


def _run_here(tasks: list[Task], progress: bool, deliver: Deliver, interrupt: Interrupt) -> None:
    for task in tasks:
        if interrupt.requested:
            return
        record = perform(replace(task, progress=progress))
        deliver(record)
        if record["status"] == "interrupted":
            return


def _checked_workers(workers: int | None, executor: Executor | None) -> int:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TendingError(f"executor: {quoted(executor)} is not a concurrent.futures.Executor.")
    if hasattr(executor, "get_executor"):
        raise TendingError("executor: this is a Dask client. Give client.get_executor().")
    if workers is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if executor is not None:
        raise TendingError("workers: an executor has its own. Give one of the two, not both.")
    return read_count("workers", workers, least=1, most=_MOST_WORKERS)


def _checked_path(output: object) -> str:
    path = os.fspath(output) if isinstance(output, os.PathLike) else output
    if not isinstance(path, str) or not path or "\0" in path:
        raise TendingError(f'output: {quoted(output)} is not a path. Give one, as "study.jsonl".')
    return os.path.expanduser(path)


def _notices(records: list[Record], resumable: bool) -> Iterable[str]:
    def share(some: list[Record]) -> str:
        return f"{len(some):,} of {counted(len(records), 'run')}"

    again = " Run the study again to do them." if resumable else ""
    for status, verb, way_out in ("error", "failed", ""), ("lost", "got lost", again):
        if failed := [record for record in records if record["status"] == status]:
            first = failed[0]
            yield (
                f'{share(failed)} {verb}.{way_out} The first, "{first["case"]}" with '
                f"{first['rule']}: {first['error']}"
            )
    if unfinished := [record for record in records if record["status"] == "interrupted"]:
        yield f"Interrupted, with {share(unfinished)} unfinished.{again}"
    timed_out = [record for record in records if record["stopped_by"] == "time_limit"]
    if timed_out and timed_out[0]["max_iterations"] is not None:
        yield (
            f"{share(timed_out)} met the time limit before max_iterations, so may not repeat. "
            "Give time_limit=None (--time-limit none)."
        )
