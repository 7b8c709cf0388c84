"""The part of a difference-bound matrix that later operations can see.

A zone has a column for each time that still matters. It has a row for each of those times that a
later constraint can hold back, its *sources*: zero, and the end of processing of each job that may
not wait for ever, unless that end is fixed. `zone[source][column]` is the least lag from the one to
the other that the constraints so far imply. So row `ZERO` has the earliest times, and column `ZERO`
the latest times of the sources, negated. Every finite lag is an exact integer.
"""

from math import inf
from typing import TypeAlias

Zone: TypeAlias = dict[int, list[float]]
Lags: TypeAlias = list[tuple[int, float]]
"""Pairs of a column and a least lag."""

ZERO, CLOCK, SERVERS = 0, 1, 2
"""The columns: zero, the turn of the last operation or a later time, when each server is free,
when each machine is free or has finished its job, the last completion so far in each batch of the
routes, and the completions whose cost is still open."""


def lag_to(row: list[float], after: Lags) -> float:
    """The least lag from a row's source to a time that follows these columns by these lags."""
    return max([row[column] + lag for column, lag in after])


def extended(zone: Zone, after: Lags, before: Lags) -> tuple[Zone, list[float]] | None:
    """A copy with one more time as its last column, and that time's row; None if it cannot be.

    The time follows the columns in `after` and precedes the sources in `before`. Any new path
    goes through it once, so the constraints contradict each other just if a cycle through it has a
    positive length, and otherwise each lag is the longer of the old one and the way through it.
    """
    into = {source: lag_to(row, after) for source, row in zone.items()}
    for source, lag in before:
        if into[source] + lag > 0:
            return None
    out = [-inf] * len(zone[ZERO])
    for source, lag in before:
        out = _longest(out, lag, zone[source])
    rows = {source: [*_longest(zone[source], lag, out), lag] for source, lag in into.items()}
    return rows, [*out, 0]


def _longest(row: list[float], lag: float, onward: list[float]) -> list[float]:
    """Entry by entry, the longer of the lags in `row` and those by way of another time."""
    if lag == -inf:
        return row
    return [a if a >= (c := lag + b) else c for a, b in zip(row, onward, strict=True)]


def never_later(zone: Zone, column: int, other: int) -> bool:
    """Whether one time can be as early as another, whatever holds the sources back."""
    return all(row[column] <= row[other] for row in zone.values())


def is_settled(zone: Zone, column: int) -> bool:
    """Whether a time can stay at its earliest even if every source is at its latest."""
    earliest = zone[ZERO][column]
    return all(row[column] <= row[ZERO] + earliest for row in zone.values())
