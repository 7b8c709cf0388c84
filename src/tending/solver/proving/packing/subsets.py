"""Subset sum: which of a few jobs fill the room on a machine best."""

import numpy as np

from tending.model import IntArray

# The cost of a bitset grows with the room. From this room on, subsets are listed instead.
LARGE_ROOM = 1 << 17
LISTED_JOBS = 24


def fullest_subset(sizes: list[int], room: int) -> tuple[list[int], int]:
    """Find a subset with the largest sum that fits. Return its positions and the work done.

    The positions are in decreasing order. In a large room only `LISTED_JOBS` of the sizes are
    considered, evenly spread over the list.
    """
    if room <= 0:
        return [], 1
    return _by_bitset(sizes, room) if room < LARGE_ROOM else _by_halves(sizes, room)


def _by_bitset(sizes: list[int], room: int) -> tuple[list[int], int]:
    """Dynamic programming. Of subsets with equal sums, take the one that ends first in the list."""
    # Bit r of rooms[i] says that some subset of the first i sizes leaves room r.
    rooms = [1 << room]
    for size in sizes:
        rooms.append(rooms[-1] | rooms[-1] >> size)
        if rooms[-1] & 1:
            break
    left = (rooms[-1] & -rooms[-1]).bit_length() - 1
    subset = []
    for position in range(len(rooms) - 2, -1, -1):
        if not rooms[position] & 1 << left:
            subset.append(position)
            left += sizes[position]
    return subset, 2 + len(rooms) * (room + 4000) // 18_000


def _by_halves(sizes: list[int], room: int) -> tuple[list[int], int]:
    """Meet in the middle: match each sum of one half with the best that fits of the other."""
    count = min(len(sizes), LISTED_JOBS)
    positions = [index * len(sizes) // count for index in range(count)]
    half = count // 2
    low, high = (_sums([sizes[i] for i in part]) for part in (positions[:half], positions[half:]))
    lows, highs = np.sort(low), np.sort(high[high <= room])
    matches = lows[np.searchsorted(lows, room - highs, side="right") - 1]
    best = (matches + highs).argmax()
    chosen = int((low == matches[best]).argmax()) | int((high == highs[best]).argmax()) << half
    subset = [position for bit, position in enumerate(positions) if chosen >> bit & 1]
    return subset[::-1], 20 + 2 * count + len(high) // 25


def _sums(sizes: list[int]) -> IntArray:
    """Entry i is the sum of the sizes that the bits of i select."""
    sums = np.zeros(1 << len(sizes), dtype=np.int64)
    for bit, size in enumerate(sizes):
        sums[1 << bit : 2 << bit] = sums[: 1 << bit] + size
    return sums
