"""Weekly hours by server and by machine, against the oracle with every hour off written out."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import tending
from tending import Instance, TendingError
from tests import oracle
from tests.strategies import FEATURES, SHOP, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

BERLIN, HOURS_KNOWN = ZoneInfo("Europe/Berlin"), 5 * 168
DAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
MONDAY = {"unit": "h", "starts_at": "2026-03-02 00:00"}


def random_hours(rng, owner, origin):
    """The text of some weekly hours, and each hour that they leave out."""
    days, begin, length = rng.randint(3, 7), rng.choice([0, 6, 14, 22]), rng.randint(8, 20)
    length += (begin + length) % 24 in (2, 3)  # A change of the clocks makes those ambiguous.
    length += (begin + length) % 24 == 3
    off = []
    for hour in range(HOURS_KNOWN):
        local = (origin.astimezone(UTC) + timedelta(hours=hour)).astimezone(BERLIN)
        since = local.replace(tzinfo=None) - timedelta(hours=begin)
        if since.weekday() >= days or since.hour >= length:
            off.append((owner, hour, hour + 1))
    return f"Mon-{DAYS[days - 1]} {begin:02}:00-{(begin + length) % 24:02}:00", off


def weekly_shop(rng, jobs, **sizes):
    """An instance that begins shortly before the clocks change, and the same as a plain case."""
    case = random_real_case(rng, jobs, features=FEATURES + SHOP, always=["absences"], **sizes)
    origin = datetime(2026, *rng.choice([(3, 28), (10, 24)]), rng.randint(0, 23), tzinfo=BERLIN)
    weekly, cell = {"unit": "h", "starts_at": origin}, oracle.Cell(case)
    plain = case | {"pausable": rng.random() < 0.7}
    for key, owners, off in [
        ("shifts", cell.servers, "absences"),
        ("machine_shifts", cell.machines, "machine_breaks"),
    ]:
        hours = {each: random_hours(rng, each, origin) for each in owners if rng.random() < 0.7}
        weekly[key] = {each: text for each, (text, _) in hours.items()} or None
        plain[off] = [*case.get(off, ()), *(x for _, some in hours.values() for x in some)]
    return Instance(**case | weekly | {"pausable": plain["pausable"]}), plain


def test_the_rules_keep_every_ones_hours_across_weekends_and_changes_of_the_clocks():
    rng, days = random.Random(0), set()
    for _ in range(25):
        instance, case = weekly_shop(rng, 12, max_processing=6)
        if oracle.value(case, plan := oracle.list_plan(case))[1] < HOURS_KNOWN:
            schedule = tending.list_schedule(instance)
            assert oracle.plan_of(schedule) == plan, case
            assert tending.violations(schedule) == []
            days.add(schedule.makespan // 24)
    assert max(days) > 3


def test_weekly_hours_get_the_optimum_of_their_times_off_written_out():
    rng = random.Random(1)
    for _ in range(12):
        instance, case = weekly_shop(rng, 2, max_machines=2)
        if (optimum := oracle.best(case))[1] < HOURS_KNOWN:
            result = tending.solve(instance, None)
            assert (result.tardiness, result.makespan, result.status) == (*optimum, "optimal")
            assert oracle.keeps_rules(case, oracle.plan_of(result.schedule))


def test_a_tardiness_is_proven_that_exceeds_the_hours_which_the_search_first_saw():
    hours = {"machine_shifts": "Mon-Fri 06:00-14:00", "pausable": True}
    instance = Instance([5, 6, 7], machines=1, due=[0, 0, 0], **hours, **MONDAY)
    result = tending.solve(instance, None)
    assert (result.status, result.tardiness) == ("optimal", result.tardiness_bound)


@pytest.mark.parametrize(
    ("shop", "words"),
    [
        ({"machine_shifts": "Mon-Fri 06:00-14:00"}, "no machine's hours.*Make it pausable"),
        ({"shifts": "Mon-Fri 06:00-14:00"}, "nobody is there to unload it.*max_wait"),
        (
            {"shifts": "Mon 06:00-14:00", "machine_shifts": "Tue 06:00-22:00", "max_wait": None},
            "machine would stop too soon.*Make it pausable",
        ),
        (
            {"machines": 2, "eligible": [[0], [1]], "load": 3, "max_wait": None}
            | {"servers": ["Ann", "Bob"], "skills": {"Ann": [0], "Bob": [1]}}
            | {"shifts": {"Ann": "Mon 06:00-14:00", "Bob": "Mon 06:00-08:00"}},
            "load would take longer than any of a server who may tend its machine",
        ),
    ],
)
@pytest.mark.parametrize("plan", [tending.list_schedule, tending.solve])
def test_a_job_that_fits_nobodys_hours_is_refused_by_name(shop, words, plan):
    load = {"load": [0, 1]} if "Tue" in shop.get("machine_shifts", "") else {}
    with pytest.raises(TendingError, match=f'Job "gear" fits .*{words}'):
        plan(Instance({"pin": 2, "gear": 9}, **{"machines": 1} | MONDAY | shop | load))


def test_a_job_goes_to_the_only_machine_whose_hours_it_fits():
    hours = {0: "Mon-Fri 06:00-14:00", 1: "Wed 06:00-22:00"}
    instance = Instance([9], machines=2, machine_shifts=hours, **MONDAY)
    for schedule in tending.list_schedule(instance), tending.solve(instance).schedule:
        assert (schedule.machine.tolist(), schedule.start.tolist()) == ([1], [53])
