"""A lower bound from job prices, which come from the dual of Gilmore and Gomory's LP.

Give each job a whole price of at least 0. The worth of a set of jobs is the sum of their prices,
and the room of a machine is the total length that it may take. Let K be the greatest worth that
fits in the room. If all jobs together are worth more than m K, they do not fit on m machines.

That is true for any prices. The LP only proposes them, and the test is made in integers, so a
rounding error cannot make the bound wrong.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from tending.bounds.simplex import Column, Simplex
from tending.bounds.stagger import Stagger
from tending.bounds.sums import ceil_div
from tending.solver.incumbent import Incumbent
from tending.solver.proving.packing.tuning import TUNING

# A table has at most this many entries. Longer times are rounded down to fit.
TABLE_CELLS = 1 << 22
TABLE_WIDTH = 1 << 16
# What a full machine is worth in the LP, when prices are rounded to whole numbers.
FULL = 1 << 22
# The simplex ignores gains below TOLERANCE, so a new pattern must gain clearly more.
TOLERANCE = 1e-6
OVERFULL = FULL + 16


@dataclass(frozen=True, slots=True)
class Items:
    """The jobs as items to pack: kind k is `counts[k]` jobs of length `sizes[k]`, longest first."""

    sizes: list[int]
    counts: list[int]

    def worth(self, prices: list[int]) -> int:
        """The total price of all jobs, given the price of each kind."""
        return sum(price * count for price, count in zip(prices, self.counts, strict=True))


@dataclass(frozen=True, slots=True)
class Knapsack:
    """Jobs of kinds k and up that fit in `room` are worth at most `table[k, room >> shift]`.

    The bound is exact when `shift` is 0. Otherwise it still holds, because sizes that fit in a
    room also fit once they and the room are all rounded down.
    """

    prices: list[int]
    table: NDArray[np.int32]
    shift: int

    def most(self, room: int) -> int:
        """An upper bound on the worth of the jobs that fit in `room`."""
        return int(self.table[0, room >> self.shift])

    def least_room(self, worth: int) -> int:
        """A lower bound on the room that jobs of this worth need."""
        return int(np.searchsorted(self.table[0], worth)) << self.shift


def knapsack(items: Items, prices: list[int], room: int) -> Generator[int, None, Knapsack]:
    """Tabulate every room up to `room`. The jobs that fit must be worth less than 2^31."""
    rows = len(prices) + 1
    shift = (room // min(TABLE_WIDTH, TABLE_CELLS // rows)).bit_length()
    width = (room >> shift) + 1
    table = np.empty((rows, width), dtype=np.int32)
    table[-1] = 0
    for kind in range(rows - 2, -1, -1):
        size, row = items.sizes[kind] >> shift, table[kind]
        row[:] = table[kind + 1]
        copies = min(items.counts[kind], room // items.sizes[kind]) if prices[kind] else 0
        for _ in range(copies):
            np.maximum(row[size:], row[: width - size] + prices[kind], out=row[size:])
            yield 2 + width // 4000
        yield 1 + width // 8000
    return Knapsack(prices, table, shift)


def _best_patterns(items: Items, sack: Knapsack, room: int) -> list[list[int]]:
    """For each kind, the most valuable pattern that has it, if that is worth more than `FULL`."""
    patterns = []
    item, prices = sack.table.item, sack.prices
    sizes = [size >> sack.shift for size in items.sizes]
    for first, size in enumerate(sizes):
        left = (room >> sack.shift) - size
        if left < 0 or not prices[first]:
            continue
        worth = item(first, left + size)
        if prices[first] + item(first + 1, left) > OVERFULL:
            pattern, worth, begin = [first], item(first + 1, left), first + 1
        elif worth > max(item(first + 1, left + size), OVERFULL):
            pattern, left, begin = [], left + size, first
        else:
            continue
        for kind in range(begin, len(sizes)):
            while item(kind + 1, left) < worth:
                pattern.append(kind)
                left, worth = left - sizes[kind], worth - prices[kind]
            if not worth:
                break
        patterns.append(pattern)
    return patterns


def pattern_lp(items: Items) -> Simplex:
    """The LP that covers the jobs with the fewest patterns. At first each job is its own pattern.

    It also gets free columns that let a job take the place of a job of the next longer kind. These
    dual cuts keep the prices in the same order as the sizes, which saves most of the pivots.
    """
    count = len(items.sizes)
    # Unequal demands keep the simplex from stalling on ties.
    demand = np.array(items.counts) + 1e-7 * (1 + np.arange(count) * 7919 % 101)
    lp = Simplex(demand, np.ones(count), np.eye(count))
    cuts = [Column(0, [kind, kind + 1], [-1, 1]) for kind in range(count - 1)]
    lp.add([*cuts, Column(0, [count - 1], -1)])
    return lp


def generate_columns(
    lp: Simplex, items: Items, room: int, largest_room: int
) -> Iterator[int | Knapsack]:
    """Solve the LP for machines with this room, by column generation.

    Yields the work done and, in each round, the knapsack table of that round's prices up to
    `largest_room`.

    The LP's own prices oscillate from round to round. So new patterns are sought with a weighted
    mean of those prices and a `centre` (Wentges smoothing). The centre is the best prices so far,
    and at first is in proportion to the sizes. Smoothing ends once a round leads to no pivot.
    """
    count = len(items.sizes)
    blend = TUNING.smoothing
    scale = max(room, items.sizes[0])
    centre = np.array(items.sizes) / scale
    needed = items.worth(items.sizes) / scale  # The number of machines that the centre proves.
    for number in range(10 + 4 * count):
        stalled = number > 0
        for _ in islice(lp.pivots(TOLERANCE), 10 * count):
            stalled = False
            yield 25 + count * count // 700 + lp.entries[:, count:].size // 300
        blend = 0 if stalled else blend
        blended = np.clip(blend * centre + (1 - blend) * lp.prices, 0, 1)
        prices = (blended * FULL).astype(np.int64).tolist()
        sack = yield from knapsack(items, prices, largest_room)
        if patterns := _best_patterns(items, sack, room):
            lp.add([Column(1, pattern) for pattern in patterns], forget=slice(count, -12 * count))
        yield 30 + len(patterns) * count // 8
        yield sack
        if not (patterns or blend):
            return
        if (most := sack.most(room)) and items.worth(prices) / most > needed:
            centre, needed = blended * (FULL / most), items.worth(prices) / most


def lift_bound(
    lp: Simplex, items: Items, stagger: Stagger, incumbent: Incumbent, target: int
) -> Generator[int, None, tuple[Knapsack, Knapsack | None]]:
    """Raise the bound by column generation for the makespan `target`.

    Whenever the bound passes the target, the bound becomes the new target. Returns the table of the
    last prices, and the table of the last prices that raised the bound, if any did. The LP keeps
    its patterns, so a later call must not give it a smaller target.
    """
    head = stagger.heads[0]
    refuting = None
    while True:
        largest_room = incumbent.upper - head
        for event in generate_columns(
            lp, items, min(max(0, target - head), largest_room), largest_room
        ):
            if isinstance(event, int):
                yield event
                continue
            # Some machine has at least 1/m of the total worth. It needs the room for that worth,
            # and cannot start before `head`.
            sack = event
            share = ceil_div(items.worth(sack.prices), len(stagger.heads))
            if (bound := head + sack.least_room(share)) > incumbent.lower:
                incumbent.raise_bound(bound, "packing")
                refuting = sack
            if incumbent.closed or incumbent.lower > target:
                break
        if incumbent.closed or incumbent.lower <= target:
            return sack, refuting
        target = incumbent.lower
