"""Which rows of a table are jobs, and the numbers in them.

A *gap* is a cell without a number: it is empty, or has a word such as Total. In a job's row, only
a release or a time that depends on the machine may be empty.
"""

import contextlib
from collections.abc import Sequence

import numpy as np

from tending.files.meaning.fields.columns import content_of
from tending.files.meaning.fields.times import Numbers, read_numbers
from tending.files.meaning.job_list.sums import Figures
from tending.files.meaning.job_list.totals import TotalFinder, summary_kind
from tending.files.raw.options import some
from tending.files.tables.table import InputTable, rows_named
from tending.files.tables.units import stated_unit
from tending.files.tables.values import DASHES, is_number, text_of
from tending.files.tables.vocabulary import TIME_ON
from tending.model import TendingError

_LONGEST_NAME = 5  # In words.


def read_job_rows(
    table: InputTable, fields: Sequence[str], is_ours: bool
) -> tuple[InputTable, dict[str, Numbers], dict[str, list[int]]]:
    """The table without notes and totals, the numbers in `fields`, and the indices of their gaps.

    A gap is read as 0. `is_ours` says that tending wrote the table.
    """
    table = _without_notes(table, fields)
    numbers, gaps = _read_with_gaps(table, fields)
    figures: Figures = {}
    for field in (field for field in fields if field != "release"):
        unit = stated_unit(table.columns[field].remark) or "s"
        figures[field] = np.array(numbers[field].in_unit(unit, unit), dtype=np.float64)
        figures[field][gaps[field]] = np.nan
    if len(table.rows) > 1 and (totals := TotalFinder(table, figures, is_ours).find()):
        rows = [table.rows[index] for index in sorted(totals)]
        which = f"rows {some(rows)}, which sum" if rows[1:] else f"row {rows[0]}, which sums"
        table.source.note(f"skipped {which} up other rows.")
        table = table.without(totals)
        numbers, gaps = _read_with_gaps(table, fields)
    by_machine = any(field.startswith(TIME_ON) for field in fields)
    for field in filter(gaps.get, fields):
        cells = table.columns[field].cells
        depends_on_machine = field.startswith(TIME_ON) or (by_machine and field == "processing")
        may_be_empty = field == "release" or depends_on_machine
        if not may_be_empty or any(content_of(cells[index]) for index in gaps[field]):
            read_numbers(table, [field])  # Raises the error for the first of them.
    if gaps.get("release"):
        row = table.rows[gaps["release"][0]]
        table.source.note(f"took an empty release as 0, first in row {row}.")
    return table, numbers, gaps


def _without_notes(table: InputTable, fields: Sequence[str]) -> InputTable:
    """The table without the notes at its end, which follow an empty row or read like a sentence."""
    columns = [table.columns[field].cells for field in fields]
    first, end = 0, len(table.rows)
    for index in range(end - 1, 0, -1):
        if any(is_number(x[index]) or len(text_of(x[index]).split()) == 1 for x in columns):
            break
        texts = [text for x in table.columns.values() if (text := text_of(x.cells[index]))]
        is_prose = len(texts) == 1 and (": " in texts[0] or len(texts[0].split()) > _LONGEST_NAME)
        if is_prose or table.rows[index] > table.rows[index - 1] + 1:
            first = index
    if not first or not any(is_number(cell) for cells in columns for cell in cells[:first]):
        return table
    table.source.note(
        f"left out {rows_named(table.rows[first:])}, below the table and with no time."
    )
    return table.without(range(first, end))


def _read_with_gaps(
    table: InputTable, fields: Sequence[str]
) -> tuple[dict[str, Numbers], dict[str, list[int]]]:
    """The numbers, with 0 for each cell that is empty or says Total, and where those are."""
    gaps: dict[str, list[int]] = {field: [] for field in fields}
    with contextlib.suppress(TendingError):
        return read_numbers(table, fields), gaps
    cells = {field: list(column.cells) for field, column in table.columns.items()}
    for field in fields:
        empty = {cell for cell in set(cells[field]) if _is_gap(text_of(cell))}
        gaps[field] = [index for index, cell in enumerate(cells[field]) if cell in empty]
        for index in gaps[field]:
            cells[field][index] = "0"
    return read_numbers(table.with_cells(cells), fields), gaps


def _is_gap(text: str) -> bool:
    has_digit = any(map(str.isdigit, text))
    return not text.strip(DASHES) or (not has_digit and summary_kind(text) is not None)
