"""Every set of jobs that one machine can have in a division that meets the capacities."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray
from tending.solver.packing.prices import Kinds, Knapsack, knapsack


@dataclass(frozen=True, slots=True)
class Patterns:
    """`copies[k, i]` jobs of kind k make pattern i. The most valuable pattern comes first."""

    copies: NDArray[np.uint8]
    totals: IntArray
    worths: IntArray


def list_patterns(
    kinds: Kinds, totals: range, sack: Knapsack | None, least_worth: int, limit: int
) -> Generator[int, None, Patterns | None]:
    """All patterns with a total in `totals` and worth `least_worth`, or None if over `limit`.

    Kinds are decided longest first. A partial pattern is dropped only when a knapsack table shows
    that the kinds still to come cannot bring it to the least total, or to the least worth.
    Without prices, a job is worth its size.
    """
    room = totals[-1]
    # Sizes serve as prices in units that keep the table within 32 bits, rounded up to be safe.
    unit = max(0, kinds.worth(kinds.sizes).bit_length() - 30)
    fill = yield from knapsack(kinds, [-(-size >> unit) for size in kinds.sizes], room)
    prices = sack.prices if sack else kinds.sizes
    left, worth = np.array([room]), np.array([0])
    layers = []
    for kind, size in enumerate(kinds.sizes):
        taken = np.arange(min(kinds.counts[kind], room // size) + 1)[:, None]
        if len(left) * len(taken) > 4 * limit:
            return None
        lefts, worths = (left - taken * size).ravel(), (worth + taken * prices[kind]).ravel()
        keep = np.flatnonzero(lefts >= 0)
        left, worth = lefts[keep], worths[keep]
        addable = fill.table[kind + 1][left >> fill.shift].astype(np.int64) << unit
        viable = left - addable <= room - totals[0]
        if sack:
            viable &= worth + sack.table[kind + 1][left >> sack.shift] >= least_worth
        keep, left, worth = keep[viable], left[viable], worth[viable]
        layers.append((keep.astype(np.int32), len(lefts) // len(taken)))
        yield 20 + len(lefts) // 60
        if len(keep) > limit:
            return None
    states = np.argsort(-worth, kind="stable")
    result = Patterns(
        np.empty((len(layers), len(states)), dtype=np.uint8), room - left[states], worth[states]
    )
    for kind in range(len(layers) - 1, -1, -1):
        keep, width = layers[kind]
        result.copies[kind], states = np.divmod(keep[states], max(1, width))
        yield 5 + len(states) // 150
    return result
