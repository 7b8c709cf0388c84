"""A table of jobs as the arguments of `Instance`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, compress, repeat
from typing import Any

from tending.files.meaning.arguments import CHANGEOVER_COLUMN, Arguments, is_set, keeping_names
from tending.files.meaning.fields.argument_times import check_unit_of_others
from tending.files.meaning.fields.columns import cells_of, is_chosen, without_columns
from tending.files.meaning.fields.dates import check_points
from tending.files.meaning.fields.machines import machines_named_in
from tending.files.meaning.fields.names import name_in, with_repeats_numbered
from tending.files.meaning.fields.times import Numbers, first_inexact, in_one_unit, rounded_up
from tending.files.meaning.job_list.job_rows import read_job_rows
from tending.files.meaning.job_list.lots import per_piece
from tending.files.meaning.job_list.machine_times import machine_columns, rows_by_machine
from tending.files.meaning.job_list.optional_columns import read_optional_columns
from tending.files.meaning.job_list.progress import COUNTS, progress_rows, whole_quantities
from tending.files.meaning.job_list.routes import Lots, read_routes
from tending.files.meaning.job_list.settings import in_unit, split_settings
from tending.files.meaning.job_list.steps import read_steps
from tending.files.raw import limits
from tending.files.raw.options import column_option, option
from tending.files.tables.further import FurtherTables
from tending.files.tables.table import InputTable
from tending.files.tables.units import unit_named
from tending.files.tables.values import is_number, text_of
from tending.files.tables.vocabulary import is_setup, is_work_centre
from tending.model import TendingError, counted, part_name, with_unit

_PROGRESS_FIELDS = {*COUNTS, "started", "running_on", "unloading", "running_until"}
_ROW_INSIDE_NAME = re.compile(r"[,;\t] ?\d.*[\r\n]")  # A stray quote in CSV has this effect.


def read_jobs(whole: InputTable, given: Arguments, cell: Arguments) -> dict[str, Any]:
    """The arguments in a job list, laid over those of its `cell`.

    A column that a keyword in `given` overrides is not read at all.
    """
    given = keeping_names(given, cell)
    is_ours = _is_ours(whole, cell)
    if not whole.rows and not (is_ours and "format_version" in cell):
        raise TendingError(f"{whole.place} has a header but no jobs. Add a row for each job.")

    # What holds for all jobs.
    table, own = split_settings(whole, given)
    for field in table.columns.keys() & given.keys():
        table.take(field)
    table, is_open_only = _with_quantity(table)
    settings = {**cell, **own}
    table.source.strict |= "machines" not in {**own, **given}
    list_unit = unit_named(settings.get("unit"))
    table, on_machines = machine_columns(table.assuming(list_unit), settings, given)
    known = {**settings, **given}

    # The rows that are jobs, with their steps, quantities and times.
    release = [] if "starts_at" in known else ["release"]  # With a start, it may hold dates.
    numeric = ["processing", *on_machines, "load", "unload", *release, "quantity"]
    fields = [field for field in numeric if field in table.columns and field not in given]
    table, numbers, gaps = read_job_rows(table, fields, is_ours)
    table, routes = read_steps(table)
    centres = table.columns.get("eligible") if "eligible" not in given else None
    if centres and "machines" not in known and (routes or is_work_centre(centres.header)):
        known["machines"] = settings["machines"] = machines_named_in(table) or None
    if "release" in numbers:
        check_points(table, "release", numbers["release"])
    counts = whole_quantities(table, numbers.pop("quantity")) if "quantity" in numbers else None
    columns, unit = _piece_times(table, numbers, counts, known, given.get("unit"))
    if on_machines:
        columns["processing"] = rows_by_machine(table, columns, gaps, on_machines, known)
    _check_lengths(table, columns, counts)
    # The unit keeps the file's own spelling, such as "minutes".
    spelled = settings.get("unit") if unit in (None, list_unit) else None
    known["unit"] = spelled or unit

    # The other columns, which still have a value for each row.
    names = _names(table)
    _add_optional_columns(columns, table, names, known | {"is_ours": is_ours}, given)
    if max(counts or [0]) > 1 and any(part_name(name) != name for name in names):
        columns.setdefault("work_order", names)  # Lots "PO #7" and "PO #8" are two orders.
    has_changeovers = "changeover" in columns or CHANGEOVER_COLUMN in columns
    settings |= _defaults(table, known, unit, has_changeovers)

    # From rows to jobs, one for each piece.
    if counts and "open" in columns:  # More may be open than were ordered, to make up for scrap.
        counts = [max(count, x or 0) for count, x in zip(counts, columns["open"], strict=True)]
    jobs = _for_each_piece(
        table, columns | ({"names": names} if names else {}), counts, is_open_only
    )
    if "after" not in given and (routes or "after" in table.columns):
        called = names or [f"J{index + 1}" for index in range(len(table.rows))]
        lots = Lots(called, counts or [1] * len(called), columns.get("done"), is_open_only)
        jobs |= read_routes(table, routes, lots)
    return {**settings, **in_unit(own, whole, unit), **jobs, "unit": known["unit"]}


def _piece_times(
    table: InputTable,
    numbers: dict[str, Numbers],
    counts: list[int] | None,
    known: Arguments,
    wanted_unit: str | None,
) -> tuple[dict[str, Any], str | None]:
    """The columns of times, for one piece and all in one unit, and that unit."""
    numbers = {field: per_piece(table, field, numbers[field], counts) for field in numbers}
    times = in_one_unit(table, numbers, wanted_unit)
    if not times.is_unit_clear:
        check_unit_of_others(table, known)
    columns = dict(times.columns)
    if "resolution" not in known:
        columns = {f: rounded_up(table, f, numbers[f].values, columns[f]) for f in columns}
        _check_exact(table, columns, times.unit)
    return columns, times.unit


def _add_optional_columns(
    columns: dict[str, Any], table: InputTable, names: list[str], known: Arguments, given: Arguments
) -> None:
    """Read the optional columns into `columns`. With changeovers, a part is its own family."""
    parts = names
    if not names and {*known, *table.columns} & {"family", "changeover"}:
        parts = [f"row {row}" for row in table.rows]
    table = table.assuming(unit_named(given.get("unit")))
    columns |= read_optional_columns(table, {**known, "parts": parts}, given)
    if "family" not in {**columns, **known} and is_set({**columns, **known}.get("changeover")):
        columns["family"] = parts
    if "changeover" in columns and isinstance(known.get("changeover"), FurtherTables):
        columns[CHANGEOVER_COLUMN] = columns.pop("changeover")
    for field in columns.keys() & table.columns.keys():
        table.source.places[field] = f"{table.place}, column {table.columns[field].title}"


def _with_quantity(table: InputTable) -> tuple[InputTable, bool]:
    """If the only quantities are the open ones, use those. Also returns whether that was done."""
    if "quantity" in table.columns or not any(map(is_number, cells_of(table, "open"))):
        return table, False
    others = without_columns(table, COUNTS)
    if is_chosen(table, "quantity"):  # The user has left it out, so each row is one job.
        table.take("open")
        return others, False
    return replace(table, columns=others.columns | {"quantity": table.columns["open"]}), True


def _is_ours(table: InputTable, cell: Arguments) -> bool:
    """Whether the columns are those that `write_instance` makes, in which every row is a job."""
    if "format_version" in cell:
        return "quantity" not in table.columns
    headers = {field.replace("_", " "): column.header for field, column in table.columns.items()}
    own = all(header.startswith(field) for field, header in headers.items() if field != "unit")
    return own and table.columns.keys() >= {"load", "unload", "machines"} and not table.labels


def _for_each_piece(
    table: InputTable, columns: dict[str, Any], counts: list[int] | None, is_open_only: bool
) -> dict[str, Any]:
    """Repeat each row's values for its pieces. The work so far goes under the key "progress"."""
    progress = {field: columns.pop(field) for field in _PROGRESS_FIELDS & columns.keys()}
    if counts is not None:
        _check_counts(table, counts)
        for key, column in columns.items():
            if isinstance(column, list):
                columns[key] = list(chain.from_iterable(map(repeat, column, counts)))
    if "names" in columns:
        columns["names"] = with_repeats_numbered(columns["names"])
    if progress or is_open_only:
        quantities = counts or [1] * len(table.rows)
        columns["progress"] = progress_rows(table, progress, quantities, is_open_only)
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
    """Each row's name, or an empty list if none has one. An empty name becomes "row 7"."""
    if "name" not in table.columns:
        return []
    texts = list(map(text_of, table.take("name").cells))
    may_span = table.separator and not "".join(texts).isprintable()
    if may_span and (row := next(compress(table.rows, map(_ROW_INSIDE_NAME.search, texts)), None)):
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
    table: InputTable, given: Arguments, unit: str | None, has_changeovers: bool
) -> dict[str, Any]:
    """A missing load or unload is 1, but 0 in an ERP list with setups. Both get a notice."""
    missing = [f for f in ("load", "unload") if f not in table.columns and f not in given]
    setup = table.columns["changeover"] if has_changeovers and "load" not in table.columns else None
    is_erp = setup is not None and is_setup(setup.header)
    if setup and is_erp and not is_chosen(table, "changeover"):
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
