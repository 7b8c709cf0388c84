import random

import pytest

from tending.placement import FreeTime, free_time


@pytest.mark.parametrize("narrowest", [1, 3])
def test_first_fit_equals_a_scan_of_the_slots(narrowest, monkeypatch):
    monkeypatch.setattr(free_time, "BLOCK", 2)
    rng, breaks = random.Random(0), [(start, start + 2) for start in range(0, 200, 11)]
    free = FreeTime(breaks, narrowest)
    busy = {slot for span in breaks for slot in range(*span)}
    for now in range(300):
        time, size = now + rng.randrange(600), rng.randint(narrowest, 6)
        start = free.first_fit(time, size)
        while not busy.isdisjoint(range(time, time + size)):
            time += 1
        assert start == time
        free.take(start, start + size)
        busy.update(range(start, start + size))
        free.forget(now)


def test_gaps_too_narrow_for_any_operation_are_not_kept():
    free = FreeTime([(10, 12), (14, 20)], narrowest=3)
    free.take(2, 8)
    free.take(22, 25)
    assert free.first_fit(0, 1) == 25
