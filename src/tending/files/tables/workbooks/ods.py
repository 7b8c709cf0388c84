"""The sheets of an OpenDocument workbook, through python-calamine.

That gives the values alone. One pass over the XML adds how numbers are shown, the formulas, the
merged cells and the hidden rows, and measures each sheet before calamine lays it out in memory.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from tending.files.raw import limits
from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.units import convert
from tending.files.tables.values import CellValue, TimeCell, read_cell
from tending.files.tables.workbooks.sheet import (
    EPOCH,
    Sheet,
    check_archive,
    formatted,
    is_aggregate,
)
from tending.model import require

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_SHOWN_NUMBER = re.compile(r"(\D*)(\d[\d.,\s]*(?:E[-+]\d+)?)(.*)", re.DOTALL)

_Shown = dict[tuple[int, int], str]  # By row and column, the text of a number that is not plain.


def ods_sheets(source: Source) -> list[Sheet]:
    """All sheets with cells."""
    calamine = require("python_calamine", "excel")
    check_archive(source)
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive, archive.open("content.xml") as xml:
        surveyed = list(_survey(source.name, xml))
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for (sheet, shown), stored in zip(surveyed, book.sheets_metadata, strict=True):
        sheet.title, sheet.visible = (
            stored.name,
            stored.visible == calamine.SheetVisibleEnum.Visible,
        )
        sheet.rows = _rows(book.get_sheet_by_name(stored.name), shown)
    return [sheet for sheet, _ in surveyed]


def _survey(name: str, xml: Any) -> Iterator[tuple[Sheet, _Shown]]:
    sheet, shown, row, width = Sheet("", True), _Shown(), 1, 0
    for _, element in ElementTree.iterparse(xml):
        if element.tag == _TABLE + "table":
            yield sheet, shown
            sheet, shown, row, width = Sheet("", True), _Shown(), 1, 0
        elif element.tag == _TABLE + "table-row":
            rows, column = range(row, row + _count(element, "rows-repeated")), 0
            for cell in element:
                columns = range(column, column + _count(cell, "columns-repeated"))
                if cell.get(_TYPE):
                    width = max(width, columns.stop)
                    limits.check_limit(name, rows[-1] * width, limits.MAX_VALUES // 10, "cells")
                    _note_cell(sheet, shown, cell, rows, columns)
                column = columns.stop
            if element.get(_TABLE + "visibility", "visible") != "visible" and any(
                map(len, element)
            ):
                sheet.hidden.append(row)
            row = rows.stop
            element.clear()


def _note_cell(sheet: Sheet, shown: _Shown, cell: Any, rows: range, columns: range) -> None:
    text = "".join(piece for line in cell.findall(_PARAGRAPH) for piece in line.itertext())
    if cell.get(_TYPE) != "string" and not re.fullmatch(r"([1-9]\d*|0)([.,]\d+)?|", text):
        shown |= {(row, column): text for row in rows for column in columns}
    if is_aggregate(cell.get(_TABLE + "formula", ""), columns[0]):
        sheet.aggregates[rows[0]].add(columns[0])
    if (height := _count(cell, "rows-spanned")) > 1:
        sheet.merged.append((columns[0], rows[0], rows[0] + height - 1))


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _rows(stored: Any, shown: _Shown) -> Iterator[Row]:
    for row, cells in enumerate(stored.to_python(skip_empty_area=False), start=1):
        yield row, [_value(cell, shown.get((row, k), "")) for k, cell in enumerate(cells)]


def _value(value: Any, text: str) -> CellValue:
    """A value, under the number format that would show it as `text`."""
    if isinstance(value, str) and re.fullmatch(r"-?PT[\d.HMS]+", value) and text:
        seconds = read_cell(value.lstrip("-"), ".", None)  # Calamine leaves 24 hours or more alone.
        value = datetime.timedelta(seconds=convert(*seconds, "s") * (-1 if value[0] == "-" else 1))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(EPOCH, value) - EPOCH
    if isinstance(value, datetime.timedelta):
        as_hours = text.lstrip("0") == str(TimeCell(value.seconds * 1000, True)).lstrip("0")
        return formatted(value / datetime.timedelta(1), "h:mm" if as_hours else "h:mm:ss", EPOCH)
    if isinstance(value, datetime.date):  # Midnight is a time only where it is shown.
        day, _, clock = str(value).removesuffix(" 00:00:00").partition(" ")
        return f"{day} {clock or '00:00:00'}" if clock or ":" in text else day
    if type(value) not in (int, float):
        return str(value)
    number = int(value) if value % 1 == 0 else value
    before, digits, after = m.groups() if (m := _SHOWN_NUMBER.fullmatch(text)) else ("", "", "")
    zeros = len(digits) if re.fullmatch(r"0\d+", digits) else 1
    return formatted(number, f'"{before}"{"0" * zeros}"{after}"', EPOCH)
