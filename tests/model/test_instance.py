import copy
import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from tending import Instance, TendingError, lpt_schedule
from tending.model import given_names, job_name, ticks_of

FULL = {
    "processing": [12.5, 7, 0],
    "machines": 2,
    "load": [1, 2, 0.5],
    "unload": 1,
    "release": [0, 0, 4],
    "servers": "separate",
    "breaks": [(10, 12)],
    "names": ["shaft", "hub", "pin"],
    "resolution": 0.5,
    "unit": "min",
}
CHANGES = {
    "processing": [12.5, 7, 1],
    "machines": 30,
    "load": 2,
    "unload": [1, 1, 0],
    "release": 0,
    "servers": "shared",
    "breaks": [],
    "names": None,
    "resolution": None,
    "unit": "s",
}


def test_attributes_give_the_arguments_back():
    instance = Instance(**FULL)
    expected = {**FULL, "unload": [1, 1, 1], "jobs": 3}
    for name, value in expected.items():
        assert np.array_equal(getattr(instance, name), value), name


def test_no_jobs_is_an_instance():
    instance = Instance([], machines=3, breaks=[(1, 2)])
    assert (instance.jobs, instance.names, ticks_of(instance).machines) == (0, (), 1)
    assert pickle.loads(pickle.dumps(instance)) == instance.replace()
    assert instance.replace(processing=[1]) == Instance([1], machines=3, breaks=[(1, 2)])


def test_spare_machines_are_left_out_of_the_ticks():
    instance = Instance([1, 2], machines=10**30)
    assert (instance.machines, ticks_of(instance).machines) == (10**30, 2)


def test_instance_cannot_be_changed():
    source = np.array([3, 4])
    instance = Instance(source, machines=1)
    source[0] = 9
    assert instance.processing.tolist() == [3, 4]
    for name in "machines", "processing", "new":
        with pytest.raises(AttributeError):
            setattr(instance, name, 1)


@pytest.mark.parametrize("scale", [1, 2, 0.5])
def test_arrays_are_read_only_even_after_pickling(scale):
    instance = Instance([3 * scale, 4 * scale], machines=1, load=scale, unload=scale)
    for twin in instance, pickle.loads(pickle.dumps(instance)), copy.deepcopy(instance):
        arrays = twin.processing, twin.load, twin.unload, twin.release, ticks_of(twin).length
        assert not any(array.flags.writeable for array in arrays)


def test_equal_instances_hash_alike_however_they_were_given():
    first = Instance([1, 2], machines=2, breaks=[(5, 6), (3, 5)])
    second = Instance(
        {"J1": 1.0, "J2": Fraction(2)}, machines=np.int8(2), load=[1, 1], breaks=[[3, 6]]
    )
    assert len({first, second, pickle.loads(pickle.dumps(first))}) == 1
    assert first != "instance"


def test_scaled_instance_is_another_instance():
    assert Instance([1], machines=1) != Instance([2], machines=1, load=2, unload=2)


@pytest.mark.parametrize("name", CHANGES)
def test_replace_changes_one_argument_and_keeps_the_rest(name):
    instance = Instance(**FULL)
    changed = instance.replace(**{name: CHANGES[name]})
    assert changed == Instance(**{**FULL, name: CHANGES[name]}) != instance
    assert pickle.loads(pickle.dumps(changed)) == changed


def test_replace_keeps_times_that_a_float_cannot_hold():
    time = 10**13 + Fraction(1, 64)
    instance = Instance([time, 1], machines=1, release=time, breaks=[(1, time)])
    assert instance.replace() == instance


def test_replace_takes_names_from_new_processing():
    assert Instance({"a": 1}, machines=1).replace(processing={"b": 1, "c": 2}).names == ("b", "c")


def test_named_jobs_keep_their_times_when_reordered_or_left_out():
    instance = Instance(**FULL).replace(processing={"pin": 1, "shaft": 2})
    assert (instance.load.tolist(), instance.release.tolist()) == ([0.5, 1], [4, 0])


def test_replace_refuses_an_unknown_argument():
    with pytest.raises(TendingError, match=r"no machine=.* machines"):
        Instance([1], machines=1).replace(machine=2)


