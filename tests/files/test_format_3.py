"""Files of format version 3 must open whole for ever. Never write these fixtures again."""

import json
from pathlib import Path

import pytest

import tending

FOLDER = Path(__file__).parents[1] / "data" / "format-3"
HUB = '{"processing": {"Mill": 12.5}, "load": 2, "max_wait": null, "family": "A"}'
MEMORY = [
    ("finished", "=Hub #1", "Mill", -4, 11.5, HUB),
    ("finished", "007", "", None, None, ""),
    ("downtime", "", "Lathe, old", 15, 120, ""),
    ("break", "", "", 200, 222.5, ""),
    ("lifted", "", "Mill", 5, 9, ""),
    ("usual", "servers", "", None, None, '"shared"'),
    ("runs long", "=Hub #2", "", None, None, '{"Mill": 12.5}'),
    ("scrap", "=Hub", "", None, None, "1"),
    ("reported", "=Hub", "", None, None, '"Mill, 06:12, 06:44"'),
    ("server", "2", "Lathe, old", None, 19, ""),
]
INSTANCE = tending.Instance(
    {"=Hub #2": {"Mill": 30}, "Gehäuse": 7},
    machines=["Mill", "Lathe, old"],
    load=2,
    servers=2,
    max_wait=None,
    family=["A", "B"],
    changeover=3,
    mounted=["A", None],
    travel=4,
    breaks=[(200, 222.5)],
    downtime=[("Lathe, old", 15, 120)],
    starts_at="2026-03-02 06:00 Europe/Berlin",
    now=20,
    started={"=Hub #2": ("Mill", 12)},
    memory=MEMORY,
    unit="min",
)
SCHEDULE = tending.Schedule(
    INSTANCE, [12, 48], [0, 0], unload_start=[44, 57], load_server=[0, 1], unload_server=[0, 1]
)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_instance_opens_whole(suffix):
    assert tending.read_instance(FOLDER / f"instance.{suffix}") == INSTANCE


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_schedule_opens_whole(suffix):
    assert tending.read_schedule(FOLDER / f"schedule.{suffix}") == SCHEDULE


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_memory_reads_back_with_plain_numbers_too(suffix, tmp_path):
    instance = INSTANCE.replace(starts_at=None)
    tending.write_instance(instance, path := tmp_path / f"instance.{suffix}", decimal=",")
    assert tending.read_instance(path) == instance


def test_only_an_instance_with_a_memory_needs_format_3(tmp_path):
    for memory, version in (MEMORY, 3), ((), 2):
        tending.write_instance(INSTANCE.replace(memory=memory), path := tmp_path / "instance.json")
        assert json.loads(path.read_text("utf-8"))["format_version"] == version


@pytest.mark.parametrize(
    "fact",
    [
        5,
        {"kind": "rumour"},
        {"kind": "server", "name": "one", "machine": "Mill", "end": 1},
        {"kind": "downtime", "machine": "Mill", "start": 9},
        {"kind": "finished", "name": "a", "details": "{"},
        {"kind": "finished", "name": "a", "details": '{"processing": 1, "machines": 2}'},
        {"kind": "usual", "name": "unit", "details": '"s"'},
    ],
)
def test_a_damaged_memory_is_refused(fact):
    with pytest.raises(tending.TendingError, match=r"memory\[0\].*Leave the memory"):
        INSTANCE.replace(memory=[fact])


SHOP = tending.Instance(
    {f"7 op {step} #{piece}": step for step in (10, 20) for piece in range(1, 6)},
    machines=["Saw", "Mill"],
    servers=["Ann", "Bob, jr"],
    skills={"Bob, jr": ["Mill"]},
    starts_at="2026-03-02 06:00",
    shifts={"Ann": "Mon-Fri 06:00-14:00; Sat 06:00-10:00", "Bob, jr": None},
    absences=[("Ann", 300, 330)],
    machine_shifts={"Mill": "Mon-Fri 06:00-22:00"},
    machine_breaks=[("Saw", 200, 210.5)],
    pausable=[False] * 5 + [True] * 5,
    after=[None] * 5 + [[0, 1, 2, 3]] * 4 + [["7 op 10"]],
    lag=[0] * 5 + [2.5] * 5,
    work_order="7",
    unit="min",
)
SHOP_PLAN = tending.Schedule(
    SHOP,
    [0, 12, 24, 36, 48, 70, 92, 114, 136, 158],
    [0] * 5 + [1] * 5,
    load_server=[0] * 5 + [1] * 5,
    unload_server=[0] * 10,
)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_shop_and_its_plan_open_whole(suffix):
    assert tending.read_instance(FOLDER / f"shop.{suffix}") == SHOP
    given = SHOP if suffix == "csv" else None
    assert tending.read_schedule(FOLDER / f"shop-plan.{suffix}", given) == SHOP_PLAN
