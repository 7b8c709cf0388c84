"""One sweep of beam search: append the jobs in order of start, keeping the best few ways.

Each step looks roughly at every pair of a state and a kind of job, places a shortlist of them
exactly, scores those in full, and keeps the best that differ.
"""

from __future__ import annotations

import random
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from tending.model import IntArray
from tending.solver.beam.front import Array, Cell, Front
from tending.solver.beam.scoring import Scoring
from tending.solver.beam.selection import Noise, best_distinct, lowest, random_integers
from tending.solver.beam.taste import Taste
from tending.solver.kinds import Kinds

STEP_OVERHEAD = 200
"""The work of a step whatever its width, in microseconds."""
_KINDS_PER_STEP = 100
_SHORTLIST_PER_STATE = 5
_DELAY_WEIGHT = 0.55


class _States(NamedTuple):
    """Partial schedules with equally many jobs, the best first."""

    front: Front
    left: Array  # For each kind, the jobs that are not placed.
    short: Array  # For each level, how many of those have an unload at most that long.
    length_left: Array
    signature: Array  # A hash of `left`.
    earned: Array  # The work done and the rewards for it.
    score: Array


class _Moves(NamedTuple):
    """Jobs to append: for each, the number of its state, its kind and its start."""

    parent: Array
    kind: Array
    start: Array

    def take(self, index: Array) -> _Moves:
        return _Moves(self.parent.take(index), self.kind.take(index), self.start.take(index))


