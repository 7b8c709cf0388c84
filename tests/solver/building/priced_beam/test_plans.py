"""The beam's many plans at once get the times that the decoder gives to each alone.

The beam never goes back to a gap in a server's time, so the decoder is told to begin each
operation no sooner than the end of that server's last.
"""

import random

import numpy as np

from tending import Instance
from tending.engine.partial_plan import EMPTY, PartialPlan
from tending.model import ticks_of
from tending.solver.building.priced_beam import plans as module
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.shop import Shop
from tests import oracle
from tests.strategies import FEATURES, SHOP, random_real_case

WIDTH = 4


def random_visits(rng, case, machines):
    """Each job once, with a machine that may run it."""
    cell = oracle.Cell(case)
    jobs = rng.sample(cell.jobs, len(cell.jobs))
    return [(job, rng.choice([k for k in cell.processing[job] if k < machines])) for job in jobs]


def assert_equal_times(case, rng, since):
    """`since` gives the decoder's earliest time, from the server's last end and the beam's time."""
    ticks = ticks_of(Instance(**case))
    shop = Shop.of(ticks)
    many = Plans.empty(shop).take(np.zeros(WIDTH, int))
    alone = [PartialPlan(ticks) for _ in range(WIDTH)]
    for visits in zip(*(random_visits(rng, case, ticks.machines) for _ in alone), strict=True):
        job, machine = np.array(visits).T
        free = many.free.copy()
        unloading = many.unload(machine, many.each)
        for each, plan in enumerate(alone):
            if (held := plan.held[k := int(machine[each])]) != EMPTY:
                server, start = unloading.server[each], unloading.start[each]
                plan.tended_by[k] = int(server) % ticks.crew
                plan.unload(k, int(since(free[server, each], start)))
                assert plan.unloads[held][0] == start, case
        # A booked unload on the machine counts as the server's last operation from now on.
        is_booked = many.booked[machine, many.each] < shop.never if shop.books else False
        free = np.maximum(
            many.free, many.done[machine, many.each] * is_booked * (not ticks.separate)
        )
        loading, booking = many.load(machine, shop.kinds.of_job[job])
        for each, plan in enumerate(alone):
            (j, k), server = visits[each], loading.server[each]
            early = plan.changeover(plan.family[k], plan.jobs[j].family) * plan.attended
            last_end = (free[server, each] + early) * bool(early + plan.jobs[j].load)
            plan.tended_by[k] = int(server)
            plan.load(j, k, int(since(last_end, loading.start[each])))
            assert plan.loads[j][0] == loading.start[each], case
            if booking.start[each] < shop.never:
                assert plan.unloads[j][0] == booking.start[each], case


def after_the_last(last_end, _):
    return last_end


def test_with_one_server_each_operation_gets_the_decoders_earliest_time(monkeypatch):
    monkeypatch.setattr(module, "_CLEAR_OF_DOWNTIME", 10**6)  # The decoder always books those.
    rng = random.Random(0)
    for _ in range(150):
        case = random_real_case(rng, 8) | {"servers": "shared"}
        case["load"] = [max(load, 1) for load in case["load"]]  # So each unload comes after a load.
        assert_equal_times(case, rng, after_the_last)


def test_with_a_loader_and_an_unloader_each_operation_gets_the_decoders_earliest_time():
    rng = random.Random(1)
    for _ in range(60):
        case = random_real_case(rng, 8) | {"servers": "separate", "max_wait": None, "downtime": []}
        assert_equal_times(case, rng, after_the_last)


def test_with_a_crew_the_decoder_finds_the_same_servers_free_at_the_same_times():
    rng = random.Random(2)
    for _ in range(60):
        case = random_real_case(rng, 8) | {"servers": 2, "max_wait": None, "downtime": []}
        assert_equal_times(case, rng, lambda _, start: start)


def test_with_machine_hours_each_operation_gets_the_decoders_earliest_time():
    rng = random.Random(3)
    for _ in range(80):
        case = random_real_case(rng, 8, always=["pausable"])
        case |= {"servers": "shared", "max_wait": None, "downtime": []}
        case["load"] = [max(load, 1) for load in case["load"]]
        assert_equal_times(case, rng, after_the_last)


def test_with_people_the_decoder_finds_the_same_ones_on_duty_at_the_same_times():
    rng = random.Random(4)
    for _ in range(80):
        case = random_real_case(rng, 8, features=FEATURES + SHOP[:-1], always=["skills"])
        assert_equal_times(case | {"max_wait": None, "downtime": []}, rng, lambda _, start: start)
