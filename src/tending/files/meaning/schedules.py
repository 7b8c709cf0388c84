"""Reading a schedule back, perhaps after a person has edited it."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.building import build_instance
from tending.files.meaning.fields.argument_times import is_plain_number, numbers_in, with_times_read
from tending.files.meaning.fields.columns import cells_of
from tending.files.meaning.fields.machines import numbers_of
from tending.files.meaning.fields.names import find_names, name_in
from tending.files.meaning.fields.optional_times import read_points
from tending.files.meaning.fields.times import in_one_unit, read_numbers
from tending.files.meaning.instances import read_table
from tending.files.meaning.json_objects import read_object
from tending.files.raw.options import WORKBOOKS, ReadOptions, shown, some
from tending.files.raw.source import Readable, Source, located, opened
from tending.files.tables.from_csv import read_csv
from tending.files.tables.from_json import (
    are_records,
    check_version,
    frame_table,
    read_documents,
    records_table,
)
from tending.files.tables.from_workbook import read_sheet, sheets_of
from tending.files.tables.table import InputTable
from tending.files.tables.units import unit_named
from tending.files.tables.values import LARGEST
from tending.files.tables.vocabulary import INSTANCE_SHEET, SCHEDULE, header_key
from tending.model import (
    Feature,
    Instance,
    MissingFieldError,
    Schedule,
    TendingError,
    clock_of,
    counted,
    machines_of,
    ticks_of,
)

_SERVERS = ("load_server", "unload_server")
_DERIVED = ("completion", "processing_end", "changeover_start")  # Checked, but never used.


def read_schedule(
    path: Readable,
    instance: Instance | None = None,
    *,
    format: str | None = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    decimal: str | None = None,
    clock: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Schedule:
    """Read a schedule from JSON, CSV, TSV or Excel. It need not be feasible: see `violations`.

    It reads each job's start, machine and servers, and in a real cell also its unload start. Jobs
    are matched by name, so rows may be in any order.

    Args:
        path: The file, or "-" for standard input.
        instance: The problem that it schedules. JSON and workbooks from `write_schedule` carry
            theirs, which is used if this is None.
        columns: The header, or the position from 1, of a field such as "name" or "start".
        format, sheet, decimal, clock, encoding, date_order: As for `read_instance`.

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
        table = _table_in(source)
        if "instance" in table.columns:
            _check_single(table.place, len(set(table.columns["instance"].cells)))
        return _from_table(table, instance or _own_instance(source), date_order)


def _table_in(source: Source) -> InputTable:
    if source.format in WORKBOOKS:
        with sheets_of(source) as sheets:
            return read_sheet(source, sheets, SCHEDULE)
    table = (frame_table if source.format == "frame" else read_csv)(source, SCHEDULE)
    if isinstance(table, TendingError):
        raise table
    return table


def _own_instance(source: Source) -> Instance:
    """The instance on a sheet of the schedule's workbook."""
    if source.format in WORKBOOKS:
        with sheets_of(source) as sheets:
            carries = any(sheet.title == INSTANCE_SHEET for sheet in sheets)
        if carries:  # The copy of the source shares its notices.
            options = replace(source.options, sheet=INSTANCE_SHEET, columns=None)
            own = replace(source, options=options)
            return build_instance(own, *read_table(own, {}, {}), {})
    raise MissingFieldError(
        f"{source.name} does not carry its instance. Give the instance too: "
        "instance= in Python, or its file on the command line.",
        "instance",
    )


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
        raise MissingFieldError(
            f'{place} is not a schedule. Give an object with a list "start".', "start"
        )
    _check_single(place, len(documents))
    carried = document["instance"] if isinstance(document.get("instance"), dict) else {}
    if instance is None and carried:
        source.strict = True
        instance = build_instance(source, place, read_object(source, place, carried, {}), {})
    instance = instance or _own_instance(source)
    lists = _json_lists(place, document, carried, instance)
    reads_unloads = _reads_unloads(instance, document.get("format_version") in (2, 3))
    schedule = _assemble(place, instance, lists, reads_unloads)
    if found := _first_disagreement(schedule, lists, reads_unloads):
        keys = '"start" and "unload_start"' if reads_unloads else '"start"'
        source.note(f"{found[1]} To change a job's times, edit {keys}.")
    return schedule


