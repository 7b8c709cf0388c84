"""Folding a time axis: nights and weekends in which nothing happens are drawn narrow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tending.model import units_per_hour
from tending.views.shared.bars import FloatArray
from tending.views.shared.layers import Layers

_FEWEST_HOURS = 3
# The width of one fold, and of all folds together, as shares of the time that is not folded.
_ONE, _ALL = 0.015, 0.15


@dataclass(frozen=True)
class Folds:
    """Spans of time, in order, each of which takes only as much of the axis as `width` would.

    A *place* is a position on the axis. Without spans it is the time itself.
    """

    spans: Sequence[tuple[float, float]] = ()
    width: float = 0.0

    def place(self, time: Any) -> Any:
        """The place of a time, or of each in an array."""
        times, saved = self._knots
        return time - np.interp(time, times, saved) if self.spans else time

    def time(self, place: Any) -> Any:
        """The inverse of `place`."""
        times, saved = self._knots
        return place + np.interp(place, times - saved, saved) if self.spans else place

    def after(self, time: float) -> float:
        """The time itself, or the end of the fold that it is in."""
        return next((end for begin, end in self.spans if begin < time < end), time)

    @cached_property
    def _knots(self) -> tuple[FloatArray, FloatArray]:
        """The edges of the spans, and how much of the axis is saved before each."""
        saved = np.cumsum([(0, end - begin - self.width) for begin, end in self.spans])
        return np.ravel(self.spans), saved


def closed_times(layers: Layers) -> Folds:
    """The long parts of the breaks in which nothing is done, so that folding hides nothing.

    Those are the breaks that run through all machines' lanes: the servers', or the machines' own.
    """
    schedule, (origin, end) = layers.schedule, layers.window
    closed = [off.spans for off in layers.closing]
    if not closed:
        return Folds()
    breaks = np.sort(np.concatenate(closed), axis=0)  # Where two overlap, no gap is left.
    on_duty = np.reshape([origin, *np.ravel(breaks), end], (-1, 2))
    on_duty = on_duty[on_duty[:, 0] <= on_duty[:, 1]]
    work = layers.work
    begin, finish = np.append(on_duty[:, 0], work.start), np.append(on_duty[:, 1], work.end)
    order = np.argsort(begin)
    closes, opens = np.maximum.accumulate(finish[order])[:-1], begin[order][1:]
    per_hour = units_per_hour(schedule.instance.unit)
    is_long = opens - closes >= (_FEWEST_HOURS * per_hour if per_hour else (end - origin) / 20)
    closes, opens = closes[is_long], opens[is_long]
    width = (end - origin - (opens - closes).sum()) * min(_ONE, _ALL / max(len(opens), 1))
    spans = zip(closes.tolist(), opens.tolist(), strict=True)
    return Folds([(a, b) for a, b in spans if b - a > 2 * width > 0], float(width))
