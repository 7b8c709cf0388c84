"""Whatever a priced sweep does, it keeps the rules; and a short search beats the references."""

import random
from itertools import islice

import pytest

from tending import Instance, solve, violations
from tending.engine import insert
from tending.model import schedule_of, ticks_of
from tending.solver.building import priced_beam
from tending.solver.building.priced_beam import rounds
from tending.solver.building.priced_beam.prefix import FixedPrefix
from tending.solver.building.priced_beam.shop import Shop
from tending.solver.building.priced_beam.tuning import Weights
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments, keeps_rules, plan_of, tiny_cells
from tests.strategies import FEATURES, SHOP, magnified, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")


def finished(steps):
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value


def scaled(case, factor):
    """Magnified, with each downtime one longer, so that the tick does not grow with the times."""
    wide = magnified(case, factor)
    return wide | {"downtime": [(k, a, b + 1) for k, a, b in wide.get("downtime", ())]}


@pytest.mark.parametrize("factor", [1, 10**9])
@pytest.mark.parametrize("unbooked", [False, True])
@pytest.mark.parametrize("features", [FEATURES, FEATURES + SHOP[:-1]], ids=["cell", "shop"])
def test_a_sweep_from_any_cut_keeps_every_rule(factor, unbooked, features):
    rng, plans = random.Random(factor + unbooked), 0
    for _ in range(60):
        case = random_real_case(rng, 9, features=features)
        instance = Instance(**scaled(case, factor))
        ticks = ticks_of(instance)
        shop, solution = Shop.of(ticks), insert(ticks)
        shop = shop.unbooked_from(1) if unbooked else shop
        prefix = FixedPrefix(shop, solution, rng.choice([0, *solution.start.tolist()]))
        found = finished(rounds.priced_sweep(prefix, solution.makespan, 10, Weights(), rng))
        if found is not None:
            plans += 1
            schedule = schedule_of(instance, found)
            assert violations(schedule) == [], case
            assert factor > 1 or keeps_rules(case | scaled(case, 1), plan_of(schedule)), case
    assert plans >= (0.8 if unbooked else 1) * 60


def test_sweeps_alone_find_most_tiny_optima():
    cells, optimal = tiny_cells()[::12], 0
    for case in cells:
        instance = Instance(**arguments(case))
        ticks = ticks_of(instance)
        incumbent = Incumbent(insert(ticks))
        list(islice(priced_beam.search(ticks, incumbent, random.Random(0)), 45))
        schedule = schedule_of(instance, incumbent.solution)
        optimal += (schedule.tardiness, schedule.makespan) == tuple(case["optimum"])
    assert optimal >= 0.75 * len(cells)


def searched(instance, iterations):
    return solve(instance, time_limit=None, max_iterations=iterations)


def test_each_night_gets_a_long_print():
    nights = [(day * 1440 + 480, (day + 1) * 1440) for day in range(9)]
    prints = [900] * 6 + [70] * 36
    farm = Instance(prints, machines=3, load=3, unload=2, breaks=nights, max_wait=None)
    schedule = searched(farm, 60).schedule
    assert schedule.makespan < 2 * 1440 + 480
    assert sorted(schedule.completion[:6] // 1440) == [1, 1, 1, 2, 2, 2]


def test_lots_stay_together_and_meet_their_dates():
    family = [lot for lot in range(8) for _ in range(10)]
    due = [1500 + 1400 * (lot // 4) for lot in family]
    shop = Instance(
        [90 + 5 * lot for lot in family],
        machines=4,
        load=3,
        unload=3,
        max_wait=None,
        family=family,
        changeover=60,
        due=due,
    )
    schedule = searched(shop, 150).schedule
    assert schedule.tardiness == 0
    assert (schedule.changeover_start < schedule.start).sum() <= 11


def test_jobs_go_to_the_machines_that_suit_them():
    rng = random.Random(3)
    best = [rng.randint(20, 60) for _ in range(60)]
    rows = [[time * (1 if job % 4 == k else 3) for k in range(4)] for job, time in enumerate(best)]
    result = searched(Instance(rows, machines=4, max_wait=None), 60)
    assert result.makespan <= 1.1 * max(sum(best[k::4]) + 30 for k in range(4))
