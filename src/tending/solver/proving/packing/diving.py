"""Round the LP's solution to a division: fix the patterns that it uses most, and solve the rest."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Generator
from math import fsum

from tending.bounds.simplex import Simplex
from tending.solver.proving.packing.prices import Items, generate_columns, pattern_lp
from tending.solver.proving.packing.tuning import TUNING

_ROUNDING = 1e-3


def dive(
    lp: Simplex, sizes: list[int], machines: int, room: int
) -> Generator[int, None, list[list[int]] | None]:
    """A division whose machines should fit in `room`, or None. `lp` is solved for all the jobs.

    Each step fixes the patterns of some machines. If the LP then needs more machines than are left,
    the step is undone, and later steps fix half as many.
    """
    jobs = sorted(range(len(sizes)), key=lambda job: -sizes[job])
    fixed: list[list[int]] = []
    share, patterns = TUNING.dive_share, _most_used(lp, machines)
    while patterns and share >= TUNING.least_dive_share:
        places, left = list(dict.fromkeys(sizes[job] for job in jobs)), list(jobs)
        step = patterns[: 1 + int(share * (machines - len(fixed)))]
        groups = [_take(left, sizes, [places[kind] for kind in kinds]) for kinds in step]
        if not left:
            return fixed + groups
        counts = Counter(sizes[job] for job in left)
        items = Items(list(counts), list(counts.values()))
        lp = pattern_lp(items)
        yield 100 + 2 * len(jobs)
        yield from (x for x in generate_columns(lp, items, room, room) if isinstance(x, int))
        if following := _most_used(lp, machines - len(fixed) - len(groups)):
            jobs, fixed, patterns = left, fixed + groups, following
        else:
            share /= 2
    return None


def _most_used(lp: Simplex, machines: int) -> list[list[int]]:
    """The patterns of the LP's solution, the most used first, each as often as it is used.

    The list is empty if the solution needs more than `machines` machines.
    """
    used = sorted(lp.solution(), key=lambda use: -use[0])
    if fsum(amount for amount, _ in used) > machines + _ROUNDING:
        return []
    return [kinds for amount, kinds in used for _ in range(max(1, int(amount)))][:machines]


def _take(left: list[int], sizes: list[int], places: list[int]) -> list[int]:
    """For each size in `places`, take the longest job of `left` that is no longer than that size.

    `left` is sorted with the longest job first.
    """
    group = []
    for place in places:
        if (index := bisect_left(left, -place, key=lambda job: -sizes[job])) < len(left):
            group.append(left.pop(index))
    return group