def test_common_times_are_stored_and_pickled_once():
    instance = Instance(np.arange(1, 10_001), machines=2, load=3)
    assert len(pickle.dumps(instance)) < 9 * instance.jobs


@pytest.mark.parametrize(
    ("processing", "names"),
    [
        ([1, 2], None),
        ({"J1": 1, 7: 2}, ("J1", "7")),
        (pd.Series([1, 2], index=["a", "b"]), ("a", "b")),
        (pd.Series([1, 2], index=pd.Index([70, 71], name="order")), ("70", "71")),
        (pd.Series([1, 2], index=[5, 3]), None),
        (pd.Series([1, 2], index=["a", "a"]), None),
    ],
)
def test_keys_are_names_but_row_numbers_are_not(processing, names):
    instance = Instance(processing, machines=1)
    assert given_names(instance) == names
    assert (
        instance.names == (names or ("J1", "J2")) == (job_name(instance, 0), job_name(instance, 1))
    )


@pytest.mark.parametrize(
    ("processing", "load"),
    [
        ({"a": 5, "b": 6}, {"b": 2, "a": 1}),
        ({"a": 5, "b": 6}, pd.Series({"b": 2, "a": 1})),
        ({"a": 5, "b": 6}, pd.Series([1, 2])),
        ({1: 5, 2: 6}, pd.Series([1, 2])),
        (pd.Series([5, 6], index=[1, 0]), pd.Series([2, 1])),
        (pd.Series([5, 6], index=["a", "a"]), pd.Series([1, 2], index=["a", "a"])),
        ([5, 6], {"J2": 2, "J1": 1}),
        ([5, 6], {1: 2, 0: 1}),
    ],
)
def test_labelled_times_go_to_the_job_with_that_label(processing, load):
    assert Instance(processing, machines=1, load=load).load.tolist() == [1, 2]


@pytest.mark.parametrize("load", [2, 2.0, np.int16(2), np.array(2), Fraction(2)])
def test_single_value_serves_every_job(load):
    assert Instance([5, 6], machines=1, load=load).load.tolist() == [2, 2]


def test_breaks_are_sorted_and_merged():
    breaks = [(20, 21), (5, 9), (1, 3), (6, 7), (3, 4), (8, 10), (15, 15)]
    for given in breaks, np.array(breaks), pd.DataFrame(breaks), iter(breaks):
        assert Instance([1], machines=1, breaks=given).breaks == ((1, 4), (5, 10), (20, 21))


def test_break_is_measured_exactly_where_floats_cannot_tell():
    breaks = [(1 / 3, 1), (10**14, 10**14 + Fraction(1, 1000))]
    instance = Instance([1], machines=1, breaks=breaks, resolution=1)
    assert instance.breaks == ((0, 1), (10**14, 10**14 + 1))


def test_rounding_widens_the_briefest_break_but_not_an_empty_one():
    breaks = [(0.5, 0.5), (7 / 3, 7 / 3), (5.00000001, 5.00000002)]
    assert Instance([1], machines=1, breaks=breaks, resolution=1).breaks == ((5, 6),)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *(({"machines": m}, "^machines: ") for m in (0, -1, 1.5, True, "2", None, np.inf, [])),
        *(({"processing": p}, "^processing: .* not a list") for p in (5, "12", {1, 2}, None)),
        ({"processing": np.ones((2, 2, 2))}, r"shape \(2, 2, 2\)"),
        ({"load": [1]}, "^load: 1 value for 2 jobs"),
        ({"load": -1}, "^load: -1 is negative"),
        ({"release": None}, "^release: None is not a time"),
        ({"load": {"a": 1, "c": 1}}, '^load: nothing is given for job "b"'),
        ({"load": {"x": 1, "y": 1}}, '^load: nothing is given for job "a"'),
        ({"load": pd.Series({"c": 1, "a": 1})}, '^load: nothing is given for job "b"'),
        ({"load": {"a": 1, "b": 1, "c": 1}}, "^load: 3 values for 2 jobs"),
        ({"load": 0, "unload": 0}, '^processing of job "b": the job takes no time'),
        ({"servers": 0}, '^servers: 0 .* "separate"'),
        ({"servers": "two"}, "^servers: 'two'"),
        ({"unit": 60}, "^unit: 60"),
        ({"names": ["a"]}, "^names: 1 value for 2 jobs"),
        *(({"names": ["a", gap]}, r"^names\[1\]: ") for gap in (None, np.nan, pd.NA)),
        ({"names": "ab"}, "^names: 'ab' is not a list"),
        ({"names": [1, "1"]}, '^names: 2 jobs are called "1"'),
        ({"breaks": 5}, "^breaks: 5 is not a list"),
        ({"breaks": (240, 270)}, r"^breaks\[0\]: 240 is not a pair"),
        ({"breaks": [(1, 2, 3)]}, r"^breaks\[0\]: .* not a pair"),
        ({"breaks": [(1, 2), (-1, 2)]}, r"^breaks\[1\]: -1 is negative"),
        ({"breaks": [(1, 2), (4, 3)]}, r"^breaks\[1\]: 3 is before the break's start, 4"),
        ({"breaks": [(1.6, 1.4)], "resolution": 1}, "before the break's start"),
    ],
)
def test_bad_argument_is_refused_by_name(change, message):
    with pytest.raises(TendingError, match=message):
        Instance(**{"processing": {"a": 3, "b": 0}, "machines": 2, **change})


