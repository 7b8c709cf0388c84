"""The arguments of `Instance` beyond the rigid cell."""

import pickle
import re
import tracemalloc
from decimal import Decimal

import numpy as np
import pytest

from tending import Instance, TendingError, TendingWarning, lpt_schedule, violations
from tending.model import Feature, ticks_of

SHOP = {
    "processing": {"gear": [12, 15.5], "hub": {"Lathe": 7}, "cap": 5},
    "machines": ["Mill", "Lathe"],
    "servers": 2,
    "max_wait": [None, 0.1 + 0.2, 0],
    "eligible": [None, None, ["Mill"]],
    "family": ["steel", "brass", "steel"],
    "changeover": {"steel": {"brass": 3}, "brass": {"steel": 1.25}},
    "mounted": {"Lathe": "brass"},
    "attended_changeover": False,
    "travel": [[0, 1], [2, 0]],
    "downtime": [("Lathe", 5, 6), (1, 6, 8), ("Mill", 40, 41)],
    "due": [30, -1.5, None],
    "weight": [1, 0.5, 2],
    "unit": "min",
}
OTHERWISE = {
    "processing": {"gear": [12, 15], "hub": {"Lathe": 7}, "cap": 5},
    "machines": ["Mill 2", "Lathe"],
    "servers": 3,
    "max_wait": None,
    "eligible": None,
    "family": ["steel", "brass", "brass"],
    "changeover": 3,
    "mounted": None,
    "attended_changeover": True,
    "travel": 1,
    "downtime": (),
    "due": 30,
    "weight": [2, 1, 4],
}


def small(**arguments):
    return Instance(**{"processing": {"p": 3, "q": 4}, "machines": ["a", "b"]} | arguments)


def test_each_argument_is_an_attribute_with_exact_decimals():
    shop = Instance(**SHOP)
    assert (shop.machines, shop.machine_names, shop.servers) == (2, ("Mill", "Lathe"), 2)
    assert shop.processing.tolist() == [12, 7, 5]
    assert shop.processing_by_machine == ((12, 15.5), (None, 7), None)
    assert shop.max_wait.tolist() == [np.inf, 0.3, 0]
    assert shop.eligible == (None, None, (0,))
    assert (shop.family, shop.mounted) == (("steel", "brass", "steel"), (None, "brass"))
    assert (shop.changeover, shop.attended_changeover) == (SHOP["changeover"], False)
    assert (shop.travel, shop.downtime) == (((0, 1), (2, 0)), ((0, 40, 41), (1, 5, 8)))
    assert (shop.due.tolist(), shop.weight.tolist()) == ([30, -1.5, np.inf], [1, 0.5, 2])
    shop.changeover["steel"]["brass"] = 99
    assert shop.changeover == SHOP["changeover"]


def test_the_outline_has_a_row_for_each_feature():
    assert str(Instance(**SHOP)).splitlines() == [
        "Instance: 3 jobs on 2 machines, 2 servers",
        "  machines    Mill, Lathe",
        "  processing  5 to 15.5 min, by machine",
        "  load        1 min",
        "  unload      1 min",
        "  due         -1.5 to 30 min, none for 1 job",
        "  max wait    0 to 0.3 min, unlimited for 1 job",
        "  eligible    only some machines for 2 jobs",
        "  changeover  up to 3 min, 2 families, unattended",
        "  travel      up to 2 min",
        "  downtime    Mill 40 to 41, Lathe 5 to 8 min",
    ]


@pytest.mark.parametrize("argument", OTHERWISE)
def test_copies_are_equal_and_each_argument_makes_a_difference(argument):
    other = Instance(**SHOP).replace(**{argument: OTHERWISE[argument]})
    assert other != Instance(**SHOP)
    for copy in other.replace(), pickle.loads(pickle.dumps(other)):
        assert (copy, hash(copy), str(copy)) == (other, hash(other), str(other))


@pytest.mark.parametrize(
    "neutral",
    [
        {"processing": [[3, 3], {"M1": 4, 1: 4}]},
        {"machines": ["M1", "M2"], "servers": 1},
        {"max_wait": [0, 0], "due": [None, np.inf], "weight": [1, 1.0]},
        {"eligible": [None, ["M2", 0]], "mounted": [None, None], "changeover": 0.0},
        {"travel": [[0, 0], [0, 0]], "downtime": [(0, 2, 2)]},
    ],
)
def test_a_neutral_value_changes_nothing(neutral):
    instance = Instance(**{"processing": [3, 4], "machines": 2} | neutral)
    assert instance == Instance([3, 4], machines=2)
    assert ticks_of(instance).features == Feature.NONE


