"""Raise the bound past every makespan for which the jobs' lengths cannot be divided."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator

from tending.solver.board import Board
from tending.solver.packing.cover import candidates, covers
from tending.solver.packing.prices import Kinds, Knapsack, Programme
from tending.solver.packing.stagger import Stagger

# A count must fit in a byte and the sum of all prices in 31 bits. The LP is slow by then anyway.
MOST_JOBS = 250
MOST_PATTERNS = 30_000
# With a server, a division may have no schedule. So many are tried for one makespan.
DIVISIONS_TRIED = 200

# Turns a division, as lists of jobs, into a schedule of the given makespan if it can.
Realise = Callable[[list[list[int]], int], Iterator[int]]


def prove(sizes: list[int], stagger: Stagger, board: Board, realise: Realise) -> Iterator[int]:
    """Close in on the least makespan whose capacities admit a division of the jobs.

    Prices lift the bound as far as they can. Then makespans just above it, where patterns are
    fewest, are settled by complete search, with a stride that doubles while they are refuted.
    """
    counts = Counter(sorted(sizes, reverse=True))
    kinds = Kinds(list(counts), list(counts.values()))
    programme = Programme(kinds)
    # No makespan from `ceiling` up can be refuted here.
    ceiling, stride = board.upper, 1
    while board.lower < (ceiling := min(ceiling, board.upper)):
        target = min(board.lower + stride - 1, (board.lower + ceiling - 1) // 2)
        # The LP cannot go back to a smaller room, so a copy does the looking ahead.
        ahead = programme if target == board.lower else programme.copy()
        sack, target = yield from _lift(ahead, stagger, board, target)
        if ahead is not programme and board.lower == target:
            programme = ahead
        if target >= board.upper:
            continue
        capacities = stagger.capacities(target)
        patterns = yield from candidates(kinds, capacities, sack, MOST_PATTERNS)
        found = 0
        for event in covers(kinds, capacities, patterns, sack.prices) if patterns else ():
            if isinstance(event, int):
                yield event
            else:
                found += 1
                yield from realise(_jobs_of(event, kinds, sizes), target)
            if found == DIVISIONS_TRIED or not board.lower <= target < board.upper:
                break
        else:
            if patterns and not found:
                board.raise_bound(target + 1, "packing")
        if board.lower > target:
            stride *= 2
        else:
            ceiling = target


def _lift(
    programme: Programme, stagger: Stagger, board: Board, target: int
) -> Generator[int, None, tuple[Knapsack, int]]:
    """The best prices for `target`, which moves up with the bound wherever prices refute it."""
    kinds, machines, head = programme.kinds, len(stagger.heads), stagger.heads[0]
    for _ in range(10 + 4 * len(kinds.sizes)):
        reach = max(0, board.upper - head)
        sack, best = yield from programme.improve(min(max(0, target - head), reach), reach)
        # Some machine has at least its share of the worth, and starts no earlier than `head`.
        room = sack.least_room(-(-kinds.worth(sack.prices) // machines))
        board.raise_bound(head + room, "packing")
        if board.closed or (best and board.lower <= target):
            break
        target = max(target, board.lower)
    return sack, max(target, board.lower)


def _jobs_of(division: list[list[int]], kinds: Kinds, sizes: list[int]) -> list[list[int]]:
    jobs: dict[int, list[int]] = {size: [] for size in kinds.sizes}
    for job, size in enumerate(sizes):
        jobs[size].append(job)
    return [[jobs[kinds.sizes[kind]].pop() for kind in pattern] for pattern in division]
