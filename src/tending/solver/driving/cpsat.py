"""`method="cpsat"`: a short search of our own, then OR-Tools with our schedule and bound.

CP-SAT runs in a child process. Importing it, building a large model and presolving cannot be
interrupted, but a process can be ended at any moment, so the time limit and Ctrl-C hold as ever.
"""

import importlib.util
import math
import random
import threading
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from types import ModuleType
from typing import Any

from tending.model import (
    InternalError,
    Outlook,
    TendingError,
    TendingWarning,
    Ticks,
    require,
)
from tending.runtime.link import Link
from tending.runtime.processes import child
from tending.solver.driving import portfolio
from tending.solver.driving.options import Options
from tending.solver.driving.workers import Snapshot, await_snapshot
from tending.solver.incumbent import Incumbent
from tending.solver.proving.cpsat.model import SCOPE, Model, horizon_of

_OWN_ITERATIONS = 200
_SECONDS_PER_ITERATION = 0.003
"""What an iteration is worth on CP-SAT's deterministic clock."""

_MAX_TICKS = 2**40
"""CP-SAT reports bounds as floats. Below this they are exact, with room for its own sums."""

_MAX_JOBS_WITH_CHANGEOVERS = 1000
"""Changeovers take a variable for each pair of jobs, and more would fill the memory."""


def check_usable(incumbent: Incumbent) -> None:
    """Refuse a cell that CP-SAT cannot take, before our own search has spent any time on it.

    Importing OR-Tools is slow, so this only checks that it is installed.
    """
    ticks = incumbent.solution.ticks
    cell = ticks if ticks.is_finite else Outlook(ticks, relaxed=True).cell
    if unknown := cell.features & ~SCOPE.models:
        raise TendingError(
            f'method: CP-SAT cannot plan with {" or ".join(unknown.words)}. Give method="auto".'
        )
    installed = False
    with suppress(ImportError):
        installed = importlib.util.find_spec("ortools") is not None
    if not installed:
        require("ortools", "cpsat")
    for name, size in ("makespan", horizon_of(incumbent)), ("tardiness", incumbent.tardiness):
        if size > _MAX_TICKS:
            raise TendingError(
                f"method: a {name} of {size:,} ticks is too fine for CP-SAT. "
                'Give a coarser resolution=, or method="auto".'
            )
    if ticks.changeovers and ticks.jobs > _MAX_JOBS_WITH_CHANGEOVERS:
        raise TendingError(
            f"method: {ticks.jobs:,} jobs with changeovers are too many for CP-SAT, which takes "
            f'{_MAX_JOBS_WITH_CHANGEOVERS:,}. Give method="auto".'
        )


def search(ticks: Ticks, incumbent: Incumbent, options: Options) -> Iterator[int | None]:
    """Run our own search, then CP-SAT, and our own search again if CP-SAT's process fails.

    This yields the work of each of our iterations, and None for each wait on CP-SAT.
    """
    own = portfolio.search(ticks, incumbent, random.Random(options.seed))
    yield from islice(own, _OWN_ITERATIONS)
    yield None
    with child(_run, ticks, Snapshot.of(incumbent), options) as link:
        while not link.ended:
            yield from await_snapshot(link, incumbent)
    if link.lost or (options.max_iterations == math.inf and not incumbent.closed):
        cause = link.lost or "gave up"
        message = f"CP-SAT's process {cause}. Our own search went on, and the result is valid."
        warnings.warn(message, TendingWarning, stacklevel=1)
        yield from own


def _run(link: Link, ticks: Ticks, snapshot: Snapshot, options: Options) -> None:
    """The child's task. If the first model minimises only the tardiness, a second one follows."""
    cp_model = require("ortools.sat.python.cp_model", "cpsat")
    incumbent = snapshot.as_incumbent(ticks)
    seconds = max(options.max_iterations - _OWN_ITERATIONS, 1) * _SECONDS_PER_ITERATION
    proven = True
    while proven and seconds > 0 and not incumbent.closed:
        solver = _configure(cp_model.CpSolver(), ticks, options, seconds)
        proven = _solve(cp_model, solver, incumbent, link)
        seconds -= solver.response_proto.deterministic_time


def _solve(cp_model: ModuleType, solver: Any, incumbent: Incumbent, link: Link) -> bool:
    """Send each better schedule and bound as it comes, and say whether the model was solved."""
    model = Model(cp_model, incumbent)
    lock = threading.Lock()  # CP-SAT calls back from its own threads.

    def on_solution(values: Any) -> None:
        with lock:
            if incumbent.offer(model.solution(values)):
                link.send(Snapshot.of(incumbent))

    def snapshot_at(bound: float) -> Snapshot:
        tardiness, makespan = model.bounds(bound)
        lower = makespan if tardiness >= incumbent.tardiness else 0
        return Snapshot.of(incumbent)._replace(
            lower=lower, proof="cpsat", tardiness_bound=tardiness
        )

    def on_bound(bound: float) -> None:
        # The parent compares it with the schedule: an error raised here would not get out.
        with lock:
            link.send(snapshot_at(bound))

    base = cp_model.CpSolverSolutionCallback
    listener = type("Listener", (base,), {"on_solution_callback": on_solution})()
    solver.best_bound_callback = on_bound
    status = solver.solve(model.model, listener)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise InternalError(f"CP-SAT calls the model {solver.status_name(status)}.")
    if status != cp_model.UNKNOWN:
        on_solution(solver)
        on_bound(solver.best_objective_bound)
        snapshot_at(solver.best_objective_bound).merge_into(incumbent)
    return bool(status == cp_model.OPTIMAL)


def _configure(solver: Any, ticks: Ticks, options: Options, seconds: float) -> Any:
    parameters = solver.parameters
    parameters.num_workers = options.workers
    parameters.random_seed = options.seed % 2**31
    parameters.catch_sigint_signal = False
    if ticks.routes:  # With routes, the linear relaxation is weak and slows every step.
        parameters.linearization_level = 0
        parameters.extra_subsolvers.append("no_lp")
    if seconds < math.inf:
        parameters.max_deterministic_time = seconds
        parameters.interleave_search = options.workers > 1  # Its threads then take turns.
    return solver