class Sweep:
    """A beam search that places some jobs after a front."""

    def __init__(
        self, cell: Cell, kinds: Kinds, scoring: Scoring, taste: Taste, rng: random.Random
    ) -> None:
        self._cell, self._kinds, self._scoring, self._taste = cell, kinds, scoring, taste
        self._length, self._load, self._unload, self._release = (
            times.astype(cell.dtype)
            for times in (kinds.length, kinds.load, kinds.unload, kinds.release)
        )
        self._lead = self._length - self._unload
        self._last_release = int(kinds.release.max())
        self._loads, self._load_of = np.unique(self._load, return_inverse=True)
        self._rng = rng
        self._kind_keys = random_integers(rng, len(kinds.count), "<i8")
        self._time_keys = random_integers(rng, 2 * cell.machines, "<i8").reshape(2, -1, 1)
        self._noise = Noise(rng, scoring.real(taste.noise * scoring.unit))

    def run(
        self, front: Front, effort: float, aim: int | None
    ) -> Generator[int, None, IntArray | None]:
        """Return the jobs' starts in the best schedule found, or None if none keeps the limit.

        Args:
            front: What the jobs follow.
            effort: The work to spend on a step, which sets the width.
            aim: The makespan to steer for at first, or None if more jobs are to follow.
        """
        kinds, jobs = self._kinds, len(self._kinds.of_job)
        width = int(effort / self._work_per_state(len(kinds.count) * 0.7))
        width = max(2, min(width, 5_000_000 // jobs))
        zero = np.zeros(1, self._scoring.real)
        states = _States(
            front=front,
            left=kinds.count.astype(np.int16)[:, None],
            short=(self._scoring.is_short @ kinds.count).astype(np.int16)[:, None],
            length_left=np.array([kinds.length @ kinds.count]),
            signature=np.zeros(1, np.int64),
            earned=zero,
            score=zero,
        )
        trail = []
        for _ in range(jobs):
            rows = np.flatnonzero(states.left.any(1))
            work = len(states.score) * self._work_per_state(len(rows))
            yield STEP_OVERHEAD + 2 * self._cell.machines + int(work)
            aim = None if aim is None else self._attainable(states, aim)
            moves = self._shortlist(states, rows, width * _SHORTLIST_PER_STATE)
            if not len(moves.kind) or not (step := self._advance(states, rows, moves, width, aim)):
                return None
            states, (parent, kind, start) = step
            trail.append((parent.astype(np.int32), kind.astype(np.int16), start))
        best, placed = int(np.argmin(states.front.free[-1])) if aim is not None else 0, []
        for parent, kind, start in reversed(trail):
            placed.append((kind[best], start[best]))
            best = parent[best]
        return kinds.job_starts(*np.array(placed, dtype=np.int64).T)

    def _work_per_state(self, kinds: float) -> float:
        rows = self._cell.machines * np.dtype(self._cell.dtype).itemsize / 2
        shortlisted = min(kinds, _SHORTLIST_PER_STATE) * (1.4 if self._taste.patient else 1)
        rough = min(kinds, _KINDS_PER_STEP) * (14 + rows) + 4 * kinds
        return (rough + shortlisted * (400 + 50 * rows)) / 3500

    def _attainable(self, states: _States, aim: int) -> int:
        """The aim, raised to what the best state can still reach until a machine is closed."""
        cell, free = self._cell, states.front.free[:, 0].tolist()
        if aim < cell.limit and free[-1] + int(self._length[-1]) <= aim:
            loaded = int(states.front.loaded[0])
            stagger = self._scoring.stagger(states.short[:, :1], np.array([cell.machines]))
            needed = sum(max(time, loaded) for time in free) + int(states.length_left[0])
            aim = max(aim, -(-(needed + int(stagger[0])) // cell.machines))
        return min(aim, cell.limit)

    def _shortlist(self, states: _States, rows: Array, size: int) -> _Moves:
        """The moves that look best, with starts that may still be too early."""
        cell, scoring, front = self._cell, self._scoring, states.front
        ready = front.ready
        rows = self._kinds_to_try(front, ready, rows)
        load, left = self._load[rows, None], states.left[rows]
        if self._last_release and self._last_release > ready.min():
            start = cell.fit_load(front, np.maximum(ready, self._release[rows, None]), load)
        elif len(self._loads) < len(rows):
            start = np.broadcast_to(ready, (len(self._loads), len(ready)))
            start = cell.fit_load(front, start, self._loads[:, None])[self._load_of[rows]]
        else:
            start = cell.fit_load(front, np.broadcast_to(ready, left.shape), load)
        start = cell.fit_unload(front, start, self._lead[rows, None], self._unload[rows, None])
        pairs = np.flatnonzero((left > 0) & (start <= cell.limit - self._length[rows, None]))
        if len(pairs) > size:
            score = (start - ready).astype(scoring.real) * scoring.real(_DELAY_WEIGHT)
            score += states.score
            if _has_opened(front):
                score -= scoring.reward[rows, None]
            if len(self._length) < len(self._kinds.of_job):
                score -= scoring.plenty[rows, None] * left
            if len(self._loads) > 1 and (waiting := front.free[1:] <= ready).any():
                cost = waiting.sum(0, dtype=scoring.real) * scoring.per_machine
                score += load.astype(scoring.real) * cost
            pairs = pairs[lowest(score.ravel().take(pairs) + self._noise(len(pairs)), size)]
        row = pairs // len(ready)
        moves = _Moves(pairs - row * len(ready), rows[row], start.ravel().take(pairs))
        return self._with_waits(front, moves) if self._taste.patient else moves

    def _kinds_to_try(self, front: Front, ready: Array, rows: Array) -> Array:
        """Of the kinds that are left, those released soon; of very many, a sample."""
        if self._last_release:
            release = self._release[rows]
            soon = np.sort(release)[: 4 + len(ready).bit_length()][-1]
            rows = rows[release <= max(soon, ready.max())]
        if len(rows) <= _KINDS_PER_STEP:
            return rows
        drawn = _has_opened(front)
        priority = random_integers(self._rng, len(rows), "<u2") if drawn else self._load[rows]
        return rows[np.argsort(priority, kind="stable")[:_KINDS_PER_STEP]]

    def _with_waits(self, front: Front, moves: _Moves) -> _Moves:
        """Add copies that wait until some load fits between their unload and the one before."""
        begin = moves.start + self._lead.take(moves.kind)
        ends = front.unload_end.take(moves.parent, 1)
        load = self._load[random_integers(self._rng, len(begin), "<u2") % len(self._load)]
        wait = np.maximum((ends * (ends <= begin)).max(0) + load - begin, 0)
        copies = moves._replace(start=moves.start + wait).take(np.flatnonzero(wait))
        return _Moves(*map(np.concatenate, zip(moves, copies, strict=True)))

    def _advance(
        self, states: _States, rows: Array, moves: _Moves, width: int, aim: int | None
    ) -> tuple[_States, _Moves] | None:
        """Make the moves, and keep the best of those that can still end within the limit."""
        cell, scoring = self._cell, self._scoring
        parent, kind, start = moves
        front = states.front.take(parent)
        job = self._load.take(kind), self._lead.take(kind), self._unload.take(kind)
        start = cell.settle(front, start, *job)
        front = cell.append(front, start, *job)
        short = states.short.take(parent, 1) - scoring.is_short.take(kind, 1)
        length_left = states.length_left.take(parent) - self._length.take(kind)
        signature = states.signature.take(parent) + self._kind_keys.take(kind)
        # The first loads hold up other machines, and no reward should make them longer.
        pay = scoring.work + scoring.reward if _has_opened(states.front) else scoring.work
        earned = states.earned.take(parent) + pay.take(kind)
        earned += scoring.plenty.take(kind) * states.left[kind, parent]

        free = np.maximum(front.free, front.loaded)
        begin = scoring.next_loads(front, free)
        score = scoring.time_used(front, free, begin) - earned
        alive = front.free[-1] <= cell.limit
        if aim is not None and not length_left[0]:
            score = front.free[-1].astype(scoring.real)
        elif aim is not None and int(front.free[-1].max()) + int(self._length[rows[0]]) > aim:
            shortest, longest = self._extremes(states, rows, moves)
            room = cell.dtype(cell.limit) - free
            alive &= (room[0] >= longest) & ((room * (room >= shortest)).sum(0) >= length_left)
            closed = begin > cell.dtype(aim) - shortest
            closed[0] = False
            late = np.maximum(free[0] + longest - cell.dtype(aim), 0).astype(scoring.real)
            score += scoring.ending(front, closed, short, aim)
            score += late * scoring.real(self._taste.machines)
        elif aim is not None and len(short):
            score += scoring.stagger(short, np.array([cell.machines])) * scoring.per_machine

        live = np.flatnonzero(alive)
        if not len(live):
            return None
        key = signature + (free * self._time_keys[0]).sum(0)
        if len(short):
            key += (np.maximum(front.unload_start, front.loaded) * self._time_keys[1]).sum(0)
        noisy = score.take(live) + self._noise(len(live))
        kept = live[best_distinct(noisy, key.take(live), width, scoring.unit / 4096)]
        moves = _Moves(parent, kind, start).take(kept)
        left = states.left.take(moves.parent, 1)
        left[moves.kind, np.arange(len(kept))] -= 1
        rest = (values.take(kept, -1) for values in (short, length_left, signature, earned, score))
        return _States(front.take(kept), left, *rest), moves

    def _extremes(self, states: _States, rows: Array, moves: _Moves) -> tuple[Array, Array]:
        """The lengths of the shortest and the longest job that is left after each move."""
        remains = states.left[rows].take(moves.parent, 1) > (rows[:, None] == moves.kind)
        length = self._length[rows, None]
        return length[0] - (remains * (length[0] - length)).max(0), (remains * length).max(0)


def _has_opened(front: Front) -> bool:
    """Whether every machine has had a job."""
    return bool(front.free[0, 0])
