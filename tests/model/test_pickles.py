"""What the first release pickled still loads. The file must never be written again."""

import pickle
from pathlib import Path

import pytest

from tending import Instance, Schedule, TendingError, list_schedule, violations

PLAIN = Instance([2, 2, 2], machines=2)


@pytest.fixture(scope="module")
def stored():
    path = Path(__file__).parents[1] / "data" / "pickles" / "first-release.pickle"
    return pickle.loads(path.read_bytes())


def test_instances_and_schedules_load_equal(stored):
    instance = Instance(
        {"gear": 2.5, "hub": 1.2, "cap": 4},
        machines=2,
        load=[1, 0.5, 1],
        release=[0, 0, 1],
        servers="separate",
        breaks=[(3, 4)],
        resolution=0.5,
        unit="min",
    )
    assert stored["instance"] == instance
    assert stored["empty"] == Instance([], machines=10**30)
    assert stored["schedule"] == Schedule(instance, [0, 1 / 3, 9])
    assert stored["with_machines"] == Schedule(PLAIN, [0, 2, 4], [1, 0, 1])
    assert stored["violations"] == violations(stored["schedule"]) != []


def test_results_load_with_the_later_attributes_at_their_defaults(stored):
    result, sizing = stored["result"], stored["sizing"]
    assert (result.makespan, result.tardiness, result.tardiness_bound) == (8, 0, 0)
    assert result.history[-1].makespan == 8
    assert "optimal" in str(result)
    assert (sizing.fewest, sizing.crews, len(sizing.records())) == (2, {}, 4)
    assert "is met with 2 machines" in str(sizing)
    assert stored["trace"].schedule == stored["ratio"].schedule == list_schedule(PLAIN)
    assert isinstance(stored["error"], TendingError)
