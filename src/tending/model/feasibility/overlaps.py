"""Which half-open intervals meet, in O(n log n) time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def sort_and_are_disjoint(start: NDArray[Any], end: NDArray[Any]) -> bool:
    """Whether no two of these non-empty intervals overlap. Sorts both arrays in place.

    That is so exactly when, for every k, the k-th end is no later than the (k + 1)-th start.
    Sorting values takes a fraction of the time and memory that `overlaps` needs to name pairs.
    """
    start.sort()
    end.sort()
    return bool((start[1:] >= end[:-1]).all())


def overlaps(start: NDArray[Any], end: NDArray[Any]) -> Iterator[tuple[int, int]]:
    """Pairs (earlier, later), one for each interval that begins within earlier ones.

    Of those earlier intervals, the pair has the one that ends last.
    """
    order = np.argsort(start, kind="stable")
    taken_until = np.maximum.accumulate(end[order])
    late = np.flatnonzero(start[order][1:] < taken_until[:-1])
    holder = np.searchsorted(taken_until, taken_until[late])
    return zip(order[holder].tolist(), order[late + 1].tolist(), strict=True)


def meetings(
    start: NDArray[Any], end: NDArray[Any], pause: NDArray[Any], resume: NDArray[Any]
) -> list[tuple[int, int]]:
    """Each interval that meets one of some disjoint pauses, with the first that it meets."""
    if not len(pause):
        return []
    # It meets one if fewer pauses are over at its start than have begun before its end.
    over = np.searchsorted(resume, start, side="right")
    meeting = np.flatnonzero(over < np.searchsorted(pause, end))
    return list(zip(meeting.tolist(), over[meeting].tolist(), strict=True))