def test_list_in_place_of_an_instance_is_refused():
    with pytest.raises(TendingError, match="is not an Instance"):
        lpt_schedule([1, 2])


@pytest.mark.parametrize(
    "change",
    [
        {"processing": [0, 1]},
        {"load": [1, 2]},
        {"unload": [1, 0]},
        {"release": [0, 1]},
        {"servers": "separate"},
        {"breaks": [(8, 9)]},
        {"processing": [1.5, 1]},
    ],
)
def test_any_departure_leaves_the_unit_model(change):
    instance = Instance([2, 1], machines=2)
    assert ticks_of(instance).is_unit
    assert not ticks_of(instance.replace(**change)).is_unit


def test_replaced_ticks_derive_their_own_lengths():
    ticks = ticks_of(Instance([2, 1], machines=2))
    assert (ticks.length.tolist(), ticks.is_unit) == ([4, 3], True)
    changed = dataclasses.replace(ticks, load=np.array([3, 0]))
    assert (changed.length.tolist(), changed.is_unit) == ([6, 2], False)


def test_summary_is_short_and_aligned():
    instance = Instance(**{**FULL, "breaks": [(k, k + 0.5) for k in range(5)]})
    assert repr(instance) == "<Instance: 3 jobs on 2 machines, two servers>"
    assert str(instance).splitlines() == [
        "Instance: 3 jobs on 2 machines, two servers",
        "  processing  0 to 12.5 min",
        "  load        0.5 to 2 min",
        "  unload      1 min",
        "  release     0 to 4 min",
        "  breaks      0 to 0.5, 1 to 1.5, 2 to 2.5 min and 2 more",
        "  resolution  0.5 min",
    ]
    assert str(Instance([1], machines=1, unload=0)).endswith("\n  unload      0")
    assert str(Instance([], machines=1)) == "Instance: 0 jobs on 1 machine, one server"


def test_names_are_matched_to_the_jobs_by_label():
    frame = pd.DataFrame({"part": ["Hub", "Cap", "Pin"], "p": [12, 7, 9], "load": [1, 2, 3]})
    expected = Instance({"Cap": 7, "Pin": 9, "Hub": 12}, machines=2, load=[2, 3, 1])
    for names in frame.part, frame.part.to_dict():
        assert Instance(frame.p.sort_values(), machines=2, load=frame.load, names=names) == expected
    assert Instance([1, 2], machines=1, names={1: "b", 0: "a"}).names == ("a", "b")
    assert Instance([12, 7, 9], machines=1, names=frame.part[::-1]).names == ("Pin", "Cap", "Hub")
    with pytest.raises(TendingError, match="names: nothing is given for job"):
        Instance({"x": 1, "y": 2}, machines=1, names={"x": "a", "z": "b"})


def test_a_dict_of_times_still_names_the_jobs_by_its_keys():
    times = {"Hub": 12, "Cap": 7}
    assert Instance(times, machines=1, names=times).names == ("Hub", "Cap")
