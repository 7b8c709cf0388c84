"""First sequences that keep equal jobs together, which the list rules never do."""

import numpy as np

from tending.engine import Sequences
from tending.solver.improving.estimates import Estimator

_CHANGEOVERS_PER_PART, _MOST_PARTS = 50, 16
"""A part may last as long as so many changeovers, and a machine gets about so many at most."""


def sequences_of_lots(estimator: Estimator, jobs: list[int]) -> Sequences:
    """Append the lots by due date and family, each where it ends soonest and adds the least work.

    A lot is split if it has more work than a machine's share of all, or so much that a further
    changeover hardly counts.
    """
    lots: dict[int, list[int]] = {}
    for job, kind in zip(jobs, estimator.item_of[jobs].tolist(), strict=True):
        lots.setdefault(kind, []).append(job)
    sequences: Sequences = [[] for _ in range(estimator.machines)]
    free, mounted = estimator.opening.copy(), estimator.leaves[estimator.kinds : -1].copy()
    share = int(estimator.ticks.length.sum()) // estimator.unit // estimator.machines
    changeover = int(estimator.changeover(mounted[:1, None], estimator.enters).max())
    share = min(share, max(_CHANGEOVERS_PER_PART * changeover, share // _MOST_PARTS))
    order = np.lexsort((estimator.family, estimator.release, estimator.due))
    for kind in order.tolist():
        lot, length = lots.get(kind, []), estimator.length[kind]
        most = max(1, share // max(1, int(length.min())))
        for first in range(0, len(lot), most):
            part = lot[first : first + most]
            work = estimator.changeover(mounted, estimator.enters[kind]) + len(part) * length
            end = np.maximum(free, estimator.release[kind]) + work
            machine = int((end + work).argmin())
            free[machine], mounted[machine] = end[machine], estimator.leaves[kind]
            sequences[machine] += part
    return sequences
