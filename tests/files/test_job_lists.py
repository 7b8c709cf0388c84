"""Job lists as planners and ERP systems lay them out, with the values that they mean."""

from collections import Counter
from pathlib import Path

import pytest

from tending import TendingError

FOLDER = Path(__file__).parents[1] / "data" / "job-lists"
HUB, CAP = ("Hub", 2, 12, 1), ("Cap", 1, 7, 1)
MASTER = {HUB: 3, CAP: 2, ("Pin", 1, 5, 1): 1}
SUBTOTALS = {HUB: 1, ("Hub", 1, 7, 1): 1, ("Pin", 3, 8, 1): 1}
TWO_JOBS = {("Hub", 1, 12, 1): 1, CAP: 1}

# The unit; how many jobs have each name, load, processing and unload; and part of a notice.
READ = {
    "1h30m.csv": ("s", {("Hub", 120, 5400, 90): 1}, "all times are in s"),
    "average-row.csv": ("min", {HUB: 1, CAP: 1, ("Pin", 3, 8, 1): 1}, "skipped row 5"),
    "breaks-one-a-row.csv": ("min", TWO_JOBS, ""),
    "erp-due-date.csv": (
        "min",
        {("1001", 0, 40, 0): 10, ("1002", 0, 30, 0): 5},
        '"Due date": "2026-03-02" is a calendar date, so the plan needs a start date',
    ),
    "erp-wide.csv": (
        "s",
        {("1001", 1, 240, 1): 10},
        'columns "Priority", "Load/Unload (s)", "Plant"',
    ),
    "filtered-total.xlsx": ("min", MASTER, "hidden or filtered out: 3"),
    "formats.xls": ("s", {("00123", 30, 750, 20): 2, ("Gehäuse", 30, 93601, 10): 1}, "out: 3"),
    "formatted-last-column.xlsx": ("min", MASTER, ""),
    "jobs.csv": ("min", TWO_JOBS, ""),
    "leading-zeros.xlsx": ("min", {("00123", 1, 5, 1): 1}, ""),
    "machines-per-job.csv": ("min", {("Hub", 1, 4, 1): 1, ("Cap", 1, 6, 1): 1}, ""),
    "master.xlsx": ("min", MASTER, ""),
    "merged-load.xlsx": ("min", {HUB: 3, ("Cap", 2, 7, 1): 2, ("Pin", 1, 5, 1): 1}, ""),
    "merged-name.xlsx": ("min", {HUB: 3, ("Hub", 1, 7, 1): 2, ("Pin", 1, 5, 1): 1}, ""),
    "mmss-over-24.csv": ("s", {("Hub", 20, 270, 20): 1, ("Housing", 20, 2055, 20): 1}, "24:00"),
    "night-shift.csv": ("min", TWO_JOBS, "count from 00:00 of one day"),
    "per-100.csv": ("min", {("Hub", 1, 4, 1): 2}, "by 100"),
    "plan-as-input.xlsx": ("s", {("1001", 20, 240, 20): 10, ("1002", 20, 300, 20): 5}, ""),
    "planned-qty.csv": ("s", {("Hub", 20, 240, 20): 10}, '"Planned Qty": the number of pieces'),
    "qty-with-unit.csv": ("s", {("Hub", 20, 250, 20): 10}, ""),
    "release-blank.csv": ("min", TWO_JOBS, "empty release as 0"),
    "setup-per-piece.csv": (
        "min",
        {("Hub", 30, 4, 10): 10, ("Cap", 45, 6, 10): 5},
        '"Setup (min)" as the load of every piece',
    ),
    "subtotals-german.csv": ("min", SUBTOTALS, "skipped rows 4, 6, 7"),
    "subtotals-other-column.csv": (
        "min",
        {HUB: 1, CAP: 1, ("Pin", 3, 8, 1): 1, ("Nut", 1, 4, 1): 1},
        "skipped rows 4, 7",
    ),
    "subtotals-unnamed.csv": (
        "min",
        {("1", 2, 12, 1): 1, ("2", 1, 7, 1): 1, ("3", 3, 8, 1): 1, ("4", 1, 4, 1): 1},
        "skipped rows 4, 7, 8",
    ),
    "subtotals.csv": ("min", SUBTOTALS, "skipped rows 4, 6"),
    "subtotals.xlsx": ("min", {HUB: 3, ("Hub", 2, 14, 1): 1, CAP: 2}, "skipped rows 4, 6"),
    "total-foreign.csv": ("min", {HUB: 3, CAP: 2}, "skipped row 4"),
    "two-row-header.csv": ("s", {("Hub", 30, 720, 20): 1}, "all times are in s"),
    "two-row-header.xlsx": ("min", MASTER, '"Time (min)"'),
    "units-above-header.csv": ("s", {("Hub", 30, 720, 20): 1}, "all times are in s"),
    "units-above-header.xlsx": ("s", {("Hub", 30, 720, 20): 3}, "all times are in s"),
    "units-japanese.csv": ("s", {("フランジ", 30, 720, 20): 3}, '"数量": the number of pieces'),
    "units-spanish.csv": (
        "s",
        {("Eje", 30, 720, 20): 1},
        '"Carga (seg)": the operator\'s time to load',
    ),
    "valid.ods": ("min", MASTER, ""),
}
REFUSED = {
    "date-release.csv": '"2026-03-02 06:00" is a calendar date',
    "html-export.xls": "is really HTML",
    "per-lot.csv": "for a lot, but each piece is a job",
    "release-datetime-shown-as-time.xlsx": '"2026-03-02 06:00:00" is a calendar date',
    "release-yyyymmdd.csv": '"20260302" is a calendar date',
}


@pytest.mark.parametrize("name", READ)
def test_a_list_gives_its_jobs_and_says_what_was_assumed(noted, name):
    unit, jobs, notice = READ[name]
    instance, notices = noted((FOLDER / name).read_bytes(), name)
    parts = [name.partition(" #")[0] for name in instance.names]
    found = Counter(zip(parts, instance.load, instance.processing, instance.unload, strict=True))
    assert (instance.unit, found) == (unit, jobs)
    assert notice in notices if notice else not notices


@pytest.mark.parametrize("name", REFUSED)
def test_a_list_that_cannot_be_planned_is_refused_with_the_cause(read, name):
    with pytest.raises(TendingError, match=REFUSED[name]):
        read((FOLDER / name).read_bytes(), name)


def test_every_break_and_an_empty_release_are_read(noted):
    instance, _ = noted((FOLDER / "breaks-one-a-row.csv").read_bytes())
    assert instance.breaks == ((240, 270), (480, 510))
    assert noted((FOLDER / "release-blank.csv").read_bytes())[0].release.tolist() == [0, 30]
