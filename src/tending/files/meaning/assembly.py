"""Putting an instance together from a file's arguments, further tables and the user's keywords."""

import os
import re
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from tending.files.meaning.families import INTO, reconciled
from tending.files.meaning.further_tables import read_further
from tending.files.meaning.given_times import with_times_read
from tending.files.meaning.machines import CENTRES
from tending.files.meaning.merging import cell_of, keeping_names, merged_arguments, split_tables
from tending.files.meaning.people import (
    ByName,
    with_others_kept,
)
from tending.files.meaning.progress import named_rows, started_rows, without_done
from tending.files.meaning.routes import ROWS, circle_error
from tending.files.raw.atomic import protect_input
from tending.files.raw.options import WORKBOOKS, ReadOptions, option
from tending.files.raw.source import Source, located, opened
from tending.files.tables.from_csv import whole_csv
from tending.files.tables.from_workbook import sheets_of, whole_sheet
from tending.files.tables.further import FurtherTables, has_content
from tending.files.tables.sheet_words import SHEETS
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import OPTIONAL, sheet_kind, sheet_title
from tending.model import (
    CircleError,
    Instance,
    News,
    Progress,
    TendingError,
    news_of,
    with_news,
)

_Arguments = Mapping[str, Any]
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_OF_REPLANNING: tuple[str, ...] = ("tolerance", "freeze")
_DISPENSABLE = {*OPTIONAL, "travel", "shifts", "downtime", "mounted", "starts_at", "now", "started"}
_DISPENSABLE -= {"after"}


def names_table(value: object) -> bool:
    """Whether a keyword's value is the path of a table."""
    is_path = isinstance(value, str) and value.lower().endswith(_SUFFIXES)
    return is_path or isinstance(value, os.PathLike)


def with_files_read(
    given: _Arguments, options: ReadOptions, files: ExitStack, places: dict[str, str]
) -> dict[str, Any]:
    """The keywords, with a table for each path. Its notices are given when `files` closes.

    Reading those tables adds to `places`, which are as in `Source`.
    """
    found: dict[str, Any] = {
        k: list(v) if k in ("machines", "servers") and hasattr(v, "__next__") else v
        for k, v in given.items()
    }
    for key in "shifts", "machine_shifts", "skills":
        if isinstance(text := found.get(key), str) and text.lower() == "none":
            found[key] = None
    dialect = ReadOptions(decimal=options.decimal, clock=options.clock, encoding=options.encoding)
    for kind in (kind for kind in SHEETS if names_table(given.get(kind))):
        source = files.enter_context(opened(given[kind], dialect))
        source.places = places
        tables = _assuming(_tables_in(source, kind), given.get("unit"))
        tables.is_demanded = True
        protect_input(given[kind])
        del found[kind]
        found = (read_further({kind: tables}, {}) if kind == "machines" else {kind: tables}) | found
    return found


def _tables_in(source: Source, kind: str) -> FurtherTables:
    """The sheets of this kind in a file of its own, or else its first visible sheet."""
    if source.format not in WORKBOOKS:
        return FurtherTables([whole_csv(source)])
    with sheets_of(source) as sheets:
        visible = [sheet for sheet in sheets if sheet.visible] or sheets
        fitting = [sheet for sheet in visible if sheet_kind(sheet.title) == kind] or visible[:1]
        chosen = fitting if SHEETS[kind].adds_up else fitting[:1]
        return FurtherTables(whole_sheet(source, sheet) for sheet in chosen)


def _assuming(tables: FurtherTables, unit: str | None) -> FurtherTables:
    return FurtherTables(table.assuming(unit_named(unit)) for table in tables)


def read_cell_tables(
    source: Source, tables: dict[str, FurtherTables], given: _Arguments, usual: _Arguments
) -> dict[str, Any]:
    """The settings and the machines, which the job list needs, and the other tables unread."""
    cell: dict[str, Any] = {}
    for kind in ("settings", "machines"):
        if kind in tables:
            source.strict |= "machines" not in given
            cell |= read_further({kind: tables.pop(kind)}, given)
            source.strict |= "format_version" in cell
    unit = cell.get("unit", given.get("unit"))
    for kind, same in tables.items():
        if not any(map(has_content, same)):
            continue
        if kind in given and kind != "skills" and not isinstance(given[kind], ByName):
            for table in same:
                table.take_all()
            is_none = isinstance(given[kind], list | tuple | None) and not given[kind]
            if not is_none:  # To give none is to ask for just this.
                source.note(f"left out the table {sheet_title(kind)}, since {kind} is given too.")
            continue
        if kind in cell:
            source.note(f"left out the setting {kind}, since there is a table {sheet_title(kind)}.")
            del source.places[kind]
        cell[kind] = _assuming(same, unit)
        cell[kind].is_demanded = kind == "memory"
    return {**usual, **cell}


