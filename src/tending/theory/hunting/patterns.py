"""Patterns of short jobs that the rule runs slowly and a few machines can run fast.

Repeated between fillers and a long job (see `tending.theory.families`), a pattern that takes the
rule D slots and the witness P gives a ratio that tends to D/P + spare/m, and 1 more for LS.
"""

import random
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray
from tending.runtime.randomness import integers_below
from tending.theory.families import Block, frame, layout
from tending.theory.hunting.exhaustive import batches
from tending.theory.hunting.quarry import Quarry, short_schedule

_LISTED_SIZES = 4
_BATCH = 256
_TRIES_PER_BATCH = 2
_BLOCK_JOBS = 12
_LEAST_JOBS = 1000


def search(quarry: Quarry, rng: random.Random) -> Iterator[None]:
    """Screen patterns by an optimistic limit, and pack the most promising."""
    best_limit = 0.0
    tried: set[tuple[int, ...]] = set()
    for patterns in _patterns(quarry, rng):
        rate = _rates(quarry, patterns)
        hopes = _hopes(quarry, patterns, rate)
        tries = 0
        for flat in np.argsort(-hopes, axis=None, kind="stable"):
            row, fewer = divmod(int(flat), hopes.shape[1])
            if hopes[row, fewer] <= best_limit or tries == _TRIES_PER_BATCH:
                break
            pattern, lanes = patterns[row].tolist(), fewer + 1
            if (key := (lanes, *sorted(pattern), round(12 * rate[row]))) in tried:
                continue
            tried.add(key)
            tries += 1
            for copies in range(1, max(1, _BLOCK_JOBS // len(pattern)) + 1):
                starts = short_schedule(pattern * copies, lanes).start.tolist()
                block = Block(tuple(pattern * copies), tuple(starts), lanes)
                limit = _bonus(quarry, lanes) + rate[row] / (block.span / copies)
                if limit > best_limit:
                    best_limit = limit
                    _offer(quarry, block)
                yield
        yield


def _patterns(quarry: Quarry, rng: random.Random) -> Iterator[IntArray]:
    """All the shortest patterns, then random longer ones for ever."""
    for size in range(1, _LISTED_SIZES + 1):
        yield from batches(size, only_sorted=quarry.rule == "lpt")
    while True:
        jobs = 2 + int(integers_below(rng, 9))
        longest = 2 + int(integers_below(rng, 2 * quarry.machines + 2))
        yield 1 + integers_below(rng, longest, _BATCH, jobs)


def _rates(quarry: Quarry, patterns: IntArray) -> NDArray[np.float64]:
    """The rule's slots per copy once it is under way. Most cycles divide a dozen copies."""
    copies = 12 * -(-quarry.machines // 4)
    once, twice = (quarry.makespans(np.tile(patterns, times * copies)) for times in (1, 2))
    return (twice - once) / copies


def _hopes(quarry: Quarry, patterns: IntArray, rate: NDArray[np.float64]) -> NDArray[np.float64]:
    """The limit of each pattern on 1, 2, ... machines, if it packed as well as the bounds allow.

    Beside the server's and the machines' work, each job with p = 1 costs one idle slot of either.
    """
    lanes = np.arange(1, quarry.machines + (quarry.rule == "lpt"))
    server, work = 2 * patterns.shape[1], (patterns + 2).sum(axis=1, keepdims=True)
    idle = (patterns == 1).sum(axis=1, keepdims=True)
    period = np.maximum(np.maximum(server, work / lanes), (work + server + idle) / (lanes + 1))
    bonus = np.array([_bonus(quarry, each) for each in lanes.tolist()])
    hopes: NDArray[np.float64] = bonus + rate[:, np.newaxis] / period
    return hopes


def _bonus(quarry: Quarry, lanes: int) -> float:
    """What the fillers and the long job add to the ratio."""
    spare, _ = layout(quarry.rule, quarry.machines, lanes)
    return spare / quarry.machines + (quarry.rule == "ls")


def _offer(quarry: Quarry, block: Block) -> None:
    """Repeat the block until it far outnumbers the fillers, of which there are up to m * m."""
    _, rounds = layout(quarry.rule, quarry.machines, block.lanes)
    jobs = max(_LEAST_JOBS, 16 * quarry.machines**2)
    repeats = jobs // (rounds * len(block.processing))
    quarry.offer(frame(quarry.rule, quarry.machines, block, repeats), "patterns")
