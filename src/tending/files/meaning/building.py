"""Putting an instance together from a file's arguments, further tables and the user's keywords."""

import os
import re
from contextlib import ExitStack
from typing import Any

from tending.files.meaning.arguments import (
    CHANGEOVER_COLUMN,
    JOB_ROWS,
    WORK_CENTRES,
    Arguments,
    keeping_names,
)
from tending.files.meaning.fields.argument_times import with_times_read
from tending.files.meaning.fields.missing import machines_advice
from tending.files.meaning.job_list.families import with_families_merged
from tending.files.meaning.job_list.progress import named_rows, started_rows, without_done
from tending.files.meaning.job_list.routes import circle_error
from tending.files.meaning.merging import cell_of, merged_arguments, split_tables
from tending.files.meaning.sheets.further_tables import read_further
from tending.files.meaning.sheets.people import ByName, with_others_kept
from tending.files.raw.atomic import protect_input
from tending.files.raw.options import WORKBOOKS, ReadOptions, option
from tending.files.raw.source import Source, located, opened
from tending.files.tables.from_csv import whole_csv
from tending.files.tables.from_workbook import sheets_of, whole_sheet
from tending.files.tables.further import FurtherTables, has_content
from tending.files.tables.sheet_words import SHEETS
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import OPTIONAL, sheet_kind, sheet_title
from tending.model import CircleError, Instance, News, Progress, TendingError, news_of, with_news

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_REPLAN_SETTINGS = ("tolerance", "freeze")
# If `Instance` refuses one of these arguments of a file, it may be left out with a notice.
_DISPENSABLE = {*OPTIONAL, "travel", "shifts", "downtime", "mounted", "starts_at", "now", "started"}
_DISPENSABLE -= {"after"}


def names_table(value: object) -> bool:
    """Whether a keyword's value is the path of a table."""
    is_path = isinstance(value, str) and value.lower().endswith(_SUFFIXES)
    return is_path or isinstance(value, os.PathLike)


def with_files_read(
    given: Arguments, options: ReadOptions, files: ExitStack, places: dict[str, str]
) -> dict[str, Any]:
    """The keywords, with each path replaced by the tables in that file.

    The notices about those files are given when `files` closes. The files share `places` with the
    job list (see `Source.places`), so that an error of the model can name their rows.
    """
    found = dict(given)
    for key in "machines", "servers":
        if hasattr(found.get(key), "__next__"):  # An iterator could be read only once.
            found[key] = list(found[key])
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
        # The machines are read at once, since the job list's headers may name them.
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
    source: Source, tables: dict[str, FurtherTables], given: Arguments, inherited: Arguments
) -> dict[str, Any]:
    """The arguments of the cell, from the tables beside a job list.

    Settings and Machines are read now, since the job list needs them. The other tables need the
    job list in turn, so they are returned unread, each as the value of its argument.
    """
    cell: dict[str, Any] = {}
    for kind in ("settings", "machines"):
        if kind in tables:
            source.strict |= "machines" not in given
            cell |= read_further({kind: tables.pop(kind)}, given)
            source.strict |= "format_version" in cell
    unit = cell.get("unit", given.get("unit"))
    for kind, sheets in tables.items():
        if not any(map(has_content, sheets)):
            continue
        if kind in given and kind != "skills" and not isinstance(given[kind], ByName):
            for table in sheets:
                table.take_all()
            is_none = isinstance(given[kind], list | tuple | None) and not given[kind]
            if not is_none:  # An empty keyword asks to leave the table out, so it needs no notice.
                source.note(f"left out the table {sheet_title(kind)}, since {kind} is given too.")
            continue
        if kind in cell:
            source.note(f"left out the setting {kind}, since there is a table {sheet_title(kind)}.")
            del source.places[kind]
        cell[kind] = _assuming(sheets, unit)
        cell[kind].is_demanded = kind == "memory"
    return {**inherited, **cell}


