"""The sheets of an OpenDocument workbook, from one pass over its XML.

A few bytes there can repeat a cell a billion times. So rows are kept as they are stored and
measured, and are laid out only as they are taken.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from tending.files.raw.source import Source
from tending.files.tables.header import Row
from tending.files.tables.values import CellValue, TimeCell
from tending.files.tables.workbooks.formats import EPOCH, formatted
from tending.files.tables.workbooks.sheet import CellCount, Sheet, check_archive

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_SHOWN_NUMBER = re.compile(r"(\D*)(\d[\d.,\s]*(?:E[-+]\d+)?)(.*)", re.DOTALL)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_MOST_SPACES = 100
_DAY = datetime.timedelta(days=1)


def ods_sheets(source: Source) -> list[Sheet]:
    """All sheets."""
    check_archive(source)
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive, archive.open("content.xml") as xml:
        return list(_sheets(xml, CellCount(source)))


def _sheets(xml: Any, count: CellCount) -> Iterator[Sheet]:
    hidden_styles = set()
    sheet = Sheet("", visible=True)
    stored: list[tuple[range, list[CellValue]]] = []
    row = 1
    for _, element in ElementTree.iterparse(xml):
        if element.tag == _STYLE + "style":
            if any(part.get(_TABLE + "display") == "false" for part in element):
                hidden_styles.add(element.get(_STYLE + "name"))
        elif element.tag == _TABLE + "table-row":
            rows = range(row, row + _count(element, "rows-repeated"))
            if cells := _cells(sheet, element, rows, count):
                stored.append((rows, cells))
                if element.get(_TABLE + "visibility", "visible") != "visible":
                    sheet.hidden += rows
            row = rows.stop
            element.clear()
        elif element.tag == _TABLE + "table":
            sheet.title = element.get(_TABLE + "name", "")
            sheet.visible = element.get(_TABLE + "style-name") not in hidden_styles
            sheet.rows = _laid_out(stored)
            yield sheet
            sheet = Sheet("", visible=True)
            stored = []
            row = 1


def _laid_out(stored: list[tuple[range, list[CellValue]]]) -> Iterator[Row]:
    return ((row, list(cells)) for rows, cells in stored for row in rows)


def _cells(sheet: Sheet, row: Any, rows: range, count: CellCount) -> list[CellValue]:
    """A row up to its last value. What lies under a merged cell does not count."""
    cells: list[CellValue] = []
    column = 0
    for cell in row:
        repeats = _count(cell, "columns-repeated")
        value = _value(cell) if cell.tag == _TABLE + "table-cell" else ""
        if formula := cell.get(_TABLE + "formula"):
            is_saved = cell.get(_OFFICE + "value-type") or len(cell)
            sheet.note_formula(rows[0], column, formula, value if is_saved else None)
        if value != "":
            count.add(len(rows) * (column + repeats - len(cells)), rows[-1], column + repeats)
            cells += [""] * (column - len(cells)) + [value] * repeats
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                merged = range(rows[0], rows[0] + height), range(column, column + width)
                sheet.merged.append(merged)
        column += repeats
    return cells


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _text(element: Any) -> str:
    if space := _SPACES.get(element.tag):
        return space * min(int(element.get(_TEXT + "c", 1)), _MOST_SPACES)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _value(cell: Any) -> CellValue:
    """A cell's value. Its number format is inferred from the text shown. An error stays text."""
    kind = cell.get(_OFFICE + "value-type")
    text = "\n".join(map(_text, cell.findall(_TEXT + "p")))
    if kind in (None, "string", "void"):
        return cell.get(_OFFICE + "string-value") or text
    if kind == "boolean":
        return str(cell.get(_OFFICE + "boolean-value") == "true")
    if text in ("TRUE", "FALSE"):
        return text.title()
    if kind == "date":
        moment = datetime.datetime.fromisoformat(cell.get(_OFFICE + "date-value"))
        shows_date = ":" not in text or re.search(r"\d[-/.]\d|\d{4}|[^\W\d]{3}", text)
        layout = "yd" if shows_date else "d"
        days = (moment.replace(tzinfo=None) - EPOCH) / _DAY
        return formatted(days, f"{layout} h:mm" if ":" in text else layout, EPOCH)
    if kind == "time":
        return _time(cell.get(_OFFICE + "time-value"), text)
    value = float(cell.get(_OFFICE + "value"))
    number = int(value) if value % 1 == 0 else value
    if re.fullmatch(r"([1-9]\d*|0)([.,]\d+)?|", text):
        return number
    match = _SHOWN_NUMBER.fullmatch(text)
    before, digits, after = match.groups() if match else ("", "", "")
    zeros = len(digits) if re.fullmatch(r"0\d+", digits) else 1
    return formatted(number, f'"{before}"{"0" * zeros}"{after}"', EPOCH)


def _time(stored: str, text: str) -> CellValue:
    if not (match := _DURATION.fullmatch(stored)):
        raise ValueError(f"{stored} is not a time")
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    length = datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
    # A text of two parts is h:mm if it has AM or PM, or equals the hours and minutes. Else m:ss.
    as_hours = str(TimeCell(length.seconds * 1000, two_parts=True))
    shows_hours = re.search("[AP]M", text) or text.lstrip("0") == as_hours.lstrip("0")
    layout = "h:mm" if text.count(":") == 1 and shows_hours else "h:mm:ss"
    return formatted(length / _DAY * (-1 if match[1] else 1), layout, EPOCH)
