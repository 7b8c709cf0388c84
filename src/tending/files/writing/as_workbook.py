"""Grids as a workbook, in which text stays text and dates are dates."""

import io
import re
from collections.abc import Mapping
from datetime import date, datetime
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from tending.files.meaning.names import protect
from tending.files.raw import limits
from tending.files.raw.options import shown
from tending.files.tables.vocabulary import FORMAT_MARK
from tending.files.writing.grids import Grid
from tending.model import TendingError, require

_EXCEL_TEXT = 32_767
_EXCEL_DIGITS = 10**15
# XML cannot hold control characters, so workbooks write them as _x0001_.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_DAY = "ddd yyyy-mm-dd"
_PAGE = 90  # The characters that fit across an upright page, and the widest column.
_SAMPLE = 200


class _Style(NamedTuple):
    """How a column looks. Numbers stand on the right, and all else on the left."""

    width: int
    has_only_numbers: bool
    alignment: Any
    number_format: str | None
    date_format: str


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
        styles = _styles(openpyxl, header, rows[is_marked:])
        _set_up(openpyxl, sheet, styles)
        if is_marked:
            sheet.row_dimensions[2].hidden = True
        cells = [_cell(openpyxl, sheet, *pair) for pair in zip(header, styles, strict=True)]
        for cell, style in zip(cells, styles, strict=True):
            cell.font, cell.alignment = (
                openpyxl.styles.Font("Calibri", 11, bold=True),
                style.alignment,
            )
        sheet.append(cells)
        for row in rows:
            sheet.append([_cell(openpyxl, sheet, *pair) for pair in zip(row, styles, strict=True)])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _styles(openpyxl: Any, header: list[str], rows: list[list[Any]]) -> list[_Style]:
    styles: list[_Style] = []
    has_seconds = any(type(value) is datetime and value.second for row in rows for value in row)
    date_format = f"{_DAY} hh:mm" + ":ss" * has_seconds
    for index, title in enumerate(header):
        values = [*islice((row[index] for row in rows if row[index] is not None), _SAMPLE)]
        share = "0.0%" if title == "gap" or title.endswith("utilisation") else None
        texts = (
            date_format if isinstance(value, date) else share or str(value) for value in values
        )
        width = min(3 + max(map(len, [title, *texts])), _PAGE)
        numeric = bool(values) and all(isinstance(value, int | float) for value in values)
        after_numbers = not numeric and bool(styles) and styles[-1].has_only_numbers
        alignment = openpyxl.styles.Alignment(
            "right" if numeric else "left", indent=int(after_numbers)
        )
        styles.append(_Style(width + after_numbers, numeric, alignment, share, date_format))
    return styles


def _set_up(openpyxl: Any, sheet: Any, styles: list[_Style]) -> None:
    """On paper, each page has the sheet's title and the header."""
    for index, style in enumerate(styles, start=1):
        sheet.column_dimensions[openpyxl.utils.get_column_letter(index)].width = style.width
    sheet.freeze_panes, sheet.print_title_rows, sheet.oddHeader.left.text = "A2", "1:1", "&A"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    is_wide = sum(style.width for style in styles) > _PAGE
    sheet.page_setup.orientation = "landscape" if is_wide else "portrait"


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


def _cell(openpyxl: Any, sheet: Any, value: Any, style: _Style) -> Any:
    """openpyxl takes "=1+2" for a formula and "#N/A" for an error, unless it is told."""
    is_number = isinstance(value, int | float)
    if value is None or (is_number and style.has_only_numbers and not style.number_format):
        return value
    cell = openpyxl.cell.WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # It then stays text when someone edits the cell, too.
    elif isinstance(value, date):
        cell.number_format = style.date_format if isinstance(value, datetime) else _DAY
    elif style.number_format:
        cell.number_format = style.number_format
    if not isinstance(value, str) or style.alignment.indent:
        cell.alignment = style.alignment
    return cell
