"""Machines and servers as a table's cells name them."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from tending.files.meaning.names import loosely, name_in
from tending.files.raw.options import option, shown, some
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import entries
from tending.files.tables.values import DASHES, CellValue
from tending.files.tables.words import ANY_MACHINE
from tending.model import Machines, TendingError

_NUMBERED = re.compile(r"(m|machine|server|operator)? ?(\d{1,9})([.,]0+)?", re.IGNORECASE)
_SEPARATOR = re.compile(r"[,;|/+\n]| or ")
_ANY = frozenset(entries(ANY_MACHINE))


def numbered(texts: Collection[str], names: Sequence[str] = ()) -> dict[str, int]:
    """The number from 0 of each text that is one of `names`, or else is like M1 or 1.

    M1 is the first, and so is 1, unless there is a 0 as in Python's records.

    >>> numbered(["mill", "M3", "saw"], ["Lathe", "Mill"]), numbered(["0", "1"])
    ({'mill': 1, 'M3': 2}, {'0': 0, '1': 1})
    """
    exact = {name: number for number, name in enumerate(names)}
    counts = Counter(map(loosely, names))
    loose = {loosely(name): n for name, n in exact.items() if counts[loosely(name)] == 1}
    found = {t: n for t in texts if (n := exact.get(t, loose.get(loosely(t)))) is not None}
    matches = {t: match for t in texts if t not in found and (match := _NUMBERED.fullmatch(t))}
    from_0 = not any(m[1] for m in matches.values()) and any(
        not int(m[2]) for m in matches.values()
    )
    return found | {t: int(m[2]) - (not from_0) for t, m in matches.items() if from_0 or int(m[2])}


def machine_numbers(
    table: InputTable, places: dict[str, str], machines: Machines
) -> dict[str, int]:
    """The number of each machine that is mentioned. `places` says where each first is."""
    names = machines.names or ()
    numbers = {text: n for text, n in numbered(places, names).items() if n < machines.count}
    for text in (text for text in places if text not in numbers):
        known = some([*map(machines.name, range(min(machines.count, 9)))])
        problem = f"{places[text]}: there is no machine {shown(text)} among {known}."
        if names or numbered(places):
            raise TendingError(f"{problem} Correct it, or add that machine.")
        raise Unusable(f"{problem} Name them, as in {option('machines', [*places][:8])}.")
    if bare := next((text for text in places if text.isdigit() and text not in names), None):
        table.source.note(f"took the machine {bare} as {shown(machines.name(numbers[bare]))}.")
    return numbers


def read_machine_lists(table: InputTable, field: str, machines: Machines) -> list[list[int] | None]:
    """The machines in each cell of a column, as in "M1, M2". None is an empty cell, or "any"."""
    cells, names = table.take(field).cells, set(map(loosely, machines.names or ()))
    lists: dict[CellValue, list[str]] = {}
    places: dict[str, str] = {}
    for index, cell in enumerate(cells):
        if cell not in lists:
            lists[cell] = listed(name_in(cell), names)
            places |= {text: table.at(field, index) for text in lists[cell] if text not in places}
    numbers = machine_numbers(table, places, machines)
    return [sorted({numbers[text] for text in lists[cell]}) or None for cell in cells]


def listed(text: str, names: Collection[str] = ()) -> list[str]:
    """The entries of a list in one cell. `names` are whole entries, as `loosely` gives them."""
    if text.startswith('["') or re.fullmatch(r"\[[\d, ]*\]", text):
        with contextlib.suppress(ValueError, RecursionError):
            return list(map(str, json.loads(text)))
    if loosely(text) in names:
        return [text]
    if text.casefold() in _ANY or not text.strip(DASHES):
        return []
    parts = re.split("[,;]", text)
    if not all(loosely(part) in names for part in parts):
        parts = (
            re.split(r"[\s,;|/+]+", text)
            if re.fullmatch(r"(M\d+\W*)+", text)
            else _SEPARATOR.split(text)
        )
    return [part.strip() for part in parts if part.strip()]


def as_list(names: Iterable[str]) -> str:
    """The inverse of `listed`: with commas or, if a name would not read back so, as JSON."""
    names = list(names)
    plain = listed(text := ", ".join(names)) == names and len(set(map(loosely, names))) == len(
        names
    )
    return text if plain else json.dumps(names, ensure_ascii=False)
