import csv
import json
import sys
import warnings

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import tending
from tending import Instance, Schedule, TendingError
from tending.files import Labelled, Plan, check_output, check_room, write_instances, write_schedules
from tests.strategies import cases

INSTANCE = Instance({"Hub": 4, "Cap": 2.5}, machines=2, unload=[1, 0], unit="min")
SCHEDULE = Schedule(INSTANCE, [1, 0], [1, 0])
TO_DO = [
    ("from (min)", "to (min)", "action", "job", "machine"),
    (0, 1, "load", "Cap", "M1"),
    (1, 2, "load", "Hub", "M2"),
    (6, 7, "unload", "Hub", "M2"),
]
AWKWARD = ["=1+2", "+1", "-x", "@a", "'=1", "'a", "#N/A", "007", 'a,"b"\nc', "ä\x1b", "Total"]
with_files = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def rows_of(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def assert_round_trip(instance, path):
    warnings.filterwarnings("ignore", ".*If it is a total")  # Drawn times may add up by chance.
    tending.write_instance(instance, path)
    assert tending.read_instance(path) == instance
    schedule = tending.lpt_schedule(instance)
    tending.write_schedule(schedule, path)
    assert tending.read_schedule(path, instance if "sv" in path.suffix else None) == schedule


@pytest.mark.parametrize("suffix", ["json", "jsonl", "csv", "tsv", "xlsx"])
def test_instances_and_schedules_come_back_equal(tmp_path, suffix):
    @settings(max_examples=5 if suffix == "xlsx" else 25)
    @given(cases(), st.sampled_from([None, "min", "Minutes", "slots", "=a (b)"]), st.booleans())
    def check(case, unit, fine):
        case["processing"] = [time * 1.000001 if fine else time for time in case["processing"]]
        assert_round_trip(Instance(**case, unit=unit), tmp_path / f"out.{suffix}")

    check()


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "instance",
    [
        Instance([], machines=3, breaks=[(1, 2)]),
        Instance([1, 2, 3, 6], machines=1, load=[1, 1, 1, 3], unload=0),
        Instance([10**15 - 1] * 12, machines=1),
        Instance([1] * len(AWKWARD), machines=2, names=AWKWARD),
    ],
    ids=["no jobs", "like a total", "beyond floats", "awkward names"],
)
def test_edge_cases_come_back_equal(tmp_path, instance, suffix):
    assert_round_trip(instance, tmp_path / f"out.{suffix}")


@with_files
@given(st.lists(st.text(st.characters(exclude_categories=["Cs"])), unique=True, max_size=3))
def test_json_keeps_any_names_exactly(tmp_path, names):
    instance = Instance([1] * len(names), machines=2, names=names)
    assert_round_trip(instance, tmp_path / "out.json")


def test_csv_has_a_row_per_job_or_the_servers_to_do_list(tmp_path):
    tending.write_schedule(SCHEDULE, path := tmp_path / "plan.csv")
    assert rows_of(path) == [
        ["job", "machine", "start (min)", "unload start (min)", "completion (min)"],
        ["Hub", "M2", "1", "6", "7"],
        ["Cap", "M1", "0", "3.5", "3.5"],
    ]
    tending.write_schedule(SCHEDULE, path, table="server")
    assert rows_of(path) == [list(map(str, row)) for row in TO_DO]


