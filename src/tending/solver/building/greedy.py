"""A greedy pass that appends jobs in order of start.

Each step tries a few jobs, and takes the one that wastes the least time. The pass gives the beam
search a schedule to improve, long before a sweep over all jobs could finish.
"""

import random
from bisect import bisect
from collections import deque
from collections.abc import Iterator
from heapq import heapreplace
from operator import itemgetter

import numpy as np

from tending.model import IntArray, Solution, Ticks
from tending.placement import Servers
from tending.runtime.randomness import random_integers
from tending.solver.incumbent import Incumbent

_CHOICES = 24
_QUEUE_LENGTH = 200
# The pass may try this many jobs, plus this many for each job placed. So a long list gets fewer
# trials per step, and the pass stays quick.
_TRIALS, _TRIALS_PER_JOB = 100_000, 5


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """Offer one schedule. A job that is passed over goes to the back of a circular queue."""
    order = _job_order(ticks, rng)
    release = ticks.release[order]
    yield ticks.jobs // 8
    shapes = np.column_stack((ticks.load, ticks.length - ticks.unload, ticks.unload))
    servers = Servers(ticks)
    usual_load = int(np.partition(ticks.load, ticks.jobs // 3)[ticks.jobs // 3])
    starts = np.empty(ticks.jobs, dtype=np.int64)
    queue: deque[int] = deque()
    free = [0] * ticks.machines
    last_load_end = queued = 0
    trials = _TRIALS
    for placed in range(ticks.jobs):
        ready = max(last_load_end, free[0], 0 if queue else int(release[queued]))
        # The first and last m - 1 jobs were chosen by `_job_order`, and are placed in that order.
        reserved = placed < ticks.machines - 1 or queued > ticks.jobs - ticks.machines
        while (
            len(queue) < (1 if reserved else _QUEUE_LENGTH)
            and queued < ticks.jobs
            and release[queued] <= ready
        ):
            queue.append(int(order[queued]))
            queued += 1
            reserved |= queued > ticks.jobs - ticks.machines
        options = []
        trials += _TRIALS_PER_JOB
        for position in range(min(_CHOICES, len(queue), trials)):
            load, lead, unload = shapes[queue[position]].tolist()
            start = servers.earliest(ready, load, lead, unload)
            if passed := bisect(ticks.breaks, (start,)) - bisect(ticks.breaks, (ready,)):
                yield passed
            waste = start - ready + _expected_delay(servers, start + lead, unload, usual_load)
            options.append((waste, position, start, load, lead, unload))
            if not waste:
                break
        _, position, start, load, lead, unload = min(options, key=itemgetter(0))
        trials -= len(options)
        queue.rotate(-position)
        starts[queue.popleft()] = start
        servers.book(start, load, lead, unload)
        heapreplace(free, start + lead + unload)
        last_load_end = start + load
        yield 3 + 2 * len(options)
    incumbent.offer(Solution(ticks, starts))


def _job_order(ticks: Ticks, rng: random.Random) -> IntArray:
    """The order in which the jobs join the queue: by release, if there are releases.

    Otherwise it is random, except at the ends. The first loads and the last unloads keep other
    machines idle, so the jobs with the shortest loads come first and the jobs with the shortest
    unloads last.
    """
    order = np.argsort(random_integers(rng, ticks.jobs, "<u2"), kind="stable")
    if ticks.release.any():
        return order[np.argsort(ticks.release[order], kind="stable")]
    ends = min(ticks.machines - 1, ticks.jobs // 2)
    first = np.argsort(ticks.load[order], kind="stable")[:ends]
    rest = np.delete(order, first)
    last = np.argsort(ticks.unload[rest], kind="stable")[:ends]
    return np.concatenate([order[first], np.delete(rest, last), rest[last[::-1]]])


def _expected_delay(servers: Servers, begin: int, unload: int, usual_load: int) -> int:
    """Estimate how much an unload that begins at `begin` will delay later loads.

    It costs one usual load if no such load fits just before it, and one if none fits just after it.
    """
    if servers.loader is not servers.unloader or not unload or not usual_load:
        return 0
    before, after, fit = begin - usual_load, begin + unload, servers.loader.first_fit
    return usual_load * ((fit(before, usual_load) != before) + (fit(after, usual_load) != after))
