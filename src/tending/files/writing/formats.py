"""Writing instances, schedules and other tables, in the format that the suffix names."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from tending.files.meaning.instances import Labelled
from tending.files.raw import limits
from tending.files.raw.atomic import PathLike, as_path, check_writable, write_atomically, writing_to
from tending.files.raw.options import check_choice, shown
from tending.files.raw.source import located
from tending.files.writing.as_benchmark import benchmark_bytes
from tending.files.writing.as_csv import delimited_bytes
from tending.files.writing.as_json import instance_object, json_bytes, schedule_object
from tending.files.writing.as_workbook import workbook_bytes
from tending.files.writing.grids import Grid
from tending.files.writing.instance_sheets import instance_sheets
from tending.files.writing.plan_sheets import TABLES, Plan, plan_sheets, plan_table
from tending.files.writing.replacing import is_same_kind
from tending.files.writing.template import template_sheets
from tending.model import Instance, Schedule, TendingError, notify, require, solution_of, ticks_of
from tending.solver.result import Result, provenance, quality

_TABLES = {".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx"}
_DOCUMENTS = {".json": "json", ".jsonl": "jsonl"}
_FORMATS = {
    "table": _TABLES,
    "schedule": _TABLES | _DOCUMENTS,
    "instance": _TABLES | _DOCUMENTS | {".txt": "benchmark"},
}


def write_instance(instance: Instance, path: PathLike, *, decimal: str = ".") -> None:
    """Write an instance as .json, .jsonl, .csv, .tsv, .xlsx or .txt (the benchmark layout).

    The file is replaced in one step or not at all, and `read_instance` gives the instance back. The
    benchmark layout keeps only the machines and the three times of each job. `path` and `decimal`
    are as for `write_schedule`.

    Raises:
        TendingError: If the file cannot be written, or its format cannot hold the instance.
    """
    ticks_of(instance)  # Refuses anything but an Instance.
    write_instances([Labelled("", instance)], path, decimal=decimal)


def write_schedule(
    schedule: Schedule | Result, path: PathLike, *, table: str = "jobs", decimal: str = "."
) -> None:
    """Write a schedule as .json, .jsonl, .csv, .tsv or .xlsx, in one step or not at all.

    JSON and workbooks hold the jobs, the servers' to-do lists and the instance. Unless that is a
    plain list of jobs, they also hold the work orders and the runs.

    Args:
        schedule: What to write. Given a `Result`, JSON and workbooks keep its bound and status too.
        path: The file. Its suffix chooses the format, and "-" is CSV on standard output. If the
            file exists and is not an earlier plan, it is kept with the suffix .bak, and a notice
            says so.
        table: What a CSV or TSV file holds, and which sheet a workbook opens on. "jobs" has a row
            for each job, though a workbook that has orders opens on those. "orders" and "runs"
            have a row for each order or run. "server" lists the loads and unloads in time order.
            "todo" is that list with one row for steps that repeat, and a workbook then has only
            such lists.
        decimal: With ",", CSV and TSV have decimal commas, and CSV has semicolons.

    Raises:
        TendingError: If the file cannot be written.
    """
    if isinstance(schedule, Result):
        summary = quality(schedule) | provenance(schedule)
        plan = Plan("", schedule.schedule, summary, schedule.changes)
    else:
        solution_of(schedule)  # Refuses anything but a Schedule.
        plan = Plan("", schedule)
    write_schedules([plan], path, table=table, decimal=decimal)


def check_output(
    path: PathLike, kind: str, inputs: Iterable[PathLike] = (), *, several: bool = False
) -> None:
    """Raise now if a "schedule", an "instance" or a "table" could not be written to `path`."""
    _format_of(path, kind, several)
    if path != "-":
        check_writable(path, inputs)


def check_room(path: PathLike, instances: Iterable[Instance]) -> None:
    """Raise now if `path` is a workbook whose sheets are too short for these instances' plans."""
    if as_path(path).suffix.lower() != ".xlsx":
        return
    # The longest sheet has a row for each job, or for each load and unload.
    sizes = [(i.jobs, int((i.load > 0).sum() + (i.unload > 0).sum())) for i in instances]
    rows = 1 + max(map(sum, zip(*sizes, strict=True)), default=0)
    if rows > limits.EXCEL_ROWS:
        raise TendingError(
            f"{path} would need {rows:,} rows on a sheet, and Excel has {limits.EXCEL_ROWS:,}. "
            "Write .csv or .json."
        )


