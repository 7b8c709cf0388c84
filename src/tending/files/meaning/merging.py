"""What holds where an earlier plan, a file and the user's keywords all say something."""

from collections.abc import Mapping
from typing import Any

from tending.files.meaning.arguments import CELL_ARGUMENTS, Arguments, is_set, keeping_names
from tending.files.meaning.fields.columns import cells_of
from tending.files.meaning.sheets.further_tables import read_further
from tending.files.meaning.sheets.people import (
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


def merged_arguments(
    source: Source, inherited: Arguments, own: Arguments, given: Arguments
) -> dict[str, Any]:
    """All arguments, with the tables read. Keywords override the file, and the file the plan."""
    own, tables = split_tables(own)
    given, given_tables = split_tables(given)
    tables |= given_tables
    known = {**inherited, **own, **keeping_names(given, {**inherited, **own})}
    if has_names(own) or ("servers" not in given and _names_people(tables)):
        known["servers"] = own.get("servers", "shared")  # The tables speak of the file's people.
    found = read_further(tables, known)
    _note_overridden(source, own, found, given)
    for key in found.keys() & given.keys():  # An error in it is no longer the table's.
        source.places.pop(key, None)
    in_file = {**inherited, **own, **found}
    given = keeping_names(given, in_file)
    if has_names(in_file) or has_names(inherited):
        named = (
            x for each in (inherited, in_file) if has_names(each) for x in server_names_in(each)
        )
        staying = server_names_in({**in_file, **given})
        gone = [name for name in dict.fromkeys(named) if name not in staying]
        if gone and "servers" in given:
            source.note(f"planned without {some(gone)}, since servers is given.")
        in_file = without_people(in_file, gone)
    return in_file | with_others_kept(given, in_file)


def split_tables(arguments: Arguments) -> tuple[dict[str, Any], dict[str, FurtherTables]]:
    """The arguments that have been read, and those that are still tables."""
    tables = {key: x for key, x in arguments.items() if isinstance(x, FurtherTables)}
    return {key: x for key, x in arguments.items() if key not in tables}, tables


def _names_people(tables: Mapping[str, FurtherTables]) -> bool:
    """Whether there is a table of operators, or a table of shifts that names any."""
    columns = (cells_of(headed(table, "shifts"), "operator") for table in tables.get("shifts", ()))
    return "skills" in tables or any(text_of(cell) for cells in columns for cell in cells)


def _note_overridden(source: Source, own: Arguments, found: Arguments, given: Arguments) -> None:
    if "servers" in own and "servers" in found:
        stated, listed = (len(server_names_in(each)) for each in (own, found))
        if stated != listed or has_names(own):
            people = counted(listed, "operator")
            source.note(f"took the {people} in the tables, and not the setting servers.")
    for key, value in found.items():
        if (
            key != "servers"
            and value
            and is_set(given.get(key))
            and not isinstance(given[key], ByName)
        ):
            source.note(f"left out the {key} in the tables, since {key} is given too.")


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
    arguments = named_arguments(instance)
    may_be_shared = ("load", "unload", "max_wait", "pausable", "lag")
    shared = (key for key in may_be_shared if not hasattr(arguments.get(key), "__len__"))
    cell = {key: arguments[key] for key in (*CELL_ARGUMENTS, *shared) if key in arguments}
    return cell | {"resolution": instance.resolution} if instance.resolution else cell
