"""`replan`: what is left of a plan that has been overtaken, solved again from a repair of it."""

import inspect
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from tending.engine import decode, edd_order, insert, sequences_of
from tending.model import (
    UNLIMITED,
    Instance,
    MisfitError,
    Schedule,
    Solution,
    TendingError,
    Ticks,
    schedule_of,
    solution_of,
    ticks_of,
    violations,
)
from tending.solver.driving.driver import solve
from tending.solver.driving.options import check_options
from tending.solver.replanning.remainder import Planned, planned_jobs, remainder
from tending.solver.result import Result


def replan(
    schedule: Schedule,
    now: object,
    instance: Instance | None = None,
    *,
    redo: Iterable[object] = (),
    **options: Any,
) -> Result:
    """Plan the jobs that a schedule has not finished by `now`.

    The schedule is taken to have been followed until then. Jobs under way keep their machine and
    start, an operation under way runs to its end, and each machine keeps its family. The result is
    no worse than the old plan repaired by a rule, and is the old plan itself if that
    still holds and nothing better is found. `plan_changes` says what has moved.

    Args:
        schedule: The old plan.
        now: A time or, with `starts_at`, a date and time. Nothing new begins before it.
        instance: The jobs and the cell as they are now, matched to the old ones by name. A new
            job is a rush order, a missing one is cancelled, and a longer one runs long.
        redo: The names of jobs that must begin again, though they are under way or finished.
        options: Those of `solve`, but for `initial`.

    Raises:
        TendingError: If a job under way cannot be completed in the changed cell.

    Example:
        >>> from tending import Instance, solve
        >>> old = solve(Instance({"hub": 8, "pin": 2, "rod": 6}, machines=1)).schedule
        >>> replan(old, 11).schedule.instance.names
        ('pin', 'rod')
    """
    began, parameters = perf_counter(), inspect.signature(solve).parameters
    known = [name for name in parameters if name not in ("instance", "initial")]
    for name in options.keys() - known:
        raise TendingError(f"replan: there is no {name}=. Use redo, {', '.join(known)}.")
    given = {name: options.get(name, parameters[name].default) for name in known}
    limit = check_options(*(given[name] for name in known[:5])).time_limit
    solution_of(schedule)  # Refuses anything but a Schedule.
    changed = schedule.instance if instance is None else instance
    planned = planned_jobs(schedule, changed)
    rest = remainder(schedule.instance, planned, changed, now, redo)
    old = [planned.get(name) for name in rest.names]
    repair = min(_repairs(rest, old), key=lambda each: each.objective, default=None)
    initial = None if repair is None else schedule_of(rest, repair)
    given["time_limit"] = max(limit - (perf_counter() - began), 0)
    result = solve(rest, initial=initial, **given)
    renamed = schedule_of(rest, _with_old_servers(solution_of(result.schedule), old))
    return replace(result, schedule=renamed, runtime=perf_counter() - began)


def _repairs(rest: Instance, old: list[Planned | None]) -> Iterator[Solution]:
    """The old plan if it holds, which as the first wins a tie; then rules that repair it."""
    ticks, known = ticks_of(rest), [each for each in old if each and each.machine is not None]
    if len(known) == len(old):
        columns = {
            key: [getattr(x, key) for x in known] for key in ("start", "unload_start", "machine")
        }
        servers = {
            key: [getattr(x, key) for x in known] for key in ("load_server", "unload_server")
        }
        for kept in columns | servers, columns:
            if not violations(plan := Schedule(rest, **kept)):
                yield solution_of(plan).on(ticks)
                break
    by_due = edd_order(ticks).tolist()
    new = [job for job in by_due if old[job] is None]
    others = [job for _, job in sorted((each.start, job) for job, each in enumerate(old) if each)]
    machine = np.array([_still_on(ticks, job, each) for job, each in enumerate(old)], np.int64)
    times = [
        (0, 0) if x is None else (x.start // ticks.tick, x.unload_start // ticks.tick) for x in old
    ]
    planned = np.array(times, np.int64).reshape(-1, 2).T
    urgent = [job for job in new if ticks.due is not None and ticks.due[job] < UNLIMITED]
    usual = (*urgent, *others, *new[len(urgent) :])
    planned[:, new[len(urgent) :]] = planned.max(initial=0)
    with suppress(MisfitError):
        lines = insert(ticks, np.array(usual, np.int64), machine=machine)
        yield decode(ticks, sequences_of(lines), np.maximum(planned, 0))
        yield decode(ticks, sequences_of(lines))
        yield lines
    for order in dict.fromkeys([(*others, *new), (*new, *others)]):
        with suppress(MisfitError):
            yield insert(ticks, np.array(order, np.int64))


def _still_on(ticks: Ticks, job: int, old: Planned | None) -> int:
    """A job's old machine if it may still run there, and otherwise -1."""
    if old is None or old.machine is None or old.machine >= ticks.machines:
        return -1
    row = ticks.choices.rows[ticks.choices.row[job]] if ticks.choices else {}
    return old.machine if not row or old.machine in row else -1


def _with_old_servers(solution: Solution, old: list[Planned | None]) -> Solution:
    """The solution with the crew renumbered, so that whoever is at work on a job stays at it."""
    ticks, number = solution.ticks, dict[int, int]()
    if ticks.crew == 1:
        return solution
    for each in ticks.started:
        if each.doing and each.tended_until > ticks.now and (before := old[each.job]):
            unloading = each.doing == "unload"
            server = before.unload_server if unloading else before.load_server
            if server < ticks.crew and server not in number.values():
                number[int(solution.server[unloading][each.job])] = server
    spare = iter(sorted(set(range(ticks.crew)) - set(number.values())))
    table = np.array([number[x] if x in number else next(spare) for x in range(ticks.crew)])
    load, unload = (table[np.minimum(servers, ticks.crew - 1)] for servers in solution.server)
    decisions: dict[str, Any] = solution.decisions | {"load_server": load, "unload_server": unload}
    return Solution(ticks, **decisions)
