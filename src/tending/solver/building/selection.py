"""Random noise, and selection of the best scores, with the same result on every machine.

NumPy's unstable sorts and partitions order ties differently on different processors. So this module
sorts only distinct integers, and uses a partition only to find a threshold value.
"""

import random

import numpy as np

from tending.model import Array, IntArray
from tending.runtime.randomness import random_integers

_INDEX_BITS = 22
_INDEX = (1 << _INDEX_BITS) - 1


class Noise:
    """Random numbers from 0 up to `size`. They are slices of one table, which is quick."""

    def __init__(self, rng: random.Random, size: np.floating) -> None:
        self._rng = rng
        fractions = random_integers(rng, 1 << 13, "<u2") / (1 << 16)
        self._table: Array = fractions.astype(size.dtype) * size

    def __call__(self, count: int) -> Array:
        """Return `count` random numbers."""
        offset = self._rng.getrandbits(13)
        if offset + count > len(self._table):
            self._table = np.tile(self._table, 2 + (offset + count) // len(self._table))
        return self._table[offset : offset + count]


def roughly_smallest(score: Array, count: int) -> Array:
    """The indices of the `count` + 1 smallest scores and of their ties, for a quick shortlist.

    There must be more than `count` scores. If ties make the list longer than 2 * count, it is cut
    off in index order, which may drop a smaller score. `smallest` is the exact selection.
    """
    return np.flatnonzero(score <= np.partition(score, count)[count])[: 2 * count]


def smallest(values: Array, count: int) -> IntArray:
    """The indices of the `count` smallest finite values, unsorted. Ties go to the lower index."""
    limit = np.partition(values, count - 1)[count - 1] if count < len(values) else np.inf
    smaller = np.flatnonzero(values < limit)
    ties = np.flatnonzero(values == limit) if limit < np.inf else smaller[:0]
    return np.append(smaller, ties[: count - len(smaller)])


def best_distinct(score: Array, key: Array, count: int, grain: float) -> Array:
    """The indices of up to `count` of the lowest scores, best first, with one for each key.

    Scores are compared in steps of `grain`. Only the lowest 3 * count are considered.
    """
    grade = np.minimum((score - score.min()) * score.dtype.type(1 / grain), 2.0**40)
    ranked = np.sort(grade.astype(np.int64) << _INDEX_BITS | np.arange(len(score)))
    index = ranked[: 3 * count] & _INDEX
    keyed = np.sort(key.take(index) & ~_INDEX | np.arange(len(index)))
    first = np.ones(len(index), dtype=bool)
    first[1:] = (keyed[1:] ^ keyed[:-1]) >> _INDEX_BITS != 0
    best: Array = index[np.sort(keyed[first] & _INDEX)[:count]]
    return best
