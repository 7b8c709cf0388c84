"""The general solvers that we compare with, for instances in whole numbers.

Each model has the machines as one renewable resource and a no-overlap for each server, and is told
a lower bound. None shares code with `method="cpsat"`.

Only the hinted model makes equal jobs start in order. Without a hint, that made both solvers worse
on the unit instances that we tried, and left them with no schedule at all for 1,000 jobs.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from harness import merged
from ortools.sat.python import cp_model

import tending


class Answer(NamedTuple):
    """A peer's starts, or None if it found no schedule, and its lower bound."""

    start: list[int] | None
    bound: int


class Job(NamedTuple):
    """A job's times; two jobs that compare equal can trade places."""

    load: int
    unload: int
    length: int
    release: int


def solve_cpsat(
    instance: tending.Instance, seconds: float, workers: int, bound: int = 0, hint: bool = False
) -> Answer:
    """A direct CP-SAT model, if asked with LPT's schedule as a hint and equal jobs in order."""
    jobs, horizon = _jobs(instance), _horizon(instance)
    model = cp_model.CpModel()
    interval = model.new_fixed_size_interval_var
    makespan = model.new_int_var(bound, horizon, "makespan")
    starts = [model.new_int_var(job.release, horizon - job.length, "") for job in jobs]
    placed = list(zip(starts, jobs, strict=True))
    model.add_max_equality(makespan, [start + job.length for start, job in placed])
    stays = [interval(start, job.length, "") for start, job in placed]
    model.add_cumulative(stays, [1] * len(jobs), instance.machines)

    loads = [interval(start, job.load, "") for start, job in placed if job.load]
    unloads = [interval(s + j.length - j.unload, j.unload, "") for s, j in placed if j.unload]
    breaks = [interval(begin, end - begin, "") for begin, end in _merged_breaks(instance)]
    for server in [loads, unloads] if instance.servers == "separate" else [loads + unloads]:
        model.add_no_overlap(server + breaks)

    if hint:
        lpt = tending.lpt_schedule(instance)
        for equal in _equal_jobs(jobs):
            for earlier, later in pairwise(equal):
                model.add(starts[earlier] <= starts[later])
            for index, value in zip(equal, sorted(lpt.start[equal].tolist()), strict=True):
                model.add_hint(starts[index], value)
        model.add_hint(makespan, int(lpt.makespan))
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.catch_sigint_signal = False  # Or a run cut short would pass for a whole one.
    status = solver.solve(model)
    if status == cp_model.UNKNOWN:
        return Answer(None, bound)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT calls the model {solver.status_name(status)}.")
    return Answer([solver.value(start) for start in starts], round(solver.best_objective_bound))


def solve_pyjobshop(
    instance: tending.Instance, seconds: float, workers: int, bound: int = 0
) -> Answer:
    """PyJobShop: a task for each job's stay on a machine, with its operations tied to its ends."""
    import pyjobshop  # Only the comparison needs it.

    jobs, breaks = _jobs(instance), _merged_breaks(instance)
    model = pyjobshop.Model()
    machines = model.add_renewable(capacity=instance.machines)
    loader = model.add_machine(breaks)
    unloader = model.add_machine(breaks) if instance.servers == "separate" else loader
    horizon = _horizon(instance)
    stays = [model.add_task(earliest_start=job.release, latest_end=horizon) for job in jobs]
    for stay, job in zip(stays, jobs, strict=True):
        model.add_mode(stay, machines, job.length, demands=1)
        for server, duration, delay in [
            (loader, job.load, 0),
            (unloader, job.unload, job.length - job.unload),
        ]:
            if duration:
                operation = model.add_task()
                model.add_mode(operation, server, duration)
                model.add_start_at_start(stay, operation, delay)
    # There is no argument for a known bound, so an empty task of its own ends at that time.
    model.add_mode(model.add_task(earliest_end=bound, latest_end=bound), model.add_machine(), 0)
    model.set_objective(weight_makespan=1)

    result = model.solve(
        time_limit=seconds, display=False, num_workers=workers, catch_sigint_signal=False
    )
    if result.status == pyjobshop.SolveStatus.INFEASIBLE:
        raise RuntimeError("PyJobShop calls the model infeasible.")
    if math.isinf(result.objective):
        return Answer(None, bound)
    start = [task.start for task in result.best.tasks[: len(jobs)]]
    return Answer(start, max(bound, round(result.lower_bound)))


def _jobs(instance: tending.Instance) -> list[Job]:
    length = instance.load + instance.processing + instance.unload
    times = np.column_stack([instance.load, instance.unload, length, instance.release])
    return [Job(*row) for row in times.tolist()]


def _equal_jobs(jobs: list[Job]) -> Iterator[list[int]]:
    kinds = defaultdict(list)
    for index, job in enumerate(jobs):
        kinds[job].append(index)
    yield from kinds.values()


def _merged_breaks(instance: tending.Instance) -> list[tuple[int, int]]:
    return merged((int(begin), int(end)) for begin, end in instance.breaks)


def _horizon(instance: tending.Instance) -> int:
    """Time enough to wait out every release and break, then run the jobs one after another."""
    jobs = _jobs(instance)
    waits = [job.release for job in jobs] + [end for _, end in _merged_breaks(instance)]
    return max(waits) + sum(job.length for job in jobs)
