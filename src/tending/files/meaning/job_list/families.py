"""Families and their changeovers, which may be given both in the job list and in a table."""

from typing import Any

from tending.files.meaning.arguments import CHANGEOVER_COLUMN, Arguments
from tending.files.meaning.fields.columns import content_of, with_column
from tending.files.meaning.fields.names import first_spellings, name_in, normalised
from tending.files.meaning.fields.optional_times import read_times
from tending.files.raw.options import shown
from tending.files.raw.source import Source
from tending.files.tables.further import FurtherTables
from tending.files.tables.table import InputTable
from tending.files.tables.values import text_of
from tending.files.tables.vocabulary import is_setup

_MOST_EXPLAINED = 10  # Of the families that a table of changeovers lacks.


def read_families(table: InputTable, known: Arguments) -> list[str]:
    """Each row's family. A part with no family is its own family.

    Names that differ only in case or spacing are one family, unless tending wrote the file.
    """
    cells = table.columns["family"].cells
    names = [name_in(cell) or part for cell, part in zip(cells, known["parts"], strict=True)]
    first = first_spellings(names)
    for name in (name for name in first if name != first[name]):
        table.source.note(
            f"took {shown(first[name])} and {shown(name)}, in row {table.rows[names.index(name)]}, "
            f"as {'two families' if known['is_ours'] else 'one family'}."
        )
    return names if known["is_ours"] else [first[name] for name in names]


def split_by_setup(table: InputTable, steps: list[str] | None) -> InputTable:
    """A family has one changeover. If an ERP list gives it several, split it by step, or by row."""
    if not table.columns.keys() >= {"name", "family", "changeover"}:
        return table
    setup = table.columns["changeover"]
    if not steps and ("load" in table.columns or not is_setup(setup.header)):
        return table
    given, names = (list(map(text_of, table.columns[x].cells)) for x in ("family", "name"))
    times = list(map(content_of, setup.cells))
    by_step = given
    if steps:
        by_step = [f"{x} op {step}" if x else "" for x, step in zip(given, steps, strict=True)]
    for families in given, by_step, names:  # Take the coarsest in which no family has two times.
        setups = {pair for pair in zip(families, times, strict=True) if all(pair)}
        if len(setups) == len(dict(setups)):
            break
    if families is given:
        return table
    table.source.note(
        f"the rows of a family have different times under {setup.title}, "
        f"so each of its {'steps' if families is by_step else 'rows'} is a family of its own."
    )
    return with_column(table, "family", families)


def read_changeovers(table: InputTable, known: Arguments) -> dict[str, Any]:
    """The time to change over to each family, which any of its rows may give."""
    families = known["family"] if isinstance(known.get("family"), list) else known["parts"]
    times: dict[str, Any] = {}
    for index, time in enumerate(read_times(table, "changeover", known)):
        if time is not None and times.setdefault(family := families[index], time) != time:
            complaint = f"differs from the changeover to {shown(family)} above. Give a family one."
            raise table.error("changeover", index, complaint)
    default = known.get("changeover", 0)
    if isinstance(default, FurtherTables):  # That table will give the other families' times.
        return times
    if isinstance(default, dict):  # The column replaces an earlier plan's times.
        default = 0
    return {family: times.get(family, default) for family in families}


def with_families_merged(source: Source, arguments: dict[str, Any]) -> dict[str, Any]:
    """Spell each family as the job list does, and lay its changeovers over those of the table."""
    into = arguments.pop(CHANGEOVER_COLUMN, {})
    given = arguments.get("family")
    if not isinstance(given, list) or not set(map(type, given)) <= {str}:
        return arguments
    families = dict.fromkeys(given)
    spellings = {normalised(name): name for name in families}

    def spelled(name: Any, others: Any = ()) -> Any:
        own = spellings.get(normalised(name), name) if isinstance(name, str) else name
        return name if name in families or own in others else own

    def respelled(times: Any) -> Any:
        if not isinstance(times, dict):
            return times
        return {spelled(name, times): respelled(time) for name, time in times.items()}

    if isinstance(mounted := arguments.get("mounted"), dict):
        arguments["mounted"] = {machine: spelled(name) for machine, name in mounted.items()}
    if not isinstance(times := respelled(arguments.get("changeover", {})), dict):
        return arguments
    if into and times and all(isinstance(row, dict) for row in times.values()):
        times = {
            origin: times.get(origin, {}) | {to: x for to, x in into.items() if to != origin}
            for origin in {**times, **families}
        }
    elif into:
        times = dict.fromkeys(families, 0) | times | into
    if times and "changeover" in source.places:
        _explain_missing(source, [*families], times)
    if into:
        source.note(
            "took the changeover to a family from the jobs' column where that has one, "
            "and else from the table of changeovers."
        )
    return arguments | {"changeover": times} if times else arguments


def _explain_missing(source: Source, families: list[str], times: dict[str, Any]) -> None:
    """Make an error about a missing changeover say if the table lacks the family altogether."""
    named = {*times, *(to for row in times.values() if isinstance(row, dict) for to in row)}
    for name in [name for name in families if name not in named][:_MOST_EXPLAINED]:
        place = f"{source.places['changeover']}, which lacks the jobs' family {shown(name)}"
        keys = (f'from "{name}"', f'to "{name}"', *(f'from "{x}" to "{name}"' for x in named))
        source.places |= {f"changeover {key}": place for key in keys}
