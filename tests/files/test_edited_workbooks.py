"""What a planner does to a template or to a saved plan, and what the reader then says."""

import csv
import json
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

import tending
from tending import Instance, TendingError, TendingWarning
from tending.files import write_template
from tending.files.tables.columns_notice import FIELD_MEANINGS
from tending.files.tables.vocabulary import FIELDS

EXPORT = Path(__file__).parents[2] / "examples" / "data" / "erp-export.csv"
START = "2026-03-02 06:00"


@pytest.fixture
def template(tmp_path):
    def template(example="cell"):
        write_template(tmp_path / "template.xlsx", example=example)
        return openpyxl.load_workbook(tmp_path / "template.xlsx")

    return template


@pytest.fixture
def saved(tmp_path):
    def saved(book):
        book.save(tmp_path / "edited.xlsx")
        return tmp_path / "edited.xlsx"

    return saved


def test_the_template_has_no_travel_until_it_is_filled_in(template, saved):
    book = template()
    assert not tending.read_instance(saved(book)).travel
    for row in ["Mill 1", None, 3, 2], ["Mill 2", None, None, 2], ["Lathe"]:
        book["Travel"].append(row)
    assert tending.read_instance(saved(book)).travel[1][0] == 3


@pytest.mark.parametrize(
    ("sheet", "row", "advice"),
    [
        ("Travel", ["Drill", 1], "or delete its row and its column"),
        ("Downtime", ["Drill", "2026-03-03", "2026-03-04"], "or delete that row"),
        ("Shifts", ["Mon", "06:00-12:00", None, "Drill"], "or delete that row"),
        ("Jobs", ["Cap", 1, None, 5, 1, 1, "Drill"], "Correct it, or add that machine.$"),
    ],
)
def test_an_unknown_machine_gets_the_advice_for_its_sheet(template, saved, sheet, row, advice):
    book = template()
    book[sheet].append(row)
    with pytest.raises(TendingError, match=f'no machine "Drill".*{advice}'):
        tending.read_instance(saved(book))


@pytest.mark.parametrize(
    ("deleted", "advice"),
    [("Settings", '"starts at" in the sheet Settings'), ("Machines", "in the sheet Machines")],
)
def test_a_deleted_sheet_that_is_needed_is_named(template, saved, deleted, advice):
    book = template()
    del book[deleted]
    with pytest.raises(TendingError, match=advice):
        tending.read_instance(saved(book))


def test_a_csv_file_is_not_sent_to_a_sheet(read):
    with pytest.raises(TendingError, match=r"there are\. Give their number, as in machines=3"):
        read("p,load,unload\n5,1,1\n", machines=None)


def test_an_export_is_pasted_into_the_routes_template_at_a1(template, saved):
    book = template("routes")
    book["Jobs"].delete_rows(1, 20)
    for number, row in enumerate(csv.reader(EXPORT.read_text().splitlines()), start=1):
        for column, text in enumerate(row, start=1):
            book["Jobs"].cell(number, column, text)
    advice = 'work centre or machine "Mill" among "Mills".*add that work centre.*Machines.*"Drill"'
    with pytest.raises(TendingError, match=advice):
        tending.read_instance(saved(book))
    book["Machines"]["B2"] = book["Machines"]["B3"] = "Mill"
    book["Machines"].append(["Drill"])
    with pytest.warns(TendingWarning, match='"Work Center": the machines that can do') as notices:
        assert tending.read_instance(saved(book)).jobs == 53
    assert len(notices) == 1  # There is none about a hidden row.


def test_every_field_has_plain_words():
    assert set(FIELD_MEANINGS) == set(FIELDS)


@pytest.mark.parametrize("due", ["13.03.", "13.3.", "13. 03."])
def test_a_day_and_a_month_with_points_are_a_date(read, due):
    cell = read(f"p,load,unload,due\n5 min,1 min,1 min,{due}\n", unit="min", starts_at=START)
    assert cell.due.tolist() == [(11 * 24 + 18) * 60]


def plan(unit="min", starts_at=START):
    cell = Instance(
        {"Hub": 4.000001, "Cap": 2.37, "Rod": 3},
        machines=["Mill"],
        load=0.013,
        unit=unit,
        starts_at=starts_at,
        changeover=0.7,
        family=["a", "b", "c"],
        max_wait=None,
    )
    return tending.Schedule(cell, [1, 10.01, 20.007])


@pytest.mark.parametrize("starts_at", [START, None])
@pytest.mark.parametrize("unit", ["ms", "s", "min", "h", "d"])
def test_an_unedited_plan_gives_no_notice_in_any_unit(tmp_path, unit, starts_at):
    schedule = plan(unit, starts_at)
    for name in "plan.xlsx", "plan.csv", "plan.json":
        tending.write_schedule(schedule, tmp_path / name)
        assert tending.read_schedule(tmp_path / name, schedule.instance) == schedule


@pytest.mark.parametrize("starts_at", [START, None])
@pytest.mark.parametrize("title", ["completion", "processing end", "changeover start"])
def test_an_edited_time_that_is_not_read_gets_a_notice(tmp_path, saved, title, starts_at):
    tending.write_schedule(schedule := plan(starts_at=starts_at), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    cell = next(cells[2] for cells in book["Jobs"].columns if cells[0].value.startswith(title))
    cell.value += timedelta(hours=2) if starts_at else 120
    book["Jobs"].move_range("A3:Z3", rows=3)
    notice = f'row 6, the {title} of "Cap" .*ignored.*edit "loading start.*" and "unload start'
    with pytest.warns(TendingWarning, match=notice):
        assert tending.read_schedule(saved(book)) == schedule


def test_an_edited_completion_in_json_gets_a_notice(tmp_path):
    tending.write_schedule(schedule := plan(), path := tmp_path / "plan.json")
    document = json.loads(path.read_text())
    document["completion"] = [time + 1 for time in document["completion"]]
    path.write_text(json.dumps(document))
    with pytest.warns(TendingWarning, match='completion of "Hub".*2 other jobs.*"unload_start"'):
        assert tending.read_schedule(path) == schedule
