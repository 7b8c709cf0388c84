"""Grids as CSV or as a workbook, in which text stays text and dates are dates."""

import csv
import io
import re
from collections.abc import Mapping
from datetime import date, datetime
from fractions import Fraction
from itertools import chain
from typing import Any

from tending.files.meaning.names import protect
from tending.files.raw import limits
from tending.files.raw.options import shown
from tending.files.tables.vocabulary import FORMAT_MARK, sheet_kind
from tending.files.writing.grids import Grid
from tending.model import TendingError, format_moment, format_time, require

_EXCEL_TEXT = 32_767
_WIDEST = 90
_DAY = "ddd yyyy-mm-dd"
_EXCEL_DIGITS = 10**15
# XML cannot hold control characters, so workbooks write them as _x0001_.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def delimited_bytes(sheets: Mapping[str, Grid], separator: str, decimal: str) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if there is more than ASCII.

    Each grid after the first stands under its title in brackets.
    """
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator)
    for number, (title, grid) in enumerate(sheets.items()):
        writer.writerows([[], [f"[{title}]"]] if number else [])
        rows = chain([grid.header], grid.rows)
        writer.writerows([_as_text(value, decimal) for value in row] for row in rows)
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")


def workbook_bytes(sheets: Mapping[str, Grid]) -> bytes:
    """A sheet for each grid, with a bold header that stays in view, and as wide as a page."""
    openpyxl = require("openpyxl", "excel")
    # Check every cell first: openpyxl leaves temporary files behind if it is stopped halfway.
    prepared = {title: _prepared(title, grid) for title, grid in sheets.items()}
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "tending"
    for title, (header, *rows) in prepared.items():
        sheet = book.create_sheet(title)
        is_marked = bool(rows) and FORMAT_MARK in rows[0]
        _lay_out(openpyxl, sheet, [header, *rows[is_marked:200]])
        if is_marked:
            sheet.row_dimensions[2].hidden = True
        layout = _date_layout(rows)
        cells = [_cell(openpyxl, sheet, text, layout) for text in header]
        for cell in cells:
            cell.font = openpyxl.styles.Font(bold=True)
        sheet.append(cells)
        for row in rows:
            sheet.append([_cell(openpyxl, sheet, value, layout) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _lay_out(openpyxl: Any, sheet: Any, rows: list[list[Any]]) -> None:
    sheet.freeze_panes, total = "A2", 0
    for index, column in enumerate(zip(*rows, strict=True), start=1):
        widths = (len(str(value)) + 4 * isinstance(value, date) for value in column if value)
        total += (width := min(3 + max(widths, default=0), _WIDEST))
        sheet.column_dimensions[openpyxl.utils.get_column_letter(index)].width = width
    sheet.sheet_properties.pageSetUpPr = openpyxl.worksheet.properties.PageSetupProperties(
        fitToPage=True
    )
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if total > _WIDEST else "portrait"
    sheet.print_title_rows = "1:1"


def _date_layout(rows: list[list[Any]]) -> str:
    has_seconds = any(type(value) is datetime and value.second for row in rows for value in row)
    return f"{_DAY} hh:mm" + ":ss" * has_seconds


def _as_text(value: Any, decimal: str) -> Any:
    if isinstance(value, str):
        is_title = value.startswith("[") and sheet_kind(value[1:-1])  # A space makes it none.
        return protect(value, formulas=True) + " " * bool(is_title)
    if isinstance(value, datetime):
        return format_moment(value, exact=True).removesuffix("000")
    if not isinstance(value, float | Fraction):
        return value
    text = format_time(float(value)).replace(".", decimal)
    return text + "0" if text[-4:-3] == "," else text  # 1,125 could be read back as 1125.


def _prepared(title: str, grid: Grid) -> list[list[Any]]:
    rows = [list(map(_for_excel, grid.header))]
    for row in grid.rows:
        if len(rows) == limits.EXCEL_ROWS:
            raise TendingError(
                f"the sheet {shown(title)} needs more than Excel's {limits.EXCEL_ROWS:,} rows. "
                "Write .csv or .json."
            )
        rows.append(list(map(_for_excel, row)))
    return rows


def _for_excel(value: Any) -> Any:
    if value is None or isinstance(value, float | date):
        return value
    if isinstance(value, Fraction):
        return float(value)
    if isinstance(value, int):
        return value if abs(value) < _EXCEL_DIGITS else str(value)
    text = _NOT_XML.sub("\ufffd", protect(str(value), formulas=False))
    text = _CONTROLS.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(text) > _EXCEL_TEXT:  # openpyxl would cut it short in silence.
        raise TendingError(f"{shown(value)} is too long for a cell of Excel. Write .json.")
    return text


def _cell(openpyxl: Any, sheet: Any, value: Any, date_layout: str) -> Any:
    """openpyxl takes "=1+2" for a formula and "#N/A" for an error, unless it is told."""
    if not isinstance(value, str | date):
        return value
    cell = openpyxl.cell.WriteOnlyCell(sheet, value)
    if isinstance(value, date):
        cell.number_format = date_layout if isinstance(value, datetime) else _DAY
    else:
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # It then stays text when someone edits the cell, too.
    return cell
