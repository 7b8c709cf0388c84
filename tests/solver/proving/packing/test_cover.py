"""Prices, patterns and the cover, each against a listing of all possibilities."""

import random
from collections import Counter
from itertools import product

import pytest

from tending.solver.proving.packing import prices
from tending.solver.proving.packing.cover import covers
from tending.solver.proving.packing.patterns import list_patterns
from tending.solver.proving.packing.prices import Items, knapsack
from tests.solver.proving.packing.plain import all_totals, value_of, within


def draw(seed):
    """Sizes, their kinds, falling capacities that are nearly tight, and arbitrary prices."""
    rng = random.Random(seed)
    machines, largest = rng.randint(1, 4), rng.choice([4, 12, 60, 10**13])
    sizes = [rng.randint(1, largest) for _ in range(rng.randint(1, 7))]
    counts = Counter(sorted(sizes, reverse=True))
    mean, spread = sum(sizes) // machines, rng.choice([0, largest // 2])
    room = mean + rng.randint(0, largest // 2)
    capacities = [max(0, room + rng.randint(-spread, spread)) for _ in range(machines)]
    worths = [rng.randint(0, 9) for _ in counts]
    return sizes, Items(list(counts), list(counts.values())), sorted(capacities)[::-1], worths


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


@pytest.fixture(params=[1 << 10, 4], ids=["fine", "rounded"])
def _table_width(request, monkeypatch):
    monkeypatch.setattr(prices, "TABLE_WIDTH", request.param)


@pytest.mark.usefixtures("_table_width")
def test_knapsack_never_underrates_a_machine_and_is_exact_unless_rounded():
    for seed in range(300):
        _, items, (room, *_), worths = draw(seed)
        sack = value_of(knapsack(items, worths, room))
        choices = product(*(range(count + 1) for count in items.counts))
        best = max(dot(c, worths) for c in choices if dot(c, items.sizes) <= room)
        assert sack.most(room) >= best if sack.shift else sack.most(room) == best
        assert sack.least_room(best) <= room


@pytest.mark.usefixtures("_table_width")
def test_cover_finds_exactly_the_divisions_that_the_capacities_admit_whatever_the_prices():
    verdicts = Counter()
    for seed in range(700):
        sizes, items, capacities, worths = draw(seed)
        sack = value_of(knapsack(items, worths, capacities[0]))
        patterns = value_of(list_patterns(items, capacities, sack, 1000))
        assert patterns.complete
        found = set()
        for event in covers(items, capacities, patterns):
            if isinstance(event, list):
                groups = [[items.sizes[kind] for kind in group] for group in event]
                assert sorted(size for group in groups for size in group) == sorted(sizes)
                unused = [0] * (len(capacities) - len(groups))
                found.add((*sorted(map(sum, groups), reverse=True), *unused))
        every = all_totals(sizes, len(capacities))
        assert found == {totals for totals in every if within(totals, capacities)}
        verdicts[bool(found)] += 1
    assert min(verdicts[True], verdicts[False]) > 100


def test_a_list_that_was_cut_short_says_so():
    items = Items(list(range(20, 8, -1)), [1] * 12)
    sack = value_of(knapsack(items, items.sizes, 70))
    whole, cut = (value_of(list_patterns(items, [70] * 3, sack, limit)) for limit in (5000, 200))
    assert whole.complete
    assert len(cut) <= 200 < len(whole)
    assert not cut.complete
    assert not whole.first(200).complete
