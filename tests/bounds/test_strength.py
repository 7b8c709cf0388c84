"""The quick bounds from both sides, on more and odder cases than the oracle has time for.

The optima come from the complete search, which uses none of the bounds and is itself tested
against the oracle.
"""

import random
from collections import Counter
from functools import cache

from tending.bounds import tick_bounds
from tending.solver.proving.rigid_tree import close_gap
from tests.solver.proving.rigid_tree.plain import as_ticks, awkward_case, poor_incumbent, run

# Each bound, summed over all the cases. Raise a figure when its bound improves.
TOTALS = {
    "break_cover": 15_909,
    "common_divisor": 8_678,
    "distinct_ends": 17_448,
    "earliest_finish": 19_560,
    "jobs_a_day": 11_490,
    "late_releases": 14_877,
    "long_jobs": 30_201,
    "long_operations": 6_235,
    "longest_job": 26_123,
    "machine_workload": 34_501,
    "pairing": 19_053,
    "parity": 21_376,
    "pigeonhole": 31_059,
    "remainders": 23_165,
    "server_days": 2_379,
    "server_gaps": 19_279,
    "server_queue": 39_442,
    "server_ramp": 28_141,
    "server_workload": 29_162,
    "shifts": 15_088,
    "staggered": 43_305,
    "startup": 37_473,
}


def with_long_operations(rng, case):
    """No instant operation, often a common rhythm, and loads that differ from unloads."""
    jobs, step = len(case["load"]), rng.choice([1, 1, 2, 3])
    case["servers"] = rng.choice(["shared"] * 5 + ["separate"])
    for key in ("load", "unload"):
        varied = [(time + 1) * step for time in case[key]]
        case[key] = varied if rng.random() < 0.5 else [rng.randint(1, 3) * step] * jobs
    case["processing"] = [rng.randint(0, rng.choice([4, 12, 25])) for _ in range(jobs)]
    return case


def with_no_calendar(rng, case):
    case = with_long_operations(rng, case)
    return case | {"breaks": [], "release": [rng.choice([0, 0, 2])] * len(case["load"])}


def with_long_breaks(rng, case):
    begins = rng.sample(range(25), rng.randint(1, 3))
    return case | {"breaks": [(begin, begin + rng.randint(2, 10)) for begin in begins]}


@cache
def cases_and_bounds():
    rng = random.Random(5)
    changes = [lambda _, case: case, with_no_calendar, with_long_operations, with_long_breaks]
    drawn = [change(rng, awkward_case(rng, 1, 6)) for change in changes * 500]
    return [(case, tick_bounds(as_ticks(case))) for case in drawn]


def test_no_bound_exceeds_the_optimum_that_the_complete_search_finds():
    for case, bounds in cases_and_bounds():
        ticks = as_ticks(case)
        incumbent = poor_incumbent(ticks)
        run(close_gap(ticks, incumbent))
        assert max(bounds.values()) <= incumbent.upper, (case, bounds)


def test_no_bound_has_grown_weaker():
    totals = Counter()
    for _, bounds in cases_and_bounds():
        totals.update(bounds)
    assert totals.keys() == TOTALS.keys()
    assert {name: total for name, total in totals.items() if total < TOTALS[name]} == {}
