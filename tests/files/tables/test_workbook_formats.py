"""One workbook, which LibreOffice saved as .xlsx, .xls and .ods, reads the same in all three."""

import math
from pathlib import Path

import pytest

from tending import TendingError
from tending.files.raw import limits

FOLDER = Path(__file__).parents[2] / "data" / "workbooks"
CELL = {"machines": ["Lathe", "Mill"], "starts_at": "2026-03-02 06:00", "load": 1, "unload": 1}


@pytest.fixture(params=["xlsx", "xls", "ods"])
def sheet(request, noted):
    name = f"book.{request.param}"
    return lambda title: noted((FOLDER / name).read_bytes(), name, sheet=title, **CELL)


def test_numbers_mean_what_their_formats_show(sheet):
    cell, _ = sheet("Times")
    assert cell.names[:2] == ("007", "two  spaces")
    assert cell.processing.tolist() == [90, 1.5, 1560, 1800, 120, 6, 1234.5]
    assert sheet("Dates")[0].due.tolist() == [2520, 1950, math.inf, 360, 3960, 510]


def test_a_merged_value_counts_in_all_of_its_cells(sheet):
    cell, notices = sheet("Merges")
    assert cell.names == ("a #1", "a #2", "b")
    assert cell.processing.tolist() == [8, 7, 1]
    assert cell.processing_by_machine == (None, (7, 9), (1, 2))
    assert "hidden or filtered out: 4" in notices


def test_visible_sheets_are_read_and_hidden_ones_named(sheet):
    cell, notices = sheet("Times")
    assert (cell.shifts, cell.downtime) == ("Mon-Fri 06:00-14:00 22:00-24:00", ())
    assert cell.breaks == ((45_720, 47_160),)
    assert 'to plan with "Downtime", unhide it' in notices


@pytest.mark.parametrize(
    ("title", "message"),
    [
        ("Error", '"#N/A" is not a date'),
        ("Division", '"#DIV/0!" is not a time'),
        ("Flag", '"True" is not a time'),
        ("Week", "is in the year 1900"),
    ],
)
def test_a_faulty_cell_is_refused_with_its_place(sheet, title, message):
    with pytest.raises(TendingError, match=f'sheet "{title}", row 2, column .*{message}'):
        sheet(title)


def test_the_limits_count_all_sheets_together(sheet, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VALUES", 50)  # No one sheet has as many cells.
    with pytest.raises(TendingError, match="50 cells on all sheets together"):
        sheet("Times")
    monkeypatch.setattr(limits, "MAX_VALUES", 5000)
    monkeypatch.setattr(limits, "MAX_SHEETS", 9)
    with pytest.raises(TendingError, match="limit of 9 sheets"):
        sheet("Times")
