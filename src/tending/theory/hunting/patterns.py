"""Patterns of short jobs that the rule runs slowly, but that a few machines can run fast.

`tending.theory.families` repeats a pattern between fillers and a long job. Its witness runs the
pattern on `block_machines` machines, and the fillers on the `spare` machines. If a copy takes D
slots under the rule and P slots in the witness, the ratio tends to D/P + spare/m. For LS, the long
job adds 1 to that.
"""

import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray
from tending.runtime.randomness import integers_below
from tending.theory.families import Block, build_case, filler_layout
from tending.theory.hunting.exhaustive import batches
from tending.theory.hunting.worst_so_far import WorstSoFar, short_schedule

_Floats = NDArray[np.float64]
_LISTED_SIZES = 4
_BATCH = 256
_TRIES_PER_BATCH = 2
_BLOCK_JOBS = 12
_LEAST_JOBS = 1000


def search(worst: WorstSoFar, rng: random.Random) -> Iterator[None]:
    """Rank patterns by an upper bound on their limiting ratio, and solve the most promising."""
    best_limit = 0.0
    tried: set[tuple[int, ...]] = set()
    for patterns in _patterns(worst, rng):
        rate = _rates(worst, patterns)
        limits = _optimistic_limits(worst, patterns, rate)
        tries = 0
        for flat in np.argsort(-limits, axis=None, kind="stable"):
            row, column = divmod(int(flat), limits.shape[1])
            if limits[row, column] <= best_limit or tries == _TRIES_PER_BATCH:
                break
            pattern, block_machines = patterns[row].tolist(), column + 1
            if (key := (block_machines, *sorted(pattern), round(12 * rate[row]))) in tried:
                continue
            tried.add(key)
            tries += 1
            for copies in range(1, max(1, _BLOCK_JOBS // len(pattern)) + 1):
                starts = short_schedule(pattern * copies, block_machines).start.tolist()
                block = Block(tuple(pattern * copies), tuple(starts), block_machines)
                limit = _added_ratio(worst, block_machines) + rate[row] / (block.span / copies)
                if limit > best_limit:
                    best_limit = limit
                    _offer(worst, block)
                yield
        yield


def _patterns(worst: WorstSoFar, rng: random.Random) -> Iterator[IntArray]:
    """All the shortest patterns, then random longer ones for ever."""
    for size in range(1, _LISTED_SIZES + 1):
        yield from batches(size, falling=worst.rule == "lpt")
    while True:
        jobs = 2 + int(integers_below(rng, 9))
        longest = 2 + int(integers_below(rng, 2 * worst.machines + 2))
        yield 1 + integers_below(rng, longest, _BATCH, jobs)


def _rates(worst: WorstSoFar, patterns: IntArray) -> _Floats:
    """The slots that the rule takes per copy of each pattern, in the long run.

    It is measured over a multiple of 12 copies, since the schedule's period usually divides 12.
    """
    copies = 12 * -(-worst.machines // 4)
    once, twice = (worst.makespans(np.tile(patterns, times * copies)) for times in (1, 2))
    return (twice - once) / copies


def _optimistic_limits(worst: WorstSoFar, patterns: IntArray, rate: _Floats) -> _Floats:
    """An upper bound on each pattern's limiting ratio, with its block on 1, 2, ... machines.

    A copy needs at least the server's work and the machines' work. Each job with p = 1 also costs
    one idle slot of the server or of a machine (Lemma 3 of docs/worst-cases.md).
    """
    block_machines = np.arange(1, worst.machines + (worst.rule == "lpt"))
    server, work = 2 * patterns.shape[1], (patterns + 2).sum(axis=1, keepdims=True)
    idle = (patterns == 1).sum(axis=1, keepdims=True)
    period = np.maximum(
        np.maximum(server, work / block_machines), (work + server + idle) / (block_machines + 1)
    )
    added = np.array([_added_ratio(worst, each) for each in block_machines.tolist()])
    return np.asarray(added + rate[:, np.newaxis] / period)


def _added_ratio(worst: WorstSoFar, block_machines: int) -> float:
    """What the fillers and the long job add to the ratio."""
    spare, _ = filler_layout(worst.rule, worst.machines, block_machines)
    return spare / worst.machines + (worst.rule == "ls")


def _offer(worst: WorstSoFar, block: Block) -> None:
    """Repeat the block until it far outnumbers the fillers, of which there are up to m * m."""
    _, rounds = filler_layout(worst.rule, worst.machines, block.block_machines)
    jobs = max(_LEAST_JOBS, 16 * worst.machines**2)
    repeats = jobs // (rounds * len(block.processing))
    worst.offer(build_case(worst.rule, worst.machines, block, repeats), "patterns")
