"""Time is exact, whatever type it comes in."""

import math
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance, TendingError, list_schedule, violations
from tending.model import MAX_HORIZON, MAX_JOBS, MAX_TICKS, ticks_of
from tending.model.arrays import exact_sum


def read(values, **options):
    return Instance(values, machines=1, **options).processing.tolist()


@pytest.mark.parametrize(
    "dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i4", "f2", "f4", "f8", "g", "O"]
)
def test_whole_numbers_of_any_dtype_come_back_as_ints(dtype):
    array = np.array([127, 0, 3], dtype)
    for values in array, list(array):
        instance = Instance(values, machines=1)
        assert instance.processing.tolist() == [127, 0, 3]
        assert instance.processing.dtype == np.int64
        assert repr(list_schedule(instance).makespan) == "136"


@pytest.mark.parametrize(
    "values",
    [
        [12.5, 0.1, 3],
        (Decimal("12.50"), Decimal("0.1"), Decimal("3.000000000")),
        [Fraction(25, 2), Fraction(1, 10), Fraction(3)],
        [Decimal("12.5"), np.float32(0.1), np.uint8(3)],
        [np.float32(12.5), 0.1, 3],
        np.array([12.5, 0.1, 3], np.float16),
        np.array([12.5, 0.1, 3], np.float32),
        np.array([12.5, 0.1, 3], np.longdouble),
        np.ma.array([12.5, 0.1, 3]),
        pd.Series([12.5, 0.1, 3]),
        pd.Series([12.5, 0.1, 3], dtype="Float64"),
        {"a": 12.5, "b": 0.1, "c": 3}.values(),
    ],
)
def test_decimals_of_any_type_are_read_as_they_print(values):
    ticks = ticks_of(Instance(values, machines=1))
    assert (ticks.processing.tolist(), ticks.tick) == ([125, 1, 30], Fraction(1, 10))


def test_mixed_numpy_scalars_keep_their_own_precision():
    assert read([np.float32(100.1), np.float64(0.2), np.int8(3)]) == [100.1, 0.2, 3]
    with pytest.raises(TendingError, match=r"^processing\[1\]"):
        read([np.int8(3), np.True_])


def test_large_int_beside_a_float_is_not_rounded():
    assert read([1001 * (10**14 + 1), 1001.0], load=0, unload=0)[0] == 1001 * (10**14 + 1)


def test_sum_beyond_int64_is_exact():
    assert exact_sum(np.full(10, 2**62 - 1)) == 10 * (2**62 - 1)


def test_generators_and_ranges_are_lists():
    assert read(time for time in (1, 2)) == read(range(1, 3)) == [1, 2]


@given(st.lists(st.integers(0, 10**15 - 1), min_size=1, max_size=5), st.integers(0, 6))
def test_floats_of_up_to_fifteen_digits_are_exact(counts, decimals):
    exact = [Fraction(count, 10**decimals) for count in counts]
    instance = Instance(
        [float(time) for time in exact], machines=1, load=Fraction(1, 10**decimals), unload=0
    )
    ticks = ticks_of(instance)
    assert [count * ticks.tick for count in ticks.processing.tolist()] == exact
    assert instance.processing.tolist() == [float(time) for time in exact]


@pytest.mark.parametrize(
    ("noisy", "meant"),
    [
        (0.1 + 0.2, 0.3),
        (100.3 - 100.2, 0.1),
        (sum([0.1] * 10), 1),
        (0.3 - 0.1 - 0.2, 0),
        (1234567.1 * 3, 3703701.3),
        (np.float32(0.1) * np.float32(9), 0.9),
    ],
)
def test_binary_noise_is_dropped(noisy, meant):
    assert read([noisy]) == read([noisy], resolution=0.1) == [meant]


@pytest.mark.parametrize(
    "time",
    [
        1 / 3,
        1e-7,
        1e-12,
        1.0000001,
        1000.0000001,
        1e9 + 1 / 3,
        np.float32(1 / 3),
        Fraction(1, 128),
        Decimal("0.1234567"),
        Decimal("1e-999999999"),
    ],
)
def test_seventh_decimal_is_refused_with_the_way_out(time):
    with pytest.raises(TendingError, match=r"processing\[1\]: .* six decimals.* resolution="):
        read([1, time])


def test_common_divisor_reveals_the_unit_model():
    ticks = ticks_of(Instance([15, 40], machines=2, load=5, unload=5))
    assert (ticks.is_unit, ticks.tick, ticks.processing.tolist()) == (True, 5, [3, 8])


def test_late_value_counts_in_the_common_divisor():
    assert read([4] * 100 + [6], load=4, unload=4)[-2:] == [4, 6]


def test_times_are_the_floats_nearest_to_exact_sums():
    schedule = list_schedule(Instance([0.1] * 1000, machines=1, load=0.1, unload=0.1))
    assert schedule.start.tolist() == [3 * job / 10 for job in range(1000)]
    assert schedule.makespan == 300


