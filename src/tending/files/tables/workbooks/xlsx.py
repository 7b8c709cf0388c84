"""The sheets of an .xlsx workbook, through openpyxl.

Its streaming reader gives either values or formulas, no merged cells or hidden rows, and pads each
row to its last styled cell. So the private parser beneath it is used, and for that reason
the package pins openpyxl's minor version.
"""

import functools
import io
import re
from collections.abc import Iterator
from typing import Any

from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.values import CellValue
from tending.files.tables.workbooks.formats import LOCAL_FORMATS, formatted
from tending.files.tables.workbooks.sheet import Sheet, check_archive, is_aggregate
from tending.model import require

_STALE = re.compile(rb'fullCalcOnLoad="(1|true)"')
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")


def xlsx_sheets(source: Source) -> list[Sheet]:
    """All sheets with cells. Each is parsed only as its rows are taken."""
    openpyxl = require("openpyxl", "excel")
    check_archive(source)
    data = io.BytesIO(source.data)
    book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
    sheets = [Sheet(stored.title, stored.sheet_state == "visible") for stored in book.worksheets]
    # openpyxl's own attribute is true whatever the file says.
    parts = (name for name in book._archive.namelist() if name.endswith("workbook.xml"))
    is_stale = any(_STALE.search(book._archive.read(name)) for name in parts)
    for sheet, stored in zip(sheets, book.worksheets, strict=True):
        sheet.rows = _rows(sheet, stored)
        sheet.is_stale = is_stale
    return sheets


def _rows(sheet: Sheet, stored: Any) -> Iterator[Row]:
    reader = require("openpyxl.worksheet._reader", "excel")
    styled = require("openpyxl.cell.read_only", "excel").ReadOnlyCell
    # A formula that was copied across cells is stored once, and the others give its shared index.
    sums: set[str] = set()

    @functools.cache
    def format_of(style: int) -> str:
        cell = styled(stored, 1, 1, 0, "n", style)
        local = LOCAL_FORMATS.get(cell.style_array.numFmtId, "General")
        return str(local if cell.number_format == "General" else cell.number_format)

    def parse_cell(element: Any) -> Any:
        cell = reader.WorkSheetParser.parse_cell(parser, element)
        if (formula := element.find(reader.FORMULA_TAG)) is not None:
            row, column, shared = cell["row"], cell["column"] - 1, formula.get("si")
            value = "" if cell["value"] is None and element.get("t") == "str" else cell["value"]
            sheet.note_formula(row, column, formula.text, value)
            if shared in sums or (shared and formula.text and is_aggregate(formula.text, column)):
                sums.add(shared)
                sheet.aggregates[row].add(column)
        return cell

    with stored._get_source() as xml:
        parser = reader.WorkSheetParser(xml, stored._shared_strings, data_only=True)
        parser.parse_cell = parse_cell
        for number, cells in parser.parse():
            filled = {c["column"]: c for c in cells if c["value"] is not None}
            row: list[CellValue] = [""] * max(filled, default=0)
            for column, cell in filled.items():
                if type(value := cell["value"]) in (int, float):
                    value = formatted(value, format_of(cell["style_id"] or 0), stored.parent.epoch)
                else:
                    value = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), str(value))
                row[column - 1] = value
            if parser.row_dimensions.pop(str(number), {}).get("hidden") in ("1", "true") and row:
                sheet.hidden.append(number)
            yield number, row
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    sheet.merged = [
        (range(x.min_row, x.max_row + 1), range(x.min_col - 1, x.max_col)) for x in ranges
    ]
