"""Files of format version 1 must open whole for ever. Never write these fixtures again."""

from pathlib import Path

import pytest

import tending

FOLDER = Path(__file__).parents[1] / "data" / "format-1"
INSTANCE = tending.Instance(
    {"Gehäuse, groß": 12.5, "=1+2": 7, "007": 0, "Total": 30.125},
    machines=3,
    load=[1, 0.5, 2, 0],
    unload=[0.25, 1, 0, 2],
    release=[0, 0, 4, 1.5],
    servers="separate",
    breaks=[(20, 22.5), (40, 41)],
    resolution=0.125,
    unit="min",
)
SCHEDULE = tending.Schedule(INSTANCE, start=[0, 1, 9.55, 1.5], machine=[2, 0, 0, 1])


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


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_result_that_the_command_wrote_opens_whole(suffix):
    solved = tending.Schedule(INSTANCE, start=[0, 1, 9.5, 1.5], machine=[1, 2, 2, 0])
    assert tending.read_schedule(FOLDER / f"result.{suffix}") == solved


def test_several_instances_open_whole():
    lists = [85, 76, 43], [14, 85, 77]
    expected = [tending.Instance(processing, machines=2) for processing in lists]
    assert tending.read_instances(FOLDER / "instances.jsonl") == expected
