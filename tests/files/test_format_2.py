"""Files of format version 2 must open whole for ever. Never write these fixtures again."""

from pathlib import Path

import pytest

import tending

FOLDER = Path(__file__).parents[1] / "data" / "format-2"
INSTANCE = tending.Instance(
    {"Gehäuse, groß": [12.5, None, 15], "=1+2": 7, "007": 40, "Total": 30.125},
    machines=["Mill", "Lathe, old", "3"],
    load=[1, 0.5, 2, 0],
    unload=[0.25, 1, 0, 2],
    release=[0, 0, 0, 21.5],
    servers=2,
    breaks=[(200, 222.5)],
    max_wait=[None, 5, 0, None],
    eligible=[None, ["Mill", "Lathe, old"], None, None],
    family=["A", "B", "B", "A"],
    changeover={"A": {"B": 3}, "B": {"A": 4}, "C": {"A": 5, "B": 6}},
    mounted=["C", None, "B"],
    attended_changeover=False,
    travel=[[0, 1, 2], [1, 0, 1], [1.5, 1, 0]],
    downtime=[("Mill", 100, 120)],
    due=["2026-03-02", 20, None, -5],
    weight=[1, 2.5, 1, 0],
    starts_at="2026-03-02 06:00 Europe/Berlin",
    shifts="Mon-Fri 06:00-14:00; Sat 22:00-02:00",
    now=10,
    started={"007": ("3", 4)},
    resolution=0.125,
    unit="min",
)
SCHEDULE = tending.Schedule(
    INSTANCE,
    start=[15, 16, 4, 35],
    machine=[0, 1, 2, 0],
    unload_start=[30, 25, 46, 70],
    load_server=[1, 0, 0, 0],
    unload_server=[1, 1, 0, 0],
)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_instance_opens_whole(suffix):
    assert tending.read_instance(FOLDER / f"instance.{suffix}") == INSTANCE


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_schedule_opens_whole(suffix):
    instance = INSTANCE if suffix == "csv" else None
    assert tending.read_schedule(FOLDER / f"schedule.{suffix}", instance) == SCHEDULE


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_schedule_gives_the_instance_that_it_carries(suffix):
    assert tending.read_instance(FOLDER / f"schedule.{suffix}") == INSTANCE
