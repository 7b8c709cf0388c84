"""Shops with people, machine hours and routes come back equal from every kind of file."""

import json
import random

import pytest

import tending
from tending import Instance, TendingError
from tests.files.writing.test_real_cells import ODD, SUFFIXES, assert_round_trip
from tests.strategies import FEATURES, SHOP, random_real_case

PLAIN = Instance({"Hub": 4, "Cap": 2}, machines=2, unit="min")
WEEKS = ["Mon-Fri 06:00-14:00; Sat 06:00-10:00", "Mon-Sun 22:00-06:00", "Tue 00:00-24:00", None]
PEOPLE = [*ODD, "server 1", "shared", "2", "always", "same as P"]


def drawn(rng):
    """Any features, with awkward names, and perhaps dates and weekly hours."""
    case = random_real_case(rng, 7, features=FEATURES + SHOP)
    case["unit"] = rng.choice([None, "min", "min", "slots"])
    if rng.random() < 0.6:
        case["machines"] = rng.sample([*ODD, "Mill 1", "Mill 2", "Mill"], case["machines"])
        case["names"] = rng.sample([*PEOPLE, "Hub #1", "Hub #2"], len(case["processing"]))
    shop = Instance(**case)
    if isinstance(case.get("servers"), list) and rng.random() < 0.6:
        shop = shop.replace(servers=rng.sample(PEOPLE, shop.servers))
    if case["unit"] == "min" and rng.random() < 0.8:
        hours = {"starts_at": rng.choice(["2026-03-02 22:00", "2026-10-25 01:58 Europe/Berlin"])}
        for key, owners in ("shifts", shop.server_names), ("machine_shifts", shop.machine_names):
            hours[key] = rng.choice([rng.choice(WEEKS), {x: rng.choice(WEEKS) for x in owners}])
        shop = shop.replace(**hours, max_wait=None, pausable=case.get("pausable", True))
    return shop


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_any_shop_and_its_plan_come_back_equal(tmp_path, suffix):
    rng = random.Random(suffix)
    for _ in range(6 if suffix == "xlsx" else 15):
        shop = drawn(rng)
        servers = [[rng.randrange(len(shop.server_names)) for _ in shop.names] for _ in range(2)]
        schedule = tending.Schedule(  # Some of these shops have no feasible plan.
            shop,
            [rng.randrange(50) for _ in shop.names],
            [rng.randrange(shop.machines) for _ in shop.names],
            load_server=servers[0],
            unload_server=servers[1],
        )
        assert_round_trip(schedule, tmp_path / f"out.{suffix}", decimal=rng.choice(".,"))


@pytest.mark.parametrize(
    "changes",
    [
        {"servers": ["Ann"]},
        {"servers": ["server 1", "server 2"]},
        {"servers": 2, "skills": [[0], None]},
        {"absences": [(0, 5, 9)]},
        {"machine_breaks": [(0, 5, 9)]},
        {"pausable": True},
        {"after": {"Cap": "Hub"}},
        {"lag": 2},
        {"starts_at": "2026-03-02", "machine_shifts": WEEKS[0]},
        {"starts_at": "2026-03-02", "servers": 2, "shifts": dict(enumerate(WEEKS[:2]))},
    ],
)
def test_whatever_an_older_reader_would_lose_needs_format_3(tmp_path, changes):
    schedule = tending.lpt_schedule(PLAIN.replace(**changes))
    assert_round_trip(schedule, tmp_path / "out.csv")
    for name in "jobs.json", "jobs.csv":
        tending.write_instance(schedule.instance, tmp_path / name)
    assert json.loads((tmp_path / "jobs.json").read_text())["format_version"] == 3
    assert ",tending format 3," in (tmp_path / "jobs.csv").read_text()


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_file_grows_with_a_lot_and_not_with_its_square(tmp_path, suffix):
    sizes = []
    for pieces in 100, 400:
        rows = [f"A,{step},{pieces},{pieces // 2},5,1,1" for step in (10, 20)]
        header = "order,step,quantity,transfer,processing,load,unload"
        (tmp_path / "list.csv").write_text("\n".join([header, *rows]))
        shop = tending.read_instance(tmp_path / "list.csv", machines=2)
        tending.write_instance(shop, path := tmp_path / f"{pieces}.{suffix}")
        assert tending.read_instance(path) == shop
        sizes.append(path.stat().st_size)
    assert sizes[1] < 4.5 * sizes[0]


def test_json_refuses_a_reference_to_a_later_job(tmp_path):
    document = {"machines": 1, "processing": [1, 2], "after": [{"same_as": 1}, None]}
    (tmp_path / "jobs.json").write_text(json.dumps(document))
    with pytest.raises(TendingError, match=r"after\[0\].*an earlier job"):
        tending.read_instance(tmp_path / "jobs.json")
