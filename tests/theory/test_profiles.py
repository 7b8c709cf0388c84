import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, Schedule, TendingError, list_schedule
from tending.theory import resource_profile
from tests.oracle import jobs_of
from tests.strategies import cases


@settings(max_examples=60)
@given(cases(6, min_jobs=0), st.integers(-1, 20), st.integers(0, 40))
def test_profile_equals_a_count_in_every_slot(case, begin, end):
    schedule = list_schedule(Instance(**case))
    slots = range(-1, schedule.makespan + 2)
    machines, server = dict.fromkeys(slots, 0), dict.fromkeys(slots, 0)
    for start, (load, processing, unload, _) in zip(schedule.start, jobs_of(case), strict=True):
        for age in range(load + processing + unload):
            machines[start + age] += 1
            server[start + age] += not load <= age < load + processing
    resource = {slot: machines[slot] + server[slot] for slot in slots}
    profile = resource_profile(schedule)
    expected = [list(values.values()) for values in (machines, server, resource)]
    assert [values.tolist() for values in profile.at(slots)] == expected
    assert profile.total() == sum(resource.values())
    assert profile.total(begin, end) == sum(resource.get(slot, 0) for slot in range(begin, end))


def test_profile_has_a_step_for_each_change_however_long_the_jobs():
    profile = resource_profile(Schedule(Instance([10**12], machines=1), start=[0.5]))
    assert profile.edges.tolist() == [0, 0.5, 1.5, 10**12 + 1.5, 10**12 + 2.5]
    assert profile.resource.tolist() == [0, 2, 1, 2]
    assert profile.at(1) == (1, 1, 2)


def test_total_of_decimal_times_has_no_rounding_noise():
    profile = resource_profile(list_schedule(Instance([0.1] * 3, machines=1, load=0.1, unload=0.2)))
    assert (profile.total(), profile.total(0.1, 0.3)) == (2.1, 0.3)
    assert profile.total(-float("inf"), float("inf")) == 2.1


def test_bad_arguments_are_named():
    instance = Instance([1], machines=1)
    with pytest.raises(TendingError, match=r"^schedule: "):
        resource_profile(instance)
    profile = resource_profile(list_schedule(instance))
    with pytest.raises(TendingError, match=r"^times: "):
        profile.at("noon")
    with pytest.raises(TendingError, match=r"^end: "):
        profile.total(0, float("nan"))
