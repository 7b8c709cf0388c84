"""Pictures of plans that have dates."""

import pytest

import tending
from tending.model import Clock, read_moment
from tending.views.notebook import to_html
from tending.views.shared.dates import date_label, round_dates, wall_clock

SPRING = Clock("h", read_moment("2026-03-28 06:00 Europe/Berlin", "starts_at"))
WEEK = {"unit": "min", "starts_at": "2026-03-06 06:00", "shifts": "Mon-Fri 06:00-14:00"}
CELL = tending.Instance({"hub": 400, "pin": 150}, machines=1, max_wait=None, **WEEK)
PLAN = tending.list_schedule(CELL.replace(now="07:00", started={"hub": (0, "06:10")}))


def test_marks_stay_on_the_wall_clock_when_it_changes():
    marks = round_dates(SPRING, 0, 48, 4)
    assert marks == [6, 18, 29, 41]
    assert [date_label(SPRING, time) for time in marks[1:3]] == ["Sun 29 Mar", "Sun 12:00"]


def test_the_page_is_told_when_the_clocks_change():
    (_, before), (since, after) = wall_clock(SPRING, 0, 500)["zeros"]
    assert (since, after - before) == (pytest.approx(20), 3_600_000)


def test_the_terminal_and_the_notebook_show_dates_and_now():
    for picture in tending.text_gantt(PLAN), to_html(PLAN):
        for words in "Sat 7 Mar", "now", "Fri 2026-03-06 to Mon 2026-03-09":
            assert words in picture


def test_a_plot_has_dates_on_its_axis_also_after_zooming():
    ax = tending.plot_gantt(PLAN, pytest.importorskip("matplotlib.figure").Figure().subplots())
    ax.set_xlim(0, 240)
    assert "Fri 08:00" in [label.get_text() for label in ax.get_xticklabels()]


def test_a_to_do_list_has_dates_and_nothing_that_is_over(tmp_path):
    tending.write_picture(PLAN, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "<td>06:01</td><td>unload</td><td>pin</td>" in page
    assert "<td>load</td><td>hub</td>" not in page
