"""The people in a file: who they are, which machines each may tend, and who is meant in a cell."""

from collections.abc import Iterable, Mapping
from typing import Any

from tending.files.meaning.machines import listed, numbered, read_machine_lists, work_centres
from tending.files.meaning.names import loosely, name_in, own_names
from tending.files.meaning.optional_columns import read_flags
from tending.files.raw.options import shown, some
from tending.files.tables.further import headed, name_list
from tending.files.tables.table import InputTable
from tending.model import Machines, TendingError, read_servers

_Known = Mapping[str, Any]


class ByName(dict[str, Any]):
    """Hours or skills for some people or machines. The others keep what the file says of them."""


def has_names(known: _Known) -> bool:
    """Whether the servers are people with names."""
    return isinstance(known.get("servers"), list | tuple)


def server_names_in(known: _Known) -> tuple[str, ...]:
    """Each server's name. Without names, it is what messages call the server."""
    return read_servers(known.get("servers", "shared"))[1].names or ()


def servers_called(names: Iterable[str], known: _Known) -> dict[str, Any]:
    """These people as the argument `servers`, unless the servers are called so already."""
    first: dict[str, str] = {}
    people = list(dict.fromkeys(first.setdefault(loosely(name), name) for name in names))
    return {} if set(people) <= set(server_names_in(known)) else {"servers": people}


def read_operators(table: InputTable, known: _Known) -> dict[str, Any]:
    """A person in each row, with a list of their machines or with a tick under each."""
    people = name_list(table, "skills", "operator")
    names = own_names(people, "operator")
    skills: list[list[int] | None] = [None] * len(names)
    if "machine" in people.columns:
        skills = read_machine_lists(people, "machine", known)
        for index, cell in enumerate(people.columns["machine"].cells):
            skills[index] = [] if cell == "[]" else skills[index]
    elif len(table.columns) > 1:
        skills = _ticked(table, known) or skills
    found = {"skills": {x: own for x, own in zip(names, skills, strict=True) if own is not None}}
    return found if tuple(names) == server_names_in(known) else found | {"servers": names}


def _ticked(table: InputTable, known: _Known) -> list[list[int] | None]:
    """Each row's machines, if some columns are headed with a machine or a work centre."""
    machines, centres = Machines.read(known["machines"]), work_centres(known)
    others = {column.position for column in headed(table, "skills").columns.values()}
    titles = {f: name_in(c.header) for f, c in table.columns.items() if c.position not in others}
    numbers = numbered(titles.values(), machines.names or ())
    centres |= {loosely(title): [k] for title, k in numbers.items() if k < machines.count}
    ticks = [
        [centres[loosely(title)] if tick else [] for tick in read_flags(table, field)]
        for field, title in titles.items()
        if loosely(title) in centres
    ]
    return [[machine for own in row for machine in own] for row in zip(*ticks, strict=True)]


def people_listed(table: InputTable, known: _Known) -> list[list[str]]:
    """The names in each cell of the column of operators, as they are typed."""
    names = set(map(loosely, server_names_in(known)))
    return [listed(name_in(cell), names) for cell in table.take("operator").cells]


def read_people(table: InputTable, known: _Known) -> list[list[str]]:
    """The servers in each cell of the column of operators. An empty cell, or "all", has none."""
    names, lists = server_names_in(known), people_listed(table, known)
    numbers = numbered({text for texts in lists for text in texts}, names)
    for index, texts in enumerate(lists):
        for text in (text for text in texts if numbers.get(text, len(names)) >= len(names)):
            raise TendingError(
                f"{table.at('operator', index)}: there is no operator {shown(text)} among "
                f"{some(names)}. Correct it, or list everyone in a table Operators."
            )
    return [[names[numbers[text]] for text in texts] for texts in lists]


def without_people(arguments: _Known, gone: Iterable[str]) -> dict[str, Any]:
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


def with_others_kept(given: _Known, known: _Known) -> dict[str, Any]:
    """The keywords, with each one that is `ByName` laid over what is `known` of the others."""
    found = dict(given)
    for key, some_own in ((key, x) for key, x in given.items() if isinstance(x, ByName)):
        usual, cell = known.get(key) or {}, {**known, **found}
        if key == "shifts" and not has_names(cell):
            found |= servers_called(some_own, cell)
        if key == "machine_shifts":
            machines = Machines.read(cell["machines"])
            everyone = tuple(map(machines.name, range(machines.distinct)))
        else:
            everyone = server_names_in({**known, **found})
        if not isinstance(usual, dict):
            is_each = key == "skills"  # Skills may be a list by server, while hours are for all.
            usual = dict(zip(everyone, usual if is_each else [usual] * len(everyone), strict=False))
        found[key] = {name: own for name, own in usual.items() if name in everyone}
        if key == "skills":
            found[key] |= {x: own and _each_machine(own, cell) for x, own in some_own.items()}
        elif key == "machine_shifts":
            found[key] |= {k: own for x, own in some_own.items() for k in _each_machine([x], cell)}
        else:
            found[key] |= some_own
    return found


def _each_machine(names: Iterable[str], known: _Known) -> list[str]:
    """The names, with the machines of each work centre in its place."""
    machine, centres = Machines.read(known["machines"]).name, work_centres(known)
    return [x for name in names for x in [*map(machine, centres.get(loosely(name), ()))] or [name]]
