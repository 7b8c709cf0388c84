"""Reading a schedule back, perhaps after a person has edited it."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tending.files.meaning.instances import build_instance
from tending.files.meaning.jobs import read_jobs
from tending.files.meaning.json_objects import is_plain_number, numbers_in, read_object
from tending.files.meaning.names import name_in
from tending.files.meaning.times import in_one_unit, read_numbers
from tending.files.raw.atomic import PathLike
from tending.files.raw.options import WORKBOOKS, ReadOptions, shown, some
from tending.files.raw.source import Source, located, opened
from tending.files.tables.from_csv import read_csv
from tending.files.tables.from_json import are_records, check_version, read_documents, records_table
from tending.files.tables.from_workbook import read_sheet, sheet_names
from tending.files.tables.table import InputTable
from tending.files.tables.units import unit_named
from tending.files.tables.values import text_of
from tending.files.tables.vocabulary import INSTANCE_SHEET, JOBS, SCHEDULE
from tending.model import Instance, Schedule, TendingError, counted, format_time, ticks_of

_MACHINE = re.compile(r"(m|machine)? ?(\d{1,9})([.,]0+)?", re.IGNORECASE)


def read_schedule(
    path: PathLike,
    instance: Instance | None = None,
    *,
    format: str | None = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    decimal: str | None = None,
    clock: str | None = None,
    encoding: str | None = None,
) -> Schedule:
    """Read a schedule from JSON, CSV, TSV or Excel. It need not be feasible: see `violations`.

    Only each job's start and machine count. Jobs are matched by name, so rows may be in any order.

    Args:
        path: The file, or "-" for standard input.
        instance: The problem that it schedules. JSON and workbooks from `write_schedule` carry
            theirs, which is used if this is None.
        columns: The header, or the position from 1, of any of "name", "start" and "machine".
        format, sheet, decimal, clock, encoding: As for `read_instance`.

    Raises:
        TendingError: If the file cannot be read, or does not give each job exactly one start.
    """
    options = ReadOptions(format, sheet, columns, decimal, clock, encoding)
    options.check(SCHEDULE.fields)
    if instance is not None:
        ticks_of(instance)  # Refuses anything but an Instance.
    with opened(path, options) as source:
        if source.format in ("json", "jsonl"):
            return _from_json(source, instance)
        table = (read_sheet if source.format in WORKBOOKS else read_csv)(source, SCHEDULE)
        if isinstance(table, TendingError):
            raise table
        if "instance" in table.columns:
            _check_single(table.place, len(set(table.columns["instance"].cells)))
        return _from_table(table, instance or _own_instance(source))


def _own_instance(source: Source) -> Instance:
    """The instance on a sheet of the schedule's workbook."""
    if source.format not in WORKBOOKS or INSTANCE_SHEET not in sheet_names(source):
        raise TendingError(
            f"{source.name} does not carry its instance. Give the instance too: "
            "instance= in Python, or its file on the command line."
        )
    options = replace(source.options, sheet=INSTANCE_SHEET, columns=None)
    table = read_sheet(replace(source, options=options), JOBS)  # The copy shares the notices.
    return build_instance(table.place, read_jobs(table, {}), {})


def _check_single(place: str, count: int) -> None:
    if count > 1:
        raise TendingError(f"{place} holds {count:,} schedules. Put one in a file of its own.")


def _from_json(source: Source, instance: Instance | None) -> Schedule:
    place, documents = source.name, [document for _, document in read_documents(source)]
    if len(documents) == 1 and isinstance(documents[0], list) and documents[0]:
        documents = documents[0]
    if are_records(documents):
        table = records_table(source, documents, SCHEDULE)
        return _from_table(table, instance or _own_instance(source))
    document = documents[0] if isinstance(documents[0], dict) else {}
    check_version(document, place)
    if "start" not in document:
        raise TendingError(f'{place} is not a schedule. Give an object with a list "start".')
    _check_single(place, len(documents))
    carried = document["instance"] if isinstance(document.get("instance"), dict) else {}
    if instance is None and carried:
        instance = build_instance(place, read_object(source, place, carried, None), {})
    instance = instance or _own_instance(source)
    units = unit_named(str(carried.get("unit"))), unit_named(instance.unit)
    lists = {key: numbers_in(document.get(key), *units) for key in SCHEDULE.times}
    lists["machine"] = numbers_in(document.get("machine"))
    if isinstance(names := document.get("names"), list):
        order = _order(place, instance, list(map(str, names)), lambda k: f"{place}, names[{k}]")
        for key, values in lists.items():
            if isinstance(values, list) and len(values) == len(order):
                lists[key] = [values[index] for index in order]
    return _assemble(source, place, instance, lists)


