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
_FOLD_SHARE, _ALL_FOLDS_SHARE = 0.015, 0.15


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


def find_folds(layers: Layers) -> Folds:
    """Fold each long time that lies in the `common_breaks` and in which no machine is busy.

    So a fold hides no work.
    """
    origin, end = layers.window
    if not layers.common_breaks:
        return Folds()
    # Starts and ends are sorted separately. Where breaks overlap, the gap then has no length.
    breaks = np.sort(np.concatenate([off.spans for off in layers.common_breaks]), axis=0)
    on_duty = np.reshape([origin, *np.ravel(breaks), end], (-1, 2))
    on_duty = on_duty[on_duty[:, 0] <= on_duty[:, 1]]
    # The shop is closed in the gaps that neither the time on duty nor the work covers.
    begin = np.append(on_duty[:, 0], layers.work.start)
    finish = np.append(on_duty[:, 1], layers.work.end)
    order = np.argsort(begin)
    closes, opens = np.maximum.accumulate(finish[order])[:-1], begin[order][1:]
    per_hour = units_per_hour(layers.schedule.instance.unit)
    is_long = opens - closes >= (_FEWEST_HOURS * per_hour if per_hour else (end - origin) / 20)
    closes, opens = closes[is_long], opens[is_long]
    unfolded = end - origin - (opens - closes).sum()
    width = unfolded * min(_FOLD_SHARE, _ALL_FOLDS_SHARE / max(len(opens), 1))
    spans = zip(closes.tolist(), opens.tolist(), strict=True)
    return Folds([(a, b) for a, b in spans if b - a > 2 * width > 0], float(width))
