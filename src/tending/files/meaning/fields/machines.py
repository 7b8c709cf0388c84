"""Which machines a cell's text stands for: a name, a number, a work centre, or a list of those."""

import contextlib
import json
import re
from collections.abc import Collection, Iterable, Sequence

from tending.files.meaning.arguments import WORK_CENTRES, Arguments
from tending.files.meaning.fields.names import find_names, first_spellings, name_in, normalised
from tending.files.raw.options import WORKBOOKS, option, shown, some
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable, rows_named
from tending.files.tables.units import entries
from tending.files.tables.values import DASHES
from tending.files.tables.vocabulary import is_work_centre
from tending.files.tables.words import ANY_MACHINE
from tending.model import Machines, TendingError

_NUMBERED = re.compile(r"(m|machine|server|operator)? ?(\d{1,9})([.,]0+)?", re.IGNORECASE)
_SEPARATOR = re.compile(r"[,;|/+\n]| or ")
_ANY = frozenset(entries(ANY_MACHINE))
_CORRECT_OR_ADD = "Correct it, or add that machine."
_NUMBER_AT_END = re.compile(r"(?<=\w\w)[ _-]?\d+$")


def numbers_of(texts: Collection[str], names: Sequence[str] = ()) -> dict[str, int]:
    """The number from 0 of each machine or server that is given by name, or as in M1 or 1.

    Both M1 and 1 mean the first. But if all the numbers are bare and one is 0, they count from 0.
    Texts that mean nothing are left out.

    >>> numbers_of(["mill", "M3", "saw"], ["Lathe", "Mill"]), numbers_of(["0", "1"])
    ({'mill': 1, 'M3': 2}, {'0': 0, '1': 1})
    """
    found = find_names(texts, names)
    matches = {x: match for x in texts if x not in found and (match := _NUMBERED.fullmatch(x))}
    typed = {text: int(match[2]) for text, match in matches.items()}
    has_prefix = any(match[1] for match in matches.values())
    first = 0 if 0 in typed.values() and not has_prefix else 1
    return found | {text: number - first for text, number in typed.items() if number >= first}


def machine_names(known: Arguments) -> tuple[str, ...]:
    """Each machine's name. Machines without names are called M1, M2, ..."""
    machines = Machines.read(known["machines"])
    return tuple(map(machines.name, range(machines.distinct)))


def machine_numbers(
    table: InputTable,
    places: dict[str, str],
    machines: Machines,
    advice: str = _CORRECT_OR_ADD,
    centres: Collection[str] | None = None,
) -> dict[str, int]:
    """The number of the machine that each key of `places` names.

    The rest is for the error about an unknown name: the values of `places`, the `advice`, and the
    known `centres` if the names stand in a column of work centres.
    """
    names = machines.names or ()
    numbers = {text: n for text, n in numbers_of(places, names).items() if n < machines.count}
    if unknown := [text for text in places if text not in numbers]:
        text = unknown[0]
        known = [*(centres or ()), *map(machines.name, range(min(machines.count, 9)))]
        noun = "machine" if centres is None else "work centre or machine"
        problem = f"{places[text]}: there is no {noun} {shown(text)} among {some(known)}."
        if names or numbers_of(places):
            others = f" The same goes for {some(unknown[1:])}." if unknown[1:] else ""
            raise TendingError(f"{problem} {advice}{others}")
        raise Unusable(f"{problem} Name them, as in {option('machines', [*places][:8])}.")
    if bare := next((text for text in places if text.isdigit() and text not in names), None):
        table.source.note(f"took the machine {bare} as {shown(machines.name(numbers[bare]))}.")
    return numbers


