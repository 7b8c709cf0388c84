"""A table of jobs as the arguments of `Instance`."""

import re
from collections.abc import Mapping
from itertools import chain, compress, repeat, zip_longest
from typing import Any

from tending.files.meaning.given_times import check_unit_of_others
from tending.files.meaning.job_rows import read_job_rows
from tending.files.meaning.lots_and_dates import check_releases, per_piece
from tending.files.meaning.names import distinct, name_in
from tending.files.meaning.settings import in_unit, split_settings
from tending.files.meaning.times import Numbers, first_inexact, in_one_unit
from tending.files.raw import limits
from tending.files.raw.options import option
from tending.files.tables.table import InputTable
from tending.files.tables.units import unit_named
from tending.files.tables.values import NOT_A_QUANTITY, text_of
from tending.files.tables.vocabulary import JOBS
from tending.model import TendingError, counted, with_unit

_SWALLOWED_ROW = re.compile(r"[,;\t] ?\d.*[\r\n]")


def read_jobs(whole: InputTable, given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that a table holds. A column that `given` overrides is not read at all."""
    if not whole.rows:
        raise TendingError(f"{whole.place} has a header but no jobs. Add a row for each job.")
    table, settings = split_settings(whole, given)
    fields = [f for f in (*JOBS.times, "quantity") if f in table.columns and f not in given]
    table, numbers = read_job_rows(table, fields, is_ours=_is_ours(whole))
    if "release" in numbers:
        check_releases(table, numbers["release"])
    counts = _quantities(table, numbers.pop("quantity")) if "quantity" in numbers else None
    numbers = {field: per_piece(table, field, numbers[field], counts) for field in numbers}
    times = in_one_unit(table, numbers, given.get("unit"))
    check_unit_of_others(table, times, {**settings, **given})
    columns: dict[str, list[Any]] = dict(times.columns)
    if "resolution" not in {**settings, **given}:
        _check_exact(table, columns, times.unit)
    _check_lengths(table, columns, counts)
    if names := _names(table):
        columns["names"] = names
    if counts is not None:
        _check_counts(table, counts)
        for key, column in columns.items():
            columns[key] = list(chain.from_iterable(map(repeat, column, counts)))
    if names:
        columns["names"] = distinct(columns["names"])
    _note_defaults(table, given, times.unit)
    label = settings.get("unit") if times.unit in (None, unit_named(settings.get("unit"))) else None
    return {**in_unit(settings, whole, times.unit), **columns, "unit": label or times.unit}


def _is_ours(table: InputTable) -> bool:
    """Whether the columns are those that `write_instance` makes, in which every row is a job."""
    own = all(c.header.startswith(f) for f, c in table.columns.items() if f != "unit")
    return own and table.columns.keys() >= {"load", "unload", "machines"} and not table.labels


def _quantities(table: InputTable, numbers: Numbers) -> list[int]:
    counts = list(map(int, numbers.values))
    if counts != numbers.values or numbers.units:
        cells = enumerate(zip_longest(numbers.values, numbers.units or ()))
        index = next(index for index, (value, unit) in cells if value % 1 or unit)
        raise table.error("quantity", index, NOT_A_QUANTITY)
    return counts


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
    texts = list(map(text_of, table.columns["name"].cells))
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


def _note_defaults(table: InputTable, given: Mapping[str, Any], unit: str | None) -> None:
    missing = [f for f in ("load", "unload") if f not in table.columns and f not in given]
    if missing:
        verb = "were not found and default" if missing[1:] else "was not found and defaults"
        table.source.note(
            f"{' and '.join(missing)} {verb} to {with_unit('1', unit)}. "
            f"Add a column, or give one time for all jobs, as in {option(missing[0], 2)}."
        )
