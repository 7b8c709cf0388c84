import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance
from tending.model import ticks_of
from tending.placement import Servers
from tending.solver.building.rigid_beam.front import Placer
from tests.oracle import arguments, is_feasible
from tests.strategies import cases

PER_JOB = ("processing", "load", "unload", "release")


def first_jobs(case, count):
    return case | {key: case[key][:count] for key in PER_JOB}


def plain_starts(case):
    """Each job at the first slot, once the last load has ended, that the oracle accepts."""
    starts, loaded = [], 0
    for job, load in enumerate(case["load"]):
        start = max(loaded, case["release"][job])
        while not is_feasible(first_jobs(case, job + 1), [*starts, start]):
            start += 1
        starts.append(start)
        loaded = start + load
    return starts


def scalar_starts(ticks):
    """Each job at its earliest fit, once a machine is free and the last load has ended."""
    servers, free, starts, loaded = Servers(ticks), [0] * ticks.machines, [], 0
    for job in range(ticks.jobs):
        load, unload, length = (int(x[job]) for x in (ticks.load, ticks.unload, ticks.length))
        ready = max(loaded, min(free), int(ticks.release[job]))
        starts.append(start := servers.earliest(ready, load, length - unload, unload))
        servers.book(start, load, length - unload, unload)
        free[free.index(min(free))], loaded = start + length, start + load
    return starts


@given(cases(max_jobs=7), st.sampled_from([500, 10**6, 10**12]))
def test_appending_equals_the_scalar_fit_and_trying_each_slot_in_every_integer_width(case, limit):
    ticks = ticks_of(Instance(**arguments(case)))
    placer, starts = Placer.of(ticks, limit), []
    front = placer.front_of(ticks, np.arange(0), np.arange(0))
    for job in range(ticks.jobs):
        times = (ticks.load, ticks.length - ticks.unload, ticks.unload, ticks.release)
        *shape, release = (values[job : job + 1].astype(placer.dtype) for values in times)
        start = placer.earliest_start(front, np.maximum(front.ready, release), *shape)
        front = placer.append(front, start, *shape)
        starts.append(int(start[0]))
        rebuilt = placer.front_of(ticks, np.arange(job + 1), np.array(starts))
        assert all(np.array_equal(a, b) for a, b in zip(front, rebuilt, strict=True))
    assert starts == scalar_starts(ticks)
    assert [start * ticks.tick for start in starts] == plain_starts(case)
