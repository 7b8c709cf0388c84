"""A sheet of an Excel workbook as a table."""

import contextlib
import datetime
import functools
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain
from typing import Any

from tending.files.raw import limits
from tending.files.raw.options import ReadOptions, option, position_in, shown, some
from tending.files.raw.source import Source
from tending.files.tables.header import Header, Row, find_header, no_header
from tending.files.tables.table import InputTable, filled_in, gather, take_head
from tending.files.tables.values import CellValue, Reading, TimeCell, is_number, text_of, unit_named
from tending.files.tables.vocabulary import JOBS, Vocabulary
from tending.model import TendingError, require

_DAY = 86_400_000
_SMALL = 10_000_000  # A workbook that unpacks to fewer bytes is exempt from MAX_PACKING.
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(1|true)"')
_NO_VALUE = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')
_LITERALS = re.compile(r'"[^"]*"|\[\$[^\]]*\]|\\.')


def read_sheet(source: Source, vocabulary: Vocabulary) -> InputTable:
    """The table on the chosen sheet, or else on the first visible sheet that has one."""
    with _workbook(source) as book:
        found, errors = [], []
        for candidate in _candidates(source, book):
            place = f"{source.name}, sheet {shown(candidate.title)}"
            rows = _rows(source, candidate)
            head = take_head(rows)
            header = find_header(head, vocabulary, source.options)
            if header := header or _bare_column(head, vocabulary):
                found.append((candidate.title, place, header, chain(head, rows)))
            else:
                errors.append((len(head), no_header(head, place, vocabulary, source.options)))
        if not found:
            raise max(errors, key=lambda entry: entry[0])[1]
        found.sort(key=lambda entry: entry[2].index < 0)
        title, place, header, body = found[0]
        if others := [entry[0] for entry in found[1:]]:
            source.note(
                f"read the sheet {shown(title)}, and not {some(others)}. "
                f"Choose with {option('sheet', others[0])}."
            )
        return gather(source, place, header, body, vocabulary)


def sheet_names(source: Source) -> list[str]:
    """The names of all sheets."""
    with _workbook(source) as book:
        return list(book.sheetnames)


def _candidates(source: Source, book: Any) -> list[Any]:
    sheets, wanted = book.worksheets, source.options.sheet
    if not sheets:
        raise TendingError(f"{source.name} has no sheet with cells. Save it again from Excel.")
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"] or list(sheets)
    for sheet in sheets if isinstance(wanted, str) else ():
        if text_of(sheet.title).casefold() == text_of(wanted).casefold():
            return [sheet]
    position = position_in(wanted)
    if position is None or position >= len(sheets):
        raise TendingError(
            f"{source.name} has no sheet {shown(wanted)}. "
            f"Give one of {some([sheet.title for sheet in sheets])}, or its position from 1."
        )
    return [sheets[position]]


def _bare_column(head: list[Row], vocabulary: Vocabulary) -> Header | None:
    """A sheet with one column of numbers and no header is a list of processing times."""
    filled = [*{position for _, cells in head for position in filled_in(cells)}]
    if vocabulary is not JOBS or len(filled) != 1 or not is_number(head[0][1][filled[0]]):
        return None
    return find_header(head, JOBS, ReadOptions(columns={"processing": filled[0] + 1}))


@contextlib.contextmanager
def _workbook(source: Source) -> Iterator[Any]:
    openpyxl = require("openpyxl", "excel")
    with warnings.catch_warnings():
        # These are about styles and extensions that would be lost if the workbook were saved.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _damage_reported(source):
            _check_archive(source)
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
        with contextlib.closing(book):
            yield book


@contextlib.contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    try:
        yield
    except TendingError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each raise many kinds.
        raise TendingError(
            f"{source.name} is damaged or is not an .xlsx workbook ({shown(error)}). "
            f"Save it again as .xlsx or, if it is text, give {option('format', 'csv')}."
        ) from None


def _check_archive(source: Source) -> None:
    """Refuse a workbook that would unpack to too much, before anything is kept in memory."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = archive.infolist()
        allowed = min(limits.MAX_BYTES, max(_SMALL, limits.MAX_PACKING * len(source.data)))
        size = sum(member.file_size for member in members)
        limits.check_limit(source.name, size, allowed, "bytes when unpacked")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is packed in a way that Excel does not use")
            # A part that understates its size fails its checksum here, before it fills the memory.
            with archive.open(member) as part:
                while piece := part.read(1 << 20):
                    if member.filename.endswith((".xml", ".rels")):
                        _inspect(source, piece)


def _inspect(source: Source, xml: bytes) -> None:
    """Look for what openpyxl does not tell when it reads a sheet row by row."""
    if b"<!ENTITY" in xml:
        raise ValueError("it defines XML entities, which can expand without end")
    if b'hidden="' in xml and _HIDDEN_ROW.search(xml):
        source.note("some rows are hidden or filtered out. They count like all others.")
    if b"</f>" in xml and _NO_VALUE.search(xml):
        source.note("some formulas have no saved value, and count as empty. Save it from Excel.")


def _rows(source: Source, sheet: Any) -> Iterator[Row]:
    with _damage_reported(source):
        # openpyxl trusts the size that a sheet declares, and would drop the rows beyond it.
        sheet.reset_dimensions()
        count = 0
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            count += len(cells)
            limits.check_limit(source.name, number, limits.EXCEL_ROWS, "rows")
            limits.check_limit(source.name, count, limits.MAX_VALUES, "cells")
            if cells:
                yield number, list(map(_cell, cells))


def _cell(cell: Any) -> CellValue:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if type(value) in (int, float):
        number: int | float = value
        unit = _unit_in_format(cell.number_format)
        return Reading(number, unit) if unit else number
    if isinstance(value, datetime.time | datetime.datetime | datetime.timedelta):
        return _time_cell(value, cell.number_format, cell.parent.parent.epoch)
    return str(value)


@functools.lru_cache(maxsize=256)
def _unit_in_format(number_format: str) -> str | None:
    """The unit that a format such as 0.0 "min" shows beside the number."""
    literals = "".join(_LITERALS.findall(number_format.partition(";")[0]))
    return unit_named(literals.replace('"', "").replace("\\", ""))


def _time_cell(value: Any, number_format: str, epoch: datetime.datetime) -> CellValue:
    """openpyxl gives a timedelta for [h]:mm, and else a time, or a datetime from 24 hours on."""
    layout = _LITERALS.sub("", number_format).lower()
    if isinstance(value, datetime.timedelta):
        days = value / datetime.timedelta(days=1)
    elif re.search("[dy]|mmm", layout):
        return str(value).removesuffix(" 00:00:00")
    else:
        days = require("openpyxl.utils.datetime", "excel").to_excel(value, epoch)
    milliseconds = round(days * _DAY)
    # Excel shows a typed 1:30 without seconds, but a typed 25:30 as 25:30:00.
    typed = "s" not in layout or milliseconds >= _DAY
    return TimeCell(milliseconds, "h" in layout and typed and milliseconds % 60_000 == 0)
