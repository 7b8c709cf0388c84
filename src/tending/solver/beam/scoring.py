"""How promising a partial schedule is. Scores are in ticks, and lower is better.

A score blends two projected finishes, the machines' and the server's, less a reward for having
done awkward jobs. Nothing here needs to be a bound: the beam proves nothing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tending.model import Ticks
from tending.solver.beam.front import Array, Cell, Front
from tending.solver.kinds import Kinds

_LEVELS = 8


@dataclass(frozen=True)
class Taste:
    """The weights of one sweep. Rewards are in mean operation times.

    Attributes:
        machines: The weight of the machines' finish; the server's has the rest.
        foresight: The weight of the waits that are forced on the next loads.
        long_jobs: The reward for a job, by its length squared.
        long_operations: The reward for a job, by its load and unload squared.
        plenty: The reward for a job, by the share of its kind that is left.
        closing: The reward for a machine that has its last job.
        noise: The size of the random part of each score.
        patience: The share of placements that are also tried with a wait on purpose.
    """

    machines: float
    foresight: float = 0.45
    long_jobs: float = 0.0
    long_operations: float = 0.12
    plenty: float = 0.0
    closing: float = 0.0
    noise: float = 0.08
    patience: float = 0.0
    delay: float = 0.6
    spread: float = 5


class Scoring:
    """The scores of one sweep over some kinds of job."""

    def __init__(self, ticks: Ticks, cell: Cell, kinds: Kinds, taste: Taste) -> None:
        self._cell, self._taste = cell, taste
        self.real = np.float32 if cell.dtype is np.int16 else np.float64
        jobs = int(kinds.count.sum())
        loads, unloads = int(kinds.load @ kinds.count), int(kinds.unload @ kinds.count)
        mean_length = int(kinds.length @ kinds.count) / jobs
        self.unit = max((loads + unloads) / 2 / jobs, mean_length / 100)
        # Of two servers, the busier is the one that counts.
        self._count_unloads = not ticks.separate or unloads > loads
        served = kinds.unload * self._count_unloads
        if not ticks.separate or not self._count_unloads:
            served = served + kinds.load
        self._per_machine = taste.machines / cell.machines
        self.work = (self._per_machine * kinds.length + (1 - taste.machines) * served).astype(
            self.real
        )
        length, load, unload = (
            kinds.length / mean_length,
            kinds.load / self.unit,
            kinds.unload / self.unit,
        )
        reward = taste.long_jobs * length * length + taste.long_operations * (
            load * load + unload * unload
        )
        self.reward = (self.unit * reward).astype(self.real)
        self.plenty = (self.unit * taste.plenty / kinds.count).astype(self.real)
        self._short_load = cell.dtype(np.sort(kinds.load[kinds.of_job])[jobs // 5])
        self._steps = np.arange(cell.machines, dtype=cell.dtype)[:, None]
        # The last unloads are staggered, so each state counts its short ones, at a few levels.
        by_unload = np.sort(kinds.unload[kinds.of_job])
        self._short_unload = max(
            1.0, int(by_unload[: cell.machines].sum()) / min(jobs, cell.machines)
        )
        levels = np.unique(by_unload[np.arange(_LEVELS + 1) ** 2 * (jobs - 1) // _LEVELS**2])
        self._least_unload, self._rises = int(levels[0]), np.diff(levels)[:, None]
        self.is_short = (kinds.unload <= levels[:-1, None]).astype(np.int16)

    def next_loads(self, front: Front, free: Array) -> Array:
        """For each machine, free at `free`, a guess at when a short load could begin on it."""
        cell, load = self._cell, self._short_load
        begin = free.copy()
        if cell.loads_contend and not cell.has_zeros:
            crowded = front.unload_start[1:] - free[:-1] < load
            np.maximum(begin[:-1], crowded * cell.dtype(cell.limit), out=begin[:-1])
            for row in range(cell.machines - 2, -1, -1):
                np.minimum(begin[row], begin[row + 1], out=begin[row])
        begin = cell.past_breaks(begin, np.asarray(load))
        for row in range(1, cell.machines):
            np.maximum(begin[row], np.minimum(begin[row - 1], cell.limit) + load, out=begin[row])
        return begin

    def progress(self, front: Front, free: Array, begin: Array) -> Array:
        """The blended time that the front has used up."""
        taste, real = self._taste, self.real
        machine_time = _total(free).astype(real)
        machine_time += _total(begin - free).astype(real) * real(taste.foresight)
        server_time = free[0]
        if self._count_unloads:
            to_come = np.maximum(front.unload_end, free[0]) - np.maximum(
                front.unload_start, free[0]
            )
            server_time = server_time + to_come.sum(0, dtype=to_come.dtype)
        blend: Array = machine_time * real(self._per_machine)
        blend += server_time.astype(real) * real(1 - taste.machines)
        return blend

    def stagger(self, short: Array, machines: Array | int) -> Array:
        """The machine time lost while the last unloads of these many machines queue."""
        lost = np.asarray(machines * (machines - 1) // 2 * self._least_unload)
        if not len(short):
            return lost
        lacking = np.maximum(machines - 1 - short, 0).astype(np.int32)
        return np.asarray(lost + (lacking * (lacking + 1) // 2 * self._rises).sum(0))

    def ending(self, front: Front, closed: Array, short: Array, aim: int) -> Array:
        """The machine time lost at an end at `aim`, where the `closed` machines get no more jobs."""
        cell, real = self._cell, self.real
        room = (cell.dtype(aim) - front.free) * closed
        count = closed.sum(0, dtype=np.int32)
        still_open = cell.machines - count
        lost = (_total(room) + self.stagger(short, still_open)).astype(real)
        lost -= np.minimum(room[-1], 0).astype(real) * real(cell.machines)
        if not cell.has_zeros:
            # A closed machine's unload holds back each open one whose own does not fit after it.
            unload = (front.free - front.unload_start) * closed
            for row in range(cell.machines - 2, -1, -1):
                if not closed[row].any():
                    break
                room[: row + 1] -= unload[row + 1]
            held = still_open.astype(real) - np.maximum(room, 0).astype(real) / real(
                self._short_unload
            )
            lost += (
                (np.maximum(held, 0) * unload)
                .astype(cell.dtype if 0 else np.int64)
                .sum(0)
                .astype(real)
            )
        score: Array = lost * real(self._per_machine)
        return score - count.astype(real) * real(
            self._taste.closing * self.unit * self._per_machine
        )

    def early_ending(self, short: Array) -> Array:
        """The same, while no machine is near its end."""
        lost = self.stagger(short, self._cell.machines).astype(self.real)
        return lost * self.real(self._per_machine)


def _total(rows: Array) -> Array:
    total: Array = rows.sum(0, dtype=np.int32 if rows.dtype == np.int16 else np.int64)
    return total
