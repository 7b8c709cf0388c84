"""Every list of up to s jobs with times up to s, for s = 1, 2, 3, ..."""

import random
from collections.abc import Iterator
from itertools import combinations_with_replacement, count, islice, product

import numpy as np

from tending.model import Instance, IntArray, Schedule
from tending.theory.hunting.worst_so_far import WorstSoFar, short_schedule
from tending.theory.worst_cases import WorstCase

_BATCH = 4096


def search(worst: WorstSoFar, _rng: random.Random) -> Iterator[None]:
    """Run the rule on batches of lists, and solve only those that could beat the worst so far."""
    for size in count(1):
        yield from search_size(worst, size)


def search_size(worst: WorstSoFar, size: int) -> Iterator[None]:
    """Try the lists for which max(number of jobs, longest time) is `size`."""
    witnesses: dict[tuple[int, ...], IntArray] = {}
    for lists in batches(size, falling=worst.rule == "lpt"):
        makespans, bounds = worst.makespans(lists), optimum_bounds(lists, worst.machines)
        for row in np.argsort(-makespans / bounds, kind="stable"):
            makespan = int(makespans[row])
            if makespan <= worst.ratio * int(bounds[row]):
                break
            # Lists that differ only in order share one witness.
            rank = np.argsort(lists[row], kind="stable")
            jobs = lists[row][rank]
            if (key := tuple(jobs.tolist())) not in witnesses:
                found = short_schedule(list(key), worst.machines)
                witnesses[key] = found.start.astype(np.int64)
                yield
            if makespan > worst.ratio * int((witnesses[key] + jobs + 2).max()):
                instance = Instance(lists[row], machines=worst.machines)
                witness = Schedule(instance, witnesses[key][np.argsort(rank)])
                worst.offer(WorstCase(worst.rule, witness), "exhaustive")
        yield


def batches(size: int, *, falling: bool) -> Iterator[IntArray]:
    """The lists of one size, as arrays with a list in each row."""
    times = range(size, 0, -1)
    for jobs in range(1, size + 1):
        lists = combinations_with_replacement(times, jobs) if falling else product(*[times] * jobs)
        while chunk := list(islice(lists, _BATCH)):
            rows = np.array(chunk, dtype=np.int64)
            yield rows if jobs == size else rows[rows.max(axis=1) == size]


def optimum_bounds(lists: IntArray, machines: int) -> IntArray:
    """A lower bound on the optimum of each row. It is the best of three of `tending.lower_bounds`.

    - The server needs 2n slots. If it is never idle, the offsets add up to n modulo 2, as the slots
      0 to 2n - 1 do. So an odd sum of processing times needs one more slot.
    - Any k jobs start in different slots and end in different slots. So they need their mean length
      plus k - 1.
    - If k machines are used, their first loads and their last unloads are all in different slots.
      So they need E/k + k - 1. The bound is the least of these values over k.
    """
    jobs = lists.shape[1]
    ks = np.arange(1, jobs + 1)
    longest = np.cumsum(-np.sort(-lists, axis=1) + 2, axis=1)
    server = 2 * jobs + lists.sum(axis=1) % 2
    crowded = (-(-longest // ks) + ks - 1).max(axis=1)
    staggered = (-(-longest[:, -1:] // ks) + ks - 1)[:, :machines].min(axis=1)
    return np.asarray(np.max([server, crowded, staggered], axis=0))
