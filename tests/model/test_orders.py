"""A schedule by work order and by run, why orders are late, and short to-do lists."""

import json
import random
from collections import Counter
from datetime import datetime

import pytest

import tending
from tending import Instance, Schedule
from tending.model import due_text, duration_text, has_orders, short_to_do, ticks_of, to_do
from tending.model.instance import clock_of
from tending.model.reports.alone import Alone
from tests import oracle
from tests.strategies import FEATURES, MIDWAY, SHOP, random_real_case

DAYS = {"unit": "min", "starts_at": "2026-03-02 06:00", "shifts": "Mon-Fri 06:00-14:00"}


def lots(*rows, **cell):
    """An instance from rows of name, quantity, processing time and due date."""
    jobs = [(f"{name} #{k + 1}", *rest) for name, count, *rest in rows for k in range(count)]
    names, processing, due = zip(*jobs, strict=True)
    return Instance(processing, names=names, due=due, **{"machines": 1} | cell)


def first_order(instance):
    return tending.list_schedule(instance).work_orders()[0]


def test_orders_have_their_times_and_the_late_ones_come_first():
    cell = lots(("Hub", 3, 3, 20), ("Cap", 1, 2, 5), ("Pin", 1, 1, None), machines=["Mill", "Saw"])
    plan = Schedule(cell, [0, 1, 10, 6, 7], [0, 1, 0, 0, 1])
    keys = "work_order", "pieces", "machine_names", "start", "end", "due", "late_by", "to_spare"
    assert [tuple(map(order.get, keys)) for order in plan.work_orders()] == [
        ("Cap", 1, ["Mill"], 6, 10, 5, 5, None),
        ("Pin", 1, ["Saw"], 7, 10, None, 0, None),
        ("Hub", 3, ["Mill", "Saw"], 0, 15, 20, 0, 5),
    ]
    assert [(run["machine_name"], run["work_order"], run["jobs"]) for run in plan.runs()] == [
        *[("Mill", "Hub", [0]), ("Mill", "Cap", [3]), ("Mill", "Hub", [2])],
        *[("Saw", "Hub", [1]), ("Saw", "Pin", [4])],
    ]


def test_an_order_is_as_late_as_its_latest_piece_whatever_its_last_is_due():
    order = first_order(lots(("Hub", 2, 3, 0)).replace(due=[2, 100]))
    assert (order["end"], order["due"], order["late_by"], order["late_pieces"]) == (10, 2, 3, 1)


def test_records_have_dates_and_are_otherwise_plain_json():
    plan = tending.list_schedule(lots(("Hub", 2, 0.5, "2026-03-02 06:04"), **DAYS))
    (order,), (run,) = plan.work_orders(), plan.runs()
    assert order["end_at"] == run["end_at"] == datetime(2026, 3, 2, 6, 5)
    plain = {key: value for key, value in (order | run).items() if not key.endswith("_at")}
    assert json.loads(json.dumps(plain)) == plain
    assert Schedule(Instance([], machines=1), []).work_orders() == []
    assert Schedule(Instance([], machines=1), []).runs() == []


def test_only_lots_due_dates_and_given_orders_are_shown_by_order():
    plain = Instance({"Hub": 1, "No #": 2}, machines=1)
    changes = {}, {"due": 9}, {"work_order": "x"}, {"names": ["Hub #3", "Cap"]}
    assert [has_orders(plain.replace(**each)) for each in changes] == [False, True, True, True]


def test_a_lot_that_needs_a_second_shift_could_not_be_on_time_even_alone():
    order = first_order(lots(("Hub", 9, 58, "2026-03-02"), max_wait=None, **DAYS))
    assert (order["late_alone"], order["earliest_end"]) == (True, order["end"])
    assert order["why"] == "Even with top priority, it could not be done before Tue 3 Mar 07:00."


