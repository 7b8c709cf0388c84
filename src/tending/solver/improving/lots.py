"""First sequences that keep equal jobs together, which the list rules never do."""

import numpy as np

from tending.engine import Sequences
from tending.solver.improving.estimates import Estimator

_CHANGEOVERS_PER_PART, _MOST_PARTS = 50, 16
"""A part of a lot may last this many changeovers, or one in `_MOST_PARTS` of a machine's work."""


def sequences_of_lots(estimator: Estimator, jobs: list[int]) -> Sequences:
    """Append the lots by due date and family, each where it ends soonest and adds the least work.

    A lot is split if it has more work than a machine's share of all, or so much that a further
    changeover hardly counts.
    """
    lots: dict[int, list[int]] = {}
    for job, kind in zip(jobs, estimator.item_of[jobs].tolist(), strict=True):
        lots.setdefault(kind, []).append(job)
    sequences: Sequences = [[] for _ in range(estimator.machines)]
    free = estimator.opening.copy()
    mounted = estimator.leaves[estimator.kinds : -1].copy()
    share = int(estimator.ticks.length.sum()) // estimator.unit // estimator.machines
    changeover = int(estimator.changeover(mounted[:1, None], estimator.enters).max())
    longest_part = min(share, max(_CHANGEOVERS_PER_PART * changeover, share // _MOST_PARTS))
    order = np.lexsort((estimator.family, estimator.release, estimator.due))
    for kind in order.tolist():
        lot, length = lots.get(kind, []), estimator.length[kind]
        most = max(1, longest_part // max(1, int(length.min())))
        for first in range(0, len(lot), most):
            part = lot[first : first + most]
            work = estimator.changeover(mounted, estimator.enters[kind]) + len(part) * length
            end = np.maximum(free, estimator.release[kind]) + work
            machine = int((end + work).argmin())
            free[machine], mounted[machine] = end[machine], estimator.leaves[kind]
            sequences[machine] += part
    return sequences
