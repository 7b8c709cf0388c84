"""Beam search, run again and again: on all jobs ever wider, and on either end of the best."""

from __future__ import annotations

import random
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from tending.model import IntArray, Ticks
from tending.solver.beam.front import Cell
from tending.solver.beam.scoring import Taste
from tending.solver.beam.sweep import Sweep
from tending.solver.board import Board
from tending.solver.kinds import group_jobs
from tending.solver.subproblems import mirrored, only, played_backward

_MOST_MACHINES = 500
_MOST_AT_ONCE = 2000
_MOST_EFFORT = 40_000
import os, json

X = dict(first=350, grow=2.5, tails=0.5, jit=1, teff=0.1, mirror=1, pat=0.25, plateau=0.5)
X.update(json.loads(os.environ.get("X", "{}")))


def search(ticks: Ticks, board: Board, rng: random.Random) -> Iterator[int]:
    if ticks.machines > _MOST_MACHINES:
        return
    rebuilder = _Rebuilder(ticks, board, rng)
    effort = X["first"]
    if ticks.jobs > 100:
        yield from rebuilder.ends(ticks.jobs * 40, 10_000)
    for round_ in count():
        yield from rebuilder.rebuild(ticks.jobs, effort, backward=round_ % 2 == 1, bold=round_ > 1)
        budget = X["tails"] * ticks.jobs * (effort + 200)
        yield from rebuilder.ends(budget, budget * X["teff"])
        effort = min(effort * X["grow"], _MOST_EFFORT)


class _Rebuilder:
    def __init__(self, ticks: Ticks, board: Board, rng: random.Random) -> None:
        self._ticks, self._mirror, self._board, self._rng = (
            ticks,
            mirrored(ticks) if X["mirror"] else None,
            board,
            rng,
        )
        self._start, self._makespan = board.start, board.upper
        self._taste = _default_taste(ticks)

    def ends(self, budget: float, each: float) -> Iterator[int]:
        ticks, rng = self._ticks, self._rng
        while budget > 0:
            least = min(ticks.jobs, 2 * ticks.machines + 4)
            most = max(least, min(ticks.jobs * 3 // 4, int(each) // 300))
            draw = rng.random()
            jobs = least + int((most - least + 1) * draw * draw)
            for work in self.rebuild(
                jobs,
                min(max(each / jobs, 200), _MOST_EFFORT),
                backward=rng.random() < 0.5,
                bold=True,
            ):
                budget -= work
                yield work

    def rebuild(self, jobs: int, effort: float, *, backward: bool, bold: bool) -> Iterator[int]:
        board, rng = self._board, self._rng
        if board.upper < self._makespan:
            self._start, self._makespan = board.start, board.upper
        ticks, start = self._ticks, self._start
        if backward and self._mirror is not None:
            ticks, start = self._mirror, played_backward(ticks, start)
        taste = _vary(self._taste, rng) if bold else self._taste
        limit = self._makespan - (rng.random() > X["plateau"])
        aim = board.lower if rng.random() < 0.5 else self._makespan - 1
        if not bold:
            aim = board.lower
        order = np.argsort(start, kind="stable")
        rebuilt = yield from _place(
            ticks, start.copy(), order, ticks.jobs - jobs, effort, taste, aim, limit, rng
        )
        if rebuilt is not None:
            self._start = rebuilt if ticks is self._ticks else played_backward(ticks, rebuilt)
            self._makespan = int((self._start + ticks.length).max())
            board.offer(self._start)


def _place(
    ticks, start, order, kept, effort, taste, aim, limit, rng
) -> Generator[int, None, IntArray | None]:
    cell = Cell.of(ticks, limit)
    yield 300 + ticks.jobs // 10
    while kept < ticks.jobs:
        jobs, done = order[kept : kept + _MOST_AT_ONCE], order[:kept]
        kept += len(jobs)
        front = cell.front_of(ticks, done, start[done])
        if front.free.max() > limit:
            return None
        kinds = group_jobs(only(ticks, jobs))
        m, k = ticks.machines, min(100, len(kinds.count) * 0.7)
        width = max(2, int(effort * 3500 / (k * (14 + m) + min(taste.spread, k) * (400 + 50 * m))))
        width = min(width, 10_000_000 // len(jobs))
        placed = yield from Sweep(ticks, cell, kinds, taste, rng).run(
            front, width, aim if kept == ticks.jobs else None
        )
        if placed is None:
            return None
        start[jobs] = placed
    return start


def _default_taste(ticks: Ticks) -> Taste:
    loads, unloads = int(ticks.load.sum()), int(ticks.unload.sum())
    served = max(loads, unloads) if ticks.separate else loads + unloads
    pressure = served * ticks.machines / int(ticks.length.sum())

    def by(a, b, c):
        return (
            a
            + (b - a) * min(1, max(0, (pressure - 0.7) / 0.3))
            + (c - b) * min(1, max(0, (pressure - 1) / 0.3))
        )

    t = Taste(
        machines=by(1, 0.5, 0.2),
        foresight=by(0.55, 0.55, 0.2),
        long_jobs=by(0.1, 0, 0.02),
        long_operations=by(0.08, 0.08, 0.1),
        plenty=0.8,
        closing=by(1, 0, 0),
        noise=by(0.3, 0.07, 0.04),
        delay=0.55,
    )
    return replace(t, **X.get("taste", {}))


def _vary(taste: Taste, rng: random.Random) -> Taste:
    def jolt(size: float) -> float:
        return X["jit"] * size * (rng.random() - rng.random())

    return replace(
        taste,
        machines=min(1, max(0.02, taste.machines + jolt(0.25))),
        long_jobs=taste.long_jobs
        + jolt(0.1)
        + (rng.random() < 0.25) * rng.random() * X.get("long", 1),
        long_operations=taste.long_operations + jolt(0.08),
        closing=taste.closing * (1 + jolt(2)),
        patience=0.3 * (rng.random() < X["pat"]),
    )
