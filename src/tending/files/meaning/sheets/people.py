"""The people in a file: who they are, which machines each may tend, and who is meant in a cell."""

from collections.abc import Iterable
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.columns import read_flags
from tending.files.meaning.fields.machines import (
    listed,
    machine_names,
    numbers_of,
    read_machine_lists,
    work_centres,
)
from tending.files.meaning.fields.names import first_spellings, name_in, normalised, unique_names
from tending.files.raw.options import shown, some
from tending.files.tables.further import headed, name_list
from tending.files.tables.table import InputTable
from tending.model import Machines, TendingError, read_servers


class ByName(dict[str, Any]):
    """Hours or skills for some people or machines. The others keep what the file says of them."""


def has_names(known: Arguments) -> bool:
    """Whether the servers are people with names."""
    return isinstance(known.get("servers"), list | tuple)


def server_names_in(known: Arguments) -> tuple[str, ...]:
    """Each server's name. Without names, it is what messages call the server."""
    return read_servers(known.get("servers", "shared"))[1].names or ()


def servers_called(names: Iterable[str], known: Arguments) -> dict[str, Any]:
    """These people as the argument `servers`, unless the servers are called so already."""
    people = list(dict.fromkeys(first_spellings(names).values()))
    return {} if set(people) <= set(server_names_in(known)) else {"servers": people}


def read_operators(table: InputTable, known: Arguments) -> dict[str, Any]:
    """A person in each row, with a list of their machines or a check mark under each."""
    people = name_list(table, "skills", "operator")
    names = unique_names(people, "operator")
    skills: list[list[int] | None] = [None] * len(names)
    if "machine" in people.columns:
        skills = read_machine_lists(people, "machine", known)
        for index, cell in enumerate(people.columns["machine"].cells):
            if cell == "[]":  # This means no machine, while an empty cell means all.
                skills[index] = []
    elif len(table.columns) > 1:
        skills = _marked_machines(table, known) or skills
    found = {"skills": {x: own for x, own in zip(names, skills, strict=True) if own is not None}}
    return found if tuple(names) == server_names_in(known) else found | {"servers": names}


def _marked_machines(table: InputTable, known: Arguments) -> list[list[int] | None]:
    """Each row's machines, if some columns are headed with a machine or a work centre."""
    machines, centres = Machines.read(known["machines"]), work_centres(known)
    others = {column.position for column in headed(table, "skills").columns.values()}
    titles = {f: name_in(c.header) for f, c in table.columns.items() if c.position not in others}
    numbers = numbers_of(titles.values(), machines.names or ())
    centres |= {normalised(title): [k] for title, k in numbers.items() if k < machines.count}
    columns = [
        [centres[normalised(title)] if is_marked else [] for is_marked in read_flags(table, field)]
        for field, title in titles.items()
        if normalised(title) in centres
    ]
    return [[machine for own in row for machine in own] for row in zip(*columns, strict=True)]


def people_listed(table: InputTable, known: Arguments) -> list[list[str]]:
    """The names in each cell of the column of operators, as they are typed."""
    names = set(map(normalised, server_names_in(known)))
    return [listed(name_in(cell), names) for cell in table.take("operator").cells]


def read_people(table: InputTable, known: Arguments) -> list[list[str]]:
    """The servers in each cell of the column of operators. An empty cell, or "all", has none."""
    names, lists = server_names_in(known), people_listed(table, known)
    numbers = numbers_of({text for texts in lists for text in texts}, names)
    for index, texts in enumerate(lists):
        if unknown := [text for text in texts if numbers.get(text, len(names)) >= len(names)]:
            raise TendingError(
                f"{table.at('operator', index)}: there is no operator {shown(unknown[0])} among "
                f"{some(names)}. Correct it, or list everyone in a table Operators."
            )
    return [[names[numbers[text]] for text in texts] for texts in lists]


def without_people(arguments: Arguments, gone: Iterable[str]) -> dict[str, Any]:
    """The arguments without the hours, skills and absences of these people."""
    kept, names = dict(arguments), list(gone)
    for key in "shifts", "skills":
        if isinstance(value := kept.get(key), dict):
            kept[key] = {name: own for name, own in value.items() if name not in names} or None
    if names and isinstance(rows := kept.get("absences"), list):
        kept["absences"] = [
            x for x in rows if not (type(x) in (list, tuple) and x and x[0] in names)
        ]
    return kept


def with_others_kept(given: Arguments, known: Arguments) -> dict[str, Any]:
    """The keywords, with each one that is `ByName` laid over what is `known` of the others."""
    found = dict(given)
    for key, changes in given.items():
        if not isinstance(changes, ByName):
            continue
        cell = {**known, **found}
        if key == "shifts" and not has_names(cell):
            found |= servers_called(changes, cell)
        everyone = machine_names(cell) if key == "machine_shifts" else server_names_in(cell | found)
        before = known.get(key) or {}
        if not isinstance(before, dict):  # A list of skills is by server, but hours hold for all.
            values = before if key == "skills" else [before] * len(everyone)
            before = dict(zip(everyone, values, strict=False))
        found[key] = {name: own for name, own in before.items() if name in everyone}
        for name, own in changes.items():
            if key == "machine_shifts":
                found[key] |= dict.fromkeys(_each_machine([name], cell), own)
            else:
                found[key][name] = _each_machine(own, cell) if key == "skills" and own else own
    return found


def _each_machine(names: Iterable[str], known: Arguments) -> list[str]:
    """The names, with each work centre replaced by its machines."""
    machines, centres = Machines.read(known["machines"]), work_centres(known)
    found: list[str] = []
    for name in names:
        members = centres.get(normalised(name))
        found += map(machines.name, members) if members else [name]
    return found
