"""One quick pass in order of start that takes whichever of a few jobs wastes least.

It is the first good schedule of an instance too long for beam search.
"""

from __future__ import annotations

import random
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from heapq import heapreplace

import numpy as np

from tending.model import Ticks
from tending.solver.board import Board

_CHOICES = 12


class _Calendar:
    """The disjoint intervals in which one server is taken, but for those that are past."""

    def __init__(self, breaks: tuple[tuple[int, int], ...]) -> None:
        self._starts = [start for start, _ in breaks]
        self._ends = [end for _, end in breaks]

    def fit(self, time: int, duration: int) -> int:
        """The first time from `time` on at which the server is free for `duration`."""
        if duration:
            starts, ends = self._starts, self._ends
            index = bisect_right(ends, time)
            while index < len(ends) and starts[index] < time + duration:
                time = ends[index]
                index += 1
        return time

    def book(self, time: int, duration: int) -> None:
        """Take the server for an interval in which it is free."""
        if duration:
            index = bisect_right(self._ends, time)
            self._starts.insert(index, time)
            self._ends.insert(index, time + duration)

    def forget(self, time: int) -> None:
        """Drop what ends by `time`."""
        past = bisect_right(self._ends, time)
        del self._starts[:past], self._ends[:past]


def search(ticks: Ticks, board: Board, rng: random.Random) -> Iterator[int]:
    """Offer one schedule. Jobs wait in a ring, so one that is passed over gets another turn."""
    shuffle = np.frombuffer(rng.randbytes(2 * ticks.jobs), "<u2")
    order = np.lexsort((shuffle, ticks.release))
    table = np.column_stack((ticks.load, ticks.length - ticks.unload, ticks.unload))
    release = ticks.release[order]
    unloader = _Calendar(ticks.breaks)
    loader = _Calendar(ticks.breaks) if ticks.separate else unloader
    starts = np.empty(ticks.jobs, dtype=np.int64)
    ring: deque[int] = deque()
    free = [0] * ticks.machines
    gate = released = 0
    work = ticks.jobs // 10
    for _ in range(ticks.jobs):
        ready = max(gate, free[0], 0 if ring else int(release[released]))
        while len(ring) < 1000 and released < ticks.jobs and release[released] <= ready:
            ring.append(int(order[released]))
            released += 1
        best = None
        for turn in range(min(_CHOICES, len(ring))):
            load, lead, unload = table[ring[turn]].tolist()
            start, moved = -1, ready
            while moved != start:
                start = loader.fit(moved, load)
                moved = unloader.fit(start + lead, unload) - lead
                work += 2
            # The job should not block the load after an earlier unload, nor have its own blocked.
            waste = start - ready
            if loader is unloader and unload:
                waste += loader.fit(start + lead - load, load) != start + lead - load
                waste += loader.fit(start + lead + unload, load) != start + lead + unload
            if best is None or waste < best[0]:
                best = waste, turn, start, load, lead, unload
                if not waste:
                    break
        assert best is not None
        _, turn, start, load, lead, unload = best
        starts[ring[turn]] = start
        del ring[turn]
        ring.rotate(-turn)
        loader.book(start, load)
        unloader.book(start + lead, unload)
        heapreplace(free, start + lead + unload)
        gate = start + load
        work += 5
        if work > 2000:
            loader.forget(gate)
            unloader.forget(gate)
            yield work
            work = 0
    board.offer(starts)
    yield work
