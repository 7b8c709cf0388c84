import io
import math
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas
import pytest

import tending
from tending import TendingError

START = {"starts_at": "2026-03-02 06:00"}
HEAD = "Part,Processing (min),Load (min),Unload (min)"


def listing(header, *cells):
    """Hub, Cap and Pin, with these further cells."""
    rows = zip(("Hub,10,1,1", "Cap,7,1,1", "Pin,5,1,1"), cells, strict=False)
    return "\n".join([f"{HEAD},{header}", *map(",".join, rows)]) + "\n"


def test_every_column_of_a_real_cell_is_read_for_each_piece(read):
    header = "Qty,Due (h),Weight,Machines,Family,Changeover (s),Longest wait (min)"
    cell = read(listing(header, '2,1,3,"M1, M2",A,90,unlimited', "1,,,M3,,30,5"), machines=3)
    assert cell.due.tolist() == [60, 60, math.inf]
    assert cell.weight.tolist() == [3, 3, 1]
    assert cell.eligible == ((0, 1), (0, 1), (2,))
    assert (cell.family, cell.changeover) == (("A", "A", "Cap"), {"A": 1.5, "Cap": 0.5})
    assert cell.max_wait.tolist() == [math.inf, math.inf, 5]


def test_without_families_each_part_is_its_own(read):
    cell = read(listing("Qty,Changeover (min)", "2,9", "1,4"))
    assert (cell.family, cell.changeover) == (("Hub", "Hub", "Cap"), {"Hub": 9, "Cap": 4})
    assert read(listing("Qty", "2", "1"), changeover="1h").family == ("Hub", "Hub", "Cap")


@pytest.mark.parametrize(
    ("header", "machines"),
    [
        ("M1 (min),M2 (s)", None),
        ("M1 (min),M2 (s)", 2),
        ("time on Mill (min),time on Lathe (s)", None),
        ("Mill (min),lathe (s)", ["Mill", "Lathe"]),
        ("Cycle time Mill [min],Lathe time (s)", ["Mill", "Lathe"]),
    ],
)
def test_each_machine_may_have_a_column_of_times(noted, header, machines):
    content = f"Part,{header}\nHub,,60\nCap,7,120\nPin,5,n/a\n"
    cell, _ = noted(content, machines=machines, load=1, unload=1, unit="min")
    assert cell.processing_by_machine == ((None, 1), (7, 2), (5, None))


def test_a_general_time_holds_where_a_machine_has_none(read):
    cell = read(listing("M2 (min)", "12", ""))
    assert (cell.processing_by_machine, cell.processing[1]) == (((10, 12), None), 7)


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("2026-03-03 06:30", 1470),
        ("2026-03-02", 1080),
        ("13.03.2026 06:00", 15840),
        ("20260302", 1080),
        ("Tue 6:30 am", 1470),
        ("01:30", 1170),
        ("2 h", 120),
    ],
)
def test_a_due_date_is_read_as_people_write_it(read, cell, minutes):
    assert read(listing("Due", cell), **START).due.tolist() == [minutes]


def test_a_workbooks_dates_mean_what_they_show(read, workbook):
    midnight = datetime(2026, 3, 3)
    dues = [
        (midnight, "d-mmm"),
        (midnight, "yyyy-mm-dd hh:mm"),
        (midnight.replace(hour=9), "d-mmm"),
    ]
    releases = [(time(7, 30), "h:mm"), (date(2026, 3, 3), "d-mmm"), None]
    rows = [["p (min)", "Due", "Release"], *zip([1, 1, 1], dues, releases, strict=True)]
    cell = read(workbook(Jobs=rows), "a.xlsx", load=1, unload=1, **START)
    assert (cell.due.tolist(), cell.release.tolist()) == ([2520, 1080, 1620], [90, 1080, 0])


def test_day_and_month_are_never_guessed(read):
    content = listing("Due", "2026-03-02", "03/04/2026")
    with pytest.raises(TendingError, match=r'row 3, column "Due".*\(--date-order dmy\)'):
        read(content, **START)
    assert read(content, date_order="mdy", **START).due[1] == 1080 + 2 * 1440


