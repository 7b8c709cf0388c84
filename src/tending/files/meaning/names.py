"""Job names in tables: kept as text in a spreadsheet, and made distinct."""

import re
import unicodedata
from collections import Counter

from tending.files.tables.table import InputTable
from tending.files.tables.values import CellValue, text_of

_RISKY = re.compile(r"'*\s*[-=+@]")
# The names that `protect` marks. Stored files depend on it, so it must not grow.
_TOTAL = re.compile(
    r"((grand |sub ?-?)?totals?|sum|summe|gesamt|somme|totale|totaal|σ|∑)"  # noqa: RUF001
    r"( time| jobs| parts| pieces| hours| minutes| seconds)?( ?\(.*\))? ?:?",
    re.IGNORECASE,
)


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


def own_names(table: InputTable, field: str) -> list[str]:
    """A column in which each row has a name of its own."""
    names, first = list(map(name_in, table.take(field).cells)), dict[str, int]()
    for index, name in enumerate(names):
        if not name or first.setdefault(name, index) != index:
            raise table.error(field, index, f"is no name of its own. Give each {field} one.")
    return names


def loosely(name: str) -> str:
    """A name without what a spreadsheet may change: its case, width, spacing and leading zeros."""
    text = " ".join(unicodedata.normalize("NFKC", text_of(name)).casefold().split())
    return text.lstrip("0") if text.isdigit() else text


def is_total_label(cell: CellValue) -> bool:
    """Whether a cell says Total, or the like."""
    return bool(_TOTAL.fullmatch(text_of(cell)))


def distinct(names: list[str]) -> list[str]:
    """Number the names that occur more than once, avoiding those that are taken.

    >>> distinct(["hub", "shaft", "hub", "hub #1"])
    ['hub #2', 'shaft', 'hub #3', 'hub #1']
    """
    if len(set(names)) == len(names):
        return names
    counts, last = Counter(names), dict[str, int]()
    result = []
    for name in names:
        numbered = name
        while counts[name] > 1 and numbered in counts:
            last[name] = last.get(name, 0) + 1
            numbered = f"{name} #{last[name]}"
        result.append(numbered)
    return result
