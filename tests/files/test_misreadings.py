"""Small files that are easy to misread, with what they mean."""

import math
import warnings
from pathlib import Path

import pandas as pd
import pytest

import tending
from tending import TendingError
from tending.files import write_template

FOLDER = Path(__file__).parents[1] / "data" / "faults"
OWN = {"machines": None}
DATED = {"starts_at": "2026-03-02 06:00"}
NAMED = {"machines": ["Mill", "Lathe"], **DATED}
JOBS = "Part,Family,Processing (min),Load (min),Unload (min)\nHub,A,10,1,1\nCap,B,7,1,1\n"

# The keywords; the distinct values of an attribute; and part of a notice, or "" for no notice.
READ = {
    "hub20.xlsx": (OWN, "jobs", 20, ""),
    "downtime-one-day.xlsx": (OWN, "downtime", [(0, 1080, 2520)], ""),
    "downtime-to-1200.xlsx": (OWN, "downtime", [(0, 1560, 1800)], ""),
    "hidden-downtime.xlsx": (DATED, "downtime", [], 'left out the sheet "Downtime"'),
    "sheet-holidays.xlsx": (OWN, "breaks", [(1440, 2400)], ""),
    "sheet-setups.xlsx": (OWN, "changeover", ["Plate", "Bar", "Housing"], ""),
    "shift-operators.xlsx": (OWN, "servers", 3, "took the 3 operators"),
    "shift-7-330.xlsx": (OWN, "shifts", "Mon-Fri 07:00-15:30", "is taken as"),
    "shift-german.xlsx": (OWN, "shifts", "Mon-Fri 06:00-14:00 14:00-22:00", "ends at 00:00"),
    "lunch.xlsx": (OWN, "breaks", [(360, 390)], "of the hours in Shifts"),
    "format-31.xlsx": (DATED, "due", [2520, 3960], ""),
    "format-32.xlsx": ({}, "processing", [90, 180], "as h:mm"),
    "days-and-hours.xlsx": ({"unit": "min"}, "processing", [1800], ""),
    "merged-across.xlsx": (NAMED, "processing_by_machine", [None, (9, 7)], ""),
    "onematrix2.csv": (NAMED, "eligible", [(0,), None], "took the marks"),
    "xmatrix.csv": (NAMED, "eligible", [(0,), None], "took the marks"),
    "due-9999.xlsx": (DATED, "due", [2520, math.inf], ""),
    "de_mixed.csv": (DATED, "due", [3960, 16920], '"Liefertermin": the due date'),
    "impossible-changeover.xlsx": (OWN, "jobs", 3, ""),
    "family-case.xlsx": (OWN, "family", ["housing", "Plate", "Bar"], "row 4, as one family"),
    "fr.csv": (NAMED, "due", [16920, 21240], '"Délai": the due date'),
    "sap.csv": (DATED, "jobs", 5, '"Eckende": the due date'),
    "lab.csv": (NAMED, "release", [180, 240], '"Instrument": the machines that can do the work'),
    "remaining.csv": ({}, "jobs", 11, "the quantity still open"),
    "jobboss.csv": (DATED, "processing", [0.2, 0.5], '"Promised Date": the due date'),
    "slicer.csv": ({}, "processing", [93910, 2823], '"Copies": the number of pieces'),
    "note-row.xlsx": (OWN, "jobs", 118, "left out row 11"),
    "footer.csv": ({}, "jobs", 3, "left out row 5"),
    "formula-third.xlsx": (OWN, "processing", [33.34, 28, 42, 18, 240, 55, 70], "to 33.34"),
}
REFUSED = {
    "due-10.xlsx": (OWN, 'row 3, column "due": .* in the year 1900'),
    "due-kw.xlsx": (OWN, '"KW 10" is not a date. Give one'),
    "due_ddmm.csv": (DATED, '"13.03" may be a day and a month'),
    "error-due.ods": (DATED, '"#N/A" is not a date'),
    "uncalculated.xlsx": ({}, "A formula has no value"),
    "print-5-30.xlsx": (OWN, '"5:30" is text, .* row 4 is a time cell'),
    "twenty-sheets.ods": ({}, "cells on all sheets together"),
    "far-corners.xls": ({}, "cells on all sheets together"),
}