@pytest.mark.parametrize(
    ("header", "cells", "advice"),
    [
        ("Due", ["2026-03-02"], "--starts-at"),
        ("Due", ["20260302"], "--starts-at"),
        ("Due (min)", ["5", "ASAP"], 'row 3, column "Due (min)": "ASAP" is not a time'),
        ("Due (week)", ["12"], '"week" is not a unit of time'),
        ("Work centre", ["CNC1", "CNC2"], "--machines CNC1,CNC2"),
        ("Weight", ["2.5"], "no job has a due date"),
        ("Weight (kg)", ["2.5"], 'left out the column "Weight (kg)"'),
        ("Started", ["2026-03-02"], '"running on"'),
        ("M1", ["slow"], '"slow" is not a time'),
        ("M7 (min)", ["3"], 'no machine "M7"'),
        ("Priority", ["1"], "a column weight gives"),
        ("Op no", ["10", "20"], "no order has several steps"),
    ],
)
def test_a_list_that_could_be_planned_keeps_reading(noted, header, cells, advice):
    cell, notices = noted(listing(header, *cells))
    assert cell == noted(listing("Note", *cells))[0]
    assert advice in notices


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("Due", ["2026-02-30"], "row 2, .* is not a date"),
        ("Due", ["46083.25"], "a spreadsheet's number for 2026-03-02"),
        ("Machines", ["M1", "M3"], 'row 3, .* no machine "M3" among "M1", "M2"'),
        ("Due (h),Weight", ["1,heavy"], '"heavy" is not a weight'),
        ("Family,Changeover (min)", ["A,1", "A,2"], 'row 3, .* differs from the changeover to "A"'),
        ("Running on,Running since", ["M1,06:00", "M2,"], "row 3, .* empty for a running job"),
    ],
)
def test_a_faulty_cell_of_a_real_cell_is_refused(read, header, cells, message):
    with pytest.raises(TendingError, match=message):
        read(listing(header, *cells), **START)


def test_a_column_that_was_asked_for_is_never_left_out(read):
    with pytest.raises(TendingError, match="needs a start date"):
        read(listing("Ship", "2026-03-02"), columns={"due": "Ship"})


def test_the_first_piece_of_a_running_row_is_under_way(read):
    content = listing("Qty,Running on,Running since", "2,,", "2,lathe,06:05")
    cell = read(content, machines=["Mill", "Lathe"], now="06:10", **START)
    assert (cell.now, cell.started) == (10, {"Cap #1": (1, 5)})


def test_objects_of_jobs_may_list_machines_and_have_no_limit(read):
    job = '{"processing": 3, "load": 1, "unload": 1, "eligible": ["M2"], "max_wait": null}'
    for content in f"[{job}]", f'{{"machines": 2, "travel": 0, "jobs": [{job}]}}':
        cell = read(content, "jobs.json")
        assert (cell.eligible, cell.max_wait[0]) == (((1,),), math.inf)


def test_a_frame_is_read_as_a_table():
    columns = {
        "duration": [timedelta(minutes=5), timedelta(seconds=90)],
        "due": pandas.to_datetime(["2026-03-02 07:00", None]),
        "machines": [["M2"], None],
    }
    frame = pandas.DataFrame(columns, index=["Hub", "Cap"])
    cell = tending.read_instance(frame, 2, load=1, unload=1, unit="min", **START)
    assert (cell.names, cell.processing.tolist()) == (("Hub", "Cap"), [5, 1.5])
    assert (cell.due.tolist(), cell.eligible) == ([60, math.inf], ((1,), None))


def test_an_open_file_is_read_by_its_content(read, workbook):
    text = "name,p,s,t\nGehäuse,3,1,1\n"
    book = workbook(Jobs=[line.split(",") for line in text.split()])
    for file in io.StringIO(text), io.BytesIO(text.encode()), io.BytesIO(book):
        assert tending.read_instance(file, 2) == read(text)
    file.close()
    with pytest.raises(TendingError, match="closed file"):
        tending.read_instance(file, 2)


def test_changeovers_in_a_data_frame_make_each_part_a_family(read):
    parts = ["Hub", "Cap"]
    times = pandas.DataFrame([[0, 5], [6, 0]], index=parts, columns=parts)
    cell = read(listing("Qty", "2", "1"), changeover=times)
    assert cell.family == ("Hub", "Hub", "Cap")
    assert (cell.changeover["Hub"]["Cap"], cell.changeover["Cap"]["Hub"]) == (5, 6)


def test_an_array_overrides_the_rows_of_another_table(noted):
    text = listing("Qty", "1") + "[Breaks]\nfrom (min),to (min),machine\n5,6,M1\n"
    cell, notices = noted(text, machine_breaks=np.array([[1, 20, 30]]))
    assert [tuple(row) for row in cell.machine_breaks] == [(1, 20, 30)]
    assert "left out the machine_breaks in the tables" in notices
