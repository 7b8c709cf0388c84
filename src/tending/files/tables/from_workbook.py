"""A sheet of a workbook as a table."""

import contextlib
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from tending.files.raw import limits
from tending.files.raw.options import ReadOptions, option, position_in, shown, some
from tending.files.raw.source import Source
from tending.files.tables.header import Header, Row, find_header, no_header
from tending.files.tables.table import InputTable, filled_in, gather, take_head, whole_table
from tending.files.tables.values import is_number, text_of
from tending.files.tables.vocabulary import JOBS, SCHEDULE, Vocabulary, sheet_kind
from tending.files.tables.workbooks.ods import ods_sheets
from tending.files.tables.workbooks.sheet import Sheet
from tending.files.tables.workbooks.xls import xls_sheets
from tending.files.tables.workbooks.xlsx import xlsx_sheets
from tending.model import TendingError

_READERS = {"xlsx": xlsx_sheets, "xls": xls_sheets, "ods": ods_sheets}
_PLAN_SHEETS = {"Jobs", "Server", "Summary"}


@contextlib.contextmanager
def sheets_of(source: Source) -> Iterator[list[Sheet]]:
    """The sheets, each of which can be read once while the block lasts."""
    with warnings.catch_warnings():
        # These are about styles and extensions that would be lost if the workbook were saved.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _damage_reported(source):
            sheets = _READERS[str(source.format)](source)
        yield sheets


def read_sheet(source: Source, sheets: list[Sheet], vocabulary: Vocabulary) -> InputTable:
    """The table on the chosen sheet, or else on the first visible sheet that has one."""
    found, errors = [], []
    for sheet in _candidates(source, sheets, vocabulary):
        place, rows = _place(source, sheet), _rows(source, sheet)
        head = take_head(rows)
        header = find_header(head, vocabulary, source.options)
        if header := header or _bare_column(head, vocabulary):
            found.append((sheet, place, header, chain(head, rows)))
        else:
            errors.append((len(head), no_header(head, place, vocabulary, source.options)))
    if not found:
        raise max(errors, key=lambda entry: entry[0])[1]
    found.sort(key=lambda entry: (entry[2].index < 0, vocabulary.required not in entry[2].matches))
    sheet, place, header, body = found[0]
    # On a plan's other sheets, a job that is called Start is no header.
    rivals = (entry for entry in found[1:] if vocabulary is not SCHEDULE or entry[2].index == 0)
    if others := [entry[0].title for entry in rivals]:
        source.note(
            f"read the sheet {shown(sheet.title)}, and not {some(others)}. "
            f"Choose with {option('sheet', others[0])}."
        )
    return _completed(gather(source, place, header, body, vocabulary), sheet)


def further_sheets(source: Source, sheets: list[Sheet]) -> dict[str, InputTable]:
    """The visible sheets about the cell, by the argument that each gives."""
    with_jobs = [sheet.title for sheet in _candidates(source, sheets, JOBS)]
    further = (
        sheet for sheet in reversed(sheets) if sheet.visible and sheet.title not in with_jobs
    )
    return {kind: whole_sheet(source, each) for each in further if (kind := sheet_kind(each.title))}


def whole_sheet(source: Source, sheet: Sheet) -> InputTable:
    """A sheet as a further table."""
    return _completed(whole_table(source, _place(source, sheet), _rows(source, sheet)), sheet)


def _place(source: Source, sheet: Sheet) -> str:
    return f"{source.name}, sheet {shown(sheet.title)}"


def _candidates(source: Source, sheets: list[Sheet], vocabulary: Vocabulary) -> list[Sheet]:
    titles, wanted = [sheet.title for sheet in sheets], source.options.sheet
    if not sheets:
        raise TendingError(f"{source.name} has no sheet with cells. Save it again from Excel.")
    if wanted is None:
        if vocabulary.required == JOBS.required and _PLAN_SHEETS.issubset(titles):
            sheets = [s for s in sheets if s.title != "Summary"]  # Its "runtime" is the solver's.
        if _PLAN_SHEETS.issubset(titles):  # An order that is called Start is no header.
            sheets = [s for s in sheets if s.title not in ("Orders", "Runs", "To do")]
        sheets = [sheet for sheet in sheets if sheet.visible] or sheets
        return [sheet for sheet in sheets if not sheet_kind(sheet.title)] or sheets
    for sheet in sheets if isinstance(wanted, str) else ():
        if text_of(sheet.title).casefold() == text_of(wanted).casefold():
            return [sheet]
    position = position_in(wanted)
    if position is None or position >= len(sheets):
        raise TendingError(
            f"{source.name} has no sheet {shown(wanted)}. "
            f"Give one of {some(titles)}, or its position from 1."
        )
    return [sheets[position]]


def _bare_column(head: list[Row], vocabulary: Vocabulary) -> Header | None:
    """A sheet with one column of numbers and no header is a list of processing times."""
    filled = [*{position for _, cells in head for position in filled_in(cells)}]
    if (
        vocabulary.required != JOBS.required
        or len(filled) != 1
        or not is_number(head[0][1][filled[0]])
    ):
        return None
    return find_header(head, JOBS, ReadOptions(columns={"processing": filled[0] + 1}))


def _completed(table: InputTable, sheet: Sheet) -> InputTable:
    """The table with each merged value in all of its rows, and with what the sheet knows."""
    cells = {column.position: column.cells for column in table.columns.values()}
    for position, top, bottom in sheet.merged:
        first, end = bisect_left(table.rows, top), bisect_right(table.rows, bottom)
        if position in cells and table.rows[first : first + 1] == [top]:
            cells[position][first:end] = [cells[position][first]] * (end - first)
    if hidden := sorted(set(sheet.hidden).intersection(table.rows)):
        table.source.note(
            f"some rows are hidden or filtered out: {some(hidden)}. They count like all others."
        )
    if sheet.unsaved:
        table.source.note(
            "some formulas have no saved value, and count as empty. Save it from Excel."
        )
    return replace(table, hidden=hidden, aggregates=dict(sheet.aggregates), unsaved=sheet.unsaved)


def _rows(source: Source, sheet: Sheet) -> Iterator[Row]:
    with _damage_reported(source):
        count = 0
        for number, cells in sheet.rows:
            count += len(cells)
            limits.check_limit(source.name, number, limits.EXCEL_ROWS, "rows")
            limits.check_limit(source.name, count, limits.MAX_VALUES, "cells")
            yield number, cells


@contextlib.contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    try:
        yield
    except (TendingError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except (
        BaseException
    ) as error:  # Each library raises many kinds; calamine's panic is no Exception.
        raise TendingError(
            f"{source.name} is damaged, has a password, or is not an .{source.format} workbook "
            f"({shown(error)}). Save it again as .xlsx or, if it is text, give "
            f"{option('format', 'csv')}."
        ) from None