@pytest.fixture
def sample(noted):
    return lambda name, keywords: noted((FOLDER / name).read_bytes(), name, **keywords)


@pytest.mark.parametrize("name", READ)
def test_a_file_gives_what_it_means(sample, name, capsys):
    keywords, attribute, expected, notice = READ[name]
    instance, notices = sample(name, keywords)
    assert not capsys.readouterr().out  # It would spoil the command's JSON.
    value = getattr(instance, attribute)
    assert (value if isinstance(value, str | int) else [*dict.fromkeys(value)]) == expected
    assert notice in notices if notice else not notices


@pytest.mark.parametrize("name", REFUSED)
def test_what_no_shop_means_is_refused(sample, name):
    keywords, message = REFUSED[name]
    with pytest.raises(TendingError, match=message):
        sample(name, keywords)


def test_the_advice_on_text_beside_time_cells_works(sample):
    assert sample("print-5-30.xlsx", OWN | {"clock": "h:mm"})[0].processing.tolist() == [330, 330]


def test_a_setup_beside_a_load_is_a_changeover_and_the_table_fills_its_gaps(sample, noted):
    changeover = sample("setup-column.xlsx", OWN)[0].changeover
    assert changeover["Steel"] == {"Cast": 60, "Alu": 45, "Brass": 35}
    cell, _ = noted("Teil;Zeit;Beladen;Rüstzeit\nA;9;1;30\nB;9;1;20\n")
    assert (cell.changeover, cell.load.tolist()) == ({"A": 30, "B": 20}, [1, 1])


@pytest.mark.parametrize(
    ("tables", "breaks", "notice"),
    [
        ("[Holidays]\n2026-03-03\n", [(1080, 2520)], ""),
        ("[Holidays]\n2026-03-03,2026-03-04\n", [(1080, 3960)], ""),
        ("[Holidays]\nFair,2026-03-03\n", [(1080, 2520)], 'the column "Fair"'),
        ("[Breaks]\nstart date,start time,end time\n2026-03-02,7:00,8:00\n", [(60, 120)], ""),
        (
            "[Feiertage]\nDatum,Name\n03.03.2026,A\n13.03.2026,B\n",
            [(1080, 2520), (15480, 16920)],
            '"Name"',
        ),
        ("[Holidays]\nDate\n2026-03-03\n2026-03-04,Fair\n", [(1080, 3960)], "column 2"),
        (
            "[Jours fériés]\nDu,Au\n3 mars,\n[Breaks]\nfrom,to\n1 h,2 h\n",
            [(60, 120), (1080, 2520)],
            "",
        ),
        (
            "[Breaks]\nfrom,to\n2026-03-03 00:00,2026-03-04 00:00\n",
            [(1080, 2520)],
            "not part of it",
        ),
        ("[Holidays]\nfrom,to\n2025-03-03,2025-03-04\n", [], "has no effect"),
        ("[Breaks]\nfrom,to,reason\n1 h,2 h,Audit\n", [(60, 120)], 'the column "reason"'),
    ],
)
def test_holidays_may_be_listed_in_many_ways(noted, tables, breaks, notice):
    cell, notices = noted(JOBS + tables, **NAMED)
    assert list(cell.breaks) == breaks
    assert notice in notices if notice else not notices


def test_a_table_that_a_keyword_replaces_is_named(noted):
    cell, notices = noted(JOBS + "[Holidays]\n2026-03-03\n", **NAMED, breaks=[(1, 2)])
    assert (cell.breaks, "left out the table Breaks" in notices) == (((1, 2),), True)
    matrix = pd.DataFrame([[0, 5], [6, 0]], ["A", "B"], ["A", "B"])
    cell, notices = noted(JOBS + "[Setups]\nfamily,time\nA,1\n", **NAMED, changeover=matrix)
    assert (cell.changeover["B"], "table Changeovers" in notices) == ({"A": 6}, True)