def test_workbook_and_json_hold_the_to_do_list_and_the_summary(tmp_path):
    plans = [Plan("cell", SCHEDULE, {"lower_bound": 6})]
    write_schedules(plans, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Jobs", "Server", "Summary", "Instance"]
    assert list(book["Server"].values) == TO_DO
    assert list(book["Summary"].values)[1] == ("cell", 2, 2, 7, "min", 6)
    write_schedules(plans, tmp_path / "plan.json")
    document = json.loads((tmp_path / "plan.json").read_bytes())
    assert (document["name"], document["lower_bound"], document["makespan"]) == ("cell", 6, 7)
    last = {"start": 6, "end": 7, "action": "unload", "job": 0, "name": "Hub", "machine": 1}
    assert document["operations"][2:] == [last]


def test_a_name_never_becomes_a_formula(tmp_path):
    schedule = tending.lpt_schedule(Instance([1] * len(AWKWARD), machines=2, names=AWKWARD))
    tending.write_schedule(schedule, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book["Jobs"]["A2"].value == "=1+2"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    tending.write_schedule(schedule, tmp_path / "plan.csv")
    assert [row[0] for row in rows_of(tmp_path / "plan.csv")[1:5]] == ["'=1+2", "'+1", "'-x", "'@a"]
    assert (tmp_path / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_several_schedules_share_a_table_and_keep_their_units(tmp_path):
    other = tending.lpt_schedule(Instance([3], machines=1, unit="h"))
    write_schedules([Plan("a", SCHEDULE), Plan("b", other)], tmp_path / "plans.csv")
    header, *_, last = rows_of(tmp_path / "plans.csv")
    assert header == ["instance", "job", "machine", "start", "unload start", "completion", "unit"]
    assert last == ["b", "J1", "M1", "0", "4", "5", "h"]


@pytest.mark.parametrize("suffix", ["json", "jsonl", "txt"])
def test_several_instances_come_back_equal(tmp_path, suffix):
    instances = [Instance([1.125, 2], machines=2), Instance([3], machines=1, load=0)]
    write_instances([Labelled("", instance) for instance in instances], tmp_path / f"a.{suffix}")
    assert tending.read_instances(tmp_path / f"a.{suffix}") == instances


@pytest.mark.parametrize(
    ("instance", "name", "message"),
    [
        (INSTANCE, "a.pdf", 'suffix ".pdf" is not a format.* .csv'),
        (INSTANCE.replace(release=1), "a.txt", "no place for releases"),
        (INSTANCE.replace(names=["a" * 40_000, "b"]), "a.xlsx", "too long for a cell"),
        (SCHEDULE, "a.json", "is not an Instance"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_nothing_written(
    tmp_path, instance, name, message
):
    with pytest.raises(TendingError, match=message):
        tending.write_instance(instance, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_an_output_is_checked_for_its_suffix_and_its_extra(tmp_path, monkeypatch):
    with pytest.raises(TendingError, match=r"several instances. Use .json, .jsonl, .txt"):
        check_output(tmp_path / "a.csv", "instance", several=True)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(TendingError, match=r"\[excel\]"):
        check_output(tmp_path / "a.xlsx", "schedule")


def test_a_to_do_list_too_long_for_a_sheet_is_found_before_solving():
    instance = Instance(np.ones(600_000), machines=2)
    check_room("plan.csv", [instance])
    check_room("plan.xlsx", [instance.replace(unload=0)])
    with pytest.raises(TendingError, match="would need 1,200,001 rows"):
        check_room("plan.xlsx", [instance])


@pytest.mark.parametrize("reader", [tending.read_instance, tending.read_instances])
def test_job_list_that_was_read_is_never_overwritten(save, tmp_path, reader):
    reader(save("p,s,t\n3,1,1\n"), 2)
    instance = tending.Instance([3], machines=2)
    with pytest.raises(TendingError, match="is an input"):
        tending.write_schedule(tending.lpt_schedule(instance), tmp_path / "jobs.csv")
    with pytest.raises(TendingError, match="is an input"):
        tending.write_instance(instance, "jobs.csv")
    assert (tmp_path / "jobs.csv").read_text() == "p,s,t\n3,1,1\n"
    (tmp_path / "jobs.csv").unlink()
    for _ in range(2):
        tending.write_instance(instance, "jobs.csv")


def test_program_may_read_and_replace_a_file_of_its_own(tmp_path):
    path = tmp_path / "cell.json"
    tending.write_instance(tending.Instance([3], machines=2), path)
    tending.write_instance(tending.read_instance(path).replace(machines=4), path)
    assert tending.read_instance(path).machines == 4


def test_result_is_written_with_its_bound(tmp_path):
    result = tending.solve(tending.Instance([2, 2, 2], machines=2))
    tending.write_schedule(result, tmp_path / "plan.json")
    written = json.loads((tmp_path / "plan.json").read_text())
    assert (written["lower_bound"], written["status"]) == (8, "optimal")
    assert tending.read_schedule(tmp_path / "plan.json") == result.schedule


def test_csv_with_decimal_commas_comes_back_equal(tmp_path):
    instance = Instance([1.125, 2], machines=2, breaks=[(10.125, 20)], unit="min")
    tending.write_instance(instance, path := tmp_path / "a.csv", decimal=",")
    assert tending.read_instance(path) == instance
    tending.write_schedule(SCHEDULE, path, decimal=",")
    assert path.read_text().splitlines()[2] == "Cap;M1;0;3,5;3,5"
    assert tending.read_schedule(path, INSTANCE) == SCHEDULE


def test_jobs_that_were_written_never_come_back_as_totals(tmp_path):
    names = ["Hub", "Hub total", "Razem", "Average"]
    instance = Instance([2, 2, 4, 2.5], machines=2, load=[1, 1, 2, 1], unload=0, names=names)
    assert_round_trip(instance, tmp_path / "a.csv")
