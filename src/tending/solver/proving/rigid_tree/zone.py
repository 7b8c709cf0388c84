"""A zone: every way of timing a partial schedule whose order of operations is fixed.

A zone is a difference-bound matrix, as in the analysis of timed automata. For each pair of times
that still matter, it has the least lag from one to the other that the constraints imply. The search
never fixes a start. So a job is delayed exactly when a later job needs that, and a finer unit of
time adds no work.

The columns are these times:

- `ZERO` is time 0.
- Columns 1, 2, ... are the completions of the holders, the jobs that still hold machines.
- `LOADED` is the end of the last load.
- `NEXT_START` is a time before which no further job starts.

The last two have no row. Later jobs are only ever placed after these two times, so no constraint
leads from them back to a time in the zone.
"""

from collections.abc import Sequence
from typing import NamedTuple

ZERO, LOADED, NEXT_START = 0, -2, -1
UNBOUNDED = float("-inf")

Lags = Sequence[Sequence[float]]
Constraints = Sequence[tuple[int, float]]


class Zone(NamedTuple):
    """The jobs that hold machines, and the lags among their times.

    Attributes:
        unloads: The unload time of each holder: those that need the server first, in the order in
            which they get it. Holder i has row and column i + 1.
        lags: `lags[a][b]` is the least value of time b minus time a: a whole number of ticks, or
            `UNBOUNDED`. Row `ZERO` therefore holds the earliest times.
    """

    unloads: tuple[int, ...]
    lags: Lags


class Placement(NamedTuple):
    """Where one more job goes, as constraints on its completion y.

    Attributes:
        after: Pairs (column, lag) that say y >= that time + lag.
        before: Pairs (row, lag) that say that time >= y + lag.
        kept: The rows of the holders that have not given up their machines, in order.
        position: The job's place among them.
    """

    after: Constraints
    before: Constraints
    kept: Sequence[int]
    position: int


EMPTY = Zone((), ((0, 0, 0),))


def earliest_completion(lags: Lags, after: Constraints, before: Constraints) -> float | None:
    """The least y that the constraints allow, or None if they form a positive cycle."""
    for row, out in before:
        reach = lags[row]
        for column, back in after:
            if out + reach[column] + back > 0:
                return None
    earliest = lags[ZERO]
    return max([earliest[column] + lag for column, lag in after])


def earliest_times(lags: Lags, before: Constraints, completion: float) -> Sequence[float]:
    """The zone's earliest times, once a job that completes at `completion` has pushed them."""
    times = lags[ZERO]
    for row, lag in before:
        push = completion + lag
        if push > times[row]:
            times = [
                a if a >= (b := push + c) else b for a, c in zip(times, lags[row], strict=True)
            ]
    return times


def extend(
    zone: Zone, placement: Placement, unload: int, loaded_lag: float, next_start_lag: float
) -> Zone:
    """The zone with one more job, which completes at y.

    The job's load ends at y + `loaded_lag`, and no later job starts before y + `next_start_lag`.

    The lags are the lengths of longest paths in the graph of constraints. A new longest path passes
    through y at most once. So it is a path to y followed by a path from y, and each of those
    consists of one new constraint and one old lag.
    """
    after, before, kept, position = placement
    rows = [ZERO, *kept]
    columns = [*rows, LOADED, NEXT_START]
    onward = [
        max([lag + zone.lags[row][column] for row, lag in before], default=UNBOUNDED)
        for column in columns
    ]
    onward[LOADED] = max(onward[LOADED], loaded_lag)
    onward[NEXT_START] = max(onward[NEXT_START], next_start_lag)
    lags = []
    for row in rows:
        old = zone.lags[row]
        inward = max([old[column] + lag for column, lag in after])
        new = [
            a if (a := old[column]) >= (b := inward + lag) else b
            for column, lag in zip(columns, onward, strict=True)
        ]
        new.insert(position + 1, inward)
        lags.append(new)
    onward.insert(position + 1, 0)
    lags.insert(position + 1, onward)
    unloads = [zone.unloads[row - 1] for row in kept]
    unloads.insert(position, unload)
    return Zone(tuple(unloads), lags)


def retract(zone: Zone, placement: Placement, times: list[float]) -> tuple[float, list[float]]:
    """Undo `extend` for one timing. `times` has the holders' completions after the job was added.

    Returns the job's completion, and the completions of the holders before it was added. A holder
    that gave up its machine only has to be early enough, so it gets its earliest possible time.
    """
    others = [*times[: placement.position], *times[placement.position + 1 :]]
    known = [(ZERO, 0), *zip(placement.kept, others, strict=True)]
    earlier = [
        max(time + zone.lags[row][column] for row, time in known)
        for column in range(1, len(zone.unloads) + 1)
    ]
    return times[placement.position], earlier