def write_instances(items: Sequence[Labelled], path: PathLike, *, decimal: str = ".") -> None:
    """Write one instance in any format, or several as JSON or in the benchmark layout."""
    format = _format_of(path, "instance", len(items) > 1)
    _write(path, lambda: render_instances(items, format, decimal))


def render_instances(items: Sequence[Labelled], format: str, decimal: str = ".") -> bytes:
    """The bytes of a file that holds these instances."""
    check_choice("format", format, list(_FORMATS["instance"].values()))
    if format == "benchmark":
        return benchmark_bytes([instance for _, instance in items])
    if format in _DOCUMENTS.values():
        return json_bytes([_named(label) | instance_object(i) for label, i in items], format)
    if len(items) != 1:
        raise TendingError(f"{format} holds one instance, not {len(items):,}. Choose jsonl.")
    return _table_bytes(instance_sheets(items[0].instance), format, decimal)


def write_schedules(
    plans: Sequence[Plan], path: PathLike, *, table: str = "jobs", decimal: str = "."
) -> None:
    """Write any number of schedules. In a table of several, the first column tells them apart."""
    check_choice("table", table, TABLES)
    format = _format_of(path, "schedule")
    if format in _DOCUMENTS.values():
        objects = [{**_named(p.label), **p.summary, **schedule_object(p.schedule)} for p in plans]
        _write(path, lambda: json_bytes(objects, format))
        return
    if not plans:
        raise TendingError(f"{path}: there is no schedule to write.")
    sheets = plan_sheets(plans, table) if format == "xlsx" else {table: plan_table(plans, table)}
    _write(path, lambda: _table_bytes(sheets, format, decimal))


def write_template(path: PathLike, *, decimal: str = ".", example: str = "cell") -> None:
    """Write a small shop's job list and cell, to be filled in with one's own."""
    format = _format_of(path, "table")
    if path != "-" and as_path(path).exists():
        raise TendingError(f"{path} is there already. Choose another name, or delete it first.")
    _write(path, lambda: _table_bytes(template_sheets(example, format == "xlsx"), format, decimal))


def write_table(
    path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]], decimal: str = "."
) -> None:
    """Write any table as .csv, .tsv or .xlsx."""
    format = _format_of(path, "table")
    _write(path, lambda: _table_bytes({"Table": Grid(header, rows)}, format, decimal))


def _format_of(path: PathLike, kind: str, several: bool = False) -> str:
    formats = _FORMATS[kind]
    if several and kind == "instance":
        formats = {suffix: f for suffix, f in formats.items() if suffix not in _TABLES}
    suffix = as_path(path).suffix.lower()
    if path == "-":
        return "csv" if ".csv" in formats else "jsonl"
    if suffix not in formats:
        content = f"several {kind}s" if several else f"the {kind}"
        raise TendingError(
            f"{path}: the suffix {shown(suffix)} is not a format for {content}. "
            f"Use {', '.join(formats)}."
        )
    if suffix == ".xlsx":
        require("openpyxl", "excel")
    return formats[suffix]


def _write(path: PathLike, render: Callable[[], bytes]) -> None:
    if path == "-":
        _print(render())
        return
    with writing_to(path), located(str(path)):  # openpyxl builds its sheets in temporary files.
        data = render()
    if backup := write_atomically(path, data, lambda old: is_same_kind(old, data)):
        notify(f"{path} held something else, which is kept beside it as {backup.name}.")


def _print(data: bytes) -> None:
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
    else:  # A notebook takes only text.
        print(data.decode("utf-8-sig"), end="")


def _named(label: str) -> dict[str, Any]:
    return {"name": label} if label else {}


def _table_bytes(sheets: Mapping[str, Grid], format: str, decimal: str) -> bytes:
    check_choice("decimal", decimal, (".", ","))
    if format == "xlsx":
        return workbook_bytes(sheets)
    if format == "tsv":
        return delimited_bytes(sheets, "\t", decimal)
    return delimited_bytes(sheets, ";" if decimal == "," else ",", decimal)