def test_times_past_the_floats_integers_are_rounded_once():
    time = Fraction(10**15 - 9, 10**6)
    schedule = list_schedule(Instance([time] * 200, machines=1, load=1e-6, unload=1e-6))
    length = time + Fraction(2, 10**6)
    assert schedule.start.tolist() == [float(job * length) for job in range(200)]


@given(
    st.lists(st.fractions(0, 50, max_denominator=300), min_size=1, max_size=4),
    st.sampled_from(["0.000001", "0.01", "0.15", "0.25", "1", "7"]).map(Fraction),
    st.sampled_from([Fraction, float]),
)
def test_resolution_rounds_on_the_safe_side(times, step, kind):
    values, pause = [kind(time) for time in times], (kind(times[0]), kind(times[0] + 1))
    instance = Instance(values, machines=1, release=values, breaks=[pause], resolution=kind(step))
    up = [float(math.ceil(time / step) * step) for time in times]
    assert instance.processing.tolist() == instance.release.tolist() == up
    outward = math.floor(times[0] / step) * step, math.ceil((times[0] + 1) / step) * step
    assert instance.breaks == (tuple(map(float, outward)),)
    assert instance.resolution == float(step)


@pytest.mark.parametrize(
    "resolution", [0, -1, -0.5, 1 / 3, math.nan, True, "0.1", [1], 10**15 + Fraction(1, 10**6)]
)
def test_bad_resolution_is_refused(resolution):
    with pytest.raises(TendingError, match=r"^resolution: "):
        read([1], resolution=resolution)


@pytest.mark.parametrize(
    "time",
    [
        -1,
        -0.5,
        Fraction(-1, 3),
        Decimal("-1e-9"),
        math.nan,
        math.inf,
        -math.inf,
        Decimal("NaN"),
        Decimal("sNaN"),
        Decimal("Infinity"),
        True,
        np.True_,
        None,
        pd.NA,
        "3",
        b"3",
        1j,
        [1, 2, 3],
        timedelta(1),
        np.timedelta64(1, "s"),
        np.datetime64("2020"),
        2**63,
        1e300,
        Decimal("1e999999"),
        pytest.param(10**5000, id="huge"),
    ],
    ids=lambda time: type(time).__name__,
)
@pytest.mark.parametrize("resolution", [None, 1])
def test_what_is_not_a_time_is_refused_at_its_place(time, resolution):
    with pytest.raises(TendingError, match=r"^processing\[1\]: "):
        read([0, time], resolution=resolution)
    with pytest.raises(TendingError, match=r'^unload of job "b": '):
        read({"a": 1, "b": 1}, unload=[1.5, time], resolution=resolution)


@pytest.mark.parametrize(
    "array",
    [
        np.array([True]),
        np.array(["1"]),
        np.array([1j]),
        np.array([1], "m8[s]"),
        np.array([np.nan]),
        np.array([np.inf], np.float16),
        np.array([2**64 - 1], np.uint64),
        np.array([-(2**63)]),
        np.ma.array([1, 2], mask=[True, False]),
        pd.Series([None], dtype="Int64"),
    ],
)
def test_arrays_of_what_is_not_a_time_are_refused(array):
    with pytest.raises(TendingError, match=r"^processing\[0\]: "):
        read(array)


def test_one_time_may_reach_the_limit_but_not_pass_it():
    assert list_schedule(Instance([MAX_TICKS], machines=1)).makespan == MAX_TICKS + 2
    with pytest.raises(TendingError, match=r"processing\[1\]: .* beyond the limit"):
        read([1, MAX_TICKS + 1])
    with pytest.raises(TendingError, match="beyond the limit"):
        read([10**13, 0.000001])
    with pytest.raises(TendingError, match="beyond the limit"):
        read([10**13], load=0.000001)


def test_limit_counts_ticks_not_the_users_units():
    assert read([6 * 10**16], load=60_000, unload=60_000) == [6 * 10**16]


@pytest.mark.parametrize("tick", [1, 1000])
def test_total_may_reach_the_limit_but_not_pass_it(tick):
    jobs = MAX_HORIZON // MAX_TICKS
    instance = Instance([MAX_TICKS - 2 * tick] * jobs, machines=1, load=tick, unload=tick)
    schedule = list_schedule(instance)
    assert schedule.makespan == jobs * MAX_TICKS
    assert violations(schedule) == []
    for change in (
        {"processing": [MAX_TICKS] * (jobs + 1)},
        {"processing": [MAX_TICKS] * 18_447},  # In int64, this sum wraps to a small number.
        {"release": MAX_TICKS},
        {"breaks": [(0, MAX_TICKS)]},
    ):
        with pytest.raises(TendingError, match="add up to"):
            instance.replace(**change)


@pytest.mark.parametrize("jobs", [MAX_JOBS + 1, 10**30])
def test_too_many_jobs_are_refused_before_they_are_read(jobs):
    with pytest.raises(TendingError, match="more than 100,000,000 jobs"):
        read(range(jobs))
