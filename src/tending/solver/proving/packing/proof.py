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

# The number of jobs on a machine must fit in a byte, and the sum of their prices in 31 bits.
MOST_ON_A_MACHINE = 250
MOST_KINDS = 250
MOST_PATTERNS = 30_000
FEW_PATTERNS = 200
PRICE_CUT = FULL // 500
# With a server, a division may have no schedule. This many are tried for one makespan.
DIVISIONS_TRIED = 200

# Tries to turn a division, given as lists of jobs, into a schedule of the given makespan, and
# offers that schedule to the incumbent.
OfferSchedule = Callable[[list[list[int]], int], Iterator[int]]


def prove(
    sizes: list[int], stagger: Stagger, incumbent: Incumbent, offer_schedule: OfferSchedule
) -> Iterator[int]:
    """Find the least makespan for which some division of the jobs fits the capacities.

    The LP's prices first raise the bound as far as they can. Exact cover then decides the makespans
    just above the bound, because those have the fewest patterns. The step to the next makespan
    doubles each time one is refuted.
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
        # An LP cannot return to a smaller target, so a target above the bound is tried on a copy.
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
                yield from offer_schedule(groups, target)
            if target >= incumbent.upper:
                continue
        patterns = yield from _patterns(items, capacities, [sack, *refuting])
        found = 0
        for event in _divisions(items, capacities, patterns):
            if isinstance(event, int):
                yield event
            else:
                found += 1
                yield from offer_schedule(_jobs_of(event, items, sizes), target)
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
    """The shortest complete list of patterns that any of these prices give, or else a partial list.

    The LP's final prices may give many patterns the same worth, so earlier prices can give a
    shorter list. If every list is too long, each price is lowered by `PRICE_CUT`, which favours
    patterns with few jobs. Patterns with many jobs are far more numerous, but a division can use
    few of them, because they all need the same short jobs.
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
    reduced = [max(0, price - PRICE_CUT) for price in sacks[0].prices]
    sack = yield from knapsack(items, reduced, capacities[0])
    return (yield from list_patterns(items, capacities, sack, MOST_PATTERNS))


def _divisions(
    items: Items, capacities: list[int], patterns: Patterns
) -> Iterator[int | list[list[int]]]:
    """Yield what `covers` yields, from several searches that take turns.

    One search uses all the patterns, and this ends when that search does. The others use only the
    best 200, 400, ... patterns. Most divisions use only patterns of high worth, so those searches
    tend to find a division sooner.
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
