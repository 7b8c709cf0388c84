"""From a division to a schedule: order each machine's jobs so that server operations never meet."""

import random
from bisect import bisect
from collections.abc import Generator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tending.bounds.stagger import Stagger
from tending.model import IntArray, Ticks
from tending.placement import Servers
from tending.runtime.randomness import below
from tending.solver.proving.packing.division import BATCH

# The search for one machine's order tries at most CHOICES jobs for each position. It gives up after
# PLACES_PER_JOB placements for each job of the machine.
CHOICES = 12
PLACES_PER_JOB = 8


def back_to_back(ticks: Ticks, groups: list[list[int]]) -> Generator[int, None, IntArray]:
    """The starts when no job needs the server and all are released together."""
    start = np.empty(ticks.jobs, dtype=np.int64)
    for group in groups:
        time = int(ticks.release[0])
        for begin in range(0, len(group), BATCH):
            jobs = np.array(group[begin : begin + BATCH])
            ends = time + ticks.length[jobs].cumsum()
            start[jobs], time = ends - ticks.length[jobs], int(ends[-1])
            yield 6 + len(jobs) // 15
    return start


class _Job(NamedTuple):
    release: int
    load: int
    unload: int
    length: int


class Timetable:
    """Schedules that are built one whole machine at a time."""

    def __init__(self, ticks: Ticks, stagger: Stagger, rng: random.Random) -> None:
        self.ticks, self.stagger, self.rng = ticks, stagger, rng
        columns = (ticks.release, ticks.load, ticks.unload, ticks.length)
        self.jobs = [_Job(*row) for row in np.stack(columns, axis=1).tolist()]

    def attempt(
        self, groups: list[list[int]], makespan: int
    ) -> Generator[int, None, IntArray | None]:
        """Try once, at random, for starts that keep to `groups` and end by `makespan`."""
        groups = [group for group in groups if group]
        spare = [makespan - sum(self.jobs[job].length for job in group) for group in groups]
        yield 10 + len(self.jobs) // 10
        margins = yield from share_margins(spare, self.stagger, self.rng)
        if margins is None:
            return None
        servers = Servers(self.ticks)
        yield len(self.ticks.breaks) // 4
        start = np.empty(self.ticks.jobs, dtype=np.int64)
        # The machine with the least time to wait goes first, while the server is still free.
        for index in sorted(range(len(groups)), key=lambda i: spare[i] - sum(margins[i])):
            head, tail = margins[index]
            slack = spare[index] - head - tail
            placed = yield from self._order(groups[index], head, slack, servers)
            if placed is None:
                return None
            for job, time in placed:
                _, load, unload, length = self.jobs[job]
                servers.book(time, load, length - unload, unload)
                start[job] = time
            yield 2 * len(placed)
        return start

    def _random_order(self, group: list[int]) -> list[int]:
        """A random order, but with the shortest load first and a short unload last.

        A machine's first load and last unload keep other machines idle.
        """
        order = sorted(group, key=lambda _: self.rng.random())
        last = min(order, key=lambda job: self.jobs[job].unload)
        order.remove(last)
        order.append(last)
        first = min(order, key=lambda job: self.jobs[job].load)
        order.remove(first)
        return [first, *order]

    def _order(
        self, group: list[int], head: int, slack: int, servers: Servers
    ) -> Generator[int, None, list[tuple[int, int]] | None]:
        """Order one machine's jobs so that they begin at `head` and wait at most `slack` in all.

        The search is depth first, and tries the job that waits least first. It returns pairs of a
        job and its start, or None if it gives up.
        """
        left = self._random_order(group)
        yield 3 + len(group) // 2
        placed: list[tuple[int, int]] = []
        stack: list[list[tuple[int, int, int]]] = []
        free, breaks = head, self.ticks.breaks
        for _ in range(PLACES_PER_JOB * len(group)):
            # Each option is a job, its earliest start, and the slack that remains.
            options = []
            for job in left[:CHOICES]:
                release, load, unload, length = self.jobs[job]
                time = servers.earliest(max(free, release), load, length - unload, unload)
                if time <= free + slack:
                    options.append((job, time, free + slack - time))
                yield 1 + (time > free) + bisect(breaks, (time,)) - bisect(breaks, (free,))
            stack.append(sorted(options, key=lambda option: -option[2])[::-1])
            while not stack[-1]:
                stack.pop()
                if not stack:
                    return None
                left.insert(below(self.rng, min(CHOICES, len(left)) or 1), placed.pop()[0])
            job, time, slack = stack[-1].pop()
            left.remove(job)
            placed.append((job, time))
            if not left:
                return placed
            free = time + self.jobs[job].length
        return None


def share_margins(
    spare: list[int], stagger: Stagger, rng: random.Random
) -> Generator[int, None, list[tuple[int, int]] | None]:
    """Give each machine a head and a tail of the stagger that together fit in its `spare` time.

    The head is the machine's idle time before its first job, and the tail is its idle time after
    its last. From a random assignment, two machines at a time exchange heads, tails or both. An
    exchange is kept unless it increases the total time that does not fit.
    """
    count = len(spare)
    heads, tails = stagger.heads[:count], stagger.tails[:count]
    needs = accumulate(a + b - c for a, b, c in zip(heads, tails, sorted(spare), strict=True))
    if max(needs) > 0:
        return None
    order = sorted(range(count), key=lambda _: rng.random())
    margins = [(heads[rank], tails[count - 1 - rank]) for rank in order]
    lacking = sum(max(0, a + b - c) for (a, b), c in zip(margins, spare, strict=True))
    for _ in range(40 * count * count):
        if not lacking:
            break
        one, two = below(rng, count), below(rng, count)
        (a, b), (c, d) = margins[one], margins[two]
        before = max(0, a + b - spare[one]) + max(0, c + d - spare[two])
        swap = below(rng, 3)  # 0 exchanges the tails, 1 the heads, and 2 both.
        if swap != 0:
            a, c = c, a
        if swap != 1:
            b, d = d, b
        change = max(0, a + b - spare[one]) + max(0, c + d - spare[two]) - before
        if change <= 0:
            margins[one], margins[two] = (a, b), (c, d)
            lacking += change
        yield 1
    return None if lacking else margins
