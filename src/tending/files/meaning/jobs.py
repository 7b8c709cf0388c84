"""A table of jobs as the arguments of `Instance`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, compress, repeat
from typing import Any

from tending.files.meaning.dates import check_points
from tending.files.meaning.families import INTO
from tending.files.meaning.given_times import check_unit_of_others
from tending.files.meaning.job_rows import read_job_rows
from tending.files.meaning.lots import per_piece
from tending.files.meaning.machine_times import machine_columns, rows_by_machine
from tending.files.meaning.machines import machines_named_in
from tending.files.meaning.names import distinct, name_in
from tending.files.meaning.optional_columns import read_optional_columns
from tending.files.meaning.progress import COUNTS, progress_rows, whole_quantities
from tending.files.meaning.routes import Lots, read_routes
from tending.files.meaning.settings import in_unit, split_settings
from tending.files.meaning.steps import read_steps
from tending.files.meaning.times import first_inexact, in_one_unit, rounded_up
from tending.files.raw import limits
from tending.files.raw.options import column_option, option
from tending.files.tables.further import FurtherTables
from tending.files.tables.table import InputTable
from tending.files.tables.units import unit_named
from tending.files.tables.values import is_number, text_of
from tending.files.tables.vocabulary import TIMES, is_setup, is_work_centre
from tending.model import TendingError, counted, part_name, with_unit

_OF_PROGRESS = {*COUNTS, "started", "running_on", "unloading", "running_until"}
_OF_FAMILIES = {"family", "changeover"}
_SWALLOWED_ROW = re.compile(r"[,;\t] ?\d.*[\r\n]")


def read_jobs(
    whole: InputTable, given: Mapping[str, Any], cell: Mapping[str, Any]
) -> dict[str, Any]:
    """The arguments that a table holds, over those of the `cell` that it belongs to.

    A column that `given` overrides is not read at all.
    """
    if not whole.rows and ("format_version" not in cell or not _is_ours(whole, cell)):
        raise TendingError(f"{whole.place} has a header but no jobs. Add a row for each job.")
    table, own = split_settings(whole, given)
    for field in table.columns.keys() & given.keys():
        table.take(field)
    table, is_open_only = _with_quantity(table)
    settings = {**cell, **own}
    table.source.strict |= "machines" not in {**own, **given}
    table, on_machines = machine_columns(
        table.assuming(unit_named(settings.get("unit"))), settings, given
    )
    known = {**settings, **given}
    plain = (*TIMES[:1], *on_machines, *TIMES[1 : 3 if "starts_at" in known else 4], "quantity")
    fields = [field for field in plain if field in table.columns and field not in given]
    table, numbers, gaps = read_job_rows(table, fields, _is_ours(whole, cell))
    table, routes = read_steps(table)
    centres = table.columns.get("eligible") if "eligible" not in given else None
    if centres and "machines" not in known and (routes or is_work_centre(centres.header)):
        known["machines"] = settings["machines"] = machines_named_in(table) or None
    if "release" in numbers:
        check_points(table, "release", numbers["release"])
    counts = whole_quantities(table, numbers.pop("quantity")) if "quantity" in numbers else None
    numbers = {field: per_piece(table, field, numbers[field], counts) for field in numbers}
    times = in_one_unit(table, numbers, given.get("unit"))
    check_unit_of_others(table, times, known)
    columns: dict[str, Any] = dict(times.columns)
    if "resolution" not in known:
        columns = {f: rounded_up(table, f, numbers[f].values, columns[f]) for f in columns}
        _check_exact(table, columns, times.unit)
    if on_machines:
        columns["processing"] = rows_by_machine(
            table, columns, gaps, on_machines, known["machines"]
        )
    _check_lengths(table, columns, counts)
    label = settings.get("unit") if times.unit in (None, unit_named(settings.get("unit"))) else None
    known["unit"] = unit = label or times.unit

    names = _names(table)
    has_families = {*known, *table.columns} & _OF_FAMILIES
    parts = names or [f"row {row}" for row in (table.rows if has_families else ())]
    about_rows = {"parts": parts, "is_ours": _is_ours(whole, cell)}
    columns |= read_optional_columns(
        table.assuming(unit_named(given.get("unit"))), known | about_rows, given
    )
    if "family" not in {**columns, **known} and {**columns, **known}.get("changeover"):
        columns["family"] = parts
    if "changeover" in columns and isinstance(known.get("changeover"), FurtherTables):
        columns[INTO] = columns.pop("changeover")
    table.source.places |= {
        field: f"{table.place}, column {table.columns[field].title}"
        for field in columns.keys() & table.columns.keys()
    }
    if max(counts or [0]) > 1 and any(part_name(name) != name for name in names):
        columns.setdefault("work_order", names)  # Lots "PO #7" and "PO #8" are two orders.
    settings |= _defaults(table, known, times.unit, "changeover" in columns or INTO in columns)
    if counts and "open" in columns:  # More may be open than were ordered, to make up for scrap.
        counts = [
            max(count, more or 0) for count, more in zip(counts, columns["open"], strict=True)
        ]
    jobs = _one_a_job(table, columns | ({"names": names} if names else {}), counts, is_open_only)
    if "after" not in given and (routes or "after" in table.columns):
        called = names or [f"J{index + 1}" for index in range(len(table.rows))]
        lots = Lots(called, counts or [1] * len(called), columns.get("done"), is_open_only)
        jobs |= read_routes(table, routes, lots)
    return {**settings, **in_unit(own, whole, times.unit), **jobs, "unit": unit}


def _with_quantity(table: InputTable) -> tuple[InputTable, bool]:
    """The table with its open quantities as the quantities, if it has no others; and whether so."""
    cells = table.columns["open"].cells if "open" in table.columns else ()
    if "quantity" in table.columns or not any(map(is_number, cells)):
        return table, False
    columns = {field: x for field, x in table.columns.items() if field not in COUNTS}
    if "quantity" in (table.source.options.columns or {}):  # Each row is to be one job.
        table.take("open")
        return replace(table, columns=columns), False
    return replace(table, columns=columns | {"quantity": table.columns["open"]}), True


def _is_ours(table: InputTable, cell: Mapping[str, Any]) -> bool:
    """Whether the columns are those that `write_instance` makes, in which every row is a job."""
    if "format_version" in cell:
        return "quantity" not in table.columns
    headers = {field.replace("_", " "): column.header for field, column in table.columns.items()}
    own = all(header.startswith(field) for field, header in headers.items() if field != "unit")
    return own and table.columns.keys() >= {"load", "unload", "machines"} and not table.labels


def _one_a_job(
    table: InputTable, columns: dict[str, Any], counts: list[int] | None, is_open_only: bool
) -> dict[str, Any]:
    """Columns with an entry for each piece, and as "progress" what the rows say of their work."""
    said = {x: columns.pop(x) for x in _OF_PROGRESS & columns.keys()}
    if counts is not None:
        _check_counts(table, counts)
        for key, column in columns.items():
            if isinstance(column, list):
                columns[key] = list(chain.from_iterable(map(repeat, column, counts)))
    if "names" in columns:
        columns["names"] = distinct(columns["names"])
    if said or is_open_only:
        columns["progress"] = progress_rows(
            table, said, counts or [1] * len(table.rows), is_open_only
        )
    return columns


def _check_counts(table: InputTable, counts: list[int]) -> None:
    if 0 in counts:
        table.source.note(
            f"left out {counted(counts.count(0), 'row')} with a quantity of 0, "
            f"starting with row {table.rows[counts.index(0)]}."
        )
    if sum(counts) > limits.MAX_ROWS:
        raise table.error(
            "quantity",
            counts.index(max(counts)),
            f"takes the quantities beyond the limit of {limits.MAX_ROWS:,} jobs. Plan fewer.",
        )


def _names(table: InputTable) -> list[str]:
    """One name a row, or none. A row without a name is called after its number."""
    if "name" not in table.columns:
        return []
    texts = list(map(text_of, table.take("name").cells))
    may_span = table.separator and not "".join(texts).isprintable()
    if may_span and (row := next(compress(table.rows, map(_SWALLOWED_ROW.search, texts)), None)):
        table.source.note(
            f"the name in row {row} spans several lines. "
            "If those are rows of their own, remove the quote before it."
        )
    if not any(texts):
        return []
    return [
        name_in(text) if text.startswith("'") else text or f"row {row}"
        for text, row in zip(texts, table.rows, strict=False)
    ]


def _check_exact(table: InputTable, columns: Mapping[str, list[Any]], unit: str | None) -> None:
    for field, column in columns.items():
        if (index := first_inexact(column)) is not None:
            raise table.error(
                field,
                index,
                f"needs more than six decimals{f' in {unit}' if unit else ''}. "
                f"Round it, or round all times up with {option('resolution', 0.01)}.",
            )


def _check_lengths(
    table: InputTable, values: Mapping[str, list[Any]], counts: list[int] | None
) -> None:
    """Refuse a job whose times are all 0. `Instance` would too, but cannot name its row."""
    if values.keys() >= {"load", "unload"} and 0 in values["processing"]:
        columns = values["load"], values["processing"], values["unload"]
        rows = zip(counts or repeat(1), *columns, strict=False)
        for index, (count, *times) in enumerate(rows):
            if count and not any(times):
                complaint = "with no load or unload either is no job. Give a time,"
                raise table.error("processing", index, f"{complaint} or remove the row.")


def _defaults(
    table: InputTable, given: Mapping[str, Any], unit: str | None, has_changeovers: bool
) -> dict[str, Any]:
    """Say what a missing load or unload is taken as: 1, but 0 in a list of lots with setups."""
    missing = [f for f in ("load", "unload") if f not in table.columns and f not in given]
    setup = table.columns["changeover"] if has_changeovers and "load" not in table.columns else None
    is_erp = setup is not None and is_setup(setup.header)
    if setup and is_erp and "changeover" not in (table.source.options.columns or {}):
        table.source.note(
            f"took {setup.title} as a changeover, once for a lot on each machine that makes it. "
            f"If every piece takes it, give {column_option('load', setup.header)}."
        )
    if missing:
        verb = "were not found and default" if missing[1:] else "was not found and defaults"
        table.source.note(
            f"{' and '.join(missing)} {verb} to {with_unit('0' if is_erp else '1', unit)}. "
            f"Add a column, or give one time for all jobs, as in {option(missing[0], 2)}."
        )
    return dict.fromkeys(missing, 0) if is_erp else {}
