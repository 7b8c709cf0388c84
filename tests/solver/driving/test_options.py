from fractions import Fraction

import numpy as np
import pytest

from tending import Instance, Schedule, TendingError, solve, violations
from tests.solver.scripted import WAITING

NONSENSE = {
    "time_limit": [-1, float("nan"), "10", True, [1]],
    "seed": [-1, 0.5, None, "0", True],
    "max_iterations": [-1, 2.5, "many", False],
    "method": ["lpt", None, ["auto"]],
    "workers": [0, -1, 1.5, None, True, 10_000],
    "on_improve": [3, "print"],
    "initial": [[0, 2, 4], "lpt"],
}


@pytest.mark.parametrize(
    ("name", "value"), [(name, value) for name, values in NONSENSE.items() for value in values]
)
def test_nonsense_is_refused_with_its_name_its_value_and_a_way_out(name, value):
    with pytest.raises(TendingError, match=f"^{name}: .*Give") as error:
        solve(WAITING, **{name: value})
    assert repr(value) in str(error.value)


def test_a_list_of_times_is_not_an_instance():
    with pytest.raises(TendingError, match=r"^instance: .*\[2, 2\].*Instance\("):
        solve([2, 2])


@pytest.mark.parametrize("limit", [np.float32(30), np.int64(30), Fraction(61, 2)])
def test_any_real_number_is_a_time_limit(limit):
    assert solve(WAITING, time_limit=limit, max_iterations=np.int32(500)).makespan == 8


def test_infeasible_initial_is_refused_with_its_first_violation():
    initial = Schedule(WAITING, start=[0, 0, 1])
    with pytest.raises(TendingError, match="infeasible") as error:
        solve(WAITING, initial=initial)
    assert str(violations(initial)[0]) in str(error.value)


def test_initial_that_is_infeasible_only_between_ticks_is_refused():
    with pytest.raises(TendingError, match="infeasible"):
        solve(WAITING, initial=Schedule(WAITING, start=[0.5, 2, 4]))


def test_initial_for_another_instance_is_refused_with_its_first_violation_here():
    initial = Schedule(WAITING.replace(machines=3), start=[0, 1, 2])
    with pytest.raises(TendingError, match="another instance") as error:
        solve(WAITING, initial=initial)
    assert str(violations(Schedule(WAITING, start=[0, 1, 2]))[0]) in str(error.value)


@pytest.mark.parametrize(
    ("other", "start", "advice"),
    [([2, 2], [0, 1], "2 jobs, not 3"), ([1, 1, 1], [0, 4, 8], "starts fit this one too")],
)
def test_initial_for_another_instance_is_refused_even_with_no_clash(other, start, advice):
    with pytest.raises(TendingError, match=f"another instance.*{advice}"):
        solve(WAITING, initial=Schedule(Instance(other, machines=2), start=start))


def test_initial_that_needs_less_than_a_tick_after_a_pause_is_refused():
    night = {"breaks": [(5, 10)], "machine_breaks": [(0, 5, 10)], "pausable": True}
    instance = Instance([3], machines=1, release=1, **night)
    with pytest.raises(TendingError, match="pauses with less than 1 of its work left"):
        solve(instance, initial=Schedule(instance, start=[1.5]))
    assert solve(instance, initial=Schedule(instance, start=[2.5])).makespan == 12
