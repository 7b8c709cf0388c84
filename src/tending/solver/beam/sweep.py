"""One sweep of beam search: append the jobs in order of start, keeping the best few ways."""

from __future__ import annotations

import random
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from tending.model import IntArray, Ticks
from tending.solver.beam.front import Array, Cell, Front
from tending.solver.beam.scoring import Scoring, Taste
from tending.solver.kinds import Kinds

_KINDS_PER_STEP = 100
_INDEX_BITS = 22


class States(NamedTuple):
    """Partial schedules with equally many jobs."""

    front: Front
    left: Array
    """How many jobs of each kind are not placed."""
    short: Array
    signature: Array
    """A hash of `left`."""
    length_left: Array
    earned: Array
    score: Array


class Sweep:
    """A beam search that places some kinds of job after a front."""

    def __init__(
        self, ticks: Ticks, cell: Cell, kinds: Kinds, taste: Taste, rng: random.Random
    ) -> None:
        self._cell, self._kinds, self._taste, self._rng = cell, kinds, taste, rng
        self._scoring = Scoring(ticks, cell, kinds, taste)
        self._length, self._load, self._unload, self._release = (
            times.astype(cell.dtype)
            for times in (kinds.length, kinds.load, kinds.unload, kinds.release)
        )
        self._lead = self._length - self._unload
        self._released = int(kinds.release.max())
        self._loads, self._load_of = np.unique(self._load, return_inverse=True)
        self._kind_keys = self._random(len(kinds.count), "<i8")
        self._time_keys = self._random(2 * cell.machines + 1, "<i8")[:, None]
        self._noise = self._random(1 << 15, "<u2").astype(self._scoring.real)
        self._noise *= self._scoring.real(taste.noise * self._scoring.unit / (1 << 16))

    def run(
        self, front: Front, width: int, aim: int | None
    ) -> Generator[int, None, IntArray | None]:
        """Return the jobs' starts in the best schedule found, or None if none keeps the limit."""
        kinds, scoring, cell = self._kinds, self._scoring, self._cell
        zero = np.zeros(1, scoring.real)
        states = States(
            front,
            kinds.count.astype(np.int16)[:, None],
            (scoring.is_short @ kinds.count).astype(np.int16)[:, None],
            np.zeros(1, np.int64),
            np.array([kinds.length @ kinds.count]),
            zero,
            zero,
        )
        trail = []
        for left in range(len(kinds.of_job) - 1, -1, -1):
            parent, kind, start, looked = self._shortlist(states, int(width * self._taste.spread))
            if not len(parent):
                return None
            if aim is not None:
                aim = self._raise_aim(states, aim)
            states, chosen, start = self._advance(states, parent, kind, start, width, aim, left)
            if not len(chosen):
                return None
            trail.append((parent[chosen].astype(np.int32), kind[chosen].astype(np.int16), start))
            m = cell.machines
            yield 170 + 4 * m + (looked * (14 + m) + len(parent) * (400 + 50 * m)) // 3500
        best, placed = 0, []
        for parent, kind, start in reversed(trail):
            placed.append((kind[best], start[best]))
            best = parent[best]
        return kinds.job_starts(*np.array(placed, dtype=np.int64).T)

    def _raise_aim(self, states: States, aim: int) -> int:
        cell = self._cell
        taken = sum(np.maximum(states.front.free[:, 0], states.front.loaded[0]).tolist())
        stagger = int(self._scoring.stagger(states.short[:, :1], cell.machines).sum())
        if aim < cell.limit and int(states.front.free[-1, 0]) + int(self._length[-1]) <= aim:
            aim = max(aim, -(-(taken + int(states.length_left[0]) + stagger) // cell.machines))
        return min(aim, cell.limit)

    def _shortlist(self, states: States, size: int) -> tuple[Array, Array, Array, int]:
        """The pairs of a state and a kind that look best by a rough start and a rough score."""
        cell, scoring, front = self._cell, self._scoring, states.front
        rows = np.flatnonzero(states.left.any(1))
        ready = front.ready
        waiting = self._released > ready.min()
        if waiting:
            release = self._release[rows]
            rows = rows[
                release <= max(np.sort(release)[: 4 + len(ready).bit_length()][-1], ready.max())
            ]
        if len(rows) > _KINDS_PER_STEP:
            order = np.argsort(self._random(len(rows), "<u2"), kind="stable")
            rows = rows[order[:_KINDS_PER_STEP]]
        load = self._load[rows, None]
        if waiting:
            start = cell.fit_load(front, np.maximum(ready, self._release[rows, None]), load)
        elif len(self._loads) < len(rows) and (cell.loads_contend or cell.breaks):
            start = np.broadcast_to(
                cell.fit_load(front, ready[None], self._loads[:, None]),
                (len(self._loads), len(ready)),
            )[self._load_of[rows]]
        else:
            start = cell.fit_load(front, ready[None].repeat(len(rows), 0), load)
        start = cell.fit_unload(front, start, self._lead[rows, None], self._unload[rows, None])
        left = states.left[rows]
        possible = np.flatnonzero((left > 0) & (start + self._length[rows, None] <= cell.limit))
        if len(possible) > size:
            score = (start - ready).astype(scoring.real) * scoring.real(self._taste.delay)
            score += states.score
            score -= scoring.reward[rows, None]
            if self._taste.plenty:
                score -= scoring.plenty[rows, None] * left
            score = score.ravel().take(possible) + self._jitter(len(possible))
            possible = possible[
                np.flatnonzero(score <= np.partition(score, size)[size])[: 2 * size]
            ]
        row = possible // len(ready)
        parent, kind, start = possible - row * len(ready), rows[row], start.ravel().take(possible)
        if self._taste.patience and len(parent):
            parent, kind, start = self._with_waits(front, parent, kind, start)
        return parent, kind, start, left.size

    def _with_waits(
        self, front: Front, parent: Array, kind: Array, start: Array
    ) -> tuple[Array, Array, Array]:
        """Add copies that wait until some load fits between their unload and the one before."""
        some = np.flatnonzero(self._random(len(parent), "<u1") < 256 * self._taste.patience)
        begin = start[some] + self._lead[kind[some]]
        ends = front.unload_end.take(parent[some], 1)
        load = self._load[self._random(len(some), "<u2") % len(self._load)]
        wait = (ends * (ends <= begin)).max(0) + load - begin
        some, wait = some[wait > 0], wait[wait > 0]
        return (
            np.concatenate([parent, parent[some]]),
            np.concatenate([kind, kind[some]]),
            np.concatenate([start, start[some] + wait]),
        )

    def _advance(
        self,
        states: States,
        parent: Array,
        kind: Array,
        start: Array,
        width: int,
        aim: int | None,
        left: int,
    ) -> tuple[States, Array, Array]:
        cell, scoring = self._cell, self._scoring
        front = states.front.take(parent)
        job = self._load.take(kind), self._lead.take(kind), self._unload.take(kind)
        start = cell.settle(front, start, *job)
        front = cell.append(front, start, *job)
        free = np.maximum(front.free, front.loaded)
        begin = scoring.next_loads(front, free)
        earned = states.earned.take(parent) + (scoring.work + scoring.reward).take(kind)
        if self._taste.plenty:
            earned += scoring.plenty.take(kind) * states.left[kind, parent]
        short = states.short.take(parent, 1) - scoring.is_short.take(kind, 1)
        length_left = states.length_left.take(parent) - self._length.take(kind)
        score = scoring.progress(front, free, begin) - earned
        alive = front.free[-1] <= cell.limit
        ranking = score
        if aim is None:
            pass
        elif not left:
            ranking = front.free[-1].astype(scoring.real)
        elif int(front.free[-1].max()) + int(self._length[0]) > aim:
            rows = np.flatnonzero(states.left.any(1))
            has = states.left[rows].take(parent, 1) > (rows[:, None] == kind)
            length = self._length[rows, None]
            longest = (has * length).max(0)
            shortest = length[0] - (has * (length[0] - length)).max(0)
            room = cell.dtype(cell.limit) - free
            alive &= (room[0] >= longest) & ((room * (room >= shortest)).sum(0) >= length_left)
            closed = begin > cell.dtype(aim) - shortest
            closed[0] = False
            ranking = score + scoring.ending(front, closed, short, aim)
            late = np.maximum(free[0] + longest - cell.dtype(aim), 0)
            ranking += late.astype(scoring.real) * scoring.real(self._taste.machines)
        elif len(short):
            ranking = score + scoring.early_ending(short)
        signature = states.signature.take(parent) + self._kind_keys.take(kind)
        key = signature + (free * self._time_keys[: cell.machines]).sum(0)
        if len(short):
            key += (
                np.maximum(front.unload_start, front.loaded) * self._time_keys[cell.machines : -1]
            ).sum(0)
        noisy = ranking + self._jitter(len(ranking)) if left else ranking
        chosen = _best_distinct(noisy, key, alive, width, scoring.unit)
        remaining = states.left.take(parent[chosen], 1)
        remaining[kind[chosen], np.arange(len(chosen))] -= 1
        states = States(
            front.take(chosen),
            remaining,
            short.take(chosen, 1),
            signature[chosen],
            length_left[chosen],
            earned[chosen],
            ranking[chosen],
        )
        return states, chosen, start[chosen]

    def _random(self, count: int, dtype: str) -> Array:
        return np.frombuffer(self._rng.randbytes(count * int(dtype[-1])), dtype)

    def _jitter(self, count: int) -> Array:
        offset = self._rng.getrandbits(14)
        if offset + count > len(self._noise):
            self._noise = np.resize(self._noise, offset + 2 * count)
        return self._noise[offset : offset + count]


def _best_distinct(score: Array, key: Array, alive: Array, count: int, unit: float) -> Array:
    """The numbers of the `count` best live entries with distinct keys, best first.

    Only distinct integers are sorted, so the outcome does not depend on NumPy's sorting method.
    """
    mask = (1 << _INDEX_BITS) - 1
    index = np.flatnonzero(alive)
    if not len(index):
        return index
    score = score[index]
    grade = np.minimum((score - score.min()) * score.dtype.type(4096 / unit), 2.0**40).astype(
        np.int64
    )
    index = (np.sort(grade << _INDEX_BITS | index) & mask)[: 3 * count]
    keyed = np.sort(key[index] & ~mask | np.arange(len(index)))
    first = np.ones(len(index), dtype=bool)
    first[1:] = (keyed[1:] ^ keyed[:-1]) & ~mask != 0
    best: Array = index[np.sort(keyed[first] & mask)[:count]]
    return best
