import datetime
import io
import re
import sys
import zipfile

import pytest

from tending import Instance, TendingError, TendingWarning

ROWS = [["Part", "Qty", "p", "Load", "Unload"], ["Hub", 2, 12.5, 1, 0], [4711, 1, 1.125, 2, 3]]
EXPECTED = Instance(
    {"Hub #1": 12.5, "Hub #2": 12.5, "4711": 1.125}, machines=2, load=[1, 1, 2], unload=[0, 0, 3]
)


def patched(data, pattern, replacement, member="xl/worksheets/sheet1.xml"):
    """A workbook with a part changed, as other programs write it."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == member:
                content, count = re.subn(pattern, replacement, content, count=1)
                assert count
            new.writestr(name, content)
    return result.getvalue()


@pytest.mark.parametrize(
    "sheets",
    [
        {"Jobs": ROWS},
        {"Blank": [[" "]], "Jobs": ROWS, "Empty": []},
        {"Jobs": [["Week 12"], [], *([None, *row] for row in ROWS)]},
        {"Jobs": [ROWS[0], [], ROWS[1], [" "], ROWS[2]]},
        {"Jobs": [[str(cell) for cell in row] for row in ROWS]},
        {"Jobs": [ROWS[0], ["Hub", "2", "12,5", 1.0, 0], ROWS[2]]},
    ],
    ids=["clean", "other sheets", "title and margin", "empty rows", "text", "decimal comma"],
)
def test_form_gives_the_clean_result(read, workbook, sheets):
    assert read(workbook(**sheets), "jobs.xlsx") == EXPECTED


def test_stored_numbers_are_not_subject_to_the_decimal_mark(read, workbook):
    assert read(workbook(Jobs=ROWS), "misnamed.csv", decimal=",") == EXPECTED


def test_rows_beyond_a_wrongly_declared_size_are_read(read, workbook):
    assert read(patched(workbook(Jobs=ROWS), rb'ref="A1:E3"', b'ref="A1:E2"')) == EXPECTED


def test_a_total_row_is_skipped(read, workbook):
    with pytest.warns(TendingWarning, match="skipped row 4"):
        assert read(workbook(Jobs=[*ROWS, ["Total", 3, 13.625, 3, 3]])) == EXPECTED


def test_a_sheet_is_chosen_by_name_or_position_and_otherwise_mentioned(times, workbook):
    data = workbook(Monday=[["p"], [1]], Tuesday=[["p"], [2]])
    assert [times(data, sheet=sheet) for sheet in ("tuesday", 2, "1")] == [[2], [2], [1]]
    with pytest.warns(TendingWarning, match='read the sheet "Monday", and not "Tuesday"'):
        assert times(data) == [1]
    with pytest.raises(TendingError, match=r'no sheet "Friday". Give one of "Monday", "Tuesday"'):
        times(data, sheet="Friday")
    hidden = patched(data, b'state="visible"', b'state="hidden"', "xl/workbook.xml")
    with pytest.warns(TendingWarning, match='to plan with "Monday", unhide it'):
        assert times(hidden) == [2]


def test_a_column_of_numbers_is_a_list(times, workbook):
    assert times(workbook(Jobs=[[None, 3], [None, 4.5]])) == [3, 4.5]


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ((datetime.time(0, 12, 30), "h:mm:ss"), 750),
        ((90.5 / 86400, "mm:ss.0"), 90.5),
        ((datetime.timedelta(hours=26, seconds=1), "[h]:mm:ss"), 93601),
        ((1 + 1 / 86400, "h:mm:ss"), 86401),
        ((90 / 86400, "[$-F400]h:mm:ss\\ AM/PM"), 90),
        ((1.5, '0.0 "min"'), 90),
        ((90 / 86400, "[Red]h:mm:ss"), 90),
        ((1.5, '0.0 "min/pc"_)'), 90),
        ((2, "0\\ \\h"), 7200),
    ],
)
def test_time_cells_and_units_in_formats_are_durations(times, workbook, cell, seconds):
    assert times(workbook(Jobs=[["p"], [cell]]), unit="s") == [seconds]


def test_a_typed_1_30_counts_as_excel_stored_it_unless_the_clock_says_otherwise(times, workbook):
    cells = [[(1.5 / 24, "h:mm")], [(25.5 / 24, "[h]:mm:ss")]]
    with pytest.warns(TendingWarning, match='read "1:30" in .* as h:mm.*--clock m:ss'):
        assert times(workbook(Jobs=[["p (min)"], *cells])) == [90, 1530]
    assert times(workbook(Jobs=[["p (min)"], *cells]), clock="m:ss") == [1.5, 25.5]
    assert times(workbook(Jobs=[["p (mm:ss)"], *cells]), unit="min") == [1.5, 25.5]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ((datetime.date(2026, 5, 1), "d-mmm"), '"2026-05-01" is a calendar date'),
        ((400, '0 "min/100"'), '"400 ?min/100" is not a time'),
        (True, '"True" is not a time'),
        ("#DIV/0!", '"#DIV/0!" is not a time'),
        (-2, '"-2" is negative'),
        ((-0.5, "[h]:mm:ss"), '"-12:00:00" is negative'),
        ("1,250", '"1,250" is 1250 with'),
        ("=2*3", "the cell is empty.*A formula has no value"),
    ],
)
def test_a_bad_cell_is_named_with_its_sheet_and_row(times, workbook, cell, message):
    with pytest.raises(TendingError, match=f'sheet "Jobs", row 3, column "p": {message}'):
        times(workbook(Jobs=[["name", "p"], [], ["a", cell]]))


def test_a_formula_counts_as_its_saved_value_and_is_mentioned_if_it_has_none(times, workbook):
    data = workbook(Jobs=[["p"], [1], ["=2*3"]])
    assert times(patched(data, rb"</f><v ?/>|</f><v></v>", b"</f><v>6</v>")) == [1, 6]
    with pytest.warns(TendingWarning, match="formulas have no saved value"):
        times(data)


def test_hidden_rows_count_and_are_mentioned(read, workbook):
    with pytest.warns(TendingWarning, match="rows are hidden"):
        assert (
            read(patched(workbook(Jobs=ROWS), b'<row r="2"', b'<row hidden="1" r="2"')) == EXPECTED
        )


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        (b"</sheetData>", b"", "is damaged"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "XML entities"),
        (b'<row r="3"', b'<row r="999999999"', "limit of 1,048,576 rows"),
    ],
)
def test_a_damaged_sheet_is_refused(read, workbook, pattern, replacement, message):
    with pytest.raises(TendingError, match=message):
        read(patched(workbook(Jobs=ROWS), pattern, replacement))


def test_without_openpyxl_the_message_gives_the_install_command(read, workbook, monkeypatch):
    data = workbook(Jobs=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(TendingError, match=r'pip install "\.\[excel\]"'):
        read(data)


def test_a_sheet_that_is_not_read_is_only_named(noted, workbook):
    data = workbook(Notes=[["a"], ["=2*3"]], Jobs=ROWS)
    instance, notices = noted(patched(data, b'<row r="1"', b'<row hidden="1" r="1"'))
    assert (instance, notices.count("\n")) == (EXPECTED, 0)
    assert 'left out the sheet "Notes"' in notices


def test_formulas_tell_a_total_under_any_name_from_a_job(noted, workbook):
    rows = [["Part", "p"], ["a", 1], ["b", 2], ["Xyz", "=SUM(B2:B3)"], ["c", "=SUM(C5:D5)"]]
    data = patched(workbook(Jobs=rows), rb"D5\)</f>(<v ?/>|<v></v>)", b"D5)</f><v>3</v>")
    assert noted(data)[0].names == ("a", "b", "c")


def test_a_job_whose_cells_are_all_merged_over_two_rows_is_one_job(noted, workbook):
    data = workbook(Jobs=[["Part", "p", "Note"], ["a", 1, "x"], [None, None, "y"], ["b", 2]])
    ranges = b'<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="B2:B3"/></mergeCells>'
    assert noted(patched(data, b"</sheetData>", b"</sheetData>" + ranges))[0].names == ("a", "b")


def ods(*rows):
    """An OpenDocument workbook. A row is the XML of its cells, or its whole element."""
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(
        r if "table-row" in r else f"<table:table-row>{r}</table:table-row>" for r in rows
    )
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="Jobs">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def ods_cell(text, value=None, more=""):
    kind = "string" if value is None else "time" if isinstance(value, str) else "float"
    stored = {"string": "", "time": f'office:time-value="{value}"'}.get(
        kind, f'office:value="{value}"'
    )
    start = f'<table:table-cell office:value-type="{kind}" {stored} {more}>'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"


def test_ods_keeps_its_units_times_merged_cells_and_formulas(noted):
    data = ods(
        ods_cell("Part") + ods_cell("p"),
        ods_cell("007", 7, 'table:number-rows-spanned="2"') + ods_cell("1,5 min", 1.5),
        "<table:covered-table-cell/>" + ods_cell("00:04:30", "PT00H04M30S"),
        ods_cell("Cap") + ods_cell("26:00:01", "PT26H00M01S"),
        ods_cell("Xyz") + ods_cell("1 s", 1, 'table:formula="of:=SUM([.B2:.B4])"'),
    )
    instance, _ = noted(data, "jobs.ods")
    assert instance.names == ("007 #1", "007 #2", "Cap")
    assert (instance.processing.tolist(), instance.unit) == ([90, 270, 93601], "s")


def test_an_ods_sheet_is_measured_before_it_is_laid_out(read):
    cells = ods_cell("1", 1, 'table:number-columns-repeated="16000"')
    with pytest.raises(TendingError, match="beyond the limit"):
        read(
            ods(f'<table:table-row table:number-rows-repeated="1000000">{cells}</table:table-row>')
        )
