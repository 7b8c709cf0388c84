"""Real cells and their plans come back equal, in the oldest format that holds them."""

import csv
import json
import random
from datetime import date, datetime

import openpyxl
import pytest

import tending
from tending import Instance, Schedule, TendingError
from tending.files import Plan, write_schedules
from tests.strategies import random_real_case

SUFFIXES = ["json", "jsonl", "csv", "tsv", "xlsx"]
PLAIN = Instance({"Hub": 4, "Cap": 2}, machines=2, unit="min")
ODD = ["a, b", "=1+2", "7", "P", "Start", "any", "M9", "Mill (old)", "from", "[Travel]", "ä;ö"]


def assert_round_trip(schedule, path, **keywords):
    tending.write_instance(schedule.instance, path, **keywords)
    assert tending.read_instance(path) == schedule.instance
    path.unlink()
    tending.write_schedule(schedule, path, **keywords)
    assert (
        tending.read_schedule(path, schedule.instance if "sv" in path.suffix else None) == schedule
    )
    path.unlink()


def drawn(rng):
    """Any features, with awkward names, and perhaps dates."""
    case = random_real_case(rng)
    case["unit"] = rng.choice([None, "min", "h", "Seconds", "slots"])
    if rng.random() < 0.6:
        case["machines"] = rng.sample(ODD, case["machines"])
        case["names"] = rng.sample(ODD, len(case["processing"]))
    if case["unit"] not in (None, "slots") and rng.random() < 0.7:
        case["starts_at"] = rng.choice(["2026-03-02 22:00", "2026-10-25 01:58 Europe/Berlin"])
    return Instance(**case)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_any_cell_and_its_plan_come_back_equal(tmp_path, suffix):
    rng = random.Random(suffix)
    for _ in range(5 if suffix == "xlsx" else 15):
        decimal = rng.choice(".,")
        schedule = tending.lpt_schedule(drawn(rng))
        assert_round_trip(schedule, tmp_path / f"out.{suffix}", decimal=decimal)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "schedule",
    [
        Schedule(PLAIN, [0, 1], unload_start=[9, 2]),
        Schedule(PLAIN, [0, 1], load_server=[0, 3]),
        Schedule(PLAIN.replace(servers=3), [0, 1], load_server=[2, 2], unload_server=[1, 2]),
        Schedule(PLAIN.replace(machines=["a", "b"]), [0, 1], [1, 6]),
        Schedule(PLAIN.replace(weight=[2, 0.5], family=ODD[:2], attended_changeover=False), [0, 1]),
        Schedule(PLAIN.replace(family=["to", "time"], changeover={"to": 1, "time": 2}), [1, 5]),
        Schedule(PLAIN.replace(now=2, started={"Hub": (1, -1), "Cap": (0, -1.5, 1.5)}), [-1, -1.5]),
        Schedule(PLAIN.replace(starts_at="2026-03-02", due=[1440, 0.000001]), [0.125, 1.01]),
        Schedule(Instance([{999: 3}], machines=10**9, due=10**14), [0]),
        Schedule(Instance([], machines=["a"], travel=2), []),
    ],
)
def test_what_no_rule_would_derive_comes_back_equal(tmp_path, schedule, suffix):
    assert_round_trip(schedule, tmp_path / f"out.{suffix}")


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"servers": "separate", "release": 1, "breaks": [(9, 10)], "resolution": 1}, 1),
        ({"servers": 1, "max_wait": 0, "travel": 0, "machines": ["M1", "M2"]}, 1),
        ({"servers": 2}, 2),
        ({"machines": ["a", "b"]}, 2),
        ({"max_wait": None}, 2),
        ({"processing": [[1, 2], [3, 3]]}, 2),
        ({"starts_at": "2026-03-02"}, 2),
    ],
)
def test_format_2_is_written_only_where_it_is_needed(tmp_path, changes, version):
    schedule = tending.lpt_schedule(PLAIN.replace(**changes))
    for name in "plan.json", "plan.csv":
        tending.write_schedule(schedule, tmp_path / name)
    tending.write_instance(schedule.instance, tmp_path / "jobs.csv")
    assert json.loads((tmp_path / "plan.json").read_text())["format_version"] == version
    assert (",loading start" in (tmp_path / "plan.csv").read_text()) == (version == 2)
    assert (",tending format 2" in (tmp_path / "jobs.csv").read_text()) == (version == 2)


def test_the_benchmark_layout_refuses_a_real_cell(tmp_path):
    with pytest.raises(TendingError, match="anything else of a real cell"):
        tending.write_instance(PLAIN.replace(max_wait=1), tmp_path / "a.txt")


def test_each_server_has_a_to_do_list_with_real_dates(tmp_path):
    cell = PLAIN.replace(servers=2, family=["A", "B"], changeover=3, starts_at="2026-03-02 06:00")
    cell = cell.replace(machines=["Mill", "Lathe"], mounted=[None, "B"], due=["2026-03-02", None])
    schedule = Schedule(cell, [3, 0], [0, 1], load_server=[1, 0], unload_server=[0, 0])
    tending.write_schedule(schedule, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    six = datetime(2026, 3, 2, 6)
    assert list(book["Server 2"].values) == [
        ("from", "to", "action", "job", "machine", "family"),
        (six, six.replace(minute=3), "changeover", "Hub", "Mill", "A"),
        (six.replace(minute=3), six.replace(minute=4), "load", "Hub", "Mill", "A"),
    ]
    assert [row[2:4] for row in book["Server 1"].values][1:] == [
        ("load", "Cap"),
        ("unload", "Cap"),
        ("unload", "Hub"),
    ]
    jobs = dict(zip(*list(book["Jobs"].values)[:2], strict=True))
    assert (jobs["due"].date(), jobs["load server"]) == (date(2026, 3, 2), "server 2")


def test_plans_of_cells_that_differ_share_a_table(tmp_path):
    cells = {"a": PLAIN, "b": PLAIN.replace(due=5)}
    plans = [Plan(label, Schedule(cell, [0, 1])) for label, cell in cells.items()]
    write_schedules(plans, tmp_path / "plans.csv")
    rows = csv.DictReader((tmp_path / "plans.csv").read_text().splitlines())
    assert [row["late by (min)"] for row in rows] == ["", "", "1", ""]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_plan_replaces_that_of_another_cell_without_a_backup(tmp_path, suffix):
    for cell in PLAIN, PLAIN.replace(servers=2, due=5, machines=["a", "b"]), PLAIN:
        tending.write_schedule(tending.lpt_schedule(cell), tmp_path / f"plan.{suffix}")
    assert len(list(tmp_path.iterdir())) == 1