def _from_table(table: InputTable, instance: Instance) -> Schedule:
    order: Sequence[int] = range(instance.jobs)
    if "name" in table.columns:
        names = list(map(name_in, table.columns["name"].cells))
        order = _order(table.place, instance, names, lambda index: table.at("name", index))
    elif len(table.rows) == instance.jobs:
        table.source.note("there is no column of names, so the rows were taken in job order.")
    else:
        raise TendingError(
            f"{table.place} has {counted(len(table.rows), 'row')} for "
            f"{counted(instance.jobs, 'job')}. Give each job a row, with its name."
        )
    lists: dict[str, Any] = {**_times(table, instance), "machine": _machines(table)}
    ordered = {key: values and [values[i] for i in order] for key, values in lists.items()}
    return _assemble(table.source, table.place, instance, ordered)


def _times(table: InputTable, instance: Instance) -> dict[str, list[Any]]:
    """The starts, and the unload starts and completions if all of those can be read."""
    try:
        numbers = read_numbers(table, [field for field in SCHEDULE.times if field in table.columns])
    except TendingError:
        numbers = read_numbers(table, ["start"])
    times = in_one_unit(table, numbers, instance.unit)
    stated = any(numbers[f].units or unit_named(table.columns[f].remark) for f in numbers)
    if stated and not unit_named(instance.unit):
        if any(column.units for column in numbers.values()) or not times.evident:
            raise TendingError(
                f"{table.place} has times with units, but the instance has no unit to convert "
                'them to. Give plain numbers, or give the instance unit="min" (--unit min).'
            )
        table.source.note("the instance has no unit of time, so the starts were not converted.")
    return times.columns


def _machines(table: InputTable) -> list[int] | None:
    """M1 is the first machine, and so is 1, unless there is a 0 as in Python's records."""
    cells = table.columns["machine"].cells if "machine" in table.columns else []
    if not any(map(text_of, cells)):
        return None
    matches = {cell: _MACHINE.fullmatch(text_of(cell)) for cell in dict.fromkeys(cells)}
    numbers = {}
    for cell, match in matches.items():
        if not match or (int(match[2]) == 0 and any(m and m[1] for m in matches.values())):
            complaint = "is not a machine. Give M1, M2, ... in every row, or empty the column."
            raise table.error("machine", cells.index(cell), complaint)
        numbers[cell] = int(match[2])
    first = min(1, *numbers.values())
    return [numbers[cell] - first for cell in cells]


def _order(place: str, instance: Instance, names: list[str], at: Callable[[int], str]) -> list[int]:
    """For each job, the index of its name in `names`."""
    jobs = {name: job for job, name in enumerate(instance.names)}
    if not jobs.keys() >= set(names):
        loose = list(map(_loosely, instance.names))
        counts = Counter(loose)
        unique = {key: job for job, key in enumerate(loose) if counts[key] == 1}
        jobs = {name: unique[key] for name in names if (key := _loosely(name)) in unique} | jobs
    found: dict[int, int] = {}
    for index, name in enumerate(names):
        if name not in jobs:
            raise TendingError(
                f"{at(index)}: the instance has no job {shown(name)}. "
                f"Its jobs are {some(instance.names)}."
            )
        if found.setdefault(jobs[name], index) != index:
            raise TendingError(f"{at(index)}: job {shown(name)} comes twice. Give it one start.")
    if missing := [name for job, name in enumerate(instance.names) if job not in found]:
        raise TendingError(f"{place} gives no start for {some(missing)}. Give every job one.")
    return [found[job] for job in range(instance.jobs)]


def _loosely(name: str) -> str:
    """A name without what a spreadsheet may change: its case, spacing and leading zeros."""
    text = " ".join(text_of(name).casefold().split())
    return text.lstrip("0") if text.isdigit() else text


def _assemble(source: Source, place: str, instance: Instance, lists: dict[str, Any]) -> Schedule:
    with located(place):
        schedule = Schedule(instance, lists["start"], lists["machine"])
    for field in "unload_start", "completion":
        written, actual = lists.get(field, ()), getattr(schedule, field)
        complete = isinstance(written, list) and len(written) == len(actual)
        if not complete or not all(map(is_plain_number, written)):
            continue
        if len(stale := np.flatnonzero(~np.isclose(written, actual, rtol=1e-12, atol=1e-6))):
            job = int(stale[0])
            source.note(
                f"only starts and machines are read. The {field.replace('_', ' ')} of "
                f"{shown(instance.names[job])} follows as {format_time(actual[job])}, "
                f"not {format_time(written[job])}."
            )
            break
    return schedule
