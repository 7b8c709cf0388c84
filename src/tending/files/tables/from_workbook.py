"""A sheet of a workbook as a table."""

import contextlib
import warnings
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from tending.files.raw import limits
from tending.files.raw.account import MOST_NAMED, Account
from tending.files.raw.options import ReadOptions, noun_and_some, option, position_in, shown, some
from tending.files.raw.source import Source
from tending.files.tables.further import FurtherTables, whole_table
from tending.files.tables.gathering import gather
from tending.files.tables.header import Header, Row, find_header, no_header, take_head
from tending.files.tables.sheet_words import SHEETS
from tending.files.tables.table import InputTable
from tending.files.tables.values import CellValue, filled_in, is_number, text_of
from tending.files.tables.vocabulary import (
    HELP_SHEET,
    JOBS,
    SCHEDULE,
    Vocabulary,
    is_plan_sheet,
    sheet_kind,
    sheet_title,
)
from tending.files.tables.workbooks.ods import ods_sheets
from tending.files.tables.workbooks.sheet import CellCount, Sheet
from tending.files.tables.workbooks.xls import xls_sheets
from tending.files.tables.workbooks.xlsx import xlsx_sheets
from tending.model import TendingError

_READERS = {"xlsx": xlsx_sheets, "xls": xls_sheets, "ods": ods_sheets}
_PLAN_SHEETS = {"Jobs", "Server", "Summary"}  # Every written plan has these.


class _Found(NamedTuple):
    """A sheet that has a table, with all of its rows."""

    sheet: Sheet
    header: Header
    rows: Iterator[Row]


@contextlib.contextmanager
def sheets_of(source: Source) -> Iterator[list[Sheet]]:
    """The sheets, each of which can be read once while the block lasts.

    When the block ends, the sheets that are not empty are entered in the workbook's account.
    """
    with warnings.catch_warnings():
        # These are about styles and extensions that would be lost if the workbook were saved.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _damage_reported(source):
            sheets = _READERS[str(source.format)](source)
        limits.check_limit(source.name, len(sheets), limits.MAX_SHEETS, "sheets")
        count = CellCount(source)
        for sheet in sheets:
            sheet.rows = _counted(source, sheet, sheet.rows, count)
        hidden = {sheet.title for sheet in sheets if not sheet.visible}
        account = source.accounts.setdefault("", Account(partial(_sheets_left_out, hidden)))
        yield sheets
        is_plan = _PLAN_SHEETS.issubset(sheet.title for sheet in sheets)
        for position, sheet in enumerate(sheets):
            # The help, and the sheets that tending writes into a plan, need no notice.
            of_plan = is_plan and (is_plan_sheet(sheet.title) or sheet.title in _PLAN_SHEETS)
            if sheet.is_taken or sheet.title == HELP_SHEET or (of_plan and sheet.visible):
                account.taken.add(position)
            elif sheet.has_cells or any(filled_in(cells) for _, cells in sheet.rows):
                account.titles[position] = sheet.title


def _sheets_left_out(hidden: set[str], account: Account) -> str:
    if not (titles := account.left_out):
        return ""
    text = f"left out the {noun_and_some('sheet', titles, MOST_NAMED)}."
    if unseen := [title for title in titles if title in hidden]:
        text += f" A hidden sheet is not read: to plan with {some(unseen)}, unhide it."
    if len(unseen) < len(titles):
        known = ", ".join(sheet_title(kind) for kind in SHEETS if kind != "memory")
        text += f" Beside the jobs, these are read: {known} and Holidays."
    return text


def read_sheet(source: Source, sheets: list[Sheet], vocabulary: Vocabulary) -> InputTable:
    """The table on the chosen sheet, or else on the first visible sheet that has one."""
    found, errors = [], []
    for sheet in _candidates(source, sheets, vocabulary):
        head = take_head(sheet.rows)
        header = find_header(head, vocabulary, source.options) or _bare_column(head, vocabulary)
        if header:
            found.append(_Found(sheet, header, chain(head, sheet.rows)))
        else:
            error = no_header(head, _place(source, sheet), vocabulary, source.options)
            errors.append((len(head), error))
    if not found:
        raise max(errors, key=lambda entry: entry[0])[1]  # The error of the fullest sheet.
    # A sheet with a header comes first, and among those a sheet that names the required field.
    found.sort(key=lambda x: (x.header.index < 0, vocabulary.required not in x.header.matches))
    sheet, header, rows = found[0]
    # A job that is called Start looks like a schedule's header, but is never in the first row.
    rivals = [x.sheet for x in found[1:] if vocabulary is not SCHEDULE or x.header.index == 0]
    for other in sheet, *rivals:
        other.is_taken = True
    if source.options.sheet is not None:  # The user chose, so other such tables need no notice.
        for other in sheets:
            if not other.is_taken and not sheet_kind(other.title):
                head = take_head(other.rows)
                other.is_taken = bool(find_header(head, vocabulary, source.options))
    if others := [other.title for other in rivals]:
        source.note(
            f"read the sheet {shown(sheet.title)}, and not {some(others, MOST_NAMED)}. "
            f"Choose with {option('sheet', others[0])}."
        )
    return _completed(gather(source, _place(source, sheet), header, rows, vocabulary), sheet)


