"""Bars in lanes, and the shares of time that are drawn instead where bars are too many."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray

FloatArray = NDArray[np.float64]

SHARES_NOTE = "Crowded lanes show shares of time"


class Bars(NamedTuple):
    """Intervals of positive length as parallel arrays, ordered by lane and then by time."""

    lane: IntArray
    start: FloatArray
    end: FloatArray
    job: IntArray

    def where(self, keep: NDArray[np.bool_] | IntArray | slice) -> "Bars":
        """The bars that a mask, a list of indices or a slice picks."""
        return Bars(self.lane[keep], self.start[keep], self.end[keep], self.job[keep])

    def between(self, left: float, right: float) -> "Bars":
        """The bars that reach into a span of time."""
        return self.where((self.end > left) & (self.start < right))

    def merged(self, gap: float) -> "Bars":
        """Merge neighbours in a lane that are at most `gap` apart, keeping the last one's job."""
        apart = (np.diff(self.lane) != 0) | (self.start[1:] - self.end[:-1] > gap)
        first = np.insert(apart, 0, True)[: len(self.job)]
        last = np.append(apart, True)[: len(self.job)]
        return self.where(last)._replace(start=self.start[first])

    def longest_of_each_job(self) -> "Bars":
        """Of the bars that have the same job, only the longest."""
        by_length = np.argsort(self.start - self.end, kind="stable")
        return self.where(np.sort(by_length[np.unique(self.job[by_length], return_index=True)[1]]))

    def each(self) -> Iterator[tuple[int, float, float, int]]:
        """Each bar's lane, start, end and job, as plain numbers."""
        return zip(*(column.tolist() for column in self), strict=True)


NO_BARS = Bars(np.zeros(0, np.int64), np.zeros(0), np.zeros(0), np.zeros(0, np.int64))


def sorted_bars(lane: IntArray, start: FloatArray, end: FloatArray, job: IntArray) -> Bars:
    """Bars for these intervals, without those that take no time."""
    order = np.lexsort((start, lane))
    return Bars(lane, start, end, job).where(order[end[order] > start[order]])


def joined(*layers: Bars) -> Bars:
    """The bars of several layers as one."""
    return sorted_bars(*map(np.concatenate, zip(*layers, strict=True)))


def stacked_shares(lanes: int, phases: dict[str, Bars], edges: FloatArray) -> dict[str, FloatArray]:
    """By lane and column, the share of the time that each phase and those before it take.

    This is how bars too narrow to be drawn one by one are shown. Columns lie between `edges`.
    """
    level = np.zeros((lanes, len(edges) - 1))
    levels = {}
    for phase, bars in phases.items():
        for lane in np.unique(bars.lane).tolist():
            own = bars.where(slice(*np.searchsorted(bars.lane, [lane, lane + 1])))
            covered = _elapsed(own.start, edges) - _elapsed(own.end, edges)
            level[lane] += np.diff(covered) / np.diff(edges)
        levels[phase] = np.clip(level, 0, 1)  # only an infeasible schedule has more than 1
    return levels


def _elapsed(times: FloatArray, edges: FloatArray) -> FloatArray:
    """For each edge, the sum over the earlier times of how long ago they were."""
    times, edges = np.sort(times) - edges[0], edges - edges[0]  # shifted, for precision
    earlier = np.searchsorted(times, edges)
    total: FloatArray = earlier * edges - np.concatenate([[0.0], np.cumsum(times)])[earlier]
    return total
