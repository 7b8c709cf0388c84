"""The sheets of an old .xls workbook, through xlrd. It gives number formats, but no formulas."""

import datetime
import io
from collections.abc import Iterator
from typing import Any

from tending.files.raw import limits
from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.values import CellValue
from tending.files.tables.workbooks.formats import EPOCH, LOCAL_FORMATS, formatted
from tending.files.tables.workbooks.sheet import CellCount, Sheet
from tending.model import require

_CELLS_A_ROW = 40  # xlrd builds even the empty rows. Each takes the memory of this many cells.


def xls_sheets(source: Source) -> list[Sheet]:
    """All sheets. Each is measured before the next is loaded."""
    book = require("xlrd", "excel").open_workbook(
        file_contents=source.data,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    )
    sheets = []
    count = CellCount(source)
    limits.check_limit(source.name, book.nsheets, limits.MAX_SHEETS, "sheets")
    for stored in map(book.sheet_by_index, range(book.nsheets)):
        count.add(_CELLS_A_ROW * stored.nrows + sum(map(stored.row_len, range(stored.nrows))))
        sheet = Sheet(stored.name, not stored.visibility)
        sheet.rows = _rows(book, stored)
        sheet.hidden = [row + 1 for row, info in stored.rowinfo_map.items() if info.hidden]
        sheet.merged = [
            (range(top + 1, bottom + 1), range(left, right))
            for top, bottom, left, right in stored.merged_cells
        ]
        sheets.append(sheet)
    return sheets


def _rows(book: Any, stored: Any) -> Iterator[Row]:
    xlrd = require("xlrd", "excel")
    epoch = datetime.datetime(1904, 1, 1) if book.datemode else EPOCH

    def value_of(cell: Any) -> CellValue:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            key = book.xf_list[cell.xf_index].format_key
            layout = book.format_map[key].format_str or LOCAL_FORMATS.get(key, "General")
            return formatted(int(cell.value) if cell.value % 1 == 0 else cell.value, layout, epoch)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for number, cells in enumerate(stored.get_rows(), start=1):
        yield number, list(map(value_of, cells))
