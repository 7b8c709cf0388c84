import random
from collections import Counter

import pytest

from tending.solver.proving.packing.diving import dive
from tending.solver.proving.packing.prices import Items, generate_columns, pattern_lp
from tests.solver.proving.packing.plain import value_of


def dived(sizes, machines, room):
    counts = Counter(sorted(sizes, reverse=True))
    items = Items(list(counts), list(counts.values()))
    lp = pattern_lp(items)
    list(generate_columns(lp, items, room, room))
    return value_of(dive(lp, sizes, machines, room))


@pytest.mark.parametrize("seed", range(4))
def test_a_dive_finds_a_planted_division_with_little_to_spare(seed):
    rng = random.Random(seed)
    pairs = [(rng.randint(50, 90), rng.randint(50, 90)) for _ in range(20)]
    sizes = [size for a, b in pairs for size in (a, b, 220 - a - b)]
    groups = dived(sizes, 20, 221)
    assert len(groups) <= 20
    assert sorted(job for group in groups for job in group) == list(range(60))
    assert max(sum(sizes[job] for job in group) for group in groups) <= 221


def test_a_dive_gives_up_where_the_machines_are_too_few():
    assert dived([6] * 5 + [5] * 2, 5, 10) is None
