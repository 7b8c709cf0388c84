"""The arithmetic against Python's integers, and the bounds on instances that need it."""

from itertools import accumulate

import numpy as np
import pytest

from tending.bounds import lower_bounds, sums
from tending.engine import list_schedule
from tending.model import Instance

POWERS = range(56, 66)
LARGEST = 10**15


@pytest.mark.parametrize("power", POWERS)
def test_several_widened_products_add_up_exactly(power):
    product = sums.widened(np.array([1, 2**40 - 1]), 2 ** (power - 40)) * 2 ** (power - 40)
    assert (7 * product).tolist() == [7 << power - 40, 7 * (2**40 - 1) << power - 40]


@pytest.mark.parametrize("power", POWERS)
def test_an_amount_of_any_size_is_added_exactly(power):
    amount = 2**power - 1
    assert sums.plus(np.array([0, 2**61]), amount).tolist() == [amount, 2**61 + amount]


@pytest.mark.parametrize("power", POWERS)
def test_sums_of_any_size_are_exact(power):
    values = [2 ** (power - 4) + 1] * 16
    assert sums.total(np.array(values)) == sum(values)
    assert sums.running_sums(np.array(values)).tolist() == [0, *accumulate(values)]


@pytest.mark.parametrize("largest", [2**16 - 1, 2**16])
def test_the_falling_order_holds_on_both_sides_of_16_bits(largest):
    assert sums.falling_order(np.array([3, largest, 0, 9])).tolist() == [1, 3, 0, 2]


def test_idle_time_beyond_int64_is_counted_in_full():
    # All other machines stand idle during the long load, for 2 * 10**19 ticks in all.
    others = [1] * 20_000
    instance = Instance([LARGEST, *others], machines=20_000, load=[LARGEST - 1, *others])
    assert lower_bounds(instance)["long_operations"] == 1_000_050_000_000_003


def test_a_job_with_room_for_countless_breaks_spans_them_all():
    breaks = [(10, 11), (12, 13), (100, 10**14)]
    for processing in range(2 * 10**14, LARGEST, 10**14):
        instance = Instance([processing], machines=1, breaks=breaks)
        assert max(lower_bounds(instance).values()) == processing + 2


def test_a_shift_that_holds_more_than_int64_has_room_for_the_work():
    instance = Instance([20_000] * 15_000, machines=15_000, breaks=[(9 * 10**14, LARGEST)])
    assert lower_bounds(instance)["shifts"] <= list_schedule(instance).makespan
