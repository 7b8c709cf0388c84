"""A travelling server's first fit, which skips narrow gaps, equals a look at every tick."""

import random
from itertools import count

import pytest

from tending import Instance, TendingError
from tending.model import ticks_of
from tending.placement import Servers


def first_fit(ticks, stops, machine, time, size):
    def fits(start):
        end, walk = start + size, ticks.walk
        return all(end <= a or b <= start for a, b in ticks.breaks) and all(
            end + walk(machine, at) <= a or b + walk(at, machine) <= start for a, b, at in stops
        )

    return next(filter(fits, count(time)))


def test_every_operation_gets_the_first_time_with_room_to_come_and_go():
    rng = random.Random(0)
    for _ in range(60):
        step, places = rng.randint(1, 3), range(12)
        travel = rng.choice([step, [[step * abs(a - b) for b in places] for a in places]])
        breaks = [(a, a + rng.randint(1, 5)) for a in rng.sample(range(150), rng.randint(0, 6))]
        ticks = ticks_of(Instance([1] * 12, machines=12, travel=travel, breaks=breaks))
        servers, stops = Servers(ticks), []
        for _ in range(30):
            machine, time, size = rng.choice(places), rng.randrange(120), rng.randint(1, 3)
            start, _ = servers.book_load(time, size, machine, 0)
            assert start == first_fit(ticks, stops, machine, time, size)
            stops.append((start, start + size, machine))


def test_a_travel_matrix_beyond_the_limit_is_refused_before_it_is_read():
    with pytest.raises(TendingError, match="up to 1,000 machines, and there are 2,000"):
        Instance([1], machines=2000, travel=iter(()))
