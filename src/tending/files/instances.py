"""Reading instances, whatever the format."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple, SupportsFloat, TypedDict, Unpack

from tending.files.atomic import PathLike, protect_input
from tending.files.delimited import header_error, read_delimited
from tending.files.documents import read_documents
from tending.files.headers import JOBS
from tending.files.jobs import read_jobs
from tending.files.objects import are_records, job_records, read_object, records_table
from tending.files.options import Options, option, shown
from tending.files.plain import is_benchmark, is_list, read_benchmark, read_list
from tending.files.source import Source, located, opened
from tending.files.workbook import read_sheet
from tending.model import Instance, TendingError

_Times = SupportsFloat | Iterable[Any] | None
_Found = tuple[str, dict[str, Any]]
"""Where in a file an instance is, and its arguments."""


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
    breaks: Iterable[Iterable[SupportsFloat]] | None
    names: Iterable[object] | None
    resolution: SupportsFloat | None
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
    for `Instance`, and override the file. For every keyword, None means "as the file says".

    Args:
        path: The file, or "-" for standard input.
        machines: How many machines there are. Needed unless the file says so.
        unit: The unit of the instance, and of every plain number. If it is "ms", "s", "min", "h"
            or "d", times in another stated unit are converted. Any other text is only a label.
        format: "csv", "tsv", "xlsx", "json", "jsonl", "list" or "benchmark".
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
    given, options = _split(machines, keywords)
    with opened(path, options) as source:
        found = list(_find(source, given))
        if len(found) > 1:
            raise TendingError(
                f"{source.name} holds {len(found):,} instances. "
                "Use read_instances, or a file with only one."
            )
        instance = build_instance(*found[0], given)
    protect_input(path)
    return instance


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
    given, options = _split(machines, keywords)
    with opened(path, options) as source:
        found = list(_find(source, given))
        labels = [source.name]
        if len(found) > 1:
            names = enumerate((arguments.get("name") for _, arguments in found), start=1)
            labels = [str(name or f"{source.name} #{number}") for number, name in names]
        instances = [build_instance(*entry, given) for entry in found]
    protect_input(path)
    return list(map(Labelled, labels, instances))


def build_instance(place: str, arguments: Mapping[str, Any], given: Mapping[str, Any]) -> Instance:
    """The instance of a file's arguments, overridden by those `given`."""
    merged = {key: value for key, value in {**arguments, **given}.items() if key != "name"}
    if merged.get("machines") is None:
        raise TendingError(
            f"{place} does not say how many machines there are. "
            f"Give that, as in {option('machines', 3)}."
        )
    with located(place):
        return Instance(**merged)


def _split(machines: int | None, keywords: Mapping[str, Any]) -> tuple[dict[str, Any], Options]:
    """The arguments that override the file's, and the options for reading it."""
    for name in keywords.keys() - Keywords.__annotations__.keys():
        raise TypeError(f"unexpected keyword {name!r}; use {', '.join(Keywords.__annotations__)}")
    given = {k: v for k, v in {"machines": machines, **keywords}.items() if v is not None}
    if not isinstance(given.get("unit", ""), str):
        raise TendingError(f'unit: {shown(given["unit"])} is not text. Give one such as "min".')
    options = Options(**{field.name: given.pop(field.name, None) for field in fields(Options)})
    options.check(JOBS.fields)
    return given, options


def _find(source: Source, given: Mapping[str, Any]) -> Iterator[_Found]:
    """At least one instance."""
    format, mapped = source.format, bool(source.options.columns)
    if format in ("json", "jsonl"):
        yield from _find_in_json(source, given)
    elif format == "benchmark" or (format is None and not mapped and is_benchmark(source)):
        instances = read_benchmark(source)
        for number, arguments in enumerate(instances, start=1):
            yield source.name + f", instance {number}" * (len(instances) > 1), arguments
    else:
        if format == "xlsx":
            table = read_sheet(source, JOBS, source.options.sheet)
        elif format != "list" and (delimited := read_delimited(source, JOBS)):
            table = delimited
        elif format == "list" or (not mapped and is_list(source)):
            table = read_list(source)
        else:
            raise header_error(source, JOBS)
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
