"""Calendars side by side answer as a walk through each owner's own ticks does."""

import random
from itertools import count

import numpy as np

from tending.model.calendar.spans import merged
from tending.placement import Calendars, CoarseCalendars

NEVER = 10**6


def drawn(seed, most_breaks):
    """Some calendars, and for many jobs an owner, a time, a size and whether it may pause."""
    rng = random.Random(seed)
    spans = (
        [
            (a := rng.randrange(40), a + rng.randint(1, 6))
            for _ in range(rng.randint(0, most_breaks))
        ]
        for _ in range(4)
    )
    rows = [(rng.randrange(4), rng.randrange(50), rng.randrange(9)) for _ in range(60)]
    pauses = np.array([rng.random() < 0.5 for _ in rows])
    return list(map(merged, spans)), *np.array(rows).T, pauses


def walked(breaks, time, size, pauses):
    off = {tick for begin, end in breaks for tick in range(begin, end)}
    if not pauses:
        start = next(t for t in count(time) if off.isdisjoint(range(t, t + size)))
        return start, start + size
    return time, next(t for t in count(time) if len(set(range(time, t)) - off) == size)


def expected(breaks, owner, *columns):
    return list(map(walked, [breaks[each] for each in owner], *(x.tolist() for x in columns)))


def test_work_starts_and_ends_as_in_its_owners_calendar():
    for seed in range(40):
        breaks, *jobs = drawn(seed, 5)
        found = Calendars(breaks, 100).process(*jobs)
        assert list(zip(*found, strict=True)) == expected(breaks, *jobs)


def test_tables_of_single_ticks_are_exact_while_few_breaks_are_in_the_way():
    for seed in range(40):
        breaks, owner, *rest = drawn(seed, 2)
        tables = CoarseCalendars(breaks, 1, 100)
        found = tables.process(tables.offset[owner], *rest)
        assert list(zip(*found, strict=True)) == expected(breaks, owner, *rest)


def test_an_owner_never_meets_the_break_of_another():
    calendars = Calendars([((2, 4),), (), ((1, 9),)], 10)
    begin, end = calendars.next_break(np.array([0, 0, 1, 2, 2]), np.array([3, 4, 0, 0, 9]), NEVER)
    assert begin.tolist() == [2, NEVER, NEVER, 1, NEVER]
    assert end.tolist() == [4, NEVER, NEVER, 9, NEVER]