@pytest.mark.parametrize(
    ("title", "rows", "message"),
    [
        ("Breaks", [["from", "to"], ["1 h", "2 h"], ["4 h", "3 h"]], "row 3: .* Give a later end"),
        ("Breaks", [["from", "to"], ["2026-03-04", "2026-03-03"]], "row 2: .* Give a later end"),
        ("Breaks", [["from", "to"], ["12:30", "1:00"]], "row 2: .* Write 13:00"),
        ("Breaks", [["from", "to"], ["12:30", "12:30"]], 'row 2, column "to": .* no time passes'),
        ("Breaks", [["day", "from", "to"], ["Mon-Fri", "12:00", "12:30"]], "row 2, .* in Shifts"),
        ("Shifts", [["days", "hours"], ["Mon", "6-14"], ["Tue", "early"]], "row 3: .* unclear"),
        ("Setups", [["from", "to", "time"], ["A", "B", 5]], 'from "B" to "A": no time'),
        ("Settings", [["machines", 2], ["servers", 0]], "row 2: servers: 0"),
    ],
)
def test_an_error_names_the_sheet_and_row_to_change(noted, workbook, title, rows, message):
    jobs = [line.split(",") for line in JOBS.splitlines()]
    with pytest.raises(TendingError, match=f'^a.xlsx, sheet "{title}"[,:] .*{message}'):
        noted(workbook(Jobs=jobs, **{title: rows}), "a.xlsx", **NAMED)


def test_a_row_of_jobs_is_never_the_header(read):
    with pytest.raises(TendingError, match=r'no column for processing .* "Est. Prod Hours"'):
        read("Job,Est. Prod Hours,Labor Type\nA,2.5,P\nB,3,P\n")


def test_a_column_of_due_dates_is_judged_as_a_whole(read):
    with pytest.raises(TendingError, match="all dates in one order"):
        read("p (min),s,t,due\n1,0,0,13/03/2026\n1,0,0,03/14/2026\n", **DATED)
    with pytest.raises(TendingError, match=r'row 3, .* "10" may be a week'):
        read("p (min),s,t,due\n1,0,0,2026-03-13\n1,0,0,10\n", **DATED)
    assert read("p (min),s,t,due\n1,0,0,31.12.9999\n1,0,0,99991231\n", **DATED).due is None


def test_a_frame_means_the_same_with_a_zone_and_with_narrow_floats():
    days = pd.to_datetime(["2026-03-03", "2026-03-04"])
    plain = pd.DataFrame({"p (min)": [0.1, 12.3], "due": days})
    other = plain.astype({"p (min)": "Float32"}).assign(due=days.tz_localize("Europe/Berlin"))
    with warnings.catch_warnings(action="ignore"):
        first, second = (
            tending.read_instance(frame, 2, starts_at="2026-03-02 06:00 Europe/Berlin")
            for frame in (plain, other)
        )
    assert (first, second.due.tolist()) == (second, [2520, 3960])


def test_whole_days_off_are_written_so_that_they_read_back_without_a_notice(tmp_path):
    days = [("2026-03-03", "2026-03-03"), ("2026-03-05 10:00", "2026-03-06")]
    cell = tending.Instance([5], **NAMED, unit="min", breaks=days, downtime=[(0, *days[0])])
    for name in "cell.xlsx", "cell.csv":
        tending.write_instance(cell, tmp_path / name)
        assert tending.read_instance(tmp_path / name) == cell


def test_an_error_points_at_what_was_changed_in_the_template(read, tmp_path):
    write_template(tmp_path / "cell.csv")
    text = (tmp_path / "cell.csv").read_text()
    with pytest.raises(TendingError, match=r'from row 28, which lacks the jobs. family "Plates"'):
        read(text.replace("Mill 2,Plate", "Mill 2,Plates"), machines=None)
    with pytest.raises(TendingError, match=r"row 9: .Settings. begins a further table only if"):
        read(text.replace("[Settings]", ",[Settings]"), machines=None)


def test_the_templates_help_is_never_taken_for_the_jobs(read, workbook):
    with pytest.raises(TendingError, match='sheet "Jobs": no column for processing'):
        read(workbook(Jobs=[["part"], ["Hub"]], Help=[["topic"], ["a"], ["b"]]))
