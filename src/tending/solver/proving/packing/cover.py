"""The complete search for a division: choose patterns until every job is on a machine."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from tending.solver.proving.packing.patterns import Patterns
from tending.solver.proving.packing.prices import Items


def _admits(capacities: list[int], totals: list[int], rest: int) -> bool:
    """Whether some machines with `totals`, and others that share `rest`, can fit the capacities.

    For each k, the k fullest machines together may hold at most the sum of the first k capacities.
    Sharing `rest` evenly makes all those sums as small as possible, so it is the only case to test.
    """
    others = len(capacities) - len(totals)
    mean, extra = divmod(rest, max(1, others))
    totals = sorted(totals + [mean + 1] * extra + [mean] * (others - extra), reverse=True)
    return all(a <= b for a, b in zip(accumulate(totals), accumulate(capacities), strict=True))


def covers(
    items: Items, capacities: list[int], patterns: Patterns
) -> Iterator[int | list[list[int]]]:
    """Yield the work done, and each division that fits the capacities, as lists of kinds.

    This is a depth-first search for an exact cover, with each set of patterns stored as a bitset. A
    node picks a kind that still has jobs, and branches on the patterns that contain it. That misses
    no division, because some machine must take a job of that kind. It picks the kind with the
    fewest such patterns.

    When the branch of a pattern ends, all divisions below this node that use the pattern have been
    seen. So the node's later branches leave it out.
    """
    if not patterns:
        return
    # fitting[k][c]: the patterns with at most c jobs of kind k.
    fitting = []
    for copies, count in zip(patterns.copies, items.counts, strict=True):
        sets = [_bitset(copies <= most) for most in range(int(copies.max()) + 1)]
        fitting.append(sets + sets[-1:] * (count + 1 - len(sets)))
        yield 3 + len(sets) * (3 + len(copies) // 3000)
    holding = [sets[-1] ^ sets[0] for sets in fitting]
    # The worths are negated so that they rise, as bisection needs.
    totals, negated = patterns.totals.tolist(), (-patterns.worths).tolist()
    prefix = [0, *accumulate(capacities)]
    staggered = capacities[0] != capacities[-1]
    # The jobs that are on no machine yet: their number by kind, their length and their worth.
    left, rest, worth = list(items.counts), items.worth(items.sizes), items.worth(patterns.prices)
    chosen: list[int] = []
    members: dict[int, list[int]] = {}
    # One frame for each chosen pattern and one more: the patterns allowed, and those yet to try.
    stack = [[fitting[0][-1], _scarcest(fitting[0][-1], holding, left)]]
    while stack:
        frame = stack[-1]
        if len(chosen) == len(stack):
            index = chosen.pop()
            rest, worth = rest + totals[index], worth - negated[index]
            for kind in members[index]:
                left[kind] += 1
        allowed, untried = frame
        if not untried:
            stack.pop()
            continue
        bit = untried & -untried
        index = bit.bit_length() - 1
        frame[:] = allowed ^ bit, untried ^ bit
        others = len(capacities) - len(stack)
        yield 2 + len(totals) // 8000
        after = rest - totals[index]
        if after > prefix[others]:
            continue
        if staggered:
            yield 3 + len(capacities) // 4
            if not _admits(capacities, [totals[i] for i in (*chosen, index)], after):
                continue
        if index not in members:
            members[index] = np.repeat(np.arange(len(left)), patterns.copies[:, index]).tolist()
        chosen.append(index)
        rest, worth = after, worth + negated[index]
        for kind in members[index]:
            left[kind] -= 1
            allowed &= fitting[kind][left[kind]]
        if not rest:
            yield [members[i] for i in chosen]
        elif allowed:
            # The other machines can each take at most the worth of the best allowed pattern. So
            # every further pattern must be worth at least what they would leave.
            least = worth + (others - 1) * negated[(allowed & -allowed).bit_length() - 1]
            allowed &= (1 << bisect_right(negated, -least)) - 1
            stack.append([allowed, _scarcest(allowed, holding, left)])
            yield 3 + len(left) * (allowed.bit_length() + 1000) // 25_000


def _scarcest(allowed: int, holding: list[int], left: list[int]) -> int:
    """Find the remaining kind that is in the fewest allowed patterns, and return those patterns."""
    best, fewest = 0, allowed.bit_length() + 1
    for holders, count in zip(holding, left, strict=True):
        if count and (size := (allowed & holders).bit_count()) < fewest:
            best, fewest = allowed & holders, size
            if size <= 1:
                break
    return best


def _bitset(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
