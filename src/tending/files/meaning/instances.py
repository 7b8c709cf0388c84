"""Reading instances, whatever the format."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import fields, replace
from os import PathLike
from typing import Any, NamedTuple, SupportsFloat, TypedDict, Unpack

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.bare_numbers import is_benchmark, is_list, read_benchmark, read_list
from tending.files.meaning.building import build_instance, read_cell_tables, with_files_read
from tending.files.meaning.job_list.jobs import read_jobs
from tending.files.meaning.json_objects import job_records, read_object
from tending.files.meaning.merging import cell_of
from tending.files.raw.atomic import protect_input
from tending.files.raw.options import WORKBOOKS, ReadOptions, shown
from tending.files.raw.source import Readable, Source, opened
from tending.files.tables.from_csv import csv_sections, read_csv
from tending.files.tables.from_json import are_records, frame_table, read_documents, records_table
from tending.files.tables.from_workbook import further_sheets, read_sheet, sheets_of
from tending.files.tables.table import InputTable
from tending.files.tables.vocabulary import JOBS, TIMES, Vocabulary
from tending.model import Instance, Machines, TendingError

_Times = SupportsFloat | Iterable[Any] | None
_Table = _Times | PathLike[str]
_Machines = int | Iterable[object] | PathLike[str] | None
_Found = tuple[str, dict[str, Any]]  # An instance's place in its file, and its arguments.

# With only these keywords, a faulty optional column is left out with a notice: see `Source.strict`.
_SIMPLE_KEYWORDS = {*TIMES, "machines", "servers", "breaks", "names", "resolution", "unit"}


class Labelled(NamedTuple):
    """An instance, and what to call it in a table of results."""

    label: str
    instance: Instance


class Keywords(TypedDict, total=False):
    """The keywords of `read_instance`."""

    load: _Times
    unload: _Times
    release: _Times
    servers: str | int | Iterable[object] | None
    skills: _Table
    breaks: _Table
    absences: _Table
    max_wait: _Times
    eligible: Iterable[Any] | None
    family: Iterable[Any] | None
    changeover: _Table
    mounted: Iterable[object] | None
    attended_changeover: bool | None
    travel: _Table
    downtime: _Table
    machine_breaks: _Table
    pausable: bool | Iterable[bool] | None
    after: Iterable[Any] | None
    lag: _Times
    due: object
    weight: _Times
    starts_at: object
    shifts: str | Iterable[str] | PathLike[str] | None
    machine_shifts: str | Iterable[str] | PathLike[str] | None
    now: object
    started: Mapping[Any, Any] | None
    date_order: str | None
    names: Iterable[object] | None
    work_order: Iterable[Any] | None
    resolution: SupportsFloat | str | None
    unit: str | None
    format: str | None
    sheet: str | int | None
    columns: Mapping[str, str | int | None] | None
    decimal: str | None
    clock: str | None
    encoding: str | None


def read_instance(
    path: Readable, machines: _Machines = None, **keywords: Unpack[Keywords]
) -> Instance:
    """Read a job list: CSV, TSV, Excel, JSON, a bare list of numbers or the benchmark layout.

    Each of `Instance`'s keywords overrides the file. A time may be text with a unit, such as
    "30s". `machines`, `changeover`, `travel`, `skills`, and all shifts and times off may be the
    path of a table. For every keyword, None means "as the file says", so give
    `max_wait="unlimited"` for no limit.

    Args:
        path: The file, or "-" for standard input; an open file; or a frame of pandas or polars.
        machines: How many machines there are, or their names. Needed unless the file says so.
        unit: The unit of the instance, and of every plain number. If it is "ms", "s", "min", "h"
            or "d", times in another stated unit are converted. Any other text is only a label.
        format: "csv", "tsv", "xlsx", "xls", "ods", "json", "jsonl", "list" or "benchmark".
        sheet: A workbook's sheet, by name or by position from 1.
        columns: The header, or the position from 1, of any field, such as "name", "processing",
            "quantity" or "due". With "" or None, that field is not read.
        decimal: "." or ",", which settles what 1,250 is.
        clock: "h:mm" or "m:ss", which settles what 1:30 is.
        encoding: Of a text with no byte-order mark, such as "cp1250".

    Raises:
        TendingError: If the file cannot be read, is ambiguous, or holds several instances.

    Warns:
        TendingWarning: For whatever was left out or assumed.
    """
    return _read(path, machines, keywords, single=True)[0].instance


def read_instances(
    path: Readable, machines: _Machines = None, **keywords: Unpack[Keywords]
) -> list[Instance]:
    """Read all instances in a file: JSON Lines, a JSON array or the benchmark layout.

    The arguments are those of `read_instance`, and hold for each instance. Any other file gives a
    list of one.
    """
    return [instance for _, instance in read_labelled(path, machines, **keywords)]


def read_labelled(
    path: Readable,
    machines: _Machines = None,
    *,
    like: Instance | None = None,
    **keywords: Unpack[Keywords],
) -> list[Labelled]:
    """`read_instances`, with a label for each instance.

    The label is the file's name. In a file with several instances it is the instance's own name,
    if it has one. What the file does not say about the cell is taken from the instance `like`.
    """
    return _read(path, machines, keywords, single=False, like=like)


def read_table(source: Source, given: Arguments, inherited: Arguments) -> _Found:
    """The place and the arguments of a job list that is a table, and of the tables beside it."""
    if source.format in WORKBOOKS:
        with sheets_of(source) as sheets:
            cell = read_cell_tables(source, further_sheets(source, sheets), given, inherited)
            table = read_sheet(source, sheets, _vocabulary(cell, given))
    elif source.format in ("frame", "list"):
        cell = dict(inherited)
        is_frame = source.format == "frame"
        table = frame_table(source, _vocabulary(cell, given)) if is_frame else read_list(source)
    else:
        cell = read_cell_tables(source, csv_sections(source), given, inherited)
        table = _read_text(source, _vocabulary(cell, given))
    return table.place, read_jobs(table, given, cell)


def _read(
    path: Readable,
    machines: _Machines,
    keywords: Mapping[str, Any],
    single: bool,
    like: Instance | None = None,
) -> list[Labelled]:
    for name in keywords.keys() - Keywords.__annotations__.keys():
        raise TypeError(f"unexpected keyword {name!r}; use {', '.join(Keywords.__annotations__)}")
    inherited = {} if like is None else cell_of(like)
    inherited.pop("servers", None)  # The file's tables may name other people.
    given = {k: v for k, v in {"machines": machines, **keywords}.items() if v is not None}
    given = {"unit": inherited["unit"], **given} if "unit" in inherited else given
    if not isinstance(given.get("unit", ""), str):
        raise TendingError(f'unit: {shown(given["unit"])} is not text. Give one such as "min".')
    options = ReadOptions(**{f.name: given.pop(f.name, None) for f in fields(ReadOptions)})
    options.check(JOBS.fields)
    with ExitStack() as files:
        source = files.enter_context(opened(path, options))
        given = with_files_read(given, options, files, source.places)
        source.strict = not given.keys() <= _SIMPLE_KEYWORDS or isinstance(machines, Iterable)
        found = list(_find(source, given, inherited))
        labels = [source.name]
        if len(found) > 1:
            if single:
                raise TendingError(
                    f"{source.name} holds {len(found):,} instances. "
                    "Use read_instances, or a file with only one."
                )
            names = enumerate((arguments.get("name") for _, arguments in found), start=1)
            labels = [str(name or f"{source.name} #{number}") for number, name in names]
        instances = [build_instance(source, place, own, given, like) for place, own in found]
    if isinstance(path, str | PathLike):
        protect_input(path)
    return list(map(Labelled, labels, instances))


def _find(source: Source, given: Arguments, inherited: Arguments) -> Iterator[_Found]:
    """The place and the arguments of each instance in the file. There is at least one."""
    may_be_benchmark = source.format is None and not source.options.columns
    if source.format in ("json", "jsonl"):
        yield from _find_in_json(source, given, inherited)
    elif source.format == "benchmark" or (may_be_benchmark and is_benchmark(source)):
        instances = read_benchmark(source)
        for number, arguments in enumerate(instances, start=1):
            place = f"{source.name}, instance {number}" if len(instances) > 1 else source.name
            yield place, arguments
    else:
        yield read_table(source, given, inherited)


def _read_text(source: Source, vocabulary: Vocabulary) -> InputTable:
    """A table with a header or, failing that, a bare list of numbers."""
    table = read_csv(source, vocabulary)
    if not isinstance(table, TendingError):
        return table
    if source.options.columns or not is_list(source):
        raise table
    return read_list(source)


def _vocabulary(cell: Arguments, given: Arguments) -> Vocabulary:
    """The headers that a job list may have. They include the machines' names."""
    known = (each["machines"] for each in (given, cell) if each.get("machines") is not None)
    names = [Machines.read(machines).names or () for machines in known]
    return replace(JOBS, machines=max(names, key=bool)) if names else JOBS


def _find_in_json(source: Source, given: Arguments, inherited: Arguments) -> Iterator[_Found]:
    lines, documents = map(list, zip(*read_documents(source), strict=True))
    places = [f"{source.name}, line {line}" for line in lines]
    if len(documents) == 1:
        places = [source.name]
        if isinstance(items := documents[0], list):
            if not items:
                raise TendingError(f"{source.name} holds an empty list. Give one time per job.")
            documents = items if isinstance(items[0], dict) else [{"processing": items}]
            if len(documents) > 1:
                places = [f"{source.name}, instance {k + 1}" for k in range(len(documents))]
    records, cell = (documents, {}) if are_records(documents) else job_records(source, documents)
    if records:
        cell = {**inherited, **cell}
        table = records_table(source, records, _vocabulary(cell, given))
        yield source.name, read_jobs(table, given, cell)
        return
    source.strict = True  # Its keys are `Instance`'s own words, so none is there by chance.
    for place, document in zip(places, documents, strict=True):
        yield place, read_object(source, place, document, {**inherited, **given})
