"""Raise the bound past every makespan for which the jobs' lengths cannot be divided."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from copy import deepcopy
from itertools import islice

from tending.bounds.stagger import Stagger
from tending.solver.incumbent import Incumbent
from tending.solver.proving.packing.cover import covers
from tending.solver.proving.packing.diving import dive
from tending.solver.proving.packing.patterns import Patterns, list_patterns
from tending.solver.proving.packing.prices import (
    FULL,
    Items,
    Knapsack,
    knapsack,
    lift_bound,
    pattern_lp,
)
from tending.solver.proving.packing.tuning import TUNING

# The jobs of one machine must be counted in a byte, and their prices add up within 31 bits.
MOST_ON_A_MACHINE = 250
MOST_KINDS = 250
MOST_PATTERNS = 30_000
FEW_PATTERNS = 200
TOLL = FULL // 500
# With a server, a division may have no schedule. This many are tried for one makespan.
DIVISIONS_TRIED = 200

# Turns a division, as lists of jobs, into a schedule of the given makespan if it can.
Realise = Callable[[list[list[int]], int], Iterator[int]]


def prove(
    sizes: list[int], stagger: Stagger, incumbent: Incumbent, realise: Realise
) -> Iterator[int]:
    """Close in on the least makespan whose capacities admit a division of the jobs.

    The LP's prices raise the bound as far as they can. A complete search then settles makespans
    just above it, where patterns are fewest, with a stride that doubles while they are refuted.
    """
    counts = Counter(sorted(sizes, reverse=True))
    items = Items(list(counts), list(counts.values()))
    on_a_machine = min(len(sizes), incumbent.upper // items.sizes[-1])
    if len(counts) > MOST_KINDS or on_a_machine > MOST_ON_A_MACHINE:
        return
    lp = pattern_lp(items)
    # No makespan from `ceiling` up can be refuted here.
    ceiling, stride = incumbent.upper, 1
    refuting: list[Knapsack] = []
    while incumbent.lower < (ceiling := min(ceiling, incumbent.upper)):
        target = min(incumbent.lower + stride - 1, (incumbent.lower + ceiling - 1) // 2)
        # The LP cannot go back to a smaller target, so a copy does the looking ahead.
        ahead = lp if target == incumbent.lower else deepcopy(lp)
        sack, raised = yield from lift_bound(ahead, items, stagger, incumbent, target)
        refuting = [raised] if raised else refuting
        if target <= incumbent.lower:
            lp, target = ahead, incumbent.lower
        if target >= incumbent.upper:
            continue
        capacities = stagger.capacities(target)
        if capacities[0] == capacities[-1] and len(capacities) >= TUNING.dived_machines:
            if groups := (yield from dive(ahead, sizes, len(capacities), capacities[0])):
                yield from realise(groups, target)
            if target >= incumbent.upper:
                continue
        patterns = yield from _patterns(items, capacities, [sack, *refuting])
        found = 0
        for event in _divisions(items, capacities, patterns):
            if isinstance(event, int):
                yield event
            else:
                found += 1
                yield from realise(_jobs_of(event, items, sizes), target)
            if found == DIVISIONS_TRIED or not incumbent.lower <= target < incumbent.upper:
                break
        else:
            if patterns.complete and not found:
                incumbent.raise_bound(target + 1, "packing")
        if incumbent.lower > target:
            stride *= 2
        else:
            ceiling = target


def _patterns(
    items: Items, capacities: list[int], sacks: list[Knapsack]
) -> Generator[int, None, Patterns]:
    """The shortest complete list that any of these prices give, or else a promising part of one.

    The LP's best prices may rate so many patterns alike that earlier prices give a shorter list.
    If every list is too long, a `TOLL` off each price favours patterns of few jobs. Patterns of
    many jobs are far more numerous, but few can be used together: they need the same short jobs.
    """
    lists = []
    for sack in sacks:
        patterns = yield from list_patterns(items, capacities, sack, MOST_PATTERNS)
        if patterns.complete:
            lists.append(patterns)
            if len(patterns) <= 10 * FEW_PATTERNS:
                break
    if lists:
        return min(lists, key=len)
    tolled = [max(0, price - TOLL) for price in sacks[0].prices]
    sack = yield from knapsack(items, tolled, capacities[0])
    return (yield from list_patterns(items, capacities, sack, MOST_PATTERNS))


def _divisions(
    items: Items, capacities: list[int], patterns: Patterns
) -> Iterator[int | list[list[int]]]:
    """What `covers` yields, from searches that take turns on the best 200, 400, ... patterns.

    Most divisions use only patterns of high worth, so a search among those tends to find one
    first. This ends when the search on all the patterns does.
    """
    count, narrow = FEW_PATTERNS, []
    while count < len(patterns):
        narrow.append(covers(items, capacities, patterns.first(count)))
        count *= 2
    full = covers(items, capacities, patterns)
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


def _jobs_of(division: list[list[int]], items: Items, sizes: list[int]) -> list[list[int]]:
    jobs: dict[int, list[int]] = {size: [] for size in items.sizes}
    for job, size in enumerate(sizes):
        jobs[size].append(job)
    return [[jobs[items.sizes[kind]].pop() for kind in pattern] for pattern in division]
