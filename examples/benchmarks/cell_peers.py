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


def solve_pyjobshop(line: Line, limit: float) -> tending.Schedule | None:
    """A task for each job's stay on a machine, with its load and unload tied to its ends."""
    instance, model, count = instance_of(line), pyjobshop.Model(), len(line["processing"])
    first = tending.solve(instance, time_limit=0)

    def column(key: str, default: int | None) -> list:
        value = line.get(key, default)
        return value if isinstance(value, list) else [value] * count

    breaks, downtime = merged(line.get("breaks", [])), line.get("downtime", [])
    numbers, crew = range(instance.machines), line.get("servers")
    differ = any(isinstance(time, list) for time in line["processing"])
    if named := bool(differ or downtime or line.get("eligible")):
        outages = [merged([gap for at, *gap in downtime if at == k]) for k in numbers]
        machines = [model.add_machine(gaps) for gaps in outages]
    else:
        machines = [model.add_renewable(instance.machines)]
    pooled = isinstance(crew, int) and crew > 1
    loader = model.add_renewable(crew, breaks) if pooled else model.add_machine(breaks)
    unloader = model.add_machine(breaks) if crew == "separate" else loader
    defaults = {"processing": 0, "load": 1, "unload": 1, "release": 0, "max_wait": 0}
    defaults |= {"eligible": None, "due": None, "weight": 1}
    rows = list(zip(*(column(*item) for item in defaults.items()), strict=True))
    stays, steps = [], []
    for time, load, unload, release, wait, eligible, due, weight in rows:
        job = model.add_job(weight * (due is not None), due_date=due or 0)
        stays.append(len(model.tasks))
        steps.append(stay := model.add_task(job, earliest_start=release, allow_idle=wait != 0))
        for k, machine in enumerate(machines):
            here = time[k] if isinstance(time, list) else time
            if here is not None and (eligible is None or k in eligible):
                model.add_mode(stay, machine, load + here + unload, int(not named))
        if wait:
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
        [task.resources[0] for task in tasks] if named else None,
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
