"""What earlier releases pickled still loads. The files must never be written again."""

import pickle
from pathlib import Path

import pytest

from tending import Instance, Schedule, TendingError, list_schedule, lpt_schedule, violations

PICKLES = Path(__file__).parents[1] / "data" / "pickles"
PLAIN = Instance([2, 2, 2], machines=2)


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((PICKLES / "first-release.pickle").read_bytes())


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
    old, new = stored["violations"], violations(stored["schedule"])
    assert [(x.kind, x.jobs, x.time) for x in old] == [(x.kind, x.jobs, x.time) for x in new] != []
    assert old[0].message.endswith("the loader loads gear and loads hub at once.")  # As stored.


def test_results_load_with_the_later_attributes_at_their_defaults(stored):
    result, sizing = stored["result"], stored["sizing"]
    assert (result.makespan, result.tardiness, result.tardiness_bound) == (8, 0, 0)
    assert result.history[-1].makespan == 8
    assert "optimal" in str(result)
    assert (sizing.fewest, sizing.crews, len(sizing.records())) == (2, {}, 4)
    assert "is met with 2 machines" in str(sizing)
    assert stored["trace"].schedule == stored["ratio"].schedule == list_schedule(PLAIN)
    assert isinstance(stored["error"], TendingError)


def test_a_plan_from_before_shifts_by_server_keeps_its_shifts():
    plan = pickle.loads((PICKLES / "common-shifts.pickle").read_bytes())
    calendar = {"starts_at": "2026-01-05 06:00", "shifts": "Mon-Fri 06:00-14:00", "unit": "h"}
    instance = Instance([2, 3, 4] * 9, machines=2, breaks=[(3, 4)], max_wait=None, **calendar)
    assert plan.instance == instance
    assert violations(plan) == []
    assert lpt_schedule(plan.instance).makespan == plan.makespan == 266
