"""A stable replan moves as few jobs as trying every sequence does, and keeps the frozen ones."""

import random
from itertools import combinations, permutations

import pytest

from tending import Instance, list_schedule, replan, solve, violations

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

LIMITS = {"time_limit": None, "max_iterations": 40}


def order_of(schedule):
    return [job["name"] for job in sorted(schedule.records(), key=lambda job: job["start"])]


def moves(old, new):
    """The fewest jobs of `old` without which the others are in the same order in `new`."""
    for size in range(len(old), -1, -1):
        if any(list(some) == [x for x in new if x in some] for some in combinations(old, size)):
            return len(old) - size


@pytest.mark.parametrize("seed", range(6))
def test_no_sequence_within_the_tolerance_moves_fewer_jobs(seed):
    rng = random.Random(seed)
    times = {name: rng.randint(3, 30) for name in "abcdef"}
    due = {name: rng.randint(10, 70) for name in times}
    cell = Instance(times, machines=1, load=0, unload=0, due=due)
    old = list_schedule(cell)

    def tardiness(order):
        ends = (sum(times[x] for x in order[: place + 1]) for place in range(len(order)))
        return sum(max(0, end - due[name]) for name, end in zip(order, ends, strict=True))

    best = min(map(tardiness, permutations(times)))
    within = (order for order in permutations(times) if 100 * tardiness(order) <= 115 * best)
    new = replan(old, 0, tolerance=0.15, **LIMITS).schedule
    assert 100 * new.tardiness <= 115 * best
    assert moves(order_of(old), order_of(new)) == min(moves(order_of(old), x) for x in within)


def test_the_jobs_behind_the_frozen_ones_are_still_put_in_their_best_order():
    times = dict(zip("abcdef", [10, 9, 40, 30, 20, 5], strict=True))
    old = list_schedule(Instance(times, machines=1, load=0, unload=0, due=0))
    new = replan(old, 0, freeze=15, **LIMITS).schedule
    assert order_of(new) == list("abfedc")


def test_a_rush_order_on_a_full_week_is_on_time_and_moves_few_pieces():
    lots = {f"{lot} #{piece}": 20 + 7 * lot for lot in range(8) for piece in range(6)}

    def shop(jobs):
        family = {name: name.split()[0] for name in jobs}
        due = {name: 200 if "rush" in name else None for name in jobs}
        cell = {"machines": 3, "max_wait": None, "changeover": 15}
        return Instance(jobs, family=family, due=due, **cell)

    old = solve(shop(lots), **LIMITS).schedule
    new = replan(old, 50, shop(lots | {"rush": 40}), tolerance=0.03, **LIMITS).schedule
    before = {job["name"]: job["machine"] for job in old.records()}
    elsewhere = [x for x in new.records() if before.get(x["name"], x["machine"]) != x["machine"]]
    assert (violations(new), new.tardiness) == ([], 0)
    assert len(elsewhere) <= 2


def test_the_gap_that_a_cancelled_job_leaves_is_closed():
    jobs = {"long": 100, "a": 10, "b": 10, "c": 10}
    cell = Instance(jobs, machines=2, load=0, unload=0)
    del jobs["b"]
    new = replan(list_schedule(cell), 1, cell.replace(processing=jobs), tolerance=0.02).schedule
    assert new.start.tolist() == [0, 0, 10]
