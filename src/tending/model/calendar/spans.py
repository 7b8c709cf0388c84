"""Times off as sorted intervals, and their unions and intersections."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

Spans: TypeAlias = tuple[tuple[int, int], ...]
"""Pairs of start and end: sorted, and neither empty nor touching."""


def merged(spans: Iterable[tuple[int, int]]) -> Spans:
    """The spans in order, with those that touch or overlap joined."""
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(spans):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((begin, end))
    return tuple(joined)


def meets(spans: Spans, start: int, end: int, division: int = 1) -> bool:
    """Whether an interval meets one of the spans. Its times are in ticks / `division`."""
    ahead = bisect_right(spans, start, key=lambda span: span[1] * division)
    return start < end and ahead < len(spans) and spans[ahead][0] * division < end


def times_off(breaks: Spans, absences: dict[int, Spans], servers: int) -> dict[str, Any]:
    """The fields `breaks` and `absences` of `Ticks`.

    A time at which every server is absent becomes a break. So code that knows only breaks still
    sees the nights, and a cell with a single server has no absences at all.
    """
    off = {server: merged([*breaks, *own]) for server, own in absences.items()}
    if len(off) == servers:
        breaks = intersection(off.values())
    own_times = {server: spans for server, spans in off.items() if spans != breaks}
    return {"breaks": breaks, "absences": own_times or None}


def without_empty(calendars: dict[int, Spans]) -> dict[int, Spans] | None:
    """The calendars that have any time off; None if none has."""
    return {owner: spans for owner, spans in calendars.items() if spans} or None


def intersection(calendars: Iterable[Spans]) -> Spans:
    """The spans that every one of these calendars has off."""
    distinct = set(calendars)
    # Sweep over all starts and ends, and count the calendars that are off.
    steps = sorted(step for spans in distinct for a, b in spans for step in ((a, 1), (b, -1)))
    away = accumulate(change for _, change in steps)
    stretches = zip(pairwise(time for time, _ in steps), away, strict=False)
    return tuple(span for span, count in stretches if count == len(distinct))