def build_instance(
    source: Source, place: str, own: _Arguments, given: _Arguments, like: Instance | None = None
) -> Instance:
    """The instance of a file's arguments, overridden by those `given`. `like` fills the gaps."""
    usual = {} if like is None else {**cell_of(like), **news_of(like).settings}
    if {**usual, **own, **given}.get("machines") is None:
        raise TendingError(
            f"{place} does not say how many machines there are. "
            f"Give that, as in {option('machines', 3)}."
        )
    merged = merged_arguments(source, usual, own, given)
    rows = merged.pop("progress", [])
    # In a list that updates a plan, a job may have been typed in as running long ago.
    started = merged.pop("started", None) if like is not None else None
    with located(place):
        settings = {key: merged.pop(key) for key in _OF_REPLANNING if key in merged}
        settings = with_times_read(settings, merged, source.options.clock)
    for key in "name", "format_version", CENTRES:
        merged.pop(key, None)
    is_table = source.format not in ("json", "jsonl") or like is not None
    if is_table and "mounted" not in given and isinstance(mounted := merged.get("mounted"), dict):
        merged["mounted"] = _still_mounted(mounted, merged)
    if source.format not in ("json", "jsonl") or INTO in merged:
        merged = reconciled(source, merged)
    instance = _usable_instance(source, place, merged, given)
    with located(place):
        rows += started_rows(started, instance)
    # A start that cannot be is left out with a notice, if the list can be planned without it.
    progress, is_settled = tuple[Progress, ...](), False
    with source.optional("started"), located(place):
        progress = named_rows(rows, instance, merged, like)
        if like is None and any(row.running for row in progress):
            instance, is_settled = without_done(instance, progress, with_running=True), True
    if not is_settled and any(row.done for row in progress):
        instance = without_done(instance, progress, with_running=False)
    return with_news(instance, News(progress, settings))


def _usable_instance(
    source: Source, place: str, merged: dict[str, Any], given: _Arguments
) -> Instance:
    """The instance of these arguments, less any that it may leave out and cannot use."""
    rows = merged.pop(ROWS, None)
    while True:
        try:
            return Instance(**with_times_read(merged, merged, source.options.clock))
        except TendingError as error:
            if isinstance(error, CircleError) and rows:
                raise circle_error(error, place, rows) from None
            argument = re.split(r"\W", str(error), maxsplit=1)[0]  # The model begins with it.
            demanded = argument in given or argument not in _DISPENSABLE & merged.keys()
            where = source.name if argument in given else place  # A keyword is on no sheet.
            with source.optional(argument, demanded), located(where, source.places):
                raise
            del merged[argument]


def _still_mounted(mounted: dict[Any, Any], arguments: _Arguments) -> dict[Any, Any] | None:
    """A table of machines may list more than are in use, and families that no job has."""
    if arguments.get("family") is None:
        return None
    names = arguments["machines"]
    if not isinstance(names, list | tuple):
        return mounted
    return {m: family for m, family in mounted.items() if m in names or not isinstance(m, str)}


def change_instance(instance: Instance, given: _Arguments, **dialect: Any) -> Instance:
    """`Instance.replace` for keywords as `read_instance` takes them."""
    options = ReadOptions(**dialect)
    with ExitStack() as files:
        cell, places = cell_of(instance), dict[str, str]()
        changes, tables = split_tables(with_files_read(given, options, files, places))
        changes = keeping_names(changes, cell)
        changes = with_others_kept(read_further(tables, cell | changes) | changes, cell)
        changes.pop(CENTRES, None)
        with located("", places):
            return instance.replace(**with_times_read(changes, cell | changes, options.clock))
