"""Prices for jobs that show how much time a division needs (the dual of the pattern LP).

Give each job a whole price of at least 0, and let K be the most that the jobs of one machine can
be worth within the capacity. If all jobs together are worth more than m K, they do not fit on m
machines. That holds for any prices: floating point only proposes them, and integers decide.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray

# A table has at most this many entries. Longer times are rounded down to fit.
TABLE_CELLS = 1 << 22
TABLE_WIDTH = 1 << 16
# What a full machine is worth in the LP, when prices are rounded to whole numbers.
FULL = 1 << 22
# The simplex ignores gains below TOLERANCE, so a new pattern must gain clearly more.
TOLERANCE = 1e-6
OVERFULL = FULL + 16


@dataclass(frozen=True, slots=True)
class Kinds:
    """The distinct sizes, longest first, and the number of jobs of each."""

    sizes: list[int]
    counts: list[int]

    def worth(self, prices: list[int]) -> int:
        return sum(price * count for price, count in zip(prices, self.counts, strict=True))


@dataclass(frozen=True, slots=True)
class Knapsack:
    """Upper bounds on what fits: kinds k.. are worth at most `table[k, room >> shift]` in `room`.

    The bound is exact when `shift` is 0. Otherwise it still holds, because sizes that fit in a
    room also fit once they and the room are all rounded down.
    """

    prices: list[int]
    table: NDArray[np.int32]
    shift: int

    def most(self, room: int) -> int:
        return int(self.table[0, room >> self.shift])

    def least_room(self, worth: int) -> int:
        """No smaller room holds jobs of this worth."""
        return int(np.searchsorted(self.table[0], worth)) << self.shift


def knapsack(kinds: Kinds, prices: list[int], room: int) -> Generator[int, None, Knapsack]:
    """Tabulate every room up to `room`. What fits must be worth less than 2^31."""
    rows = len(prices) + 1
    shift = (room // min(TABLE_WIDTH, TABLE_CELLS // rows)).bit_length()
    width = (room >> shift) + 1
    table = np.empty((rows, width), dtype=np.int32)
    table[-1] = 0
    for kind in range(rows - 2, -1, -1):
        size, row = kinds.sizes[kind] >> shift, table[kind]
        row[:] = table[kind + 1]
        copies = min(kinds.counts[kind], room // kinds.sizes[kind]) if prices[kind] else 0
        for _ in range(copies):
            np.maximum(row[size:], row[: width - size] + prices[kind], out=row[size:])
            yield 2 + width // 4000
        yield 1 + width // 8000
    return Knapsack(prices, table, shift)


def best_patterns(kinds: Kinds, sack: Knapsack, room: int) -> list[list[int]]:
    """For each kind, the most valuable pattern that has it, if that is worth more than `FULL`."""
    patterns = []
    item, prices = sack.table.item, sack.prices
    sizes = [size >> sack.shift for size in kinds.sizes]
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


class Programme:
    """The LP: cover every job with the fewest patterns, fractions of a pattern allowed.

    A revised simplex in which every operation is elementwise, so that it rounds the same on any
    machine. Besides patterns it has free columns that let a job stand in for the next shorter
    one. They keep prices in the order of sizes, and save most of the pivots.
    """

    def __init__(self, kinds: Kinds) -> None:
        count = len(kinds.sizes)
        self.kinds = kinds
        self.inverse = np.eye(count)
        # Unequal demands keep the simplex from stalling on ties.
        self.amounts = np.array(kinds.counts) + 1e-7 * (1 + np.arange(count) * 7919 % 101)
        # One more price, always 0, for the padding of `columns` and the last stand-in.
        self.duals = np.append(np.ones(count), 0.0)
        self.columns: IntArray = np.empty((1, 0), dtype=np.int64)

    def copy(self) -> Programme:
        twin = Programme(self.kinds)
        twin.inverse, twin.amounts = self.inverse.copy(), self.amounts.copy()
        twin.duals, twin.columns = self.duals.copy(), self.columns
        return twin

    def improve(self, room: int, reach: int) -> Generator[int, None, tuple[Knapsack, bool]]:
        """One round: prices tabulated up to `reach`, and whether they are the best for `room`.

        Patterns are kept from round to round, so `room` must never fall.
        """
        yield from self._optimise()
        prices = np.clip(self.duals[:-1] * FULL, 0, FULL).astype(np.int64).tolist()
        sack = yield from knapsack(self.kinds, prices, reach)
        patterns = best_patterns(self.kinds, sack, room)
        yield 30 + len(patterns) * len(prices) // 8
        if patterns:
            self._add(patterns)
        return sack, not patterns

    def _add(self, patterns: list[list[int]]) -> None:
        count = len(self.amounts)
        old = self.columns[:, -12 * count :]
        height = max(len(old), *map(len, patterns))
        columns = np.full((height, old.shape[1] + len(patterns)), count)
        columns[: len(old), : old.shape[1]] = old
        for index, pattern in enumerate(patterns, old.shape[1]):
            columns[: len(pattern), index] = pattern
        self.columns = columns

    def _optimise(self) -> Generator[int, None, None]:
        count = len(self.amounts)
        duals, inverse = self.duals, self.inverse
        for _ in range(10 * count):
            gains = duals[1:] - duals[:-1]
            gains = np.concatenate([gains, sum(duals[self.columns]) - 1])
            entering = int(gains.argmax())
            if gains[entering] < TOLERANCE:
                return
            # Row k of `inverse` is column k of the basis's inverse.
            if entering >= count:
                rows = self.columns[:, entering - count].tolist()
                direction = np.zeros(count)
                for row in rows:
                    if row < count:
                        direction += inverse[row]
            elif entering + 1 < count:
                direction = inverse[entering + 1] - inverse[entering]
            else:
                direction = -inverse[entering]
            rising = np.flatnonzero(direction > 1e-7)
            if not len(rising):
                return
            leaving = rising[(self.amounts[rising] / direction[rising]).argmin()]
            pivot = inverse[:, leaving] / direction[leaving]
            amount = self.amounts[leaving] / direction[leaving]
            inverse -= pivot[:, None] * direction
            inverse[:, leaving] = pivot
            self.amounts -= amount * direction
            self.amounts[leaving] = amount
            duals[:-1] -= gains[entering] * pivot
            yield 25 + count * count // 700 + self.columns.size // 300
