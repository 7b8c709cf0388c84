"""How promising a partial schedule is. Scores are in ticks, and lower is better.

The main part of a score is the time wasted so far: the time used, less the work done. It is a
weighted mean of the machines' waste and the server's waste. Jobs that are hard to place earn a
reward, so that they are not left for last. A score need not be a bound, because the beam search
proves nothing.
"""

from bisect import bisect
from itertools import pairwise
from typing import Any

import numpy as np

from tending.model import Array, Ticks
from tending.solver.building.rigid_beam.front import Front, Placer
from tending.solver.building.rigid_beam.weights import Weights
from tending.solver.kinds import Kinds

_RANKS = (0, 1, 2, 3, 5, 8, 13, 25, 60, 200, 1000)
"""The ranks, among the sorted unload times, of the levels for `Scoring.is_short`.

A state counts the jobs that it has left with an unload up to each level. From these counts,
`stagger` estimates how short the last unloads of the schedule can be.
"""
_GAP_GRADES = 256
"""The score tells apart at most this many lengths of gap, up to the longest load."""


class Scoring:
    """The scores of one sweep.

    Attributes:
        weights: The weights.
        real: The floating-point type of a score.
        unit: The ticks that a reward of 1 is worth.
        noise: The size of the random part of a score.
        per_machine: What a tick of one machine's time costs.
        work: For each kind, the weighted mean of a job's work for the machines and for the server.
        reward: For each kind, the reward for a job of it.
        kind_balance: For each kind, a further reward, multiplied by its jobs not yet placed.
        has_repeats: Whether any kind has several jobs, which `kind_balance` needs.
        is_short: For each level and kind, whether its unload is at most that level.
    """

    def __init__(
        self, ticks: Ticks, placer: Placer, kinds: Kinds, weights: Weights, gap: int
    ) -> None:
        self._placer, self.weights = placer, weights
        real: type[np.floating[Any]] = np.float32 if placer.dtype is np.int16 else np.float64
        self.real = real
        self.per_machine = real(weights.machines / placer.machines)
        loads, unloads = np.sort(kinds.load[kinds.of_job]), np.sort(kinds.unload[kinds.of_job])
        jobs, loading, unloading = len(loads), int(loads.sum()), int(unloads.sum())

        # Of two servers, only the busier one counts.
        self._counts_unloads = not ticks.separate or unloading > loading
        counts_loads = not (ticks.separate and self._counts_unloads)
        served = kinds.load * counts_loads + kinds.unload * self._counts_unloads
        work = kinds.length * (weights.machines / placer.machines) + served * (1 - weights.machines)
        self.work = work.astype(real)

        mean_length = int(kinds.length @ kinds.count) / jobs
        operation = max((loading + unloading) / 2 / jobs, mean_length / 100)
        self.unit = min(operation, weights.gap_share * max(1, gap))
        operation_size = np.square(kinds.load / operation) + np.square(kinds.unload / operation)
        reward = weights.long_jobs * np.square(kinds.length / mean_length)
        self.reward = (self.unit * (reward + weights.long_operations * operation_size)).astype(real)
        self.kind_balance = (self.unit * weights.kind_balance / kinds.count).astype(real)
        self._length, self._margin = kinds.length.astype(real), real(mean_length / 10)
        self._processing = kinds.length - kinds.load - kinds.unload
        self._longer_operation = np.maximum(np.maximum(kinds.load, kinds.unload), 1)
        self.has_repeats = len(kinds.count) < jobs
        self.noise = real(self.unit * weights.noise)

        # A gap between two unloads is likely to be lost if most loads are too long for it.
        self._gap_shift = (int(loads[-1]) // _GAP_GRADES).bit_length()
        room = np.arange((int(loads[-1]) >> self._gap_shift) + 2) << self._gap_shift
        waste = room * np.square(1 - loads.searchsorted(room, "right") / jobs) * weights.narrow_gaps
        self._gap_waste = waste.astype(real) if placer.loads_contend and waste.any() else None

        self._short_load = np.asarray(loads[jobs // 5], dtype=placer.dtype)
        queue = [min(row * int(self._short_load), placer.limit) for row in range(placer.machines)]
        self._queue = np.array(queue, dtype=placer.dtype)[:, None]
        last = unloads[: placer.machines].tolist()
        self._short_unload = real(max(1, sum(last) / len(last)))
        levels = np.unique(unloads[np.minimum(_RANKS, jobs - 1)])
        self._least_unload, self._rises = real(levels[0]), np.diff(levels).astype(real)[:, None]
        self.is_short = (kinds.unload <= levels[:-1, None]).astype(np.int16)

    def urgency(self, time_left: int) -> Array:
        """For each kind, the cost of leaving a job unplaced. It rises as its latest start nears."""
        slack = np.maximum(self.real(time_left) - self._length, self.real(0))
        cost: Array = self._length / (slack + self._margin)
        cost *= self.real(self.unit * self.weights.urgency)
        return cost

    def break_cover(self, now: int, left: Array) -> Array:
        """For each kind, the reward for saving a job that could be processed during a later break.

        Only the longest of the jobs `left` are rewarded, and only as many as the breaks ahead can
        use. A break can use one job per machine. It can use fewer if the jobs are barely longer
        than the break, because their loads and unloads queue for the server.

        The reward ends once a job started now would span the next break. From then on, the wasted
        time in the score shows the benefit.
        """
        breaks, machines = self._placer.breaks, self._placer.machines
        # The remaining jobs end by this time, unless the machines are idle half the time.
        horizon = now + 2 * int(left @ self._processing) // machines
        first, last = bisect(breaks, (now + 1,)), bisect(breaks, (horizon,))
        if first >= last:
            return np.zeros(len(left), self.real)
        start, end = breaks[first]
        pause = end - start
        spanning = np.minimum((self._processing - pause) // self._longer_operation + 1, machines)
        kept = left.cumsum() <= spanning * (last - first)
        kept &= self._length < self.real(end - now) - self._margin
        reward: Array = kept * (self.per_machine * self.real(pause * self.weights.break_cover))
        return reward

    def next_loads(self, front: Front, free: Array) -> Array:
        """For each machine, free at `free`, a guess at when a short load could begin on it."""
        placer, begin = self._placer, free.copy()
        if placer.loads_contend and not placer.has_zeros:
            crowded = front.unload_start[1:] - free[:-1] < self._short_load
            np.maximum(begin[:-1], crowded * placer.dtype(placer.limit), out=begin[:-1])
            _accumulate(np.minimum, begin[::-1])
        begin = placer.calendar.first_fit(begin, self._short_load) - self._queue
        _accumulate(np.maximum, begin)
        begin += self._queue
        return begin

    def time_used(self, front: Front, free: Array, begin: Array) -> Array:
        """The weighted mean of the machines' time and the server's time that each front has used.

        The machines are free at `free`, and `begin` is the estimate from `next_loads`.
        """
        weights, real = self.weights, self.real
        waits = (begin - free).sum(0, dtype=real)
        used: Array = (
            free.sum(0, dtype=real) + waits * real(weights.forced_waits)
        ) * self.per_machine
        if weights.machines < 1:
            server = ready = free[0]
            if self._counts_unloads:
                due = np.maximum(front.unload_end, ready) - np.maximum(front.unload_start, ready)
                server = ready + due.sum(0, dtype=due.dtype)
            spent = server.astype(real)
            if self._gap_waste is not None:
                gaps = front.unload_start[1:] - np.maximum(front.unload_end[:-1], ready)
                spent += self._gap_waste.take(gaps >> self._gap_shift, mode="clip").sum(0)
            used += spent * real(1 - weights.machines)
        return used

    def stagger(self, short: Array, machines: Array) -> Array:
        """The machine time lost at the end, while the last unloads of `machines` machines queue.

        `short` counts the jobs left with an unload up to each level.
        """
        half, before = self.real(0.5), machines.astype(self.real) - self.real(1)
        lost: Array = before * (before + self.real(1)) * half * self._least_unload
        if len(short):
            lacking = np.maximum(before - short, self.real(0))
            lost = lost + (lacking * (lacking + self.real(1)) * self._rises).sum(0) * half
        return lost

    def ending(
        self, front: Front, closed: Array, short: Array, finish: Array, target: int
    ) -> Array:
        """The cost of ending at `target`, given that some remaining job cannot end before `finish`.

        A `closed` machine has no room for another job. The machine that is free first is never
        counted as closed, because the remaining jobs must go somewhere.
        """
        placer, real = self._placer, self.real
        closed[0] = False
        room = (placer.dtype(target) - front.free) * closed
        count = closed.sum(0, dtype=real)
        still_open = real(placer.machines) - count
        overshoot = np.maximum(-room[-1], 0).astype(real)
        overshoot += np.maximum(finish - placer.dtype(target), 0).astype(real)
        lost = room.sum(0, dtype=real) + self.stagger(short, still_open)
        lost += overshoot * real(placer.machines) - count * real(self.weights.closing * self.unit)
        if not placer.has_zeros:
            # If an open machine's last unload does not fit after a closed machine's unload, it must
            # come before it. The open machine then loses that much time.
            unload = (front.free - front.unload_start) * closed
            later = unload.copy()
            _accumulate(np.add, later[::-1])
            fitting = np.maximum(room - later + unload, 0).astype(real) / self._short_unload
            lost += (np.maximum(still_open - fitting, real(0)) * unload.astype(real)).sum(0)
        cost: Array = lost * self.per_machine
        return cost


def _accumulate(operation: np.ufunc, rows: Array) -> None:
    """Accumulate down the rows in place. For long rows, a loop is quicker than `accumulate`."""
    if rows.shape[1] < 200:
        operation.accumulate(rows, axis=0, dtype=rows.dtype, out=rows)
    else:
        for above, row in pairwise(rows):
            operation(above, row, out=row)
