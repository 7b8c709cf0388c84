"""Local search on the witness. The list is read off the witness, so no instance has to be solved.

A schedule that ends by a horizon T is a pairing of some of the server's T slots, with a load and an
unload in each pair. Exchanging two slots changes two jobs, and cannot make two operations clash. So
only the number of machines in use has to be checked.
"""

import random
from collections.abc import Iterator
from itertools import count

import numpy as np

from tending.model import Instance, IntArray, Schedule
from tending.runtime.randomness import integers_below
from tending.theory.hunting.worst_so_far import WorstSoFar
from tending.theory.worst_cases import WorstCase

_CLIMBERS = 256
_STEPS_PER_SLOT = 40
_STEPS_PER_ITERATION = 16


def search(worst: WorstSoFar, rng: random.Random) -> Iterator[None]:
    """Climb with one random horizon after another. Later attempts may draw longer horizons."""
    for attempt in count():
        widest = 2 * worst.machines + attempt
        yield from _climb(worst, rng, horizon=5 + int(integers_below(rng, widest)))


def _climb(worst: WorstSoFar, rng: random.Random, horizon: int) -> Iterator[None]:
    """Run many hill climbs side by side, one in each row of the arrays.

    Job j is loaded and unloaded in the two slots at `slots[row, 2j]` and `slots[row, 2j + 1]`. It
    is part of the list if `used[row, j]` is set. The score is the rule's makespan.
    """
    slots = np.argsort(integers_below(rng, 2**32, _CLIMBERS, horizon), axis=1, kind="stable")
    used = np.zeros((_CLIMBERS, horizon // 2), dtype=np.int64)
    score = np.zeros(_CLIMBERS, dtype=np.int64)
    for step in range(1, _STEPS_PER_SLOT * horizon + 1):
        new_slots, new_used = _neighbours(rng, slots, used)
        start, processing = _jobs(new_slots, new_used)
        new_score = worst.makespans(processing)
        # Accept ties, to cross plateaus, and rarely a loss of one slot, to leave a local optimum.
        floor = score - (integers_below(rng, 64, _CLIMBERS) == 0)
        fits = _most_at_once(start, processing, horizon) <= worst.machines
        taken = fits & (new_score >= floor)
        for old, new in (slots, new_slots), (used, new_used), (score, new_score):
            old[taken] = new[taken]

        leader = int(score.argmax())
        if int(score[leader]) > worst.ratio * horizon:
            _offer(worst, *(rows[leader] for rows in _jobs(slots, used)))
        if step % _STEPS_PER_ITERATION == 0:
            yield


def _offer(worst: WorstSoFar, start: IntArray, processing: IntArray) -> None:
    jobs = np.flatnonzero(processing)
    if worst.rule == "lpt":
        jobs = jobs[np.argsort(-processing[jobs], kind="stable")]
    instance = Instance(processing[jobs], machines=worst.machines)
    witness = Schedule(instance, start[jobs] - start[jobs].min())
    worst.offer(WorstCase(worst.rule, witness), "local")


def _neighbours(rng: random.Random, slots: IntArray, used: IntArray) -> tuple[IntArray, IntArray]:
    """Exchange two slots; now and then add or drop one of their jobs, or swap two in the list."""
    slots, used = slots.copy(), used.copy()
    rows, (one, other) = np.arange(_CLIMBERS), integers_below(rng, slots.shape[1], 2, _CLIMBERS)
    job, other_job = (np.minimum(cell // 2, used.shape[1] - 1) for cell in (one, other))
    kind = integers_below(rng, 8, _CLIMBERS)

    def exchange(values: IntArray, chosen: IntArray, a: IntArray, b: IntArray) -> None:
        a, b = a[chosen], b[chosen]
        values[chosen, a], values[chosen, b] = values[chosen, b], values[chosen, a]

    exchange(slots, rows[kind < 6], one, other)
    used[rows, job] ^= (kind >= 4) & (kind < 7)
    reordered = rows[kind == 7]
    exchange(used, reordered, job, other_job)
    for side in 0, 1:
        exchange(slots, reordered, 2 * job + side, 2 * other_job + side)
    return slots, used


def _jobs(slots: IntArray, used: IntArray) -> tuple[IntArray, IntArray]:
    """The starts and processing times. Unused or adjacent slots give p = 0, for no job."""
    one, other = slots[:, 0:-1:2], slots[:, 1::2]
    return np.minimum(one, other), (np.abs(one - other) - 1) * used


def _most_at_once(start: IntArray, processing: IntArray, horizon: int) -> IntArray:
    """The machines that each row needs: the most jobs that are loaded and not yet unloaded."""
    change = np.zeros((len(start), horizon), dtype=np.int64)
    rows, jobs = np.nonzero(processing)
    change[rows, start[rows, jobs]] = 1
    change[rows, start[rows, jobs] + processing[rows, jobs] + 1] = -1
    return np.asarray(change.cumsum(axis=1).max(axis=1))