def test_resolution_rounds_each_time_on_its_safe_side():
    rough = {"max_wait": 0.9, "due": [2.9, -0.1], "travel": 0.1, "changeover": 1 / 3, "weight": 0.3}
    cell = small(**rough, family="f", downtime=[(0, 1.4, 1.6)], resolution=0.5)
    assert (cell.max_wait.tolist(), cell.due.tolist()) == ([0.5, 0.5], [2.5, -0.5])
    assert (cell.travel, cell.changeover, cell.downtime) == (0.5, 0.5, ((0, 1, 2),))
    assert cell.weight.tolist() == [0.3, 0.3]


def test_dicts_and_masked_arrays_are_read_as_lists_are():
    listed = small(due=[None, 5], eligible=[["b"], None], family=["x", "y"], weight=[1, 2])
    assert listed == small(
        due=np.ma.array([9, 5], mask=[True, False]),
        eligible={"q": {"a": True, "b": True}, "p": "b"},
        family={"q": "y", "p": "x"},
        weight={"q": 2, "p": 1},
    )
    assert small(eligible=np.array([[False, True], [True, True]])).eligible == ((1,), None)
    rows = np.ma.array([[1, 2], [3, 4]], mask=[[False, True], [False, False]])
    assert small(processing=rows).processing_by_machine == ((1, None), (3, 4))


def test_tables_are_matched_by_their_labels():
    pd = pytest.importorskip("pandas")
    times = pd.DataFrame({"b": np.float32([0.1, 2]), "a": [None, 4]}, index=["q", "p"])
    cell = small(
        processing=times,
        due=pd.Series({"p": 9, "q": None}),
        family=pd.Series({"p": 7, "q": 8}),
        mounted=pd.Series({"b": 7, "a": None}),
        changeover=pd.DataFrame({7: [0, 5], 8: [6, 0]}, index=[7, 8]),
        travel=pd.DataFrame({"b": [0, 1], "a": [2, 0]}, index=["b", "a"]),
        downtime=pd.DataFrame({"machine": ["b"], "from": [1.5], "to": [2]}),
    )
    assert (cell.names, cell.processing_by_machine) == (("q", "p"), ((None, 0.1), (4, 2)))
    assert (cell.due.tolist(), cell.family, cell.mounted) == ([np.inf, 9], ("8", "7"), (None, "7"))
    assert cell.changeover == {"7": {"8": 6}, "8": {"7": 5}}
    assert (cell.travel, cell.downtime) == (((0, 1), (2, 0)), ((1, 1.5, 2),))
    with pytest.raises(TendingError, match="0 values for 2 machines"):
        small(processing=times[[]])
    numbered = pd.DataFrame([[0, 1], [2, 0]], index=[20, 10], columns=[20, 10])
    assert small(machines=["10", "20"], travel=numbered).travel == ((0, 2), (1, 0))


def test_named_jobs_keep_their_values_in_a_copy():
    copy = Instance(**SHOP).replace(processing={"cap": 6, "gear": 9})
    assert (copy.eligible, copy.family) == (((0,), None), ("steel", "steel"))
    assert (copy.due.tolist(), copy.weight.tolist()) == ([np.inf, 30], [2, 1])
    alike = Instance([1], machines=1, family="f", due=4).replace(processing=[1, 1, 1])
    assert (alike.family, alike.due.tolist()) == (("f",) * 3, [4] * 3)


def test_named_machines_keep_their_values_in_a_copy():
    shop = Instance(**SHOP)
    swapped = shop.replace(machines=["Lathe", "Mill"])
    assert swapped.processing_by_machine == ((15.5, 12), (7, None), None)
    assert (swapped.eligible, swapped.mounted) == ((None, None, (1,)), ("brass", None))
    assert (swapped.travel, swapped.downtime) == (((0, 2), (1, 0)), ((0, 5, 8), (1, 40, 41)))
    assert shop.replace(machines=["Mill", "Lathe 2"]).downtime == shop.downtime
    assert shop.replace(machines=["Lathe"], eligible=None).downtime == ((0, 5, 8),)
    with pytest.raises(TendingError, match='eligible of job "cap": the job has no machine'):
        shop.replace(machines=["Lathe"])


def test_there_may_be_no_jobs():
    empty = Instance(**SHOP).replace(processing={})
    assert (empty.jobs, empty.due, empty.replace()) == (0, None, empty)
    schedule = lpt_schedule(empty)
    assert (schedule.tardiness, schedule.records(), violations(schedule)) == (0, [], [])
    assert Instance([], machines=1, due=0.5, max_wait=0.25, weight=3) == Instance([], machines=1)


