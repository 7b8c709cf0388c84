"""Reading the intervals in which all servers, one server or one machine are off."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.calendar.moments import shown
from tending.model.calendar.spans import merged
from tending.model.errors import TendingError
from tending.model.reading.arguments import is_single
from tending.model.reading.conversion import (
    FieldsAndGiven,
    Multiples,
    Reading,
    lossless_list,
    read_times,
)
from tending.model.reading.dates import Scale, as_span, in_decimals
from tending.model.reading.decimals import MILLION, Numbers, Place, read_decimals
from tending.model.reading.roster import Roster
from tending.model.text import quoted

_WAYS_OUT = {
    "breaks": "Give pairs of start and end, such as [(240, 270)].",
    "downtime": "Give triples of machine, start and end, such as [(0, 240, 270)].",
    "machine_breaks": "Give triples of machine, start and end, such as [(0, 960, 1440)].",
    "absences": "Give triples of server, start and end, such as [(0, 240, 270)].",
}


def read_breaks(breaks: Any, scale: Scale) -> Reading:
    """The breaks, sorted and merged."""
    rows = _rows(breaks, "breaks", "pair", 2)
    _, edges = _merged("breaks", [0] * len(rows), rows, scale)

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        exact, plain = counts.tolist(), lossless_list(counts, tick)
        ticks, given = (tuple(zip(x[::2], x[1::2], strict=True)) for x in (exact, plain))
        return {"breaks": ticks}, {"breaks": given}

    return Reading(edges, finish)


def read_times_off(table: Any, argument: str, owners: Roster, scale: Scale) -> Reading:
    """`downtime`, `machine_breaks` or `absences`: sorted by owner and time, and merged."""
    rows = _rows(table, argument, "triple", 3)
    numbers = [owners.number(row[0], f"{argument}[{index}]") for index, row in enumerate(rows)]
    owner, edges = _merged(argument, numbers, [row[1:] for row in rows], scale)

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        exact, plain = counts.tolist(), lossless_list(counts, tick)
        ticks, given = (tuple(zip(owner, x[::2], x[1::2], strict=True)) for x in (exact, plain))
        if argument == "downtime":
            return {argument: ticks}, {argument: given}
        by_owner = {k: tuple(row[1:] for row in own) for k, own in groupby(ticks, itemgetter(0))}
        return {argument: by_owner or None}, {argument: given}

    return Reading(edges, finish)


def _merged(
    argument: str, owners: list[int], pairs: list[tuple[Any, ...]], scale: Scale
) -> tuple[list[int], Multiples]:
    """The owner of each merged interval, and their edges: start, end, start, end, ..."""

    def place(edge: int) -> str:
        return f"{argument}[{edge // 2}]"

    edges = _as_numbers(pairs, place, scale)
    below = read_times(edges, place, scale, round_down=True)
    above = read_times(edges, place, scale)
    # Compare before rounding outward, which would hide a reversed interval or widen an empty one.
    given = read_decimals(edges, place)
    millionths = given.whole.astype(object) * MILLION + given.millionths
    inexact = np.broadcast_to(given.inexact, len(edges)) if edges else given.inexact
    spans: dict[int, list[tuple[int, int]]] = {}
    for first, owner in zip(range(0, len(edges), 2), owners, strict=True):
        width = millionths[first + 1] - millionths[first]
        if width == 0 and inexact[first : first + 2].any():
            width = float(edges[first + 1]) - float(edges[first])
        if width < 0:
            start, end = pairs[first // 2]
            noun = argument.removesuffix("s").replace("_", " ")
            complaint = f"is before the {noun}'s start, {shown(start)}. {_WAYS_OUT[argument]}"
            raise TendingError(f"{place(first)}: {shown(end)} {complaint}")
        if width > 0:
            span = int(below.counts[first]), int(above.counts[first + 1])
            spans.setdefault(owner, []).append(span)
    rows = [(owner, span) for owner in sorted(spans) for span in merged(spans[owner])]
    counts = np.array([edge for _, span in rows for edge in span], np.int64)
    return [owner for owner, _ in rows], Multiples(counts, above.step, lambda _: argument)


def _as_numbers(pairs: list[tuple[Any, ...]], place: Place, scale: Scale) -> Numbers:
    """The starts and ends as numbers in one list. Dates before time 0 are moved up to it."""
    given = [edge for pair in pairs for edge in pair]
    if set(map(type, given)) <= {int, float}:
        return given
    clock = scale.clock.with_date_order_of(given, place(0))
    edges = []
    for index, (first, last) in enumerate(pairs):
        start, end = as_span(first, last, place(2 * index), clock)
        if start is not first:  # It was converted. A negative plain number is refused later.
            if end is not last and start <= end:
                end = max(end, Fraction(0))
            start = max(start, Fraction(0))
        edges += [start, end]
    return in_decimals(edges, given, place, scale, [True, False] * len(pairs))


def _rows(table: Any, argument: str, noun: str, width: int) -> list[tuple[Any, ...]]:
    if table is None:
        return []
    if is_single(table) or isinstance(table, Mapping):
        raise TendingError(f"{argument}: {quoted(table)} is not a list. {_WAYS_OUT[argument]}")
    if hasattr(table, "iter_rows"):  # As an array, polars' dates would become numbers.
        table = table.iter_rows()
    rows = []
    for index, row in enumerate(np.asarray(table) if hasattr(table, "columns") else table):
        values = () if is_single(row) or isinstance(row, Mapping | set) else tuple(row)
        if len(values) != width:
            raise TendingError(
                f"{argument}[{index}]: {quoted(row)} is not a {noun}. {_WAYS_OUT[argument]}"
            )
        rows.append(values)
    return rows
