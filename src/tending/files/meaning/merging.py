"""What holds where an earlier plan, a file and the user's keywords all say something."""

from collections.abc import Mapping
from typing import Any

from tending.files.meaning.further_tables import read_further
from tending.files.meaning.json_objects import OF_CELL
from tending.files.meaning.people import (
    ByName,
    has_names,
    server_names_in,
    with_others_kept,
    without_people,
)
from tending.files.raw.options import some
from tending.files.raw.source import Source
from tending.files.tables.further import FurtherTables, headed
from tending.files.tables.values import text_of
from tending.model import Instance, arguments_of, counted, machines_of

_Arguments = Mapping[str, Any]
_MOST_NAMES = 10_000


def merged_arguments(
    source: Source, usual: _Arguments, own: _Arguments, given: _Arguments
) -> dict[str, Any]:
    """The arguments of an earlier plan, of the file and of the user, each over those before it."""
    (own, tables), (given, given_tables) = split_tables(own), split_tables(given)
    tables |= given_tables
    known = {**usual, **own, **keeping_names(given, {**usual, **own})}
    if has_names(own) or ("servers" not in given and _names_people(tables)):
        known["servers"] = own.get("servers", "shared")  # The tables speak of the file's people.
    found = read_further(tables, known)
    _note_overridden(source, own, found, given)
    for key in found.keys() & given.keys():  # An error in it is no longer the table's.
        source.places.pop(key, None)
    in_file = {**usual, **own, **found}
    given = keeping_names(given, in_file)
    if has_names(in_file) or has_names(usual):
        named = (x for each in (usual, in_file) if has_names(each) for x in server_names_in(each))
        staying = server_names_in({**in_file, **given})
        gone = [name for name in dict.fromkeys(named) if name not in staying]
        if gone and "servers" in given:
            source.note(f"planned without {some(gone)}, since servers is given.")
        in_file = without_people(in_file, gone)
    return in_file | with_others_kept(given, in_file)


def split_tables(arguments: _Arguments) -> tuple[dict[str, Any], dict[str, FurtherTables]]:
    """The arguments that have been read, and those that are still tables."""
    tables = {key: x for key, x in arguments.items() if isinstance(x, FurtherTables)}
    return {key: x for key, x in arguments.items() if key not in tables}, tables


def _names_people(tables: Mapping[str, FurtherTables]) -> bool:
    columns = (
        headed(table, "shifts").columns.get("operator") for table in tables.get("shifts", ())
    )
    return "skills" in tables or any(text_of(cell) for x in columns if x for cell in x.cells)


def _note_overridden(source: Source, own: _Arguments, found: _Arguments, given: _Arguments) -> None:
    if "servers" in own and "servers" in found:
        stated, listed = (len(server_names_in(each)) for each in (own, found))
        if stated != listed or has_names(own):
            people = counted(listed, "operator")
            source.note(f"took the {people} in the tables, and not the setting servers.")
    for key in (key for key in found if key != "servers" and found[key] and given.get(key)):
        if not isinstance(given[key], ByName):
            source.note(f"left out the {key} in the tables, since {key} is given too.")


def keeping_names(given: _Arguments, own: _Arguments) -> dict[str, Any]:
    """The keywords, with a count of machines or servers as the first so many in the file."""
    found = dict(given)
    for key, prefix in ("machines", "M"), ("servers", "server "):
        count, names = given.get(key), own.get(key)
        if type(count) is int and isinstance(names, list | tuple) and 0 < count <= _MOST_NAMES:
            added = (f"{prefix}{number + 1}" for number in range(len(names), count))
            found[key] = [*names[:count], *added]
    return found


def named_arguments(instance: Instance) -> dict[str, Any]:
    """`arguments_of`, with each server, and each machine that has hours, by name."""
    arguments, names = arguments_of(instance), instance.server_names
    for key in arguments.keys() & {"shifts", "machine_shifts"}:
        arguments[key] = getattr(instance, key)
    if skills := arguments.get("skills"):
        machine = machines_of(instance).name
        arguments["skills"] = {names[x]: list(map(machine, own)) for x, own in skills.items()}
    if absences := arguments.get("absences"):
        arguments["absences"] = [(names[server], *span) for server, *span in absences]
    return arguments


def cell_of(instance: Instance) -> dict[str, Any]:
    """The arguments that would hold for other jobs too."""
    arguments, for_all = (
        named_arguments(instance),
        ("load", "unload", "max_wait", "pausable", "lag"),
    )
    shared = (key for key in for_all if not hasattr(arguments.get(key), "__len__"))
    cell = {key: arguments[key] for key in (*OF_CELL, *shared) if key in arguments}
    return cell | {"resolution": instance.resolution} if instance.resolution else cell
