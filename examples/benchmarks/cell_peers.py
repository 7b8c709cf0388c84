"""The general solvers on real cells in whole numbers.

CP-SAT gets the model of `method="cpsat"`, but not our search. It is told our quick bound, and the
best rule's schedule limits its horizon and its tardiness. "cpsat-hint" also gets that schedule as a
hint. PyJobShop's model is in pyjobshop_model.py.
"""

import multiprocessing
from functools import partial

from harness import Line, checked, instance_of, merged, timed
from ortools.sat.python import cp_model
from pyjobshop_model import can_state, solve_pyjobshop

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


SOLVERS = {
    "cpsat-cold": partial(solve_cpsat, hint=False),
    "cpsat-hint": partial(solve_cpsat, hint=True),
    "pyjobshop": partial(solve_pyjobshop, workers=WORKERS),
}


def attempt(peer: str, line: Line, limit: float) -> Line:
    """A peer's checked plan."""
    if peer == "pyjobshop" and not can_state(line):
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
