"""Grids as a workbook, in which text stays text and dates are dates."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import Any

from tending.files.meaning.fields.names import protect
from tending.files.raw import limits
from tending.files.raw.options import shown
from tending.files.tables.header import has_format_mark
from tending.files.writing.grids import Grid
from tending.files.writing.sheet_layout import (
    Style,
    column_styles,
    date_format_for,
    row_height,
    set_up_pages,
)
from tending.model import TendingError, require

_EXCEL_TEXT = 32_767
_EXCEL_DIGITS = 10**15
# XML cannot hold control characters, so workbooks write them as _x0001_.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_RED, _PALE = "B00020", "E8EEF2"
_TABS_IN_VIEW = 8  # This many tabs fit even a small window, if they get most of its width.


def workbook_bytes(sheets: Mapping[str, Grid]) -> bytes:
    """A sheet for each grid, with a bold header that stays in view, and as wide as a page."""
    openpyxl = require("openpyxl", "excel")
    # Check every cell first: openpyxl leaves temporary files behind if it is stopped halfway.
    prepared = {title: _prepared(title, grid) for title, grid in sheets.items()}
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "tending"
    for title, (header, *rows) in prepared.items():
        _fill(openpyxl, book.create_sheet(title), sheets[title]._replace(header=header), rows)
    book.active = active = next((k for k, grid in enumerate(sheets.values()) if grid.is_active), 0)
    if active:
        book.views[0].tabRatio = 850  # thousandths
        book.views[0].firstSheet = min(max(len(sheets) - _TABS_IN_VIEW, 0), active)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _fill(openpyxl: Any, sheet: Any, grid: Grid, rows: list[list[Any]]) -> None:
    is_marked = bool(rows) and has_format_mark(rows[0])
    styles = column_styles(openpyxl, grid, rows[1:] if is_marked else rows)
    alerts = [
        index
        for index, title in enumerate(grid.header)
        if grid.alert and title.startswith(grid.alert)
    ]
    new_pages = _new_pages(grid, rows)
    set_up_pages(openpyxl, sheet, grid, styles, len(rows), new_pages)
    sheet.sheet_view.tabSelected = grid.is_active
    wraps = any(style.alignment.wrap_text for style in styles)
    if is_marked and grid.hides_format_mark:
        sheet.row_dimensions[2].hidden = True

    def append(number: int, row: Sequence[Any], styles: list[Style], **look: Any) -> None:
        if (number == 1 or wraps) and (height := row_height(row, styles)):
            sheet.row_dimensions[number].height = height
        cells = [_cell(openpyxl, sheet, *pair, look) for pair in zip(row, styles, strict=True)]
        sheet.append(cells)

    bold = openpyxl.styles.Font("Calibri", 11, bold=True)
    red = openpyxl.styles.Font("Calibri", 11, color=_RED)
    shade = openpyxl.styles.PatternFill("solid", fgColor=_PALE)
    line = openpyxl.styles.Border(top=openpyxl.styles.Side("medium"))
    header_styles = [style._replace(alignment=style.header_alignment) for style in styles]
    append(1, grid.header, header_styles, font=bold, fill=shade)
    begins_page = set(new_pages)
    for number, row in enumerate(rows, start=2):
        look = {"border": line} if number in begins_page else {}
        if any(row[index] for index in alerts):
            look["font"] = red
        append(number, row, styles, **look)


def _new_pages(grid: Grid, rows: list[list[Any]]) -> list[int]:
    """The numbers of the rows that begin a page, where the header is row 1."""
    if grid.page_for_each is None or grid.page_for_each not in grid.header:
        return []
    column = grid.header.index(grid.page_for_each)
    return [number for number, (a, b) in enumerate(pairwise(rows), 3) if a[column] != b[column]]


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
    if value is None or isinstance(value, float | date | timedelta):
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


def _cell(openpyxl: Any, sheet: Any, value: Any, style: Style, look: dict[str, Any]) -> Any:
    """A styled cell, or the bare value where that looks the same and so saves time."""
    is_plain = style.is_plain and not look
    is_number = isinstance(value, int | float) and style.on_the_right and not style.number_format
    if (value is None and not look) or (is_number and is_plain):
        return value
    cell = openpyxl.cell.WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"  # Or openpyxl takes "=1+2" for a formula and "#N/A" for an error.
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # It then stays text when someone edits the cell, too.
    elif isinstance(value, date):
        cell.number_format = date_format_for(value, style.date_format)
    elif style.number_format:
        cell.number_format = style.number_format
    if not (isinstance(value, str) and is_plain):
        cell.alignment = style.alignment
    for name, setting in look.items():
        setattr(cell, name, setting)
    return cell
