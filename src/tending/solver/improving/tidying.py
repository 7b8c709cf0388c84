"""The last pass over a plan: no needless changeover, and no needless wait."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from random import Random

import numpy as np

from tending.engine import UNPLANNED, Sequences, Turns, common_prefix, sequences_of, shifted_left
from tending.model import RIGID, Outlook, Solution, Ticks
from tending.solver.building.selection import smallest
from tending.solver.improving.costs import Costs
from tending.solver.improving.rounds import LocalSearch
from tending.solver.incumbent import Incumbent

_MOST_RIGID_JOBS = 10_000
"""A longer list in a rigid cell is left as it is: tidying would take longer than finding it."""

_MOST_REGROUPED_JOBS = 50_000
"""With more, a single step of saving changeovers would outlast the time for tidying."""

_WORK_PER_JOB, _CHANGEOVER_WORK = 15, 20_000
"""In nominal microseconds: the usual work of shifting a job, and the most on saving changeovers."""

_MOST_FAILURES = 3
"""The search for changeovers to save ends after this many steps in a row that save none."""

_ESTIMATED_MOVES, _DECODED_MOVES = 40, 3


def tidying_work(ticks: Ticks) -> int:
    """About the work that `tidied` does, in nominal microseconds."""
    if ticks.features in RIGID and ticks.jobs > _MOST_RIGID_JOBS:
        return 0
    return _WORK_PER_JOB * ticks.jobs + (_CHANGEOVER_WORK if ticks.changeovers else 0)


def tidied(
    solution: Solution,
    wanted: Callable[[], bool] = lambda: True,
    kept: Collection[int] | None = None,
) -> Solution:
    """A plan that is no more tardy and no longer, or the same object if it is tidy already.

    Jobs move where that is found to save changeover time. Then every operation is shifted to its
    earliest time. Once `wanted` returns false, the rest is left undone.

    If `kept` is given, no job changes its machine or its place in the sequence. The jobs in `kept`
    also keep their times.
    """
    ticks = solution.ticks
    if not tidying_work(ticks) or not ticks.jobs:
        return solution
    outlook = None if ticks.is_finite else Outlook(ticks, solution.makespan)
    plan = given = solution if outlook is None else outlook.to_cell(solution)
    if kept is None and ticks.jobs <= _MOST_REGROUPED_JOBS and plan.changeover.any():
        work = 0
        for amount, plan in _saving_changeovers(given):  # noqa: B007
            work += amount
            if work > _CHANGEOVER_WORK or not wanted():
                break
    if (plan := shifted_left(plan, wanted, kept or ())) is given:
        return solution
    return plan if outlook is None else outlook.to_real(plan)


def _saving_changeovers(plan: Solution) -> Iterator[tuple[int, Solution]]:
    """Yield the work of each step, and the plan with the least changeover time so far."""
    if (local := LocalSearch.of(plan.ticks, Incumbent(plan), Random(0))) is None:
        return
    descent = local.descent
    failures = 0
    costs = Costs.aiming(local.estimator, plan.makespan + 1, softness=0.001, is_tardy=False)
    costs = replace(costs, lateness=100 * costs.lateness, changeover=1, ending=10)

    def step() -> Iterator[int]:
        nonlocal plan, failures
        failures += 1
        layout = yield from descent.lay_out(sequences_of(plan))
        moves, rise, changeover_time = yield from descent.screened(layout, costs)
        moves = moves[:, smallest(np.where(changeover_time < 0, rise, np.inf), _ESTIMATED_MOVES)]
        rise = yield from descent.estimated(layout, moves, costs)
        for move in moves[:, np.argsort(rise, kind="stable")[:_DECODED_MOVES]].T.tolist():
            sequences = layout.sequences[:]
            layout.apply(move, sequences)
            turns = _turns_of_the_unmoved(plan, layout.sequences, sequences)
            trial = (yield from local.time(sequences, turns)).solution  # Perhaps untangled.
            is_no_worse = all(map(int.__le__, trial.objective, plan.objective))
            if is_no_worse and trial.changeover.sum() < plan.changeover.sum():
                plan, failures = trial, 0
                return

    while failures < _MOST_FAILURES:
        for work in step():
            yield work, plan
        yield 0, plan


def _turns_of_the_unmoved(plan: Solution, old: Sequences, new: Sequences) -> Turns:
    """The plan's times as turns. On each machine, jobs from the first change on are unplanned."""
    planned = np.stack([plan.start, plan.unload_start])
    for before, after in zip(old, new, strict=True):
        planned[:, after[common_prefix(before, after) :]] = UNPLANNED
    return Turns.of(plan.ticks.jobs, planned)
