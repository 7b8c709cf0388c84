"""Which rows of a table are jobs, and their numbers. Only a total or a release may have gaps."""

import contextlib
from collections.abc import Sequence

import numpy as np

from tending.files.meaning.sums import Figures
from tending.files.meaning.times import Numbers, read_numbers
from tending.files.meaning.totals import TotalFinder, summary_kind
from tending.files.raw.options import some
from tending.files.tables.table import InputTable
from tending.files.tables.units import stated_unit
from tending.files.tables.values import text_of
from tending.model import TendingError

_DASHES = "-\u2013\u2014"


def read_job_rows(
    table: InputTable, fields: Sequence[str], is_ours: bool
) -> tuple[InputTable, dict[str, Numbers]]:
    """The table without its totals, and its numbers in `fields`. `is_ours` is `TotalFinder`'s."""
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
    for field in filter(gaps.get, fields):
        cells = table.columns[field].cells
        if field != "release" or any(text_of(cells[i]).strip(_DASHES) for i in gaps[field]):
            read_numbers(table, [field])  # Raises the error for the first of them.
        table.source.note(f"took an empty release as 0, first in row {table.rows[gaps[field][0]]}.")
    return table, numbers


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
    return not text.strip(_DASHES) or (not has_digit and summary_kind(text) is not None)
