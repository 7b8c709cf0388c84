"""How promising a partial schedule is. Scores are in ticks, and lower is better.

A score blends two projected finishes, the machines' and the server's: the time that each has
used, less the work that it has done. Rewards for awkward jobs keep those from being left for
last. Nothing here needs to be a bound, because the beam proves nothing.
"""

from bisect import bisect
from itertools import pairwise
from typing import Any

import numpy as np

from tending.model import Ticks
from tending.solver.building.rigid_beam.front import Array, Front, Placer
from tending.solver.building.rigid_beam.weights import Weights
from tending.solver.kinds import Kinds

_RANKS = (0, 1, 2, 3, 5, 8, 13, 25, 60, 200, 1000)
"""Which of the sorted unloads serve as levels, when a state counts the short ones it has left."""
_GAP_GRADES = 256
"""The most lengths of gap, up to the longest load, that the score tells apart."""


class Scoring:
    """The scores of one sweep.

    Attributes:
        weights: The weights.
        real: The type of a score.
        unit: The size of a reward of 1.
        noise: The size of the random part of a score.
        per_machine: What a tick of one machine's time costs.
        work: For each kind, the blended work that a job of it does.
        reward: For each kind, the reward for a job of it.
        kind_balance: For each kind, the further reward for each job of it that was left.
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
        self.unit = min(operation, weights.stake * max(1, gap))
        bulk = np.square(kinds.load / operation) + np.square(kinds.unload / operation)
        reward = weights.long_jobs * np.square(kinds.length / mean_length)
        self.reward = (self.unit * (reward + weights.long_operations * bulk)).astype(real)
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
        """For each kind, the cost of still having a job of it: it soars as its last start nears."""
        slack = np.maximum(self.real(time_left) - self._length, self.real(0))
        cost: Array = self._length / (slack + self._margin)
        cost *= self.real(self.unit * self.weights.urgency)
        return cost

    def break_cover(self, now: int, left: Array) -> Array:
        """For each kind, the reward for still having a job of it to run through a break ahead.

        It goes to the longest of the jobs `left`, if no more are left than can span those breaks:
        one for each machine, and fewer if they barely outlast a break, as their operations queue.
        It ends once a job could start so as to span the next break, where the saving shows itself.
        """
        breaks, machines = self._placer.breaks, self._placer.machines
        # The jobs that are left reach no further, unless the machines stand idle half the time.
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
        """The blend of the machines' time and the server's that each front has used up."""
        weights, real = self.weights, self.real
        waits = (begin - free).sum(0, dtype=real)
        used: Array = (free.sum(0, dtype=real) + waits * real(weights.foresight)) * self.per_machine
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
        """The machine time lost while the last unloads of these many machines take turns."""
        half, before = self.real(0.5), machines.astype(self.real) - self.real(1)
        lost: Array = before * (before + self.real(1)) * half * self._least_unload
        if len(short):
            lacking = np.maximum(before - short, self.real(0))
            lost = lost + (lacking * (lacking + self.real(1)) * self._rises).sum(0) * half
        return lost

    def ending(self, front: Front, closed: Array, short: Array, finish: Array, aim: int) -> Array:
        """The cost of ending at `aim`, when some job that is left cannot end before `finish`.

        The `closed` machines get no more jobs, but for the first, which must take what is left.
        """
        placer, real = self._placer, self.real
        closed[0] = False
        room = (placer.dtype(aim) - front.free) * closed
        count = closed.sum(0, dtype=real)
        still_open = real(placer.machines) - count
        overshoot = np.maximum(-room[-1], 0).astype(real)
        overshoot += np.maximum(finish - placer.dtype(aim), 0).astype(real)
        lost = room.sum(0, dtype=real) + self.stagger(short, still_open)
        lost += overshoot * real(placer.machines) - count * real(self.weights.closing * self.unit)
        if not placer.has_zeros:
            # A closed machine's unload holds back each open one whose own does not fit after it.
            unload = (front.free - front.unload_start) * closed
            later = unload.copy()
            _accumulate(np.add, later[::-1])
            fitting = np.maximum(room - later + unload, 0).astype(real) / self._short_unload
            lost += (np.maximum(still_open - fitting, real(0)) * unload.astype(real)).sum(0)
        cost: Array = lost * self.per_machine
        return cost


def _accumulate(operation: np.ufunc, rows: Array) -> None:
    """Accumulate down the rows in place. NumPy's own way is quicker only for short rows."""
    if rows.shape[1] < 200:
        operation.accumulate(rows, axis=0, dtype=rows.dtype, out=rows)
    else:
        for above, row in pairwise(rows):
            operation(above, row, out=row)
