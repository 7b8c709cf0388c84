"""Reading the servers' travel between machines."""

import warnings
from fractions import Fraction
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.errors import TendingError, TendingWarning
from tending.model.reading.arguments import is_blank, is_single
from tending.model.reading.conversion import Multiples, Reading, lossless_list, read_times
from tending.model.reading.machines import Machines
from tending.model.text import counted, format_time
from tending.model.ticks import scale


def read_travel(travel: Any, machines: Machines, resolution: Fraction | None) -> Reading:
    """One time or a matrix, in which each trip is replaced by the quickest detour."""
    if is_single(travel):
        times = read_times([travel], lambda _: "travel", resolution)
    else:
        times = _quickest(_read_matrix(travel, machines, resolution), machines)

    def finish(counts: IntArray, tick: Fraction) -> tuple[dict[str, Any], dict[str, Any]]:
        size, both = machines.count, (counts.tolist(), lossless_list(counts, tick))
        ticks, given = (
            x[0] if len(x) == 1 else tuple(tuple(x[i : i + size]) for i in range(0, len(x), size))
            for x in both
        )
        return {"travel": ticks}, {"travel": given}

    return Reading(times, finish)


def _read_matrix(travel: Any, machines: Machines, resolution: Fraction | None) -> Multiples:
    """The matrix, row after row. Its diagonal may be left out or blank."""
    size, rows = machines.count, machines.entries(machines.rows_of(travel), "travel")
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
        values += [trips.get(target) for target in range(size)]
    return read_times(values, place, resolution)


def _quickest(times: Multiples, machines: Machines) -> Multiples:
    """The shortest paths of a matrix, by Floyd and Warshall; one time if they are all equal."""
    direct = times.counts.reshape(machines.count, -1)
    quickest = direct.copy()
    np.fill_diagonal(quickest, 0)
    for via in range(machines.count):
        np.minimum(quickest, quickest[:, via, None] + quickest[via], out=quickest)
    if (changed := np.flatnonzero(quickest != direct)).size:
        first = int(changed[0])
        before, after = (
            format_time(scale(int(x.flat[first]), times.step)) for x in (direct, quickest)
        )
        reason = "a detour is quicker" if first % (machines.count + 1) else "a server stays there"
        others = f" The same goes for {counted(changed.size - 1, 'other trip')}." * (
            changed.size > 1
        )
        message = f"{times.place(first)}: {after} is used and not {before}, as {reason}.{others}"
        warnings.warn(message, TendingWarning, stacklevel=5)
    trips = np.unique(quickest[~np.eye(machines.count, dtype=bool)])
    counts = quickest.ravel() if trips.size > 1 else trips if trips.size else quickest[0]
    return Multiples(counts, times.step, times.place)
