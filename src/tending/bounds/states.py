"""The graph of all states of a small cell, in which every schedule is a walk.

A state is the moment at which a load could begin: for each busy machine, the time until its job
completes and the length of that job's unload. A move waits one tick or starts a job, and then
skips the time in which no load can begin. So every state has a free machine.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray

END, START = 0, 1
"""The empty cell is two states: walks leave it as START and reach it as END."""
WAIT = 0
"""Move 0 waits, and move k + 1 starts a job of kind k."""
BARRED = -1
"""The target of a move that is not allowed."""

MAX_STATES = 40_000
MAX_MOVES = 300_000
_MOVES_PER_STEP = 6_000


@dataclass(frozen=True, eq=False)
class Graph:
    """For each state (row) and move (column): the next state or BARRED, and the time taken."""

    target: IntArray
    duration: IntArray


def explore(
    kinds: IntArray, machines: int, *, separate: bool
) -> Generator[int, None, Graph | None]:
    """Build the graph, or return None if it is too large. Yields its work in microseconds.

    `kinds` has a row (load, length, unload) for each kind of job, and no load is instant.
    """
    moves = np.vstack([(1, 0, 0), kinds])
    # A busy machine is coded as its time left * radix + its unload, and is one digit of a state.
    radix = int(moves[:, 2].max()) + 1
    base = (int(moves[:, 1].max()) + 1) * radix
    if base ** (machines - 1) >= 2**63:
        return None
    places = base ** np.arange(machines - 1, dtype=np.int64)
    limit = min(MAX_STATES, MAX_MOVES // len(moves))
    codes = [0, 0]  # By state. END and START are both the empty cell.
    numbers = {0: END}
    targets, durations = [], []
    explored = 0
    while explored < len(codes):
        if len(codes) > limit:
            return None
        batch = np.array(codes[explored : explored + _MOVES_PER_STEP // len(moves)])
        explored += batch.size
        fits, step, busy = _moves(batch[:, None] // places % base, moves, radix, separate)
        reached, inverse = np.unique((busy[fits] * places).sum(axis=1), return_inverse=True)
        for code in reached.tolist():
            if numbers.setdefault(code, len(codes)) == len(codes):
                codes.append(code)
        target = np.full(fits.shape, BARRED)
        target[fits] = np.array([numbers[code] for code in reached.tolist()])[inverse]
        targets.append(target)
        durations.append(step)
        yield 90 + fits.size * machines // 12 + reached.size // 3
    graph = Graph(np.vstack(targets), np.vstack(durations))
    graph.target[END, WAIT + 1 :] = graph.target[START, WAIT] = BARRED
    graph.duration[END] = 0
    return graph


def _moves(
    busy: IntArray, moves: IntArray, radix: int, separate: bool
) -> tuple[NDArray[np.bool_], IntArray, IntArray]:
    """For each state and move: whether it is allowed, its time, and the busy machines after it."""
    load, length, unload = moves.T
    fits = np.ones((len(busy), len(moves)), dtype=bool)
    for machine in busy.T:
        left, its_unload = np.divmod(machine[:, None], radix)
        # The new job's unload, and its load if the server is shared, must miss this one's unload.
        unload_start = left - its_unload
        apart = (unload == 0) | (left <= length - unload) | (unload_start >= length)
        fits &= (its_unload == 0) | (apart & (separate | (unload_start >= load)))
    fits[:, WAIT] = True

    held = np.empty((*fits.shape, busy.shape[1] + 1), dtype=np.int64)
    held[..., :-1], held[..., -1] = busy[:, None], length * radix + unload
    held.sort()
    left, unloads = np.divmod(held, radix)
    # Skip to when the load is over and a machine is free, and past unloads that block any load.
    step = np.maximum(load, left[..., 0])
    if not separate:
        shortest_load = load[WAIT + 1 :].min()
        for ends, lasts in zip(np.moveaxis(left, 2, 0), np.moveaxis(unloads, 2, 0), strict=True):
            in_the_way = (lasts > 0) & (ends - lasts < step + shortest_load)
            step = np.where(in_the_way, np.maximum(step, ends), step)
    later = held[..., 1:] - step[..., None] * radix
    return fits, step, np.where(later >= radix, later, 0)
