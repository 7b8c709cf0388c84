"""Rows that add up the others and so are not jobs, and job names that must not look like them."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import compress, pairwise

from tending.files.tables.table import InputTable
from tending.files.tables.values import CellValue, text_of
from tending.model import Time, format_time

_TOTAL = re.compile(
    r"((grand |sub ?-?)?totals?|sum|summe|gesamt|somme|totale|totaal|σ|∑)"  # noqa: RUF001
    r"( time| jobs| parts| pieces| hours| minutes| seconds)?( ?\(.*\))? ?:?",
    re.IGNORECASE,
)


_RISKY = re.compile(r"'*\s*[-=+@]")


def is_total_label(cell: CellValue) -> bool:
    """Whether a cell says Total, or the like."""
    return bool(_TOTAL.fullmatch(text_of(cell)))


def protect(name: str, formulas: bool) -> str:
    """Put an apostrophe before a name that would be taken for a total or for a formula.

    `formulas` is False for a workbook, whose cells say themselves that they are text.

    >>> protect("=1+2", formulas=True), protect("=1+2", formulas=False)
    ("'=1+2", '=1+2')
    """
    if _RISKY.match(name):
        return "'" + name if formulas or name[0] == "'" else name
    return "'" + name if is_total_label(name.lstrip("'")) else name


def name_in(cell: CellValue) -> str:
    """The name in a cell, without the apostrophe that `protect` adds."""
    name = text_of(cell)
    if name.startswith("'") and (_RISKY.match(name) or is_total_label(name.lstrip("'"))):
        return name[1:]
    return name


def may_end_in_total(table: InputTable) -> bool:
    """Whether the last row is marked as a total: by such a word, or by alone having no name."""
    if len(table.rows) < 2:
        return False
    if any(map(is_total_label, table.last)):
        return True
    names = table.columns["name"].cells if "name" in table.columns else ["?"]
    return not text_of(names[-1]) and len(names) > 2 and all(map(text_of, names[:-1]))


def without_gaps(table: InputTable, fields: Sequence[str]) -> tuple[InputTable, list[str]]:
    """The table with 0 where its last row has no figure, and the fields where it has one."""
    cells = {field: column.cells for field, column in table.columns.items()}
    filled = []
    for field in fields:
        if text_of(cells[field][-1]).strip("-\u2013") and not is_total_label(cells[field][-1]):
            filled.append(field)
        else:
            cells[field] = [*cells[field][:-1], "0"]
    return table.with_cells(cells), filled


def closes_with_total(
    table: InputTable, values: Mapping[str, list[Time]], filled: list[str]
) -> bool:
    """Whether the last row is a total to skip. `filled` are the fields in which it has a figure.

    A row that is called Total and does not add up is either a stale total or a job of that name.
    It is a job only if it is shorter than some job above it, which no sum can be.
    """
    labelled = any(map(is_total_label, table.last))
    wrong = [field for field in filled if not _adds_up(values, field)]
    if not wrong and (filled or labelled):
        table.source.note(f"skipped row {table.rows[-1]}, which is the total of the rows above.")
        return True
    *above, last = values["processing"]
    if labelled and wrong and (last >= max(above) or len(filled) < len(values)):
        total = format_time(round(math.fsum(values[wrong[0]][:-1]), 6))
        raise table.error(
            wrong[0],
            -1,
            f"is in a Total row, but the rows above add up to {total}. "
            "Correct or delete the row or, if it is a job, rename it.",
        )
    return False


def check_inner_totals(
    table: InputTable, values: Mapping[str, list[Time]], names: list[str]
) -> None:
    """Refuse a subtotal, and mention a row that is read as a job but looks like a total."""
    count = len(values["processing"])
    suspects = list(compress(range(count), map(_TOTAL.fullmatch, names)))
    for above, index in pairwise([-1, *suspects]):
        group = {field: column[above + 1 : index + 1] for field, column in values.items()}
        if index > above + 1 and _adds_up(group, "processing"):
            raise table.error("name", index, "adds up the rows above it. Delete the subtotals.")
    summed = [field for field in values if field != "release" and any(values[field][-1:])]
    if count > 2 and count * len(summed) > 5 and all(_adds_up(values, field) for field in summed):
        suspects.append(count - 1)
    if suspects:
        table.source.note(
            f"read row {table.rows[suspects[0]]} as a job. If it is a total, delete it."
        )


def _adds_up(values: Mapping[str, list[Time]], field: str) -> bool:
    """A total may count each row once, or as often as its quantity says."""
    *above, last = values[field]
    sums = [math.fsum(above)]
    if "quantity" in values and field != "quantity":
        sums.append(math.fsum(map(math.prod, zip(above, values["quantity"], strict=False))))
    return any(math.isclose(last, total, rel_tol=1e-9, abs_tol=1e-6) for total in sums)