def test_a_late_order_names_the_machine_and_the_orders_ahead_of_it():
    order = first_order(lots(("Cap", 1, 2, 99), ("Hub", 2, 3, 99), ("Pin", 1, 1, 5)))
    assert not order["late_alone"]
    assert order["why"] == "It waits 14 for M1, which is busy with Hub and Cap."
    assert order["waits"] == [
        {"cause": "machine", "name": "M1", "time": 14, "behind": ["Hub", "Cap"], "orders_ahead": 2}
    ]


def test_a_late_order_names_the_server_and_the_downtime():
    cell = lots(
        ("Hub", 1, 20, 99), ("Pin", 1, 1, 13), machines=2, load=[9, 1], downtime=[(1, 0, 2)]
    )
    order = Schedule(cell.replace(due=[99, 8]), [0, 9], [0, 1]).work_orders()[0]
    assert order["why"] == "It waits 9 while the server is busy with Hub. M2 is down for 2."


def test_an_order_that_keeps_the_server_busy_waits_behind_its_own_pieces():
    order = first_order(lots(("Pin", 9, 1, 5), machines=3, load=2, max_wait=None))
    assert order["why"].endswith("while the server is busy with other pieces of this order.")


@pytest.mark.parametrize("shop", [(), SHOP])
@pytest.mark.parametrize("seed", range(4))
def test_no_plan_completes_an_order_before_its_earliest_end(seed, shop):
    rng, tight = random.Random(seed), 0
    for _ in range(25):
        case = random_real_case(rng, 3, max_processing=3, features=FEATURES + MIDWAY + shop)
        jobs = range(len(case["processing"]))
        order = rng.sample(jobs, rng.randint(1, len(jobs)))
        case["weight"] = 1
        if oracle.best(case | {"due": None}) is None:
            continue
        ticks = ticks_of(Instance(**case))
        end = ticks.to_user(Alone(ticks).earliest_end(order, jobs))
        tardiness = [
            oracle.best(case | {"due": [due if job in order else None for job in jobs]})[0]
            for due in (end - 1, end)
        ]
        assert tardiness[0] > 0, case
        tight += tardiness[1] == 0
    assert tight >= 8


def test_a_steady_lot_takes_one_line_a_shift():
    plan = tending.list_schedule(lots(("Pin", 300, 2, None), load=0.2, unload=0.2, **DAYS))
    assert [(step.action, step.pieces) for step in short_to_do(plan)] == [
        ("load", 1),
        ("tend M1 every 2.4 min until 13:57", 199),
        ("unload", 1),
        ("load", 1),
        ("tend M1 every 2.4 min until 09:57", 99),
        ("unload", 1),
    ]


@pytest.mark.parametrize("servers", ["shared", "separate", 2])
def test_a_short_list_covers_every_step_of_every_server(servers):
    rows = ("Pin", 90, 4, None), ("Hub", 70, 9, None), ("Cap", 3, 30, None)
    cell = lots(*rows, machines=3, servers=servers, max_wait=None, breaks=[(100, 130)])
    plan = tending.list_schedule(cell)
    full, short = to_do(plan), short_to_do(plan)
    assert len(short) < len(full) / 3
    assert all(step.end <= 100 or step.start >= 130 for step in short)
    covering = Counter(
        step
        for step in full
        for entry in short
        if (entry.server, plan.machine[entry.job]) == (step.server, plan.machine[step.job])
        if entry.start <= step.start and step.end <= entry.end
    )
    assert covering == Counter(full)


def test_times_are_said_as_people_say_them():
    lengths = (59.7, "min"), (1439.8, "min"), (90, "s"), (1.5, "d"), (7.125, "slots"), (0, "h")
    expected = ["1 h", "1 d", "1.5 min", "1 d 12 h", "7.125 slots", "0 h"]
    assert [duration_text(*each) for each in lengths] == expected
    clock = clock_of(Instance([], machines=1, **DAYS))
    expected = ["Mon 2 Mar", "Tue 3 Mar 00:01", "Tue 2 Mar 2027 06:00"]
    assert [due_text(clock, time) for time in (1080, 1081, 365 * 1440)] == expected
