"""Random numbers and choices of the best that come out the same on every machine.

NumPy's unstable sorts break ties by the processor's instruction set, so only distinct integers
are sorted here, and of a partition only the value is read.
"""

import random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.runtime.randomness import random_integers

Array = NDArray[Any]

_INDEX_BITS = 22
_INDEX = (1 << _INDEX_BITS) - 1


class Noise:
    """Random fractions of `size`, cut from one table because drawing afresh would cost more."""

    def __init__(self, rng: random.Random, size: np.floating) -> None:
        self._rng = rng
        fractions = random_integers(rng, 1 << 13, "<u2") / (1 << 16)
        self._table: Array = fractions.astype(size.dtype) * size

    def __call__(self, count: int) -> Array:
        """`count` of them."""
        offset = self._rng.getrandbits(13)
        if offset + count > len(self._table):
            self._table = np.tile(self._table, 2 + (offset + count) // len(self._table))
        return self._table[offset : offset + count]


def lowest(score: Array, count: int) -> Array:
    """The numbers of the `count` lowest scores, of which there must be more, and of some ties."""
    return np.flatnonzero(score <= np.partition(score, count)[count])[: 2 * count]


def best_distinct(score: Array, key: Array, count: int, grain: float) -> Array:
    """The numbers of the lowest scores, to within `grain`, one for each key, the best first."""
    grade = np.minimum((score - score.min()) * score.dtype.type(1 / grain), 2.0**40)
    ranked = np.sort(grade.astype(np.int64) << _INDEX_BITS | np.arange(len(score)))
    index = ranked[: 3 * count] & _INDEX
    keyed = np.sort(key.take(index) & ~_INDEX | np.arange(len(index)))
    first = np.ones(len(index), dtype=bool)
    first[1:] = (keyed[1:] ^ keyed[:-1]) >> _INDEX_BITS != 0
    best: Array = index[np.sort(keyed[first] & _INDEX)[:count]]
    return best
