"""Machines and servers as a table's cells name them."""

import contextlib
import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from tending.files.meaning.names import loosely, name_in
from tending.files.raw.options import option, shown, some
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable, rows_named
from tending.files.tables.units import entries
from tending.files.tables.values import DASHES
from tending.files.tables.words import ANY_MACHINE
from tending.model import Machines, TendingError

_NUMBERED = re.compile(r"(m|machine|server|operator)? ?(\d{1,9})([.,]0+)?", re.IGNORECASE)
_SEPARATOR = re.compile(r"[,;|/+\n]| or ")
_ANY = frozenset(entries(ANY_MACHINE))
_NUMBER_AT_END = re.compile(r"(?<=\w\w)[ _-]?\d+$")

CENTRES = "work centres"
"""The key under which the names of each work centre's machines are kept while a file is read."""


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


def read_machine_lists(
    table: InputTable, field: str, known: Mapping[str, Any]
) -> list[list[int] | None]:
    """The machines or work centres in each cell, as in "M1, M2". None is empty, or "any"."""
    machines, centres = Machines.read(known["machines"]), work_centres(known)
    cells, names = table.take(field).cells, {*map(loosely, machines.names or ()), *centres}
    lists = {cell: listed(name_in(cell), names) for cell in dict.fromkeys(cells)}
    rows: dict[str, list[int]] = {}
    for row, cell in zip(table.rows, cells, strict=True):
        for text in lists[cell]:
            rows.setdefault(text, []).append(row)
    found = {text: centres[loosely(text)] for text in rows if loosely(text) in centres}
    if found and CENTRES not in known:
        text, members = next(iter(found.items()))
        table.source.note(f"took {shown(text)} as any of {some([*map(machines.name, members)])}.")
    column = f", column {table.columns[field].title}"
    places = {x: f"{table.place}, {rows_named(rows[x])}{column}" for x in rows if x not in found}
    found |= {text: [number] for text, number in machine_numbers(table, places, machines).items()}
    numbers = {cell: sorted({k for text in lists[cell] for k in found[text]}) for cell in lists}
    return [numbers[cell] or None for cell in cells]


def work_centres(known: Mapping[str, Any]) -> dict[str, list[int]]:
    """The machines of each work centre, by its name as `loosely` gives it.

    If no table says otherwise, "Mill 1" and "Mill 2" are the work centre "Mill".
    """
    machines = Machines.read(known["machines"])
    pairs = [(centre, name) for centre, names in known.get(CENTRES, {}).items() for name in names]
    if not pairs:
        own = set(map(loosely, machines.names or ()))
        stems = ((_NUMBER_AT_END.sub("", name), name) for name in machines.names or ())
        pairs = [(stem, name) for stem, name in stems if loosely(stem) not in own]
    centres: dict[str, list[int]] = {}
    for centre, name in pairs:
        if (number := machines.called(name)) is not None:
            centres.setdefault(loosely(centre), []).append(number)
    return centres


def machines_named_in(table: InputTable) -> list[str]:
    """One machine for each work centre that the jobs name."""
    texts = map(name_in, dict.fromkeys(table.columns["eligible"].cells))
    names: dict[str, str] = {}
    for name in (part.strip() for text in texts for part in re.split("[,;]", text)):
        if listed(name):
            names.setdefault(loosely(name), name)
    if names:
        table.source.note(
            f"took each of {some([*names.values()])} as one machine. If a work centre has "
            'several, list them in a table Machines, with the columns "machine", "work centre".'
        )
    return [*names.values()]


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
    return text if plain and names else json.dumps(names, ensure_ascii=False)