def further_sheets(source: Source, sheets: list[Sheet]) -> dict[str, FurtherTables]:
    """The visible sheets about the cell, by the argument that each gives."""
    with_jobs = [sheet.title for sheet in _candidates(source, sheets, JOBS)]
    tables: dict[str, FurtherTables] = {}
    for sheet in (sheet for sheet in sheets if sheet.visible and sheet.title not in with_jobs):
        if (kind := sheet_kind(sheet.title)) and (kind not in tables or SHEETS[kind].adds_up):
            tables.setdefault(kind, FurtherTables()).append(whole_sheet(source, sheet))
    return tables


def whole_sheet(source: Source, sheet: Sheet) -> InputTable:
    """A sheet as a further table."""
    sheet.is_taken = True
    return _completed(whole_table(source, _place(source, sheet), sheet.rows), sheet)


def _place(source: Source, sheet: Sheet) -> str:
    return f"{source.name}, sheet {shown(sheet.title)}"


def _candidates(source: Source, sheets: list[Sheet], vocabulary: Vocabulary) -> list[Sheet]:
    """The sheet that the user chose, or else the sheets that may have this kind of table."""
    if not sheets:
        raise TendingError(f"{source.name} has no sheet with cells. Save it again from Excel.")
    titles = [sheet.title for sheet in sheets]
    wanted = source.options.sheet
    if wanted is None:
        if _PLAN_SHEETS.issubset(titles):
            reports = ["Orders", "Runs", "To do"]  # An order called Start would seem a header.
            if vocabulary.required == JOBS.required:
                reports.append("Summary")  # Its "runtime" would seem a processing time.
            sheets = [sheet for sheet in sheets if sheet.title not in reports]
        visible = [sheet for sheet in sheets if sheet.visible and sheet.title != HELP_SHEET]
        sheets = visible or sheets
        return [sheet for sheet in sheets if not sheet_kind(sheet.title)] or sheets
    for sheet in sheets:
        if (
            isinstance(wanted, str)
            and text_of(sheet.title).casefold() == text_of(wanted).casefold()
        ):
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
    """The table with what is known once the sheet is read: merged cells, hidden rows, formulas."""
    cells = {column.position: column.cells for column in table.columns.values()}
    _fill_merged(table, sheet, cells)
    if hidden := sorted(set(sheet.hidden).intersection(table.rows)):
        table.note(
            f"some rows are hidden or filtered out: {some(hidden)}. They count like all others."
        )
    _check_formulas(table, sheet, cells)
    return replace(table, hidden=hidden, aggregates=dict(sheet.aggregates), unsaved=sheet.unsaved)


def _fill_merged(table: InputTable, sheet: Sheet, cells: dict[int, list[CellValue]]) -> None:
    """Copy the value of each merged range into all of its `cells`, which are by column."""
    count = CellCount(table.source)
    for rows, columns in sheet.merged:
        first, end = bisect_left(table.rows, rows.start), bisect_left(table.rows, rows.stop)
        if columns.start in cells and table.rows[first : first + 1] == [rows.start]:
            count.add((end - first) * len(columns))
            value = cells[columns.start][first]
            # Text that runs across columns is a heading or a note, unless it is a check mark.
            across = is_number(value) or len(text_of(value)) == 1
            for position in cells.keys() & (columns if across else columns[:1]):
                cells[position][first:end] = [value] * (end - first)


def _check_formulas(table: InputTable, sheet: Sheet, cells: dict[int, list[CellValue]]) -> None:
    """Empty the `cells` whose formulas were never calculated, and say so."""
    index_of = {row: index for index, row in enumerate(table.rows)} if sheet.zeros else {}
    zeros = [(row, at) for row, at in sheet.zeros or () if row in index_of and at in cells]
    if zeros and sheet.is_stale:  # XlsxWriter, and so pandas, saves 0 for what it cannot calculate.
        sheet.unsaved = True
        for row, position in zeros:
            cells[position][index_of[row]] = ""
    elif len(zeros) > 1:
        table.note(
            f"all formulas are 0, from row {zeros[0][0]} on. If they have never been "
            "calculated, recalculate the workbook and save it."
        )
    if sheet.unsaved:
        table.note("some formulas have no saved value, and count as empty. Save it from Excel.")


def _counted(source: Source, sheet: Sheet, rows: Iterator[Row], count: CellCount) -> Iterator[Row]:
    with _damage_reported(source):
        for number, cells in rows:
            count.add(len(cells), number)
            sheet.has_cells = sheet.has_cells or bool(filled_in(cells))
            yield number, cells


@contextlib.contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    try:
        yield
    except (TendingError, MemoryError):
        raise
    except Exception as error:  # Each library raises many kinds.
        raise TendingError(
            f"{source.name} is damaged, has a password, or is not an .{source.format} workbook "
            f"({shown(error)}). Save it again as .xlsx or, if it is text, give "
            f"{option('format', 'csv')}."
        ) from None