def test_memory_follows_what_was_given():
    jobs = 1000
    tracemalloc.start()
    cell = Instance(
        [1] * jobs,
        machines=10**30,
        eligible=[[job] for job in range(jobs)],
        family=range(jobs),
        changeover=2,
        travel=1,
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * jobs**2
    assert len(pickle.dumps(cell)) < 100 * jobs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"machines": []}, "machines: there are no names."),
        ({"machines": ["a", "a"]}, 'machines: 2 machines are called "a".'),
        ({"machines": ["a", None]}, "machines[1]: None is not a name."),
        ({"machines": np.ma.masked}, "machines: masked will not do."),
        ({"servers": 0}, "servers: 0 is unknown."),
        ({"processing": [[1, 2, 3], 1]}, "processing[0]: 3 values for 2 machines."),
        ({"processing": [range(10**11)]}, "processing[0]: 100,000,000,000 values for 2"),
        ({"processing": [1, [None, None]]}, "processing[1]: the job has no time on any machine."),
        ({"processing": [1, [2, -1]]}, "processing[1]: -1 is negative."),
        ({"processing": [{"a": 1, 0: 2}]}, "processing[0]: a machine is given twice."),
        ({"processing": [[1, None]], "eligible": ["b"]}, "any machine that eligible allows."),
        ({"eligible": "a"}, "eligible: one value is not enough."),
        ({"eligible": [[], None]}, 'eligible of job "p": the job has no machine.'),
        ({"eligible": ["c", None]}, 'no machine \'c\'. Give a name ("a", "b") or a number'),
        ({"eligible": [[1, 1], None]}, "b comes twice in [1, 1]. List the job's machines"),
        ({"eligible": [{"a": 1, "b": 0}, None]}, "will not do. List the job's machines"),
        ({"eligible": np.eye(2, dtype=int)}, "eligible: a number for each machine is ambiguous."),
        ({"max_wait": -1}, "max_wait: -1 is negative."),
        ({"max_wait": Decimal("sNaN")}, "max_wait: Decimal('sNaN') is not a time."),
        ({"due": {"p": 1}}, 'due: nothing is given for job "q".'),
        ({"due": 1 / 3}, "due: 0.3333333333333333 needs more than six decimals."),
        ({"weight": None}, "weight: None is not a weight."),
        ({"weight": [1, 10**16]}, "steps of 1. Round the weights."),
        ({"family": ["x", None]}, 'family of job "q": None is not a family.'),
        ({"changeover": 1}, "changeover: the jobs have no families."),
        ({"family": ["x", "y"], "changeover": {"x": 1}}, 'changeover to "y": no time is given.'),
        ({"family": ["x", "y"], "changeover": {"x": {"y": 1}}}, 'from "y" to "x": no time'),
        ({"family": "x", "changeover": [[0]]}, "changeover: [[0]] names no families."),
        ({"family": "x", "mounted": [["x"], None]}, "mounted on a: ['x'] is not a family."),
        ({"attended_changeover": 1}, "attended_changeover: 1 will not do."),
        ({"travel": [[0, 1]]}, "travel: 1 value for 2 machines."),
        ({"travel": {"a": {"b": 1}, "b": {}}}, "travel from b to a: no time is given."),
        ({"travel": [[0, 2**62 - 1], [2**62 - 1, 0]]}, "travel: 4611686018427387903 is beyond"),
        ({"processing": [1] * 3000, "travel": 10**15}, "beyond the limit of 4,611"),
        ({"downtime": [(1, 2)]}, "downtime[0]: (1, 2) is not a triple."),
        ({"downtime": [(2, 1, 2)]}, "downtime[0]: there is no machine 2."),
        ({"downtime": [(0, 2, 1)]}, "downtime[0]: 1 is before the downtime's start, 2."),
    ],
)
def test_bad_input_is_refused_with_its_place(arguments, message):
    with pytest.raises(TendingError, match=re.escape(message)):
        small(**arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            {"machines": 3, "travel": [[0, 1, 9], [1, 0, 1], [2, 1, 0]]},
            "travel from M1 to M3: 2 is used and not 9, as a detour is quicker.$",
        ),
        ({"travel": [[1, 1], [1, 1]]}, "a server stays there. The same goes for 1 other trip"),
        ({"family": "x", "changeover": {"x": {"x": 2}}}, "no changeover within a family"),
        ({"machines": [1, 2]}, '1 is taken as the name "1"'),
    ],
)
def test_a_notice_points_at_the_callers_line(arguments, message):
    for build in small, small().replace:
        with pytest.warns(TendingWarning, match=message) as notices:
            instance = build(**arguments)
        assert [notice.filename for notice in notices] == [__file__]
    assert instance.replace() == instance  # and a copy gives no second notice
