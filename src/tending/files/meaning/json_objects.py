"""A JSON object as the arguments of `Instance`, or as the rows of a table of jobs."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

from tending.files.meaning.arguments import CELL_ARGUMENTS, TIMED, Arguments
from tending.files.meaning.fields.argument_times import each_time, is_moment, numbers_in
from tending.files.meaning.fields.missing import needs_start
from tending.files.raw import limits
from tending.files.raw.options import noun_and_some, shown, some
from tending.files.raw.source import Source
from tending.files.tables.from_json import check_version
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import JOBS, key_of
from tending.model import TIMES_OFF, TendingError

_TIMED = ("processing", *TIMED)
_OF_JOBS = ("names", "eligible", "family", "weight", "work_order", "pausable", "after")
_ARGUMENTS = (*_TIMED, *CELL_ARGUMENTS, *_OF_JOBS, "tolerance")
_NOT_COLUMNS = {*TIMES_OFF, "mounted", "travel", "started", "memory", "skills"}
_ABOUT_FILE = ("name", "format_version")
_KEYS = {key_of(key): key for key in (*_ARGUMENTS, *_ABOUT_FILE)}


def read_object(source: Source, place: str, document: Any, given: Arguments) -> dict[str, Any]:
    """The arguments of `Instance` in an object, with its `name` if it has one.

    Times are converted if both the object and `given` name a unit of time.
    """
    if not isinstance(document, dict):
        raise TendingError(
            f"{place}: {shown(document)} is not an instance. "
            'Give an object such as {"machines": 2, "processing": [3, 5]}.'
        )
    check_version(document, place)
    if isinstance(document.get("instance"), dict):  # A schedule, which carries its instance.
        inner = read_object(source, place, document["instance"], given)
        return {"name": document.get("name"), **inner}
    arguments = _known_members(source, place, document)
    check_version(arguments, place)
    arguments.pop("format_version", None)
    if "processing" not in arguments:
        raise TendingError(
            f'{place}: there is no "processing" among the keys {some(list(document))}. '
            "Give the jobs' processing times under that key."
        )
    own = unit_named(arguments["unit"]) if isinstance(arguments.get("unit"), str) else None
    arguments = {"load": 1, "unload": 1, **arguments}  # The defaults are in the file's unit too.
    read = partial(numbers_in, unit=own, target=unit_named(given.get("unit")))
    for key in arguments.keys() & _TIMED:
        has_names = TIMES_OFF.get(key) or key in ("started", "memory")
        arguments[key] = each_time(key, arguments[key], read) if has_names else read(arguments[key])
    for key in arguments.keys() & {"machines", "servers", "weight"}:
        if key == "weight" or not isinstance(arguments[key], list):
            arguments[key] = numbers_in(arguments[key])
    due = arguments.get("due")
    dates = (is_moment(time, False) for time in (due if isinstance(due, list) else [due]))
    if "starts_at" not in given and arguments.get("starts_at") is None and any(dates):
        source.note(f'left out the key "due": a value in it {needs_start(source)}')
        del arguments["due"]
    names = arguments.get("names")
    for name in names if isinstance(names, list) else ():
        if isinstance(name, dict | list | None):
            raise TendingError(f"{place}: names: {json.dumps(name)[:60]} is not a name. Give text.")
    if isinstance(after := arguments.get("after"), list):
        arguments["after"] = _with_lists_shared(after, place)
    return arguments


def _with_lists_shared(after: list[Any], place: str) -> list[Any]:
    """`after`, in which {"same_as": 3} stands for the entry of job number 3."""
    shared: list[Any] = []
    for entry in after:
        if isinstance(entry, dict):
            if type(job := entry.get("same_as")) is not int or not 0 <= job < len(shared):
                raise TendingError(
                    f"{place}: after[{len(shared)}]: {shown(entry)} will not do. Give a list of "
                    'jobs, or the number of an earlier job, as in {"same_as": 0}.'
                )
            entry = shared[job]
        shared.append(entry)
    return shared


def job_records(
    source: Source, documents: list[Any]
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """For a JSON object that holds a table: an object for each job, and the arguments of the cell.

    The table is a list under "jobs", or the columns of a data frame. A single value beside it
    holds for every job. For any other JSON, both results are empty.
    """
    document = documents[0]
    if len(documents) > 1 or not isinstance(document, dict) or "instance" in document:
        return [], {}
    nested = {key: value for key, value in document.items() if isinstance(value, list | dict)}
    cell = {}
    if "jobs" in nested:
        for key in CELL_ARGUMENTS:
            # A single value that a job list may have as a column is left to the job list.
            if key != "unit" and key in (nested if key in JOBS.words else document):
                cell[key] = document[key]
    single = {key: document[key] for key in document if key not in (*nested, *cell, *_ABOUT_FILE)}
    rows = nested["jobs"] if nested.keys() - cell.keys() == {"jobs"} else _rows_of(nested)
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        return [], {}
    check_version(document, source.name)
    limits.check_limit(source.name, len(rows) * len(single), limits.MAX_VALUES, "cells")
    return [single | row for row in rows], cell


def _rows_of(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """Columns of one length as rows, if some key is a table's header and not an argument."""
    own = {key for key in columns if _KEYS.get(key_of(key)) in _ARGUMENTS}
    if not any(map(JOBS.meaning, columns.keys() - own)) or columns.keys() & _NOT_COLUMNS:
        return []
    first, *others = (list(c) if isinstance(c, dict) else range(len(c)) for c in columns.values())
    if any(index != first for index in others):
        return []
    rows = [{key: column[row] for key, column in columns.items()} for row in first]
    if all(str(label).isdecimal() for label in first):
        return rows
    return [{"label": label} | row for label, row in zip(first, rows, strict=True)]


def _known_members(source: Source, place: str, document: Mapping[str, Any]) -> dict[str, Any]:
    known: dict[str, Any] = {}
    unknown = []
    # Among generated instances, one "family" says which generator made them.
    is_label = isinstance(document.get("family"), str) and "changeover" not in document
    for key, value in document.items():
        argument = _KEYS.get(key_of(key))
        if argument is None or (argument == "family" and is_label):
            unknown.append(key)
        elif argument in known:
            raise TendingError(f"{place}: {shown(key)} gives {argument} again. Remove one.")
        else:
            known[argument] = value
    if unknown:
        source.note(f"left out the {noun_and_some('key', unknown)}.")
    return known
