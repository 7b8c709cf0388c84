"""The general solvers on real cells in whole numbers.

CP-SAT gets the model of `method="cpsat"` without our search: only the best starting schedule,
which limits its horizon and tardiness and may be its hint, and our quick bound.
"""

import math
import multiprocessing
from functools import partial

import pyjobshop
from harness import Line, checked, instance_of, timed
from ortools.sat.python import cp_model

import tending
from tending.model import schedule_of, solution_of
from tending.solver.incumbent import Incumbent
from tending.solver.proving.cpsat.model import Model

WORKERS = 2
GRACE = 3  # Seconds past its limit at which a peer is ended.


def solve_cpsat(line: Line, limit: float, hint: bool) -> tending.Schedule | None:
    """The best schedule that CP-SAT finds, if any."""
    instance = instance_of(line)
    first = tending.solve(instance, time_limit=0)
    solution = solution_of(first.schedule)
    bound = int(first.lower_bound * solution.makespan // max(first.makespan, 1))
    model = Model(cp_model, Incumbent(solution, bound))
    if not hint:
        model.model.clear_hints()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = WORKERS
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model.model)
    if status == cp_model.UNKNOWN:
        return first.schedule if hint else None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT calls the model {solver.status_name(status)}.")
    return schedule_of(instance, model.solution(solver))


def beyond_pyjobshop(line: Line) -> bool:
    """Whether the cell has a feature that our PyJobShop model leaves out.

    Its setup times need no server, and are set by a pair of tasks, not by the machines that they
    get. So attended changeovers and travel have no direct form. Nor has a limited wait after a
    time that depends on the machine. Unattended changeovers, people and machine hours are not
    stated here.
    """
    differ = any(isinstance(time, list) for time in line["processing"])
    limited = line.get("max_wait", 0) not in (0, None)
    left_out = "changeover", "travel", "absences", "skills", "machine_breaks"
    return any(map(line.get, left_out)) or (differ and limited)


def merged(gaps: list[list[int]]) -> list[tuple[int, int]]:
    """Intervals in order, with those that meet joined."""
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(gaps):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        elif begin < end:
            joined.append((begin, end))
    return joined


def time_on(machine: int, time: int | list, eligible: list[int] | None) -> int | None:
    """A job's processing time on a machine; None if it may not run there."""
    if eligible is not None and machine not in eligible:
        return None
    return time[machine] if isinstance(time, list) else time


def machines_in(pools: list[list[int]], tasks: list) -> list[int]:
    """For each scheduled task, a machine of its pool that is free at its start."""
    free, machines = {machine: 0 for pool in pools for machine in pool}, [0] * len(tasks)
    for number, task in sorted(enumerate(tasks), key=lambda each: (each[1].start, each[1].end)):
        machines[number] = min(pools[task.resources[0]], key=free.__getitem__)
        free[machines[number]] = task.end
    return machines


def solve_pyjobshop(line: Line, limit: float) -> tending.Schedule | None:
    """A task for each job's stay on a machine, with its load and unload tied to its ends."""
    instance, model, count = instance_of(line), pyjobshop.Model(), len(line["processing"])
    first = tending.solve(instance, time_limit=0)

    def column(key: str, default: int | None) -> list:
        value = line.get(key, default)
        return value if isinstance(value, list) else [value] * count

    breaks, downtime = merged(line.get("breaks", [])), line.get("downtime", [])
    jobs = list(zip(line["processing"], column("eligible", None), strict=True))
    pools: dict[tuple, list[int]] = {}  # Machines that nothing tells apart are one resource.
    for machine in range(instance.machines):
        times = tuple(time_on(machine, *job) for job in jobs)
        outages = tuple(merged([gap for at, *gap in downtime if at == machine]))
        pools.setdefault((times, outages), []).append(machine)
    resources = [
        model.add_renewable(len(pool), list(gaps)) if pool[1:] else model.add_machine(list(gaps))
        for (_, gaps), pool in pools.items()
    ]
    crew = line.get("servers")
    pooled = isinstance(crew, int) and crew > 1
    loader = model.add_renewable(crew, breaks) if pooled else model.add_machine(breaks)
    unloader = model.add_machine(breaks) if crew == "separate" else loader
    defaults = {"processing": 0, "load": 1, "unload": 1, "release": 0, "max_wait": 0}
    defaults |= {"due": None, "weight": 1}
    rows = list(zip(*(column(*item) for item in defaults.items()), strict=True))
    stays, steps = [], []
    for number, (time, load, unload, release, wait, due, weight) in enumerate(rows):
        job = model.add_job(weight * (due is not None), due_date=due or 0)
        stays.append(len(model.tasks))
        waits = wait != 0 and unload > 0
        steps.append(stay := model.add_task(job, earliest_start=release, allow_idle=waits))
        for ((times, _), pool), resource in zip(pools.items(), resources, strict=True):
            if times[number] is not None:
                model.add_mode(stay, resource, load + times[number] + unload, int(len(pool) > 1))
        if waits and wait:
            model.add_mode(latest := model.add_task(), model.add_machine(), 0)
            model.add_start_before_start(latest, stay, -(load + time + wait + unload))
            model.add_end_before_start(stay, latest)
        for server, length, tie in [
            (loader, load, model.add_start_at_start),
            (unloader, unload, model.add_end_at_end),
        ]:
            if length:
                model.add_mode(operation := model.add_task(), server, length, int(pooled))
                tie(stay, operation)
    for stay, before, lag in zip(steps, column("after", None), column("lag", 0), strict=True):
        for earlier in before or ():
            model.add_end_before_start(steps[earlier], stay, lag)
    # There is no argument for a known bound, so an empty task of its own ends at that time.
    bound = int(first.lower_bound)
    model.add_mode(model.add_task(earliest_end=bound, latest_end=bound), model.add_machine(), 0)
    rate = 2 * int(first.makespan) if line.get("due") else 0
    model.set_objective(weight_makespan=1, weight_total_tardiness=rate)
    result = model.solve(
        time_limit=limit, display=False, num_workers=WORKERS, catch_sigint_signal=False
    )
    if result.status == pyjobshop.SolveStatus.INFEASIBLE:
        raise RuntimeError("PyJobShop calls the model infeasible.")
    if math.isinf(result.objective):
        return None
    tasks = [result.best.tasks[stay] for stay in stays]
    return tending.Schedule(
        instance,
        [task.start for task in tasks],
        machines_in(list(pools.values()), tasks),
        unload_start=[task.end - row[2] for task, row in zip(tasks, rows, strict=True)],
    )


SOLVERS = {
    "cpsat-cold": partial(solve_cpsat, hint=False),
    "cpsat-hint": partial(solve_cpsat, hint=True),
    "pyjobshop": solve_pyjobshop,
}


def attempt(peer: str, line: Line, limit: float) -> Line:
    """A peer's checked plan."""
    if peer == "pyjobshop" and beyond_pyjobshop(line):
        return {"plan": None, "outcome": "not modelled"}
    schedule, seconds = timed(SOLVERS[peer], line, limit)
    if schedule is None:
        return {"plan": None, "outcome": "no plan", "seconds": seconds}
    plan = [checked(schedule).tardiness, schedule.makespan]
    return {"plan": plan, "outcome": "plan", "seconds": seconds}


def run_peer(peer: str, line: Line, limit: float) -> Line:
    """An attempt in a process of its own, which is ended if it overruns."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(merged, ([],))  # The imports come before the clock starts.
        try:
            return pool.apply_async(attempt, (peer, line, limit)).get(limit + GRACE)
        except multiprocessing.TimeoutError:
            return {"plan": None, "outcome": "overran"}
