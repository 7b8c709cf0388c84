"""Every set of jobs that one machine can have in a division that meets the capacities."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray
from tending.solver.proving.packing.prices import Items, Knapsack, knapsack


@dataclass(frozen=True, slots=True)
class Patterns:
    """A list of patterns, sorted with the one that is worth most at `prices` first.

    Attributes:
        copies: Pattern i has `copies[k, i]` jobs of kind k.
        totals: The total length of each pattern's jobs.
        worths: The total price of each pattern's jobs.
        complete: Whether the list has every pattern that a division could use. Only then does a
            failure to divide the jobs prove anything.
    """

    copies: NDArray[np.uint8]
    totals: IntArray
    worths: IntArray
    prices: list[int]
    complete: bool

    def __len__(self) -> int:
        return len(self.totals)

    def first(self, count: int) -> Patterns:
        """The `count` most valuable patterns, as a list that is not complete."""
        copies, totals, worths = self.copies[:, :count], self.totals[:count], self.worths[:count]
        return Patterns(copies, totals, worths, self.prices, complete=False)


def list_patterns(
    items: Items, capacities: list[int], sack: Knapsack, limit: int
) -> Generator[int, None, Patterns]:
    """List the patterns that a machine may have. Of more than `limit`, keep the most valuable.

    The other m - 1 machines can take only so much length and so much worth. A pattern must have at
    least the rest of both. Patterns are built one kind at a time, longest first. A partial pattern
    is dropped if a knapsack table shows that the remaining kinds cannot add enough length, or
    cannot add enough worth.
    """
    room, size_of_all = capacities[0], items.worth(items.sizes)
    most_left = room - max(1, size_of_all - sum(capacities[:-1]))
    least_worth = items.worth(sack.prices) - (len(capacities) - 1) * sack.most(room)
    # This table bounds the length that can be added, so its prices are the sizes. They are scaled
    # to fit in 32 bits, and rounded up so that the table stays an upper bound.
    unit = max(0, size_of_all.bit_length() - 30)
    fill = yield from knapsack(items, [-(-size >> unit) for size in items.sizes], room)
    left, worth = np.array([room], dtype=np.int64), np.zeros(1, dtype=np.int64)
    layers, complete = [], True
    for kind, size in enumerate(items.sizes):
        taken = np.arange(min(items.counts[kind], room // size) + 1, dtype=np.int64)[:, None]
        if len(left) * len(taken) > 4 * limit:  # Too many even to rank: give up the whole list.
            left, worth, taken, complete = left[:0], worth[:0], taken[:1], False
        width = len(left)
        left, worth = (left - taken * size).ravel(), (worth + taken * sack.prices[kind]).ravel()
        keep = np.flatnonzero(left >= 0)
        left, worth = left[keep], worth[keep]
        addable = fill.table[kind + 1][left >> fill.shift].astype(np.int64) << unit
        potential = worth + sack.table[kind + 1][left >> sack.shift]
        viable = (left - addable <= most_left) & (potential >= least_worth)
        if np.count_nonzero(viable) > limit:  # Keep the more promising half.
            least_worth, complete = int(np.sort(potential[viable])[-limit // 2]) + 1, False
            viable &= potential >= least_worth
        keep, left, worth = keep[viable], left[viable], worth[viable]
        layers.append((keep.astype(np.int32), max(1, width)))
        yield 20 + len(viable) // 40
    states = np.lexsort((left, -worth))
    copies = np.empty((len(layers), len(states)), dtype=np.uint8)
    patterns = Patterns(copies, room - left[states], worth[states], sack.prices, complete)
    yield len(states) // 10
    for kind in range(len(layers) - 1, -1, -1):
        keep, width = layers[kind]
        copies[kind], states = np.divmod(keep[states], width)
        yield 5 + len(states) // 150
    return patterns
