"""Reading instances, whatever the format."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple, SupportsFloat, TypedDict, Unpack

from tending.files.meaning.bare_numbers import is_benchmark, is_list, read_benchmark, read_list
from tending.files.meaning.given_times import with_times_read
from tending.files.meaning.jobs import read_jobs
from tending.files.meaning.json_objects import job_records, read_object
from tending.files.raw.atomic import PathLike, protect_input
from tending.files.raw.options import WORKBOOKS, ReadOptions, option, shown
from tending.files.raw.source import Source, located, opened
from tending.files.tables.from_csv import read_csv
from tending.files.tables.from_json import are_records, read_documents, records_table
from tending.files.tables.from_workbook import read_sheet
from tending.files.tables.vocabulary import JOBS
from tending.model import Instance, TendingError

_Times = SupportsFloat | Iterable[Any] | None
_Found = tuple[str, dict[str, Any]]


class Labelled(NamedTuple):
    """An instance, and what to call it in a table of results."""

    label: str
    instance: Instance


class Keywords(TypedDict, total=False):
    """The keywords of `read_instance`."""

    load: _Times
    unload: _Times
    release: _Times
    servers: str | None
    breaks: Iterable[Iterable[SupportsFloat | str]] | None
    names: Iterable[object] | None
    resolution: SupportsFloat | str | None
    unit: str | None
    format: str | None
    sheet: str | int | None
    columns: Mapping[str, str | int | None] | None
    decimal: str | None
    clock: str | None
    encoding: str | None


def read_instance(
    path: PathLike, machines: int | None = None, **keywords: Unpack[Keywords]
) -> Instance:
    """Read a job list: CSV, TSV, Excel, JSON, a bare list of numbers or the benchmark layout.

    `machines`, `load`, `unload`, `release`, `servers`, `breaks`, `names` and `resolution` are as
    for `Instance`, and override the file. A single time or a break's may be text with a unit, such
    as "30s". For every keyword, None means "as the file says".

    Args:
        path: The file, or "-" for standard input.
        machines: How many machines there are. Needed unless the file says so.
        unit: The unit of the instance, and of every plain number. If it is "ms", "s", "min", "h"
            or "d", times in another stated unit are converted. Any other text is only a label.
        format: "csv", "tsv", "xlsx", "xls", "ods", "json", "jsonl", "list" or "benchmark".
        sheet: A workbook's sheet, by name or by position from 1.
        columns: The header, or the position from 1, of any of "name", "processing", "load",
            "unload", "release" and "quantity". With "" or None, that field is not read.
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
    path: PathLike, machines: int | None = None, **keywords: Unpack[Keywords]
) -> list[Instance]:
    """Read all instances in a file: JSON Lines, a JSON array or the benchmark layout.

    The arguments are those of `read_instance`, and hold for each instance. Any other file gives a
    list of one.
    """
    return [instance for _, instance in read_labelled(path, machines, **keywords)]


def read_labelled(
    path: PathLike, machines: int | None = None, **keywords: Unpack[Keywords]
) -> list[Labelled]:
    """`read_instances`, with a label for each: the file's name or, of several, its own."""
    return _read(path, machines, keywords, single=False)


def build_instance(
    place: str, arguments: Mapping[str, Any], given: Mapping[str, Any], clock: str | None = None
) -> Instance:
    """The instance of a file's arguments, overridden by those `given`."""
    merged = {key: value for key, value in {**arguments, **given}.items() if key != "name"}
    if merged.get("machines") is None:
        raise TendingError(
            f"{place} does not say how many machines there are. "
            f"Give that, as in {option('machines', 3)}."
        )
    with located(place):
        return Instance(**with_times_read(merged, merged.get("unit"), clock))


def _read(
    path: PathLike, machines: int | None, keywords: Mapping[str, Any], single: bool
) -> list[Labelled]:
    for name in keywords.keys() - Keywords.__annotations__.keys():
        raise TypeError(f"unexpected keyword {name!r}; use {', '.join(Keywords.__annotations__)}")
    given = {k: v for k, v in {"machines": machines, **keywords}.items() if v is not None}
    if not isinstance(given.get("unit", ""), str):
        raise TendingError(f'unit: {shown(given["unit"])} is not text. Give one such as "min".')
    options = ReadOptions(**{f.name: given.pop(f.name, None) for f in fields(ReadOptions)})
    options.check(JOBS.fields)
    with opened(path, options) as source:
        found, labels = list(_find(source, given)), [source.name]
        if len(found) > 1:
            if single:
                raise TendingError(
                    f"{source.name} holds {len(found):,} instances. "
                    "Use read_instances, or a file with only one."
                )
            names = enumerate((arguments.get("name") for _, arguments in found), start=1)
            labels = [str(name or f"{source.name} #{number}") for number, name in names]
        instances = [build_instance(*entry, given, options.clock) for entry in found]
    protect_input(path)
    return list(map(Labelled, labels, instances))


def _find(source: Source, given: Mapping[str, Any]) -> Iterator[_Found]:
    """The place and the arguments of each instance in the file. There is at least one."""
    format, mapped = source.format, bool(source.options.columns)
    if format in ("json", "jsonl"):
        yield from _find_in_json(source, given)
    elif format == "benchmark" or (format is None and not mapped and is_benchmark(source)):
        instances = read_benchmark(source)
        for number, arguments in enumerate(instances, start=1):
            yield source.name + f", instance {number}" * (len(instances) > 1), arguments
    else:
        reader = read_sheet if format in WORKBOOKS else read_csv
        table = read_list(source) if format == "list" else reader(source, JOBS)
        if isinstance(table, TendingError):
            if mapped or not is_list(source):
                raise table
            table = read_list(source)
        yield table.place, read_jobs(table, given)


def _find_in_json(source: Source, given: Mapping[str, Any]) -> Iterator[_Found]:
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
    if records := documents if are_records(documents) else job_records(source, documents):
        yield source.name, read_jobs(records_table(source, records, JOBS), given)
        return
    for place, document in zip(places, documents, strict=True):
        yield place, read_object(source, place, document, given.get("unit"))