def build_instance(
    source: Source, place: str, own: Arguments, given: Arguments, like: Instance | None = None
) -> Instance:
    """The instance of a file's `own` arguments and the keywords that are `given`.

    What neither says about the cell is taken from `like`, the instance of an earlier plan.
    """
    inherited = {} if like is None else {**cell_of(like), **news_of(like).settings}
    if {**inherited, **own, **given}.get("machines") is None:
        advice = machines_advice(source, f"give their number, as in {option('machines', 3)}")
        raise TendingError(f"{place} does not say how many machines there are. {advice}")
    merged = merged_arguments(source, inherited, own, given)
    rows = merged.pop("progress", [])
    # In a list that updates a plan, a job may have been typed in as running long ago.
    started = merged.pop("started", None) if like is not None else None
    with located(place):
        settings = {key: merged.pop(key) for key in _REPLAN_SETTINGS if key in merged}
        settings = with_times_read(settings, merged, source.options.clock)
    for key in "name", "format_version", WORK_CENTRES:
        merged.pop(key, None)
    is_table = source.format not in ("json", "jsonl")  # JSON is taken literally.
    mounted = merged.get("mounted")
    if (is_table or like is not None) and "mounted" not in given and isinstance(mounted, dict):
        merged["mounted"] = _still_mounted(mounted, merged)
    if is_table or CHANGEOVER_COLUMN in merged:
        merged = with_families_merged(source, merged)
    instance = _usable_instance(source, place, merged, given)
    with located(place):
        rows += started_rows(started, instance)
    # An impossible start is left out with a notice, if the list can be planned without it.
    progress: tuple[Progress, ...] = ()
    is_applied = False
    with source.optional("started"), located(place):
        progress = named_rows(rows, instance, merged, like)
        if like is None and any(row.running for row in progress):
            instance = without_done(instance, progress, with_running=True)
            is_applied = True
    if not is_applied and any(row.done for row in progress):
        instance = without_done(instance, progress, with_running=False)
    return with_news(instance, News(progress, settings))


def _usable_instance(
    source: Source, place: str, merged: dict[str, Any], given: Arguments
) -> Instance:
    """The instance of these arguments. A faulty one that is dispensable is left out."""
    rows = merged.pop(JOB_ROWS, None)
    while True:
        try:
            return Instance(**with_times_read(merged, merged, source.options.clock))
        except TendingError as error:
            if isinstance(error, CircleError) and rows:
                raise circle_error(error, place, rows) from None
            argument = re.split(r"\W", str(error), maxsplit=1)[0]  # Each message starts with it.
            demanded = argument in given or argument not in _DISPENSABLE & merged.keys()
            where = source.name if argument in given else place  # A keyword is on no sheet.
            with source.optional(argument, demanded), located(where, source.places):
                raise  # `optional` turns the error into a notice if the argument may be left out.
            del merged[argument]


def _still_mounted(mounted: dict[Any, Any], arguments: Arguments) -> dict[Any, Any] | None:
    """`mounted` without the machines that are not in use, or None if the jobs have no families."""
    if arguments.get("family") is None:
        return None
    names = arguments["machines"]
    if not isinstance(names, list | tuple):
        return mounted
    return {m: family for m, family in mounted.items() if m in names or not isinstance(m, str)}


def change_instance(instance: Instance, given: Arguments, **dialect: Any) -> Instance:
    """`Instance.replace` for keywords as `read_instance` takes them."""
    options = ReadOptions(**dialect)
    with ExitStack() as files:
        cell = cell_of(instance)
        places: dict[str, str] = {}
        changes, tables = split_tables(with_files_read(given, options, files, places))
        changes = keeping_names(changes, cell)
        changes = with_others_kept(read_further(tables, cell | changes) | changes, cell)
        changes.pop(WORK_CENTRES, None)
        with located("", places):
            return instance.replace(**with_times_read(changes, cell | changes, options.clock))
