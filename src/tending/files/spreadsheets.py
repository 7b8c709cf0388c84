"""Grids as the bytes of a CSV file or of a workbook, in which text stays text."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

from tending.files.grids import Grid
from tending.files.limits import EXCEL_ROWS
from tending.files.names import protect
from tending.files.options import shown
from tending.model import TendingError, format_time, require

_EXCEL_TEXT = 32_767
_EXCEL_DIGITS = 10**15
# XML cannot hold control characters, so workbooks write them as _x0001_.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def delimited_bytes(grid: Grid, separator: str) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if there is more than ASCII."""
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(map(_as_text, grid.header))
    writer.writerows(map(_as_text, row) for row in grid.rows)
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")


def workbook_bytes(sheets: Mapping[str, Grid]) -> bytes:
    """A sheet for each grid, with a bold header that stays in view."""
    openpyxl = require("openpyxl", "excel")
    # All that can be refused is refused here: a workbook that is abandoned leaves files behind.
    prepared = {title: _prepared(title, grid) for title, grid in sheets.items()}
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "tending"
    for title, rows in prepared.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index, column in enumerate(zip(*rows[:200], strict=True), start=1):
            width = 3 + max(len(str(value)) for value in column)
            sheet.column_dimensions[openpyxl.utils.get_column_letter(index)].width = min(width, 50)
        header = [_text_cell(openpyxl, sheet, text) for text in rows[0]]
        for cell in header:
            cell.font = openpyxl.styles.Font(bold=True)
        sheet.append(header)
        for row in rows[1:]:
            sheet.append([_text_cell(openpyxl, sheet, v) if type(v) is str else v for v in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _as_text(value: Any) -> Any:
    if isinstance(value, str):
        return protect(value, formulas=True)
    return format_time(value) if isinstance(value, float) else value


def _prepared(title: str, grid: Grid) -> list[list[Any]]:
    rows = [list(map(_for_excel, grid.header))]
    for row in grid.rows:
        if len(rows) == EXCEL_ROWS:
            raise TendingError(
                f"the sheet {shown(title)} needs more than Excel's {EXCEL_ROWS:,} rows. "
                "Write .csv or .json."
            )
        rows.append(list(map(_for_excel, row)))
    return rows


def _for_excel(value: Any) -> Any:
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, int):
        return value if abs(value) < _EXCEL_DIGITS else str(value)
    text = _NOT_XML.sub("\ufffd", protect(str(value), formulas=False))
    text = _CONTROLS.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(text) > _EXCEL_TEXT:  # openpyxl would cut it short in silence.
        raise TendingError(f"{shown(value)} is too long for a cell of Excel. Write .json.")
    return text


def _text_cell(openpyxl: Any, sheet: Any, text: str) -> Any:
    """openpyxl takes "=1+2" for a formula and "#N/A" for an error, unless it is told."""
    cell = openpyxl.cell.WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # It then stays text when someone edits the cell, too.
    return cell
