"""One quick pass in order of start that takes whichever of a few jobs wastes least.

It gives the beam search something to improve, long before a sweep over all jobs could finish.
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
_RING = 200
# The looks at a job that the pass may take in all and for each job, so that a long one is quick.
_LOOKS, _LOOKS_PER_JOB = 100_000, 5


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """Offer one schedule. Jobs wait in a ring, so one that is passed over gets another turn."""
    order = _arrivals(ticks, rng)
    release = ticks.release[order]
    yield ticks.jobs // 8
    shapes = np.column_stack((ticks.load, ticks.length - ticks.unload, ticks.unload))
    servers = Servers(ticks)
    usual_load = int(np.partition(ticks.load, ticks.jobs // 3)[ticks.jobs // 3])
    starts = np.empty(ticks.jobs, dtype=np.int64)
    ring: deque[int] = deque()
    free = [0] * ticks.machines
    loaded, arrived, looks = 0, 0, _LOOKS
    for placed in range(ticks.jobs):
        ready = max(loaded, free[0], 0 if ring else int(release[arrived]))
        # The jobs that open and close the schedule keep their places.
        reserved = placed < ticks.machines - 1 or arrived > ticks.jobs - ticks.machines
        while (
            len(ring) < (1 if reserved else _RING)
            and arrived < ticks.jobs
            and release[arrived] <= ready
        ):
            ring.append(int(order[arrived]))
            arrived += 1
            reserved |= arrived > ticks.jobs - ticks.machines
        options, looks = [], looks + _LOOKS_PER_JOB
        for turn in range(min(_CHOICES, len(ring), looks)):
            load, lead, unload = shapes[ring[turn]].tolist()
            start = servers.earliest(ready, load, lead, unload)
            if passed := bisect(ticks.breaks, (start,)) - bisect(ticks.breaks, (ready,)):
                yield passed
            waste = start - ready + _hindrance(servers, start + lead, unload, usual_load)
            options.append((waste, turn, start, load, lead, unload))
            if not waste:
                break
        _, turn, start, load, lead, unload = min(options, key=itemgetter(0))
        looks -= len(options)
        ring.rotate(-turn)
        starts[ring.popleft()] = start
        servers.book(start, load, lead, unload)
        heapreplace(free, start + lead + unload)
        loaded = start + load
        yield 3 + 2 * len(options)
    incumbent.offer(Solution(ticks, starts))


def _arrivals(ticks: Ticks, rng: random.Random) -> IntArray:
    """The jobs by release, or else shuffled between the shortest loads and the shortest unloads."""
    order = np.argsort(random_integers(rng, ticks.jobs, "<u2"), kind="stable")
    if ticks.release.any():
        return order[np.argsort(ticks.release[order], kind="stable")]
    ends = min(ticks.machines - 1, ticks.jobs // 2)
    first = np.argsort(ticks.load[order], kind="stable")[:ends]
    rest = np.delete(order, first)
    last = np.argsort(ticks.unload[rest], kind="stable")[:ends]
    return np.concatenate([order[first], np.delete(rest, last), rest[last[::-1]]])


def _hindrance(servers: Servers, begin: int, unload: int, usual_load: int) -> int:
    """A guess at the wait that an unload causes: a usual load for each side on which none fits."""
    if servers.loader is not servers.unloader or not unload or not usual_load:
        return 0
    before, after, fit = begin - usual_load, begin + unload, servers.loader.first_fit
    return usual_load * ((fit(before, usual_load) != before) + (fit(after, usual_load) != after))
