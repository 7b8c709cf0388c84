"""The sheets of an .xlsx workbook, through openpyxl.

Its streaming reader gives either values or formulas, no merged cells or hidden rows, and pads each
row to its last styled cell. So the parser beneath it is used, and its series is pinned for that.
"""

import functools
import io
import re
from collections.abc import Iterator
from typing import Any

from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.values import CellValue
from tending.files.tables.workbooks.sheet import Sheet, check_archive, formatted, is_aggregate
from tending.model import require

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")


def xlsx_sheets(source: Source) -> list[Sheet]:
    """All sheets with cells. Each is parsed only as its rows are taken."""
    openpyxl = require("openpyxl", "excel")
    check_archive(source)
    data = io.BytesIO(source.data)
    book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
    sheets = [Sheet(stored.title, stored.sheet_state == "visible") for stored in book.worksheets]
    for sheet, stored in zip(sheets, book.worksheets, strict=True):
        sheet.rows = _rows(sheet, stored)
    return sheets


def _rows(sheet: Sheet, stored: Any) -> Iterator[Row]:
    reader = require("openpyxl.worksheet._reader", "excel")
    styled = require("openpyxl.cell.read_only", "excel").ReadOnlyCell
    format_of = functools.cache(lambda style: styled(stored, 1, 1, 0, "n", style).number_format)
    shared: dict[str | None, bool] = {}  # A formula that was filled in is stored only once.

    def parse_cell(element: Any) -> Any:
        cell = reader.WorkSheetParser.parse_cell(parser, element)
        if (formula := element.find(reader.FORMULA_TAG)) is not None:
            sheet.unsaved |= cell["value"] is None and element.get("t") != "str"
            if formula.text:
                shared[formula.get("si")] = is_aggregate(formula.text, cell["column"] - 1)
            if shared.get(formula.get("si")):
                sheet.aggregates[cell["row"]].add(cell["column"] - 1)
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
    sheet.merged = [(cells.min_col - 1, cells.min_row, cells.max_row) for cells in ranges]