def read_machine_lists(table: InputTable, field: str, known: Arguments) -> list[list[int] | None]:
    """The machines in each cell, as in "M1, Mills". A cell that is empty or "any" gives None."""
    machines = Machines.read(known["machines"])
    centres = work_centres(known)
    cells = table.take(field).cells
    names = {*map(normalised, machines.names or ()), *centres}
    lists = {cell: listed(name_in(cell), names) for cell in dict.fromkeys(cells)}
    rows: dict[str, list[int]] = {}
    for row, cell in zip(table.rows, cells, strict=True):
        for text in lists[cell]:
            rows.setdefault(text, []).append(row)
    found = {text: centres[normalised(text)] for text in rows if normalised(text) in centres}
    if found and WORK_CENTRES not in known:
        text, members = next(iter(found.items()))
        table.source.note(f"took {shown(text)} as any of {some([*map(machines.name, members)])}.")
    column = f", column {table.columns[field].title}"
    places = {x: f"{table.place}, {rows_named(rows[x])}{column}" for x in rows if x not in found}
    advice, centre_names = _CORRECT_OR_ADD, None
    if table.header_row:  # Only a further table has this.
        advice = "Correct it, add that machine, or delete that row."
    elif is_work_centre(table.columns[field].header):
        where = " to the sheet Machines" if table.source.format in WORKBOOKS else ""
        advice = f"Correct it, or add that work centre{where}."
        centre_names = list(known.get(WORK_CENTRES, ()))
    single = machine_numbers(table, places, machines, advice, centre_names)
    found |= {text: [number] for text, number in single.items()}
    numbers = {cell: sorted({k for text in lists[cell] for k in found[text]}) for cell in lists}
    return [numbers[cell] or None for cell in cells]


def work_centres(known: Arguments) -> dict[str, list[int]]:
    """The machines of each work centre, by its normalised name.

    If no table says otherwise, "Mill 1" and "Mill 2" are the work centre "Mill".
    """
    machines = Machines.read(known["machines"])
    pairs = [
        (centre, name) for centre, names in known.get(WORK_CENTRES, {}).items() for name in names
    ]
    if not pairs:
        own = set(map(normalised, machines.names or ()))
        stems = ((_NUMBER_AT_END.sub("", name), name) for name in machines.names or ())
        pairs = [(stem, name) for stem, name in stems if normalised(stem) not in own]
    centres: dict[str, list[int]] = {}
    for centre, name in pairs:
        if (number := machines.called(name)) is not None:
            centres.setdefault(normalised(centre), []).append(number)
    return centres


def machines_named_in(table: InputTable) -> list[str]:
    """One machine for each work centre that the jobs name."""
    texts = map(name_in, dict.fromkeys(table.columns["eligible"].cells))
    parts = (part.strip() for text in texts for part in re.split("[,;]", text))
    names = list(dict.fromkeys(first_spellings(filter(listed, parts)).values()))
    if names:
        where = f"a second file, and give {option('machines', 'machines.csv')}"
        if table.source.format in WORKBOOKS:
            where = "a sheet Machines"
        table.source.note(
            f"took each of {some(names)} as one machine. If a work centre has several, list all "
            f'machines under the headers "machine" and "work centre" in {where}.'
        )
    return names


def listed(text: str, names: Collection[str] = ()) -> list[str]:
    """The entries of a list in one cell. The normalised `names` are never split."""
    if text.startswith('["') or re.fullmatch(r"\[[\d, ]*\]", text):
        with contextlib.suppress(ValueError, RecursionError):
            return list(map(str, json.loads(text)))
    if normalised(text) in names:
        return [text]
    if text.casefold() in _ANY or not text.strip(DASHES):
        return []
    parts = re.split("[,;]", text)
    if not all(normalised(part) in names for part in parts):
        are_numbered = re.fullmatch(r"(M\d+\W*)+", text)  # Then spaces separate too, as in M1 M2.
        parts = re.split(r"[\s,;|/+]+", text) if are_numbered else _SEPARATOR.split(text)
    return [part.strip() for part in parts if part.strip()]


def as_list(names: Iterable[str]) -> str:
    """The inverse of `listed`. It uses commas, or JSON if the names would not read back."""
    names = list(names)
    text = ", ".join(names)
    reads_back = listed(text) == names and len(set(map(normalised, names))) == len(names)
    return text if names and reads_back else json.dumps(names, ensure_ascii=False)


def servers_in(text: str) -> str | int:
    """A number of servers, or else a word for the model to judge."""
    return int(text) if text.isdecimal() and len(text) < 10 else text.casefold()