def _json_lists(
    place: str, document: Mapping[str, Any], carried: Arguments, instance: Instance
) -> dict[str, Any]:
    """A schedule's lists, translated from the instance that it `carried` to `instance`.

    The two may differ in their unit, their start, and the order of jobs, machines and servers.
    """
    units = unit_named(str(carried.get("unit"))), unit_named(instance.unit)
    lists = {key: numbers_in(document.get(key), *units) for key in SCHEDULE.times}
    lists |= {key: numbers_in(document.get(key)) for key in ("machine", *_SERVERS)}
    for key in "machine", *_SERVERS:
        own = carried.get("machines" if key == "machine" else "servers")
        if isinstance(own, list) and isinstance(lists[key], list):
            present = instance.machine_names if key == "machine" else instance.server_names
            if set(map(str, own)) <= set(present):
                number = {old: present.index(str(name)) for old, name in enumerate(own)}
                lists[key] = [number.get(k, k) if type(k) is int else k for k in lists[key]]
    if instance.starts_at and carried.get("starts_at"):
        with located(place):
            delay = clock_of(instance).read(carried["starts_at"], "starts_at")
        for key in (key for key in SCHEDULE.times if delay and isinstance(lists[key], list)):
            lists[key] = [
                round(t + float(delay), 6) if is_plain_number(t) else t for t in lists[key]
            ]
    if isinstance(names := document.get("names"), list):
        order = _order(place, instance, list(map(str, names)), lambda k: f"{place}, names[{k}]")
        for key, values in lists.items():
            if isinstance(values, list) and len(values) == len(order):
                lists[key] = [values[index] for index in order]
    return lists


def _from_table(table: InputTable, instance: Instance, date_order: str | None = None) -> Schedule:
    for field in table.columns:  # The unread columns follow from the others, so need no notice.
        table.take(field)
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
    is_format_2 = header_key(table.columns["start"].header) == "loadingstart"
    if is_format_2 or instance.starts_at or Feature.WAITING in ticks_of(instance).features:
        lists = _moments(table, instance, date_order)
    else:
        lists = _times(table, instance)
    lists["machine"] = _numbers(table, "machine", machines_of(instance).names or ())
    lists |= {field: _numbers(table, field, ticks_of(instance).server_names) for field in _SERVERS}
    ordered = {key: values and [values[i] for i in order] for key, values in lists.items()}
    reads_unloads = _reads_unloads(instance, is_format_2)
    schedule = _assemble(table.place, instance, ordered, reads_unloads)
    if found := _first_disagreement(schedule, ordered, reads_unloads):
        job, text = found
        fields = ["start", "unload_start"] if reads_unloads else ["start"]
        titles = " and ".join(table.columns[f].title for f in fields if f in table.columns)
        row = table.rows[order[job]]
        table.note(f"in row {row}, {text} To change a job's times, edit {titles}.")
    return schedule


def _moments(table: InputTable, instance: Instance, date_order: str | None) -> dict[str, Any]:
    """The columns of times, which may be dates. Every cell but a start may be left empty."""
    clock = replace(clock_of(instance), date_order=date_order)
    known = {"unit": instance.unit, "starts_at": instance.starts_at, "date_order": date_order}
    table = table.assuming(unit_named(instance.unit))

    def read(table: InputTable, field: str) -> list[Any]:
        points = read_points(table, field, known)
        if field == "start" and None in points:
            raise table.error(field, points.index(None), "is empty. Give every job a start.")
        with located(table.place):
            times = with_times_read({"due": points}, known, None)["due"]
            return [clock.read(t, field) if isinstance(t, str) else t for t in times]

    lists = {f: read(table, f) for f in filter(table.columns.get, ("start", "unload_start"))}
    # The schedule does not depend on the other columns, so their faults and notices are dropped.
    quiet = replace(table, source=replace(table.source, notices={}))
    for field in filter(table.columns.get, _DERIVED):
        with suppress(TendingError):
            lists[field] = read(quiet, field)
    return lists


