"""A job list with a row for each operation: its orders, and the sequence of their steps."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tending.files.meaning.fields.columns import cells_of, with_column, without_columns
from tending.files.meaning.fields.names import first_spellings, name_in
from tending.files.meaning.job_list.families import split_by_setup
from tending.files.raw.options import column_option, shown
from tending.files.tables.table import InputTable, rows_named
from tending.files.tables.values import CellValue, text_of
from tending.files.tables.vocabulary import WORK_ORDERS
from tending.model import TendingError

# As in 20, 0020, 2.5, OP20 and "20 Milling".
_NUMBERED = re.compile(
    r"(?:(?:op|operation|step|ag|afo|vorgang)[ .-]*)?0*(\d{1,15}(?:[.,]\d{1,6})?)(?!\d)(.*)",
    re.DOTALL | re.IGNORECASE,
)
_NO_DECIMALS = re.compile(r"^(\d+)[.,]0$")  # Beside an empty cell, pandas writes 4711 as 4711.0.
_NO_VALUE = re.compile(r"nan|n/a|inf|null|#[A-Z/0]+[!?]|#N/A", re.IGNORECASE)


class Route(NamedTuple):
    """The indices of the rows that follow each other, and what each one's step is called."""

    order: str
    rows: list[int]
    steps: list[str]


def read_steps(table: InputTable) -> tuple[InputTable, list[Route]]:
    """The table with a name and an order for each operation, and the routes in it."""
    field = "work_order" if "work_order" in table.columns else "name"
    if not _has_routes(table, field):
        return split_by_setup(without_columns(table, ["step"]), None), []
    orders, steps = _orders(table, field), _labels(table, "step")
    numbers = list(map(_NUMBERED.fullmatch, steps))
    is_numbered = all(number for number, step in zip(numbers, steps, strict=True) if step)
    if is_numbered:
        steps = [f"{x[1]}{x[2]}" if x else "" for x in numbers]
    elif sum(map(bool, numbers)) > len(numbers) / 2:
        index = next(k for k, step in enumerate(steps) if step and not numbers[k])
        raise table.error("step", index, "has no number, while other steps have. Give it one.")
    else:
        title = table.columns["step"].title
        table.source.note(f"{title} has no numbers, so the steps follow each other as the rows do.")
    names = [""] * len(steps)
    routes = []
    prefix = "op " if is_numbered else ""
    for name, rows in _rows_by_route(table, orders, steps).items():
        if len(rows) > 1:
            _check_steps(table, name, rows, steps, is_numbered)
            if is_numbered:
                rows.sort(key=lambda index: _sort_key(numbers[index]))
        for index in rows:
            names[index] = f"{name} {prefix}{steps[index]}" if steps[index] else name
        routes.append(Route(name, rows, [steps[index] for index in rows]))
    column = table.columns[field]
    parts = {"part": table.columns["name"]} if field != "name" and "name" in table.columns else {}
    columns = parts | {
        "name": replace(column, cells=[*names]),
        "work_order": replace(column, cells=[*orders]),
    }
    table = replace(table, columns=table.columns | columns)
    table = _with_due_dates_last(table, routes, column.cells)
    return split_by_setup(table, steps), routes


def _sort_key(step: re.Match[str] | None) -> tuple[float, str]:
    """Steps go by their number, and then by the text after it."""
    return (float(step[1].replace(",", ".")), step[2]) if step else (0, "")


def _has_routes(table: InputTable, field: str) -> bool:
    """Whether the steps belong to orders. A column that only numbers or describes jobs does not."""
    if not any(map(text_of, cells_of(table, "step"))):
        return False
    steps, title = table.columns["step"].cells, table.columns["step"].title
    if any(orders := [*map(text_of, cells_of(table, field))]):
        is_order = field == "work_order" or WORK_ORDERS.meaning(table.columns[field].header)
        repeats = len(set(zip(orders, steps, strict=True))) > len(set(orders))
        if repeats or (is_order and ("" in orders or _NUMBERED.fullmatch(text_of(steps[0])))):
            return True
    table.source.note(
        f"no order has several steps under {title}, so each row may run at any "
        'time. For a route, give its rows the same name in a column "order".'
    )
    return False


def _labels(table: InputTable, field: str) -> list[str]:
    """A column of orders or of steps. A value such as #N/A is refused: it would break a route."""
    texts = [_NO_DECIMALS.sub(r"\1", name_in(cell)) for cell in table.take(field).cells]
    for index, text in enumerate(texts):
        if _NO_VALUE.fullmatch(text):
            raise table.error(field, index, "is no value. Give the row's order and step.")
    return texts


def _orders(table: InputTable, field: str) -> list[str]:
    """Each row's order. Reports often print it only in the first of its rows."""
    orders = _labels(table, field)
    if not orders[0]:
        raise table.error(field, 0, "is empty. Give each step its order.")
    if "" in orders:
        row = table.rows[orders.index("")]
        table.source.note(f"took an empty order as the one above it, first in row {row}.")
    first = first_spellings(filter(None, orders))
    for index, order in enumerate(orders):
        orders[index] = first[order] if order else orders[index - 1]
    return orders


def _rows_by_route(table: InputTable, orders: list[str], steps: list[str]) -> dict[str, list[int]]:
    """An order is one route. If it has a step twice, each of its parts is a route."""
    counts = Counter(zip(orders, steps, strict=True))
    twice = {order for (order, _), count in counts.items() if count > 1}
    has_parts = twice and table.columns.keys() >= {"name", "work_order"}
    parts = list(map(name_in, table.take("name").cells)) if has_parts else [""] * len(orders)
    several = Counter(order for order, _ in set(zip(orders, parts, strict=True)))
    routes: dict[str, list[int]] = {}
    for index, (order, part) in enumerate(zip(orders, parts, strict=True)):
        name = f"{order} {part}" if order in twice and several[order] > 1 else order
        routes.setdefault(name, []).append(index)
    return routes


def _check_steps(
    table: InputTable, name: str, rows: list[int], steps: list[str], is_numbered: bool
) -> None:
    first: dict[str, int] = {}
    for index in rows:
        if not steps[index]:
            where = rows_named([table.rows[k] for k in rows])
            complaint = f"is empty, but order {shown(name)} has {where}. Give each its step."
            raise table.error("step", index, complaint)
        if first.setdefault(steps[index], index) != index:
            where = rows_named([table.rows[first[steps[index]]], table.rows[index]])
            raise TendingError(
                f"{table.place}, {where}: "
                f"order {shown(name)} has step {shown(steps[index])} twice. Give each its own "
                f"{'number' if is_numbered else 'name'}, and list alternative machines in one row. "
                f"If these are no steps, give {column_option('step', '')}."
            )


def _with_due_dates_last(
    table: InputTable, routes: list[Route], orders: Sequence[CellValue]
) -> InputTable:
    """If a route's rows all have the same due date, keep it only on the last step.

    Rows in which both the order and the date are empty do not count, as reports print them once.
    """
    if "due" not in table.columns:
        return table
    cells = list(table.columns["due"].cells)
    for _, rows, _ in routes:
        dates = {
            text_of(cells[k]): cells[k] for k in rows if text_of(orders[k]) or text_of(cells[k])
        }
        if len(dates) == 1:
            for index in rows:
                cells[index] = ""
            (cells[rows[-1]],) = dates.values()
    return with_column(table, "due", cells)
