"""Plans made from the old one by list scheduling, with no search."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from tending.engine import decode, edd_order, insert, sequences_of, untangled
from tending.model import UNLIMITED, MisfitError, Solution, ticks_of
from tending.solver.replanning.stability.old_plan import OldPlan


def repairs(old: OldPlan) -> Iterator[Solution]:
    """The old plan if it is still feasible, which comes first to win ties; then its repairs.

    The first repairs keep each job's machine, and put the urgent new jobs either right after the
    frozen ones or at the end. The last repairs keep only the order of the old starts.
    """
    ticks = ticks_of(old.rest)
    planned = old.times.copy()
    if old.unchanged is not None:
        yield old.unchanged
    frozen = {job for jobs in old.frozen.values() for job in jobs}
    known = [job for job in np.argsort(planned[0], kind="stable").tolist() if planned[0, job] >= 0]
    new = [job for job in edd_order(ticks).tolist() if planned[0, job] < 0]
    due = np.full(ticks.jobs, UNLIMITED) if ticks.due is None else ticks.due
    due = ticks.routes.deadlines(due, ticks.length) if ticks.routes else due
    urgent = [job for job in new if due[job] < UNLIMITED // 2]
    not_urgent = new[len(urgent) :]
    planned[:, not_urgent] = planned.max(initial=0)
    first = [job for job in known if job in frozen]
    others = [job for job in known if job not in frozen]
    for order in dict.fromkeys([(*first, *urgent, *others, *not_urgent), (*known, *new)]):
        with suppress(MisfitError):
            by_rule = insert(ticks, np.array(order, np.int64), machine=old.machine)
            sequences = sequences_of(by_rule)
            if ticks.routes:  # The rule takes a job when it is ready, and not in its turn.
                turn = {job: place for place, job in enumerate(order)}.__getitem__
                sequences = untangled(ticks, [sorted(jobs, key=turn) for jobs in sequences])
            yield decode(ticks, sequences, np.maximum(planned, 0))
            yield decode(ticks, sequences)
            yield by_rule
    for order in dict.fromkeys([(*known, *new), (*new, *known)]):
        with suppress(MisfitError):
            yield insert(ticks, np.array(order, np.int64))
