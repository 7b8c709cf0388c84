"""Depth-first search for a schedule within a target, or for the proof that there is none."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Generator, Sequence
from itertools import accumulate, chain
from math import inf
from operator import itemgetter, le, mul

import numpy as np

from tending.model import IntArray, Ticks
from tending.solver.exact.branching import Job, Opening, clear_ranges, links, openings
from tending.solver.exact.budget import Rest, machine_slack, summarise
from tending.solver.exact.zone import (
    EMPTY,
    GATE,
    LOADED,
    UNBOUNDED,
    ZERO,
    Placement,
    Zone,
    earliest_completion,
    earliest_times,
    extend,
    retract,
)
from tending.solver.kinds import Kinds

_MEMORY = 3_000_000
"""How many numbers the search remembers before it starts to forget."""
_ZONES_PER_KEY = 48

Move = tuple[float, int, Placement]


class Tree:
    """The search tree of one instance, with what it has learnt about dead ends."""

    def __init__(self, ticks: Ticks, kinds: Kinds) -> None:
        columns = (kinds.length, kinds.load, kinds.unload, kinds.release)
        self._jobs = [Job(*row) for row in np.column_stack(columns).tolist()]
        self._kinds, self._machines, self._breaks = kinds, ticks.machines, ticks.breaks
        self._shared = not ticks.separate
        self._unloading = bool(kinds.unload.any())
        self._all_load = bool(kinds.load.all())
        self._paused = list(accumulate((end - start for start, end in ticks.breaks), initial=0))
        # The counts that are left, as the digits of one number.
        self._digit = list(accumulate((kinds.count + 1).tolist(), mul, initial=1))
        self._rests: dict[int, Rest] = {}
        self._dead: dict[tuple[int, tuple[int, ...]], list[tuple[float, ...]]] = {}
        self._remembered = self._target = 0

    def decide(self, target: int) -> Generator[int, None, IntArray | None]:
        """Return the starts of a schedule that ends by `target`, or None if there is none."""
        if target > self._target:  # A dead end stays dead only for an earlier target.
            self._forget()
        self._target = target
        counts = self._kinds.count.tolist()
        code = self._digit[-1] - 1
        stack = [(EMPTY, (yield from self._moves(EMPTY, code, counts)))]
        path: list[tuple[int, Placement]] = []
        while stack:
            zone, moves = stack[-1]
            if not moves:
                self._bury(code, zone)
                stack.pop()
                if path:
                    kind, _ = path.pop()
                    counts[kind] += 1
                    code += self._digit[kind]
                continue
            _, kind, placement = moves.pop()
            child = self._child(zone, self._jobs[kind], placement)
            yield 10 + len(child.lags) ** 2 // 3
            if not self._is_dead(code - self._digit[kind], child):
                path.append((kind, placement))
                counts[kind] -= 1
                code -= self._digit[kind]
                if not code:
                    return self._starts([zone for zone, _ in stack], path, child)
                stack.append((child, (yield from self._moves(child, code, counts))))
        return None

    def _child(self, zone: Zone, job: Job, placement: Placement) -> Zone:
        loaded = job.load - job.length if job.load else UNBOUNDED
        return extend(
            zone, placement, job.unload, loaded, loaded if self._all_load else -job.length
        )

    def _moves(self, zone: Zone, code: int, counts: list[int]) -> Generator[int, None, list[Move]]:
        """The placements that pass the pruning rules, the most promising last."""
        ways: dict[bool, list[Opening]] = {}
        moves: list[Move] = []
        work = 0
        for kind, job in enumerate(self._jobs):
            if not counts[kind]:
                continue
            left = code - self._digit[kind]
            if left and left not in self._rests:
                counts[kind] -= 1
                self._rests[left] = summarise(self._jobs, counts, self._machines)
                counts[kind] += 1
                self._remembered += 20 + self._machines + left.bit_length() // 64
                work += 4 + sum(counts) // 3
            rest = self._rests.get(left)
            contends = self._shared and job.load > 0
            if contends not in ways:
                ways[contends] = openings(
                    zone, self._machines, contends=contends, unloading=self._unloading
                )
            for opening in ways[contends]:
                self._place(zone, kind, opening, rest, moves)
                work += 4 + 2 * opening.queued
            if work > 1000:
                yield work
                work = 0
        yield work
        moves.reverse()
        moves.sort(key=itemgetter(0))
        return moves

    def _place(
        self, zone: Zone, kind: int, opening: Opening, rest: Rest | None, moves: list[Move]
    ) -> None:
        """Add the moves of one kind of job into one opening."""
        job, lags = self._jobs[kind], zone.lags
        for after, before, position in links(zone, job, opening, shared=self._shared):
            completion = earliest_completion(lags, after, before)
            if completion is None:
                continue
            ranges = (
                clear_ranges(job, completion, self._breaks) if self._breaks else [(completion, inf)]
            )
            for first, last in ranges:
                placement = Placement(after, before, opening.kept, position)
                if first > completion:
                    placement = placement._replace(after=[*after, (ZERO, first)])
                    if earliest_completion(lags, placement.after, before) is None:
                        break
                slack = self._slack(zone, job, placement, first, rest)
                if slack < 0:
                    break
                if last < self._target:
                    placement = placement._replace(before=[*before, (ZERO, -last)])
                moves.append((slack, kind, placement))
                if not self._unloading:  # Nothing will push this job, so later is no better.
                    break

    def _slack(
        self, zone: Zone, job: Job, placement: Placement, completion: float, rest: Rest | None
    ) -> float:
        """The idle time that the busiest resource can still afford; negative if there is none."""
        target, kept = self._target, placement.kept
        times = earliest_times(zone.lags, placement.before, completion)
        free = [times[row] for row in kept]
        free.append(completion)
        free.sort()
        if free[-1] > target or rest is None:
            return target - free[-1]
        start = completion - job.length
        loaded = max(times[LOADED], start + job.load)
        spare = self._machines - len(free)
        slack = machine_slack(rest, [0] * spare + free, loaded if self._all_load else start, target)
        if slack < 0:
            return slack
        # The rest begins its loads after this one, and no job of it starts before a machine is free.
        resume = loaded if spare else max(loaded, free[0])
        if not self._shared:
            server = min(
                self._working_time(resume) - rest.load,
                self._working_time(start if spare else max(start, free[0])) - rest.unload,
            )
        elif not job.load:
            server = self._working_time(resume) - rest.load
        else:
            # Every kept unload follows this load, and all but the first follow `resume`.
            queue = [job.unload, *(zone.unloads[row - 1] for row in kept)]
            server = self._working_time(loaded) - sum(queue)
            if not spare and all(queue):
                first = queue[1] if placement.position else queue[0]
                server = self._working_time(resume) - sum(queue) + first
            server -= rest.load + rest.unload
        return min(slack, server * self._machines)

    def _working_time(self, start: float) -> float:
        """The time from `start` to the target that lies in no break."""
        if not self._breaks:
            return self._target - start
        return self._target - start - self._paused_by(self._target) + self._paused_by(start)

    def _paused_by(self, time: float) -> float:
        index = bisect_right(self._breaks, time, key=itemgetter(0))
        return self._paused[index] - max(0, self._breaks[index - 1][1] - time) if index else 0

    def _is_dead(self, code: int, zone: Zone) -> bool:
        """Whether a dead end had the same jobs left, the same holders, and no lag tighter."""
        buried = self._dead.get((code, zone.unloads))
        if buried is None:
            return False
        lags = tuple(chain.from_iterable(zone.lags))
        return any(all(map(le, other, lags)) for other in buried)

    def _bury(self, code: int, zone: Zone) -> None:
        if self._remembered > _MEMORY:
            self._forget()
        lags = tuple(chain.from_iterable(zone.lags))
        buried = self._dead.setdefault((code, zone.unloads), [])
        buried.insert(0, lags)
        del buried[_ZONES_PER_KEY:]
        self._remembered += len(lags) + 10

    def _forget(self) -> None:
        self._dead.clear()
        self._rests.clear()
        self._remembered = 0

    def _starts(self, zones: list[Zone], path: list[tuple[int, Placement]], last: Zone) -> IntArray:
        """Time a complete path as early as possible, from its last job back to its first."""
        times = list(last.lags[ZERO][1:LOADED])
        starts = []
        for zone, (kind, placement) in zip(reversed(zones), reversed(path), strict=True):
            completion, times = retract(zone, placement, times)
            starts.append(completion - self._jobs[kind].length)
        order = np.array([kind for kind, _ in reversed(path)])
        return self._kinds.job_starts(order, np.array(starts, dtype=np.int64))
