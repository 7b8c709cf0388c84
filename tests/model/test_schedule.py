import json
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance, Schedule, TendingError, list_schedule, violations
from tending.model import (
    makespan_ticks,
    operations,
    schedule_of,
    solution_of,
    start_ticks,
    utilisation,
)
from tests.oracle import is_feasible, naive_list_schedule
from tests.strategies import cases

INSTANCE = Instance({"a": 10, "b": 20}, machines=2, load=[5, 10], unload=[5, 0], unit="s")


def test_times_follow_from_the_starts():
    schedule = Schedule(INSTANCE, [10, 0])
    assert json.loads(json.dumps(schedule.records())) == [
        {"job": 0, "name": "a", "machine": 1, "start": 10, "unload_start": 25, "completion": 30},
        {"job": 1, "name": "b", "machine": 0, "start": 0, "unload_start": 30, "completion": 30},
    ]
    assert schedule.makespan == 30


@pytest.mark.parametrize(
    "start", [{"b": 0, "a": 10}, pd.Series({"b": 0, "a": 10}), {1: 0, 0: 10}, pd.Series([10, 0])]
)
def test_starts_may_be_given_by_label(start):
    assert Schedule(INSTANCE, start).start.tolist() == [10, 0]


@pytest.mark.parametrize(
    ("start", "makespan"),
    [(15, 35), (11, 31), (11.0, 31), (10.1, 30.1), (Fraction(31, 3), 91 / 3), (31 / 3, 91 / 3)],
)
def test_starts_between_ticks_are_kept(start, makespan):
    schedule = Schedule(INSTANCE, [start, 0])
    assert schedule.start[0] == float(start)
    assert repr(schedule.makespan) == repr(schedule.completion.max().item()) == repr(makespan)
    assert float(makespan_ticks(schedule) * 5) == makespan
    assert start_ticks(schedule).tolist() == [start // 5, 0]


@given(cases(), st.fractions(0, 1).filter(lambda shift: shift < 1))
def test_rounding_starts_down_recovers_the_whole_schedule(case, shift):
    case = {**case, "breaks": []}
    instance = Instance(**case)
    late = Schedule(instance, [start + shift for start in naive_list_schedule(case)])
    assert violations(late) == []
    assert schedule_of(instance, solution_of(late)).start.tolist() == naive_list_schedule(case)


@given(cases(12, max_machines=6))
def test_derived_machines_fit_whenever_any_do(case):
    start = naive_list_schedule(case)
    assert is_feasible(case, start, Schedule(Instance(**case), start).machine.tolist())


def test_extra_job_goes_to_the_machine_that_is_free_first():
    instance = Instance([9, 5, 1, 7, 1], machines=2, load=0, unload=0)
    assert Schedule(instance, [0, 0, 1, 5, 9]).machine.tolist() == [0, 1, 1, 1, 0]


def test_schedules_compare_by_instance_starts_and_machines():
    schedule = Schedule(INSTANCE, [10, 0])
    assert len({schedule, Schedule(INSTANCE, [10.0, 0], machine=[1.0, 0])}) == 1
    assert schedule != Schedule(INSTANCE, [10, 0], machine=[0, 1])
    assert schedule != Schedule(INSTANCE, [15, 0])
    assert schedule != Schedule(INSTANCE, [2, 0])
    assert schedule != Schedule(INSTANCE.replace(unit=None), [10, 0])
    assert schedule != INSTANCE


@pytest.mark.parametrize("start", [10, 10.5, Fraction(1, 10**30)])
@pytest.mark.parametrize("machine", [None, [0, 1]])
def test_schedule_survives_pickling_and_stays_read_only(start, machine):
    schedule = Schedule(INSTANCE, [start, 0], machine)
    twin = pickle.loads(pickle.dumps(schedule))
    assert twin == schedule
    for name in "start", "machine", "unload_start", "completion":
        assert not getattr(twin, name).flags.writeable
        with pytest.raises(AttributeError):
            setattr(twin, name, [0, 0])


def test_schedule_keeps_its_own_copy_of_the_arrays():
    start, machine = np.array([0, 1]), np.array([0, 1])
    schedule = Schedule(Instance([2, 2], machines=2), start, machine)
    start[:] = machine[:] = 7
    assert schedule.start.tolist() == schedule.machine.tolist() == [0, 1]


def test_schedule_of_no_jobs_has_makespan_zero():
    instance = Instance([], machines=2)
    for schedule in Schedule(instance, []), Schedule(instance, [], []), list_schedule(instance):
        assert (schedule.makespan, schedule.records(), violations(schedule)) == (0, [], [])
        assert (utilisation(schedule).machines, len(operations(schedule).start)) == (0, 0)


@pytest.mark.parametrize(
    ("start", "machine", "message"),
    [
        ([0], None, "^start: 1 value for 2 jobs"),
        (0, None, "^start: 0 is not a list"),
        ([0, np.nan], None, '^start of job "b": nan'),
        ([0, 2**62], None, '^start of job "b": .* limit'),
        ({"a": 0, "c": 0}, None, '^start: nothing is given for job "b"'),
        ([0, 0], [0], "^machine: 1 value for 2 jobs"),
        *(([0, 0], [0, m], '^machine of job "b": ') for m in (-1, 0.5, True, "Mill", None, 2**70)),
    ],
)
def test_bad_schedule_is_refused_by_place(start, machine, message):
    with pytest.raises(TendingError, match=message):
        Schedule(INSTANCE, start, machine)


def test_start_of_too_many_ticks_is_refused():
    with pytest.raises(TendingError, match=r"^start\[0\]: .* beyond the limit"):
        Schedule(Instance([0.000001], machines=1), [10**15])


def test_operations_come_in_time_order_without_the_empty_ones():
    columns = [column.tolist() for column in operations(Schedule(INSTANCE, [10.5, 0]))]
    assert columns == [[0, 10.5, 25.5], [10, 15.5, 30.5], [1, 0, 0], [True, True, False]]


def test_utilisation_counts_all_machines_and_no_breaks():
    instance = INSTANCE.replace(machines=5, breaks=[(15, 20), (35, 45), (50, 60)])
    busy = utilisation(Schedule(instance, [0, 10]))
    assert (busy.machines, busy.servers, busy.bottleneck) == (
        50 / 200,
        {"server": 20 / 30},
        "server",
    )
    busy = utilisation(Schedule(INSTANCE.replace(servers="separate"), [10, 0]))
    assert (busy.servers, busy.bottleneck) == ({"loader": 15 / 30, "unloader": 5 / 30}, "machines")


def test_summary_gives_makespan_and_utilisation():
    schedule = Schedule(INSTANCE, [10, 0])
    assert repr(schedule) == "<Schedule: 2 jobs on 2 machines, one server, makespan 30 s>"
    assert str(schedule).splitlines()[1:] == [
        "  makespan  30 s",
        "  machines  83% busy",
        "  server    67% busy",
    ]
