"""A table of jobs as the arguments of `Instance`."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain, compress, repeat, zip_longest
from typing import Any

from tending.files.meaning.settings import in_unit, split_settings
from tending.files.meaning.times import (
    Numbers,
    TimeColumns,
    first_inexact,
    in_one_unit,
    read_numbers,
)
from tending.files.meaning.totals import (
    check_inner_totals,
    closes_with_total,
    may_end_in_total,
    name_in,
    without_gaps,
)
from tending.files.raw import limits
from tending.files.raw.options import option
from tending.files.tables.table import InputTable
from tending.files.tables.values import NOT_A_QUANTITY, text_of, unit_named
from tending.files.tables.vocabulary import JOBS
from tending.model import TendingError, counted, with_unit

_TIMED_ARGUMENTS = ("load", "unload", "release", "breaks", "resolution")
_SWALLOWED_ROW = re.compile(r"[,;\t] ?\d.*[\r\n]")


def read_jobs(whole: InputTable, given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that a table holds. A column that `given` overrides is not read at all."""
    if not whole.rows:
        raise TendingError(f"{whole.place} has a header but no jobs. Add a row for each job.")
    table, settings = split_settings(whole, given)
    values, times = _values(table, given)
    _check_unit_of_others(table, times, given, settings)
    columns = {field: values[field] for field in times.columns}
    if "resolution" not in {**settings, **given}:
        _check_exact(table, columns, times.unit)
    _check_lengths(table, values)
    if names := _names(table, values):
        columns["names"] = names
    if "quantity" in values:
        _check_counts(table, values["quantity"])
        for key, column in columns.items():
            columns[key] = list(chain.from_iterable(map(repeat, column, values["quantity"])))
    if names:
        columns["names"] = _distinct(columns["names"])
    _note_defaults(table, given, times.unit)
    label = settings.get("unit") if times.unit in (None, unit_named(settings.get("unit"))) else None
    return {**in_unit(settings, whole, times.unit), **columns, "unit": label or times.unit}


def _values(
    table: InputTable, given: Mapping[str, Any]
) -> tuple[dict[str, list[Any]], TimeColumns]:
    """The times and quantities of the rows, without a closing total, and the times' unit."""
    fields = [f for f in (*JOBS.times, "quantity") if f in table.columns and f not in given]
    closing = may_end_in_total(table)
    patched, filled = without_gaps(table, fields) if closing else (table, fields)
    numbers = read_numbers(patched, fields)
    quantities = numbers.pop("quantity", None)
    times = in_one_unit(table, numbers, given.get("unit"))
    values: dict[str, list[Any]] = dict(times.columns)
    if quantities is not None:
        values["quantity"] = _quantities(table, quantities)
    if closing and closes_with_total(table, values, filled):
        values = {field: column[:-1] for field, column in values.items()}
    elif filled != fields:
        read_numbers(table, fields)  # The last row is a job after all, so its gaps are errors.
    return values, times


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


def _names(table: InputTable, values: Mapping[str, list[Any]]) -> list[str]:
    """One name a row, or none. A row without a name is called after its number."""
    if "name" not in table.columns:
        if len(table.columns) > 1:
            check_inner_totals(table, values, [])
        return []
    cells = table.columns["name"].cells[: len(values["processing"])]
    texts = list(map(text_of, cells))
    check_inner_totals(table, values, texts)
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


def _distinct(names: list[str]) -> list[str]:
    """Number the names that occur more than once, avoiding those that are taken.

    >>> _distinct(["hub", "shaft", "hub", "hub #1"])
    ['hub #2', 'shaft', 'hub #3', 'hub #1']
    """
    if len(set(names)) == len(names):
        return names
    counts, last = Counter(names), dict[str, int]()
    result = []
    for name in names:
        numbered = name
        while counts[name] > 1 and numbered in counts:
            last[name] = last.get(name, 0) + 1
            numbered = f"{name} #{last[name]}"
        result.append(numbered)
    return result


def _check_exact(table: InputTable, columns: Mapping[str, list[Any]], unit: str | None) -> None:
    for field, column in columns.items():
        if (index := first_inexact(column)) is not None:
            raise table.error(
                field,
                index,
                f"needs more than six decimals{f' in {unit}' if unit else ''}. "
                f"Round it, or round all times up with {option('resolution', 0.01)}.",
            )


def _check_lengths(table: InputTable, values: Mapping[str, list[Any]]) -> None:
    """Refuse a job whose times are all 0. `Instance` would too, but cannot name its row."""
    if values.keys() >= {"load", "unload"} and 0 in values["processing"]:
        counts = values.get("quantity", repeat(1))
        rows = zip(counts, values["load"], values["processing"], values["unload"], strict=False)
        for index, (count, *times) in enumerate(rows):
            if count and not any(times):
                complaint = "with no load or unload either is no job. Give a time,"
                raise table.error("processing", index, f"{complaint} or remove the row.")


def _check_unit_of_others(
    table: InputTable, times: TimeColumns, given: Mapping[str, Any], settings: Mapping[str, Any]
) -> None:
    """Refuse a time given without a unit, such as a break, if the table mixes several units."""
    for name in _TIMED_ARGUMENTS if not times.evident else ():
        value = given.get(name, settings.get(name, 0))
        if not isinstance(value, int | float | tuple | list) or value:
            raise TendingError(
                f"{table.place} has times in several units, so that of {name} is not clear. "
                f"Give it, as in {option('unit', 'min')}."
            )


def _note_defaults(table: InputTable, given: Mapping[str, Any], unit: str | None) -> None:
    missing = [f for f in ("load", "unload") if f not in table.columns and f not in given]
    if missing:
        verb = "were not found and default" if missing[1:] else "was not found and defaults"
        table.source.note(
            f"{' and '.join(missing)} {verb} to {with_unit('1', unit)}. "
            f"Add a column, or give one time for all jobs, as in {option(missing[0], 2)}."
        )
