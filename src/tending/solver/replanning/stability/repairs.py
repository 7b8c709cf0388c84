"""Plans that rules make of the old one, with no search."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from tending.engine import decode, edd_order, insert, sequences_of, untangled
from tending.model import UNLIMITED, MisfitError, Solution, ticks_of
from tending.solver.replanning.stability.old_plan import OldPlan


def repairs(old: OldPlan) -> Iterator[Solution]:
    """The old plan if it holds, which as the first wins a tie; then rules that repair it."""
    ticks, planned = ticks_of(old.rest), old.times.copy()
    if old.unchanged is not None:
        yield old.unchanged
    frozen = {job for jobs in old.frozen.values() for job in jobs}
    known = [job for job in np.argsort(planned[0], kind="stable").tolist() if planned[0, job] >= 0]
    new = [job for job in edd_order(ticks).tolist() if planned[0, job] < 0]
    due = np.full(ticks.jobs, UNLIMITED) if ticks.due is None else ticks.due
    due = ticks.routes.deadlines(due, ticks.length) if ticks.routes else due
    urgent = [job for job in new if due[job] < UNLIMITED // 2]
    first, others = ([job for job in known if (job in frozen) == x] for x in (True, False))
    planned[:, new[len(urgent) :]] = planned.max(initial=0)
    for order in dict.fromkeys([(*first, *urgent, *others, *new[len(urgent) :]), (*known, *new)]):
        with suppress(MisfitError):
            lines = insert(ticks, np.array(order, np.int64), machine=old.machine)
            sequences = sequences_of(lines)
            if ticks.routes:  # The rule takes a job when it is ready, and not in its turn.
                turn = {job: place for place, job in enumerate(order)}.__getitem__
                sequences = untangled(ticks, [sorted(jobs, key=turn) for jobs in sequences])
            yield decode(ticks, sequences, np.maximum(planned, 0))
            yield decode(ticks, sequences)
            yield lines
    for order in dict.fromkeys([(*known, *new), (*new, *known)]):
        with suppress(MisfitError):
            yield insert(ticks, np.array(order, np.int64))
