"""The sheets and tables that show a plan by order and by machine, and how they print."""

import json
from datetime import datetime, timedelta

import openpyxl
import pytest

import tending
from tending import Instance, Schedule
from tending.solver import assess

CELL = Instance(
    {f"Pin #{k + 1}": 2 for k in range(40)} | {"=1+2": 30, "Start": 5},
    machines=["Lathe", "Mill"],
    eligible=[["Lathe"]] * 40 + [["Mill"]] * 2,
    work_order=["4711"] * 40 + [None] * 2,
    due=[None] * 41 + [20],
    max_wait=None,
    unit="min",
    starts_at="2026-03-02 06:00",
)
PLAN = tending.list_schedule(CELL)


@pytest.fixture
def book(tmp_path):
    def written(plan=PLAN, **keywords):
        tending.write_schedule(plan, tmp_path / "plan.xlsx", **keywords)
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return written


def test_the_workbook_opens_on_the_orders_and_still_reads_back(book, tmp_path):
    sheet = book().active
    header, late, *others = sheet.values
    late = dict(zip(header, late, strict=True))
    assert (sheet.title, late["order"], late["made on"]) == ("Orders", "Start", "Mill")
    assert late["late by"] == late["done"] - datetime(2026, 3, 2, 6, 20) > timedelta()
    assert "for Mill, which is busy with =1+2" in late["why late"]
    assert [row[:2] for row in others] == [("=1+2", 1), ("4711 Pin", 40)]
    assert sheet["A3"].data_type == "s"
    assert sheet["A2"].font.color.rgb.endswith("B00020")
    assert tending.read_schedule(tmp_path / "plan.xlsx") == PLAN


def test_every_sheet_fits_a4_and_each_machine_has_its_page(book):
    sheets = book(assess(PLAN))
    assert [row[:3] for row in sheets["Runs"].values][1:] == [
        *[("Lathe", "4711 Pin", 40), ("Mill", "=1+2", 1), ("Mill", "Start", 1)]
    ]
    assert [page.id for page in sheets["Runs"].row_breaks.brk] == [2]
    for sheet in sheets:
        assert sheet.page_setup.paperSize == int(sheet.PAPERSIZE_A4)
        last = sheet.print_area.split("$")[-2] if sheet.print_area else "Z"
        assert sum(x.width for name, x in sheet.column_dimensions.items() if name <= last) < 175
        assert not any(cell.alignment.text_rotation for cell in sheet[1])


def test_a_run_that_is_under_way_is_marked(book):
    header, *rows = book(tending.replan(PLAN, 10, time_limit=0).schedule)["Runs"].values
    assert header[-1] == "remark"
    assert [row[-1] for row in rows] == ["under way", "under way", None]


def test_the_orders_follow_the_sheets_that_programs_read_by_position(book):
    sheets = book()
    assert sheets.sheetnames[:4] == ["Jobs", "Server", "Summary", "Instance"]
    assert sheets.sheetnames[-3:] == ["Orders", "Runs", "To do"]
    assert [sheet.title for sheet in sheets if sheet.sheet_view.tabSelected] == ["Orders"]


def test_a_large_plan_prints_its_orders_in_full_and_only_the_first_of_its_pieces(book):
    plan = tending.list_schedule(Instance([2] * 201, machines=1, due=9))
    cut = {sheet.title: sheet for sheet in book(plan) if sheet.print_area}
    assert list(cut) == ["Jobs", "Server", "Instance"]
    assert cut["Jobs"].max_row == 202
    assert "First rows only" in cut["Jobs"].oddHeader.center.text
    assert not book(plan, table="server")["Server"].print_area


def test_a_very_wide_sheet_is_printed_across_pages_that_repeat_its_first_column(tmp_path):
    families = [f"Family{k}" for k in range(30)]
    times = {a: {b: len(a) for b in families if b != a} for a in families}
    cell = Instance([1] * 30, machines=1, family=families, changeover=times)
    tending.write_instance(cell, tmp_path / "cell.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "cell.xlsx")["Changeovers"]
    assert (sheet.page_setup.fitToWidth, sheet.print_title_cols) == (2, "$A:$A")


def test_a_workbook_of_to_do_lists_has_nothing_else_and_says_repeats_once(book, tmp_path):
    full = book(table="server")
    (tmp_path / "plan.xlsx").unlink()
    short = book(table="todo")
    assert (full.sheetnames[0], full["Server"].max_row) == ("Server", 85)
    assert short.sheetnames == ["Server"]
    assert next(short["Server"].values) == next(full["Server"].values)
    assert short["Server"].max_row < 12
    assert any(row[2].startswith("tend Lathe ") for row in short["Server"].values)


def test_orders_and_runs_are_tables_of_their_own_and_keys_of_json(tmp_path):
    plan = Schedule(CELL.replace(processing={"Start": 25}), [0], [1])
    for _ in range(2):
        tending.write_schedule(plan, tmp_path / "orders.csv", table="orders")
    assert (
        (tmp_path / "orders.csv")
        .read_text()
        .splitlines()[1]
        .startswith("Start,1,2026-03-02 06:27,2026-03-02 06:20,0:07:00,,")
    )
    tending.write_schedule(plan, tmp_path / "plan.json")
    document = json.loads((tmp_path / "plan.json").read_text())
    assert (document["work_orders"][0]["late_by"], document["runs"][0]["end"]) == (7, 27)


def test_columns_fit_late_long_text_and_a_far_due_date_stays_a_number(book):
    names = [f"J{job}" for job in range(400)]
    names[200] = "A name that is longer than all the others"
    cell = Instance(
        [1] * 400, machines=1, names=names, due=10**14, unit="min", starts_at="2026-03-02"
    )
    sheet = book(tending.list_schedule(cell))["Orders"]
    assert sheet.column_dimensions["A"].width > len(names[200])
    assert dict(zip(*list(sheet.values)[:2], strict=True))["to spare (min)"] == 10**14 - 3