def _times(table: InputTable, instance: Instance) -> dict[str, Any]:
    """The starts, and the unload starts and completions if all of those can be read."""
    try:
        numbers = read_numbers(table, [field for field in SCHEDULE.times if field in table.columns])
    except TendingError:
        numbers = read_numbers(table, ["start"])
    times = in_one_unit(table, numbers, instance.unit)
    stated = any(numbers[f].units or unit_named(table.columns[f].remark) for f in numbers)
    if stated and not unit_named(instance.unit):
        if any(column.units for column in numbers.values()) or not times.is_unit_clear:
            raise TendingError(
                f"{table.place} has times with units, but the instance has no unit to convert "
                'them to. Give plain numbers, or give the instance unit="min" (--unit min).'
            )
        table.source.note("the instance has no unit of time, so the starts were not converted.")
    return times.columns


def _numbers(table: InputTable, field: str, names: Sequence[str]) -> list[int] | None:
    """The machines or the servers in a column, or None if it is empty."""
    texts = list(map(name_in, cells_of(table, field)))
    if not any(texts):
        return None
    numbers = numbers_of(dict.fromkeys(texts), names)
    for index, text in enumerate(texts):
        if text not in numbers:
            noun = "machine" if field == "machine" else "server"
            choice = some(names) if names else "M1, M2, ..."
            complaint = f"is not a {noun}. Give {choice} in every row, or empty the column."
            raise table.error(field, index, complaint)
    return [numbers[text] for text in texts]


def _order(place: str, instance: Instance, names: list[str], at: Callable[[int], str]) -> list[int]:
    """For each job, the index of its name in `names`."""
    jobs = find_names(names, instance.names)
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


def _reads_unloads(instance: Instance, is_format_2: bool) -> bool:
    """In format 1 the unload starts follow from the starts, unless the jobs may wait."""
    return is_format_2 or Feature.WAITING in ticks_of(instance).features


def _assemble(
    place: str, instance: Instance, lists: dict[str, Any], reads_unloads: bool
) -> Schedule:
    starts, machines = lists["start"], lists["machine"]
    unloads = (lists.get("unload_start") or None) if reads_unloads else None
    servers = {field: lists[field] for field in _SERVERS}
    with located(place):
        if isinstance(unloads, list) and None in unloads:
            ends = Schedule(instance, starts, machines).unload_start.tolist()
            unloads = [end if own is None else own for own, end in zip(unloads, ends, strict=False)]
        return Schedule(instance, starts, machines, unload_start=unloads, **servers)


def _first_disagreement(
    schedule: Schedule, lists: dict[str, Any], reads_unloads: bool
) -> tuple[int, str] | None:
    """A job with a time in the file that does not follow from those read, and what to say of it."""
    clock = clock_of(schedule.instance)
    for field in _DERIVED if reads_unloads else ("unload_start", *_DERIVED):
        written = lists.get(field)
        if not isinstance(written, list) or len(written) != schedule.instance.jobs:
            continue
        actual = getattr(schedule, field).tolist()
        jobs = [job for job, time in enumerate(written) if _differs(time, actual[job])]
        if jobs:
            job = jobs[0]
            others = (
                f" It differs for {counted(len(jobs) - 1, 'other job')} too." if jobs[1:] else ""
            )
            return job, (
                f"the {field.replace('_', ' ')} of {shown(schedule.instance.names[job])} is given "
                f"as {clock.text(written[job])}, but was ignored. It is worked out from the other "
                f"times, as {clock.text(actual[job])}.{others}"
            )
    return None


def _differs(written: Any, actual: float) -> bool:
    """Whether a file has a time that differs from the actual one by more than rounding."""
    is_time = type(written) in (int, float, Fraction) and abs(written) < LARGEST
    return is_time and not math.isclose(written, actual, rel_tol=1e-12, abs_tol=1e-6)
