from datetime import time
from pathlib import Path

import pytest

from tending import TendingError

JOBS = "Part,Family,Processing (min),Load (min),Unload (min)\nHub,A,10,1,1\nCap,B,7,1,1\n"
ROWS = [line.split(",") for line in JOBS.splitlines()]
CELL = {"machines": ["Mill", "Lathe"], "starts_at": "2026-03-02 06:00"}


@pytest.mark.parametrize(
    ("argument", "content", "expected"),
    [
        ("changeover", "from/to (h),A,B\nA,,1\nB,0.5,-\n", {"A": {"B": 60}, "B": {"A": 30}}),
        (
            "changeover",
            "From;To;Time (s)\nA;B;90\nB;A;1,5 min\n",
            {"A": {"B": 1.5}, "B": {"A": 1.5}},
        ),
        ("changeover", "Times in minutes\nFamily,Changeover\nA,3\nB,4\n", {"A": 3, "B": 4}),
        ("travel", "(min),lathe,mill\nMill,2,\nLathe,,3\n", ((0, 2), (3, 0))),
        ("travel", "from,to,time\nMill,Lathe,30 s\n", 0.5),
        (
            "shifts",
            "Day,From,To\nMon-Fri,6:00,12:00\n,13:00,15:00\n",
            "Mon-Fri 06:00-12:00 13:00-15:00",
        ),
        (
            "breaks",
            "Start,End\n2026-03-02 12:00,12:30\n2026-03-03,2026-03-03\n",
            ((360, 390), (1080, 2520)),
        ),
        (
            "downtime",
            "Machine,Date,From,To\nall,2026-03-02,7:00,8:00\n",
            ((0, 60, 120), (1, 60, 120)),
        ),
    ],
)
def test_a_table_is_the_same_as_a_file_a_section_or_a_sheet(
    read, save, workbook, argument, content, expected
):
    separator = ";" if ";" in content else ","
    section = f"{JOBS.replace(',', separator)}\n[{argument.title()}]\n{content}"
    rows = [line.split(separator) for line in content.splitlines()]
    cells = [
        read(JOBS, **CELL, **{argument: Path(save(content, "beside.csv"))}),
        read(section, **CELL),
        read(workbook(**{argument: rows, "List": ROWS}), "a.xlsx", **CELL),
    ]
    assert [getattr(cell, argument) for cell in cells] == [expected] * 3


def test_a_section_is_found_when_every_cell_is_quoted(read):
    assert read(JOBS + '"[Settings]",""\n"travel (min)","2"\n').travel == 2


def test_the_settings_and_the_machines_need_no_keyword(read, workbook):
    settings = [["Start", "2 March 2026 6:00"], ["Operators", 2], ["Changeover (h)", 0.5]]
    shifts = [["days", "from", "to"], ["Mon", (time(22), "h:mm"), (time(6), "h:mm:ss")]]
    machines = [["Name", "Set up for"], ["Mill", "B"], ["Lathe"]]
    content = workbook(Jobs=ROWS, Settings=settings, Machines=machines, Shifts=shifts)
    cell = read(content, "a.xlsx", machines=None)
    assert (cell.servers, cell.changeover, cell.shifts) == (2, 30, "Mon 22:00-06:00")
    assert (cell.machine_names, cell.mounted) == (("Mill", "Lathe"), ("B", None))
    assert read(content, "a.xlsx", machines=2) == cell
    assert read(content, "a.xlsx", machines=3).machine_names == ("Mill", "Lathe", "M3")
    assert read(content, "a.xlsx", machines=["Lathe", "Mill"]).mounted == (None, "B")
    assert read(content, "a.xlsx", machines=["Lathe"], shifts="none").shifts is None
    assert read(content, "a.xlsx", machines=None, servers=3, changeover=1).servers == 3


@pytest.mark.parametrize(
    ("title", "rows", "advice"),
    [
        ("Shifts", [["days", "hours"], ["Mon", "6-14"]], "--starts-at"),
        ("Downtime", [["Reason", "Share"], ["Jam", 0.3]], 'the columns "machine", "from", "to"'),
        ("Travel", [["Trip", "Cost"], ["Berlin", 300]], 'no machine "Berlin"'),
        ("Changeovers", [["Family", "Time"], ["A", 3]], 'changeover to "B": no time is given'),
        ("Machines", [["Serial", "Bought"], [1, 2019]], 'the columns "machine"'),
        ("Settings", [["Servers", "three"]], "servers"),
    ],
)
def test_a_workbook_that_could_be_planned_keeps_reading(noted, workbook, title, rows, advice):
    cell, notices = noted(workbook(Jobs=ROWS, **{title: rows}), "a.xlsx")
    assert cell == noted(JOBS)[0]
    assert advice in notices


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (
            "[Downtime]\nmachine,from,to\nSaw,1h,2h\n",
            'row 6, column "machine": .* no machine "Saw"',
        ),
        ("[Downtime]\nmachine,from,to\nMill,1h,\n", 'row 6, column "to": the cell is empty'),
        ("[Changeovers]\n(min),A,B\nA,,soon\n", 'row 6, column "B": "soon" is not a time'),
        ("[Changeovers]\n(min),A,B\nA,,1\n", 'changeover from "B" to "A": no time is given'),
        ("[Settings]\nattended changeover,perhaps\n", 'row 5, .* neither "yes" nor "no"'),
        ("[Settings]\nformat version,4\n", "Upgrade tending"),
        ("[Travel]\nfrom,to\n[Travel]\n", "row 6: .* comes twice"),
    ],
)
def test_a_fault_in_a_real_cells_table_is_refused_with_its_place(read, section, message):
    with pytest.raises(TendingError, match=message):
        read(JOBS + section, **CELL)
