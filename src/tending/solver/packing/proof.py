"""Raise the bound past every makespan for which the jobs' lengths cannot be divided."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from itertools import islice

from tending.solver.incumbent import Incumbent
from tending.solver.packing.cover import covers
from tending.solver.packing.patterns import Patterns, list_patterns
from tending.solver.packing.prices import FULL, Kinds, Knapsack, Programme, knapsack
from tending.solver.packing.stagger import Stagger

# The jobs of one machine must be counted in a byte, and their prices add up within 31 bits.
MOST_ON_A_MACHINE = 250
MOST_KINDS = 250
MOST_PATTERNS = 30_000
FEW_PATTERNS = 200
TOLL = FULL // 500
# With a server, a division may have no schedule. So many are tried for one makespan.
DIVISIONS_TRIED = 200

# Turns a division, as lists of jobs, into a schedule of the given makespan if it can.
Realise = Callable[[list[list[int]], int], Iterator[int]]


def prove(
    sizes: list[int], stagger: Stagger, incumbent: Incumbent, realise: Realise
) -> Iterator[int]:
    """Close in on the least makespan whose capacities admit a division of the jobs.

    Prices lift the bound as far as they can. Then makespans just above it, where patterns are
    fewest, are settled by complete search, with a stride that doubles while they are refuted.
    """
    counts = Counter(sorted(sizes, reverse=True))
    kinds = Kinds(list(counts), list(counts.values()))
    on_a_machine = min(len(sizes), incumbent.upper // kinds.sizes[-1])
    if len(counts) > MOST_KINDS or on_a_machine > MOST_ON_A_MACHINE:
        return
    programme = Programme(kinds)
    # No makespan from `ceiling` up can be refuted here.
    ceiling, stride = incumbent.upper, 1
    refuting: list[Knapsack] = []
    while incumbent.lower < (ceiling := min(ceiling, incumbent.upper)):
        target = min(incumbent.lower + stride - 1, (incumbent.lower + ceiling - 1) // 2)
        # The LP cannot go back to a smaller room, so a copy does the looking ahead.
        ahead = programme if target == incumbent.lower else programme.copy()
        sack = yield from _lift(ahead, stagger, incumbent, target, refuting)
        if target <= incumbent.lower:
            programme, target = ahead, incumbent.lower
        if target >= incumbent.upper:
            continue
        capacities = stagger.capacities(target)
        patterns = yield from _patterns(kinds, capacities, [sack, *refuting])
        found = 0
        for event in _divisions(kinds, capacities, patterns):
            if isinstance(event, int):
                yield event
            else:
                found += 1
                yield from realise(_jobs_of(event, kinds, sizes), target)
            if found == DIVISIONS_TRIED or not incumbent.lower <= target < incumbent.upper:
                break
        else:
            if patterns.complete and not found:
                incumbent.raise_bound(target + 1, "packing")
        if incumbent.lower > target:
            stride *= 2
        else:
            ceiling = target


def _lift(
    programme: Programme,
    stagger: Stagger,
    incumbent: Incumbent,
    target: int,
    refuting: list[Knapsack],
) -> Generator[int, None, Knapsack]:
    """The best prices for `target`, or for the bound if they lift it higher.

    The last prices that did lift it are left in `refuting`.
    """
    kinds, machines, head = programme.kinds, len(stagger.heads), stagger.heads[0]
    for _ in range(10 + 4 * len(kinds.sizes)):
        reach = incumbent.upper - head
        sack, best = yield from programme.improve(min(max(0, target - head), reach), reach)
        # Some machine has at least its share of the worth, and starts no earlier than `head`.
        bound = head + sack.least_room(-(-kinds.worth(sack.prices) // machines))
        if bound > incumbent.lower:
            incumbent.raise_bound(bound, "packing")
            refuting[:] = [sack]
        if incumbent.closed or (best and incumbent.lower <= target):
            break
        target = max(target, incumbent.lower)
    return sack


def _patterns(
    kinds: Kinds, capacities: list[int], sacks: list[Knapsack]
) -> Generator[int, None, Patterns]:
    """The shortest complete list that these prices give, or else a promising part of one.

    The best prices can be flat, and then those that refuted a smaller makespan tell more. Where
    all lists are too long, a toll on each job favours patterns of few jobs: the others are far
    more numerous, yet compete for the same few short jobs.
    """
    lists = []
    for sack in sacks:
        patterns = yield from list_patterns(kinds, capacities, sack, MOST_PATTERNS)
        if patterns.complete:
            lists.append(patterns)
            if len(patterns) <= 10 * FEW_PATTERNS:
                break
    if lists:
        return min(lists, key=len)
    tolled = [max(0, price - TOLL) for price in sacks[0].prices]
    sack = yield from knapsack(kinds, tolled, capacities[0])
    return (yield from list_patterns(kinds, capacities, sack, MOST_PATTERNS))


def _divisions(
    kinds: Kinds, capacities: list[int], patterns: Patterns
) -> Iterator[int | list[list[int]]]:
    """What `covers` yields, from searches that take turns on the best 200, 400, ... patterns.

    A division seldom spends much of the spare worth on one machine, so a narrow search tends to
    find one first. This ends when the search on all the patterns does.
    """
    count, narrow = FEW_PATTERNS, []
    while count < len(patterns):
        narrow.append(covers(kinds, capacities, patterns.first(count)))
        count *= 2
    full = covers(kinds, capacities, patterns)
    for event in full:
        yield event
        yield from islice(full, 8)
        # The narrowest search that is still going gets the longest turn.
        turn = 64
        for search in narrow:
            for event in islice(search, 1):
                yield event
                yield from islice(search, turn)
                turn = max(8, turn // 2)


def _jobs_of(division: list[list[int]], kinds: Kinds, sizes: list[int]) -> list[list[int]]:
    jobs: dict[int, list[int]] = {size: [] for size in kinds.sizes}
    for job, size in enumerate(sizes):
        jobs[size].append(job)
    return [[jobs[kinds.sizes[kind]].pop() for kind in pattern] for pattern in division]
