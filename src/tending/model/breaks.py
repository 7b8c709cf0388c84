"""Reading the intervals in which no server works."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from tending.model.arguments import is_single
from tending.model.conversion import Multiples, read_times
from tending.model.decimals import MILLION, read_decimals
from tending.model.errors import TendingError
from tending.model.text import quoted

_WAY_OUT = "Give pairs of start and end, such as [(240, 270)]."


def read_breaks(breaks: Any, resolution: Fraction | None) -> Multiples:
    """The edges of the breaks, sorted and merged: start, end, start, end, ..."""
    edges = [edge for pair in _pairs(breaks) for edge in pair]
    below = read_times(edges, _place, resolution, round_down=True)
    above = read_times(edges, _place, resolution)
    # Compare before rounding outward, which would hide a reversed break or widen an empty one.
    given = read_decimals(edges, _place)
    millionths = given.whole.astype(object) * MILLION + given.millionths
    spans = []
    for first in range(0, len(edges), 2):
        width = millionths[first + 1] - millionths[first]
        if width == 0 and given.inexact.any() and given.inexact[first : first + 2].any():
            width = float(edges[first + 1]) - float(edges[first])
        if width < 0:
            raise given.error(
                first + 1, f"is before the break's start, {quoted(edges[first])}. {_WAY_OUT}"
            )
        if width > 0:
            spans.append((int(below.counts[first]), int(above.counts[first + 1])))
    merged: list[int] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1]:
            merged[-1] = max(merged[-1], end)
        else:
            merged += start, end
    return Multiples(np.array(merged, dtype=np.int64), above.step, lambda _: "breaks")


def _pairs(breaks: Any) -> list[tuple[Any, ...]]:
    if breaks is None:
        return []
    if is_single(breaks) or isinstance(breaks, Mapping):
        raise TendingError(f"breaks: {quoted(breaks)} is not a list. {_WAY_OUT}")
    pairs = []
    for index, row in enumerate(np.asarray(breaks) if hasattr(breaks, "columns") else breaks):
        pair = () if is_single(row) or isinstance(row, Mapping | set) else tuple(row)
        if len(pair) != 2:
            raise TendingError(f"breaks[{index}]: {quoted(row)} is not a pair. {_WAY_OUT}")
        pairs.append(pair)
    return pairs


def _place(edge: int) -> str:
    return f"breaks[{edge // 2}]"
