"""Reading the servers' travel between machines."""

from fractions import Fraction
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.errors import TendingError, notify
from tending.model.limits import MAX_TRAVEL_MACHINES
from tending.model.reading.arguments import is_blank, is_single
from tending.model.reading.conversion import (
    FieldsAndGiven,
    Multiples,
    Reading,
    lossless_list,
    read_times,
)
from tending.model.reading.dates import Scale
from tending.model.reading.machines import Machines
from tending.model.text import counted, format_time


def read_travel(travel: Any, machines: Machines, scale: Scale) -> Reading:
    """One time or a matrix, in which each trip is replaced by the quickest detour."""
    if is_single(travel):
        times = read_times([travel], lambda _: "travel", scale)
    elif machines.count > MAX_TRAVEL_MACHINES:
        raise TendingError(
            f"travel: a matrix may have up to {MAX_TRAVEL_MACHINES:,} machines, and there are "
            f"{machines.count:,}. Give one time for all trips."
        )
    else:
        times = _quickest(_read_matrix(travel, machines, scale), machines)

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        exact, shown = counts.tolist(), lossless_list(counts, tick)
        return {"travel": _shaped(exact, machines)}, {"travel": _shaped(shown, machines)}

    return Reading(times, finish)


def _shaped(times: list[Any], machines: Machines) -> Any:
    """The one time, or the rows of the matrix."""
    if len(times) == 1:
        return times[0]
    size = machines.count
    return tuple(tuple(times[first : first + size]) for first in range(0, len(times), size))


def _read_matrix(travel: Any, machines: Machines, scale: Scale) -> Multiples:
    """The matrix, row after row. Its diagonal may be left out or blank."""
    size = machines.count
    rows = machines.entries(machines.rows_of(travel, "travel"), "travel")
    if len(rows) < size:
        raise TendingError(
            f"travel: {counted(len(rows), 'row')} for {counted(size, 'machine')}. "
            "Give one row per machine, or one time for all."
        )

    def place(index: int) -> str:
        return f"travel from {machines.name(index // size)} to {machines.name(index % size)}"

    values = []
    for origin, row in rows:
        trips = dict(machines.entries(row, f"travel from {machines.name(origin)}"))
        if is_blank(trips.get(origin)):
            trips[origin] = 0
        for target in range(size):
            if is_blank(trips.get(target)):
                trip = place(origin * size + target)
                raise TendingError(f"{trip}: no time is given. Give one, 0 if there is none.")
        values += [trips.get(target) for target in range(size)]
    return read_times(values, place, scale)


def _quickest(times: Multiples, machines: Machines) -> Multiples:
    """The shortest paths of a matrix, by Floyd and Warshall; one time if they are all equal."""
    direct = times.counts.reshape(machines.count, -1)
    quickest = direct.astype(np.uint64)  # Unsigned, so that no sum of two overflows.
    np.fill_diagonal(quickest, 0)
    for via in range(machines.count):
        np.minimum(quickest, quickest[:, via, None] + quickest[via], out=quickest)
    used = Multiples(quickest.astype(np.int64).ravel(), times.step, times.place)
    _report_changes(times, used, machines)
    trips = used.counts[~np.eye(machines.count, dtype=bool).ravel()]
    if trips.size and (trips == trips[0]).all():
        return Multiples(trips[:1], times.step, lambda _: "travel")
    return used


def _report_changes(given: Multiples, used: Multiples, machines: Machines) -> None:
    changed = np.flatnonzero(given.counts != used.counts).tolist()
    if not changed:
        return
    first, *others = changed
    before, after = (format_time(x.time(first)) for x in (given, used))
    origin, target = divmod(first, machines.count)
    reason = "a server stays there" if origin == target else "a detour is quicker"
    more = f" The same goes for {counted(len(others), 'other trip')}." if others else ""
    notify(f"{given.place(first)}: {after} is used and not {before}, as {reason}.{more}")
