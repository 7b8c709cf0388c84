import json

import openpyxl
import pandas
import pytest

import tending
from tending import Instance, Schedule, TendingError, TendingWarning

INSTANCE = Instance({"Hub": 4, "007": 2.5, "Drive shaft": 3}, machines=2, unit="min")
SCHEDULE = Schedule(INSTANCE, [0, 1, 7], [1, 0, 1])
CLEAN = "job,machine,start (min)\nHub,M2,0\n007,M1,1\nDrive shaft,M2,7\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "Plan\r\n\r\nStart;Part;Machine;\r\n7,0;Drive shaft;M2;\r\n0;Hub;m2\r\n1;007;M 1\r\n",
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("007", "7").replace("Drive shaft", " DRIVE\xa0shaft"),
        CLEAN.replace("M", ""),
        "name,machine,start (s)\nHub,M2,0\n007,M1,60\nDrive shaft,M2,0:07:00\n",
        '{"start": [0, "1", 7], "machine": [1, 0, 1], "status": "optimal"}',
        '{"names": ["007", "Hub", "Drive shaft"], "start": [1, 0, 7], "machine": [0, 1, 1]}',
        '{"start": [0, 60, 420], "machine": [1, 0, 1], "instance": {"unit": "s"}}',
    ],
)
def test_an_edited_schedule_is_read_by_name_and_in_the_instances_unit(save, content):
    assert tending.read_schedule(save(content, "plan"), INSTANCE) == SCHEDULE


@pytest.mark.parametrize("method", ["to_csv", "to_json"])
def test_records_saved_by_pandas_count_machines_from_0(save, method):
    keywords = {"index": False} if method == "to_csv" else {"orient": "records"}
    content = getattr(pandas.DataFrame(SCHEDULE.records()), method)(**keywords)
    with pytest.warns(TendingWarning, match='left out the column "job"'):
        assert tending.read_schedule(save(content, "plan"), INSTANCE) == SCHEDULE


def test_machines_are_derived_if_the_column_is_empty(save):
    content = CLEAN.replace("M1", "").replace("M2", "")
    assert tending.read_schedule(save(content), INSTANCE) == Schedule(INSTANCE, [0, 1, 7])


def test_a_start_moved_in_the_workbook_is_checked_and_its_stale_end_mentioned(tmp_path):
    tending.write_schedule(SCHEDULE, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    book["Jobs"]["C3"] = 0.25
    book.save(path)
    with pytest.warns(TendingWarning, match='row 3, the unload start of "007" .* 4.5.* as 3.75'):
        edited = tending.read_schedule(path)
    assert edited == Schedule(INSTANCE, [0, 0.25, 7], [1, 0, 1])
    assert tending.violations(edited)


def test_a_given_instance_replaces_the_one_carried(tmp_path):
    tending.write_schedule(SCHEDULE, path := tmp_path / "plan.json")
    other = INSTANCE.replace(machines=5)
    assert tending.read_schedule(path, other).instance == other


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("Hub", "Cap"), 'row 2, column "job": the instance has no job "Cap"'),
        (CLEAN + "Hub,M1,9\n", 'row 5, column "job": job "Hub" comes twice'),
        (CLEAN.replace("007,M1,1\n", ""), 'no start for "007"'),
        (CLEAN.replace("M1,1", "M1,soon"), 'row 3, column "start .*"soon" is not a time'),
        (CLEAN.replace("M1", "lathe"), 'row 3, column "machine": "lathe" is not a machine'),
        (CLEAN.replace("M1", "M0"), '"M0" is not a machine'),
        (CLEAN.replace("M1", ""), "row 3, .*the cell is not a machine"),
        ("start\n0\n1\n", "2 rows for 3 jobs"),
        ("from,to,action,job\n0,1,load,Hub\n", "no column for start"),
        ("instance,job,start\na,Hub,0\nb,Hub,0\n", "holds 2 schedules"),
        ('{"start": [0]}\n{"start": [0]}', "holds 2 schedules"),
        ('{"processing": [1]}', "is not a schedule"),
        ('{"start": [0, 1]}', "plan: start: 2 values for 3 jobs"),
        (json.dumps({"format_version": 4, "starts": [0]}), "format_version is 4"),
    ],
)
def test_a_schedule_that_does_not_fit_is_refused(save, content, message):
    with pytest.raises(TendingError, match=message):
        tending.read_schedule(save(content, "plan"), INSTANCE)


def test_a_table_needs_its_instance(save):
    with pytest.raises(TendingError, match="does not carry its instance"):
        tending.read_schedule(save(CLEAN))


def test_durations_need_an_instance_with_a_unit(save):
    with pytest.raises(TendingError, match="the instance has no unit"):
        tending.read_schedule(save("job,start\nJ1,0:01:00\n"), Instance([1], machines=1))
