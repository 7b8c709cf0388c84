"""Names in tables: kept as text in a spreadsheet, matched in spite of spelling, and numbered."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from tending.files.tables.table import InputTable
from tending.files.tables.values import CellValue, text_of

_FORMULA = re.compile(r"'*\s*[-=+@]")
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
    if _FORMULA.match(name):
        return "'" + name if formulas or name[0] == "'" else name
    return "'" + name if is_total_label(name.lstrip("'")) else name


def name_in(cell: CellValue) -> str:
    """The name in a cell, without the apostrophe that `protect` adds."""
    name = text_of(cell)
    if name.startswith("'") and (_FORMULA.match(name) or is_total_label(name.lstrip("'"))):
        return name[1:]
    return name


def unique_names(table: InputTable, field: str) -> list[str]:
    """The names in a column. An empty or a repeated name is refused."""
    names = list(map(name_in, table.take(field).cells))
    first_index: dict[str, int] = {}
    for index, name in enumerate(names):
        if not name or first_index.setdefault(name, index) != index:
            raise table.error(field, index, f"is no name of its own. Give each {field} one.")
    return names


def normalised(name: str) -> str:
    """A name without what a spreadsheet may change: its case, width, spacing and leading zeros."""
    text = " ".join(unicodedata.normalize("NFKC", text_of(name)).casefold().split())
    return text.lstrip("0") if text.isdigit() else text


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the first of the names that are equal to it once normalised.

    >>> first_spellings(["Mill", "Saw", "MILL"])
    {'Mill': 'Mill', 'Saw': 'Saw', 'MILL': 'Mill'}
    """
    first: dict[str, str] = {}
    return {name: first.setdefault(normalised(name), name) for name in dict.fromkeys(names)}


def find_names(texts: Collection[str], names: Sequence[str]) -> dict[str, int]:
    """For each text that is one of `names`, its index there.

    A text that is spelled differently still matches if, once normalised, it equals just one name.
    """
    exact = {name: index for index, name in enumerate(names)}
    found = {text: exact[text] for text in texts if text in exact}
    if others := [text for text in texts if text not in exact]:
        keys = list(map(normalised, names))
        counts = Counter(keys)
        unique = {key: index for index, key in enumerate(keys) if counts[key] == 1}
        found |= {text: unique[key] for text in others if (key := normalised(text)) in unique}
    return found


def is_total_label(cell: CellValue) -> bool:
    """Whether a cell says Total, or the like."""
    return bool(_TOTAL.fullmatch(text_of(cell)))


def with_repeats_numbered(names: list[str]) -> list[str]:
    """Number the names that occur more than once, avoiding those that are taken.

    >>> with_repeats_numbered(["hub", "shaft", "hub", "hub #1"])
    ['hub #2', 'shaft', 'hub #3', 'hub #1']
    """
    if len(set(names)) == len(names):
        return names
    counts = Counter(names)
    last: dict[str, int] = {}
    result = []
    for name in names:
        numbered = name
        while counts[name] > 1 and numbered in counts:
            last[name] = last.get(name, 0) + 1
            numbered = f"{name} #{last[name]}"
        result.append(numbered)
    return result
