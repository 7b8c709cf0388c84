"""The sheets of an old .xls workbook, through xlrd. It gives number formats, but no formulas."""

import datetime
import io
from collections.abc import Iterator
from typing import Any

from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.values import CellValue
from tending.files.tables.workbooks.sheet import EPOCH, Sheet, formatted
from tending.model import require


def xls_sheets(source: Source) -> list[Sheet]:
    """All sheets with cells."""
    book = require("xlrd", "excel").open_workbook(
        file_contents=source.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = [Sheet(stored.name, not stored.visibility) for stored in book.sheets()]
    for sheet, stored in zip(sheets, book.sheets(), strict=True):
        sheet.rows = _rows(book, stored)
        sheet.hidden = [row + 1 for row, info in stored.rowinfo_map.items() if info.hidden]
        sheet.merged = [(left, top + 1, bottom) for top, bottom, left, _ in stored.merged_cells]
    return sheets


def _rows(book: Any, stored: Any) -> Iterator[Row]:
    xlrd = require("xlrd", "excel")
    epoch = datetime.datetime(1904, 1, 1) if book.datemode else EPOCH

    def value_of(cell: Any) -> CellValue:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            layout = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            number = int(cell.value) if cell.value % 1 == 0 else cell.value
            is_date = cell.ctype == xlrd.XL_CELL_DATE  # Some built-in formats have no text.
            return formatted(number, layout or ("h:mm:ss" if is_date else "General"), epoch)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for number, cells in enumerate(stored.get_rows(), start=1):
        yield number, list(map(value_of, cells))
