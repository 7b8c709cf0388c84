"""Families and their changeovers, which a job list and the sheets beside it may both speak of."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tending.files.meaning.loose_times import read_times
from tending.files.meaning.names import loosely, name_in
from tending.files.raw.options import shown
from tending.files.raw.source import Source
from tending.files.tables.further import FurtherTables
from tending.files.tables.table import InputTable
from tending.files.tables.values import DASHES, text_of
from tending.files.tables.vocabulary import is_setup

_Known = Mapping[str, Any]
_MOST_STRANGERS = 10

INTO = "changeover into"
"""The key under which a column of changeovers waits for the table of changeovers to be read."""


def read_families(table: InputTable, known: _Known) -> list[str]:
    """A part with no family is one of its own. Case and spacing count only in our own files."""
    cells, first = table.columns["family"].cells, dict[str, str]()
    names = [name_in(cell) or part for cell, part in zip(cells, known["parts"], strict=True)]
    meant = {name: first.setdefault(loosely(name), name) for name in dict.fromkeys(names)}
    for name in (name for name, other in meant.items() if name != other):
        table.source.note(
            f"took {shown(meant[name])} and {shown(name)}, in row {table.rows[names.index(name)]}, "
            f"as {'two families' if known['is_ours'] else 'one family'}."
        )
    return names if known["is_ours"] else [meant[name] for name in names]


def split_by_setup(table: InputTable, steps: list[str] | None) -> InputTable:
    """A family has one changeover. If an ERP list gives it several, split it by step, or by row."""
    if not table.columns.keys() >= {"name", "family", "changeover"}:
        return table
    setup = table.columns["changeover"]
    if not steps and ("load" in table.columns or not is_setup(setup.header)):
        return table
    given, names = (list(map(text_of, table.columns[x].cells)) for x in ("family", "name"))
    times = [text_of(cell).strip(DASHES) for cell in setup.cells]
    by_step = (
        [x and f"{x} op {step}" for x, step in zip(given, steps, strict=True)] if steps else given
    )
    for families in given, by_step, names:
        setups = {pair for pair in zip(families, times, strict=True) if all(pair)}
        if len(setups) == len(dict(setups)):
            break
    if families is given:
        return table
    table.source.note(
        f"the rows of a family have different times under {setup.title}, "
        f"so each of its {'steps' if families is by_step else 'rows'} is a family of its own."
    )
    return replace(table, columns=table.columns | table.with_cells({"family": [*families]}).columns)


def read_changeovers(table: InputTable, known: _Known) -> dict[str, Any]:
    """The time to change over to each family, which any of its rows may give."""
    families = known["family"] if isinstance(known.get("family"), list) else known["parts"]
    times: dict[str, Any] = {}
    for index, time in enumerate(read_times(table, "changeover", known)):
        if time is not None and times.setdefault(family := families[index], time) != time:
            complaint = f"differs from the changeover to {shown(family)} above. Give a family one."
            raise table.error("changeover", index, complaint)
    usual = known.get("changeover", 0)
    if isinstance(usual, FurtherTables):
        return times
    usual = 0 if isinstance(usual, dict) else usual  # The column replaces an earlier plan's times.
    return {family: times.get(family, usual) for family in families}


def reconciled(source: Source, arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments with each family spelled as the jobs do, and with one set of changeovers."""
    into, given = arguments.pop(INTO, {}), arguments.get("family")
    if not isinstance(given, list) or not set(map(type, given)) <= {str}:
        return arguments
    families = dict.fromkeys(given)
    spellings = {loosely(name): name for name in families}

    def spelled(name: Any, others: Any = ()) -> Any:
        own = spellings.get(loosely(name), name) if isinstance(name, str) else name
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
        _explain_strangers(source, [*families], times)
    if into:
        source.note(
            "took the changeover to a family from the jobs' column where that has one, "
            "and else from the table of changeovers."
        )
    return arguments | {"changeover": times} if times else arguments


def _explain_strangers(source: Source, families: list[str], times: dict[str, Any]) -> None:
    """If a changeover is missing for a family that the table never names, that may be a typo."""
    named = {*times, *(to for row in times.values() if isinstance(row, dict) for to in row)}
    for name in [name for name in families if name not in named][:_MOST_STRANGERS]:
        place = f"{source.places['changeover']}, which lacks the jobs' family {shown(name)}"
        keys = (f'from "{name}"', f'to "{name}"', *(f'from "{x}" to "{name}"' for x in named))
        source.places |= {f"changeover {key}": place for key in keys}
