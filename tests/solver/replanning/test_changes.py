"""What has changed, by work order."""

import pytest

import tending
from tending import Instance, Schedule, plan_changes

NAMES = ["Hub #1", "Hub #2", "Cap", "Pin", "Rod", "<b>Nut", "Gone"]
CELL = {"machines": 7, "max_wait": None, "load": 0, "unload": 0, "unit": "min"}
DUE = [None, None, 101, None, None, None, None]
OLD = Schedule(Instance([100] * 7, names=NAMES, due=DUE, **CELL), [0] * 5 + [300, 0], range(7))
NEW = Schedule(
    Instance([100] * 7, names=[*NAMES[:6], "Rush"], due=DUE, **CELL),
    start=[0, 90, 2, 2, 0, 100, 0],
    machine=[0, 1, 2, 3, 6, 5, 4],
)


def test_the_most_important_news_comes_first_and_a_small_delay_is_none():
    changes = plan_changes(OLD, NEW)
    assert [(order.change, order.name, order.later_by) for order in changes.work_orders] == [
        ("newly late", "Cap", 2),
        ("later", "Hub", 90),
        ("sooner", "<b>Nut", -200),
        ("other machine", "Rod", 0),
        ("added", "Rush", None),
        ("cancelled", "Gone", None),
    ]
    assert "Rod: done at 100 min, now on M7, no longer on M5" in str(changes)


def test_the_workbook_and_the_page_have_the_news(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    result = tending.replan(OLD, 310, ends={"<b>Nut": 460}, time_limit=0)
    tending.write_schedule(result, path := tmp_path / "plan.xlsx")
    rows = list(openpyxl.load_workbook(path)["Changes"].values)
    assert rows[1] == ("later", "<b>Nut", "1 h later than planned", 460, 400)
    assert tending.read_schedule(path) == result.schedule
    tending.write_picture(result, page := tmp_path / "plan.html")
    assert "<dt>Later</dt><dd><div>&lt;b&gt;Nut: 1 h later" in page.read_text("utf-8")


def test_a_small_shift_is_listed_only_if_it_crosses_the_due_date():
    def listed(was_start, start, was_due, due):
        old, new = (
            Schedule(Instance({"hub": 1000}, machines=1, due=[date]), [time])
            for time, date in ((was_start, was_due), (start, due))
        )
        return [order.change for order in plan_changes(old, new).work_orders]

    assert listed(1, 0, 2000, 2000) == listed(1, 0, 500, 500) == []
    assert listed(1, 0, 1002, 1002) == ["sooner"]
    assert listed(0, 1, 1002, 1002) == ["newly late"]
    assert listed(0, 0, 500, 2000) == []
