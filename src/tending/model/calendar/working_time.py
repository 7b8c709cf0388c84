"""The working time of one server or machine: all time outside its breaks."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from tending.model.arrays import Array


class _Lists(NamedTuple):
    """A calendar's arrays as lists, which are quicker to search for one time."""

    begin: list[float]
    end: list[float]
    lost: list[int]
    worked: list[int]


class Calendar:
    """Converts between real time and working time, and fits operations between the breaks.

    It holds nothing but the breaks that it is given, so each server and machine can have its own.
    A query takes O(log breaks) for each time. Those that end in `_one` take a single time.

    Args:
        breaks: Pairs of start and end, sorted, and neither empty nor touching.
        dtype: The integers of the arrays that it will be asked about, which must hold the breaks.

    Attributes:
        begin: The start of each break.
        end: The end of each break.

    >>> calendar = Calendar([(4, 6), (7, 10)])
    >>> calendar.worked(np.array([5, 7, 11])).tolist(), calendar.reached(np.array([4, 6])).tolist()
    ([4, 5, 6], [4, 11])
    >>> calendar.first_fit(np.array([2, 3]), 2).tolist()
    [2, 10]
    """

    def __init__(self, breaks: Sequence[tuple[int, int]], dtype: DTypeLike = np.int64) -> None:
        edges = np.fromiter(chain.from_iterable(breaks), dtype, 2 * len(breaks))
        # A sentinel break at the largest integer gives every time a next break.
        never = np.full(2, np.iinfo(edges.dtype).max, dtype)
        self._next_begin, self._next_end = np.append(edges, never).reshape(-1, 2).T.copy()
        self.begin, self.end = self._next_begin[:-1], self._next_end[:-1]

    def worked(self, times: Array) -> Array:
        """The working time before each time."""
        if not self.begin.size:
            return times
        over = self.end.searchsorted(times, "right")
        paused = np.maximum(times - self._next_begin.take(over), 0) * (over < self.begin.size)
        worked: Array = times - paused - self._lost.take(over)
        return worked

    def reached(self, work: Array) -> Array:
        """The inverse of `worked`: the first time with so much working time before it."""
        if not self.begin.size:
            return work
        reached: Array = work + self._lost.take(self._worked.searchsorted(work))
        return reached

    def first_fit(self, times: Array, sizes: Array | int) -> Array:
        """The first start, from each time on, of an operation that no break interrupts.

        An operation of size 0 may lie within a break. The sizes are broadcast to the times.
        """
        if not self.begin.size:
            return times
        ahead = self.end.searchsorted(times, "right")
        meets = (times + sizes > self._next_begin.take(ahead)) & (sizes > 0)
        if not meets.any():
            return times
        if (sizes if isinstance(sizes, int) else sizes.max()) > self._narrowest:
            for step, widest in self._widest:
                ahead = ahead + step * (widest.take(ahead, mode="clip") < sizes)
        return np.where(meets, self._next_end.take(ahead), times)

    def next_begin(self, times: Array) -> Array:
        """The first start of a break from each time on; if there is none, the largest integer."""
        begin: Array = self._next_begin.take(self.begin.searchsorted(times))
        return begin

    def worked_one(self, time: float) -> float:
        """`worked` for one time."""
        begin, end, lost, _ = self._lists
        over = bisect_right(end, time, 0, len(end) - 1)
        return min(time, begin[over]) - lost[over]

    def reached_one(self, work: float) -> float:
        """`reached` for one amount of work."""
        _, _, lost, worked = self._lists
        return work + lost[bisect_left(worked, work)]

    def first_fit_one(self, time: float, size: int) -> float:
        """`first_fit` for one operation."""
        begin, end, _, _ = self._lists
        ahead = bisect_right(end, time, 0, len(end) - 1)
        if not size or time + size <= begin[ahead]:
            return time
        if size > self._narrowest:
            for step, widest in self._widest:
                ahead += step * (widest.item(ahead) < size)
        return end[ahead]

    def end_of_work(self, start: float, work: int) -> float:
        """When so much work is done that begins at a time, and pauses in every break."""
        return self.reached_one(self.worked_one(start) + work) if work else start

    def start_to_last_until(self, end: int, work: int) -> float:
        """The first start from which so much work, with its pauses, ends at `end` or later."""
        return self.reached_one(self.worked_one(end - 1) + 1 - work) if work else end

    def next_break(self, time: float) -> tuple[float, float]:
        """The start and the end of the first break that is not over at a time; infinite if none."""
        begin, end, _, _ = self._lists
        ahead = bisect_right(end, time, 0, len(end) - 1)
        return begin[ahead], end[ahead]

    @cached_property
    def _lost(self) -> Array:
        """The total length of the first 0, 1, ... breaks."""
        lost: Array = np.zeros_like(self._next_end)
        np.cumsum(self.end - self.begin, out=lost[1:])
        return lost

    @cached_property
    def _worked(self) -> Array:
        """The working time before each break."""
        worked: Array = self.begin - self._lost[:-1]
        return worked

    @cached_property
    def _lists(self) -> _Lists:
        begin, end = self.begin.tolist(), self.end.tolist()
        return _Lists([*begin, inf], [*end, inf], self._lost.tolist(), self._worked.tolist())

    @cached_property
    def _widest(self) -> list[tuple[int, Array]]:
        """A sparse table: for steps of ..., 4, 2, 1, the widest of so many gaps after each break.

        Taking each step whose gaps are all too narrow leads to the first gap that is wide enough.
        The last gap never closes, so no step passes it.
        """
        gaps = np.append(self.begin[1:] - self.end[:-1], self._next_begin[-1])
        table, step = [(1, gaps)], 1
        while step < len(gaps):
            gaps = np.maximum(gaps, gaps.take(np.arange(len(gaps)) + step, mode="clip"))
            table.append((step := 2 * step, gaps))
        return table[::-1]

    @cached_property
    def _narrowest(self) -> int:
        """The shortest gap between two breaks."""
        return int((self.begin[1:] - self.end[:-1]).min(initial=self._next_begin[-1]))


def end_of_shared_work(calendars: Mapping[Calendar, int], start: int, work: int) -> int:
    """The first time by which some servers or machines have, between them, worked for so long.

    `calendars` says how many of them have each calendar. All begin at `start`, and the work may be
    divided among them and interrupted at will. So no schedule of that work ends sooner.

    >>> end_of_shared_work({Calendar([(2, 10)]): 2, Calendar([]): 1}, start=0, work=9)
    5
    """

    def worked_by(time: int) -> float:
        return sum(count * calendar.worked_one(time) for calendar, count in calendars.items())

    # The work is not done before any of them has done an equal share, and is done once all have.
    share = -(-work // sum(calendars.values()))
    ends = [int(calendar.end_of_work(start, share)) for calendar in calendars]
    early, late, goal = min(ends), max(ends), worked_by(start) + work
    while early < late:
        middle = (early + late) // 2
        if worked_by(middle) >= goal:
            late = middle
        else:
            early = middle + 1
    return early


class Buckets:
    """A calendar in coarse time, for estimates. Its queries are look-ups in a table.

    Time up to `reach` is cut into about `most` buckets or fewer. A bucket counts as working time if
    its first tick does. All time beyond the tables is working time.

    Attributes:
        size: The ticks in a bucket, which is a power of 2.
        count: The number of buckets.
        on_duty: For each bucket, whether it is working time.
        has_breaks: Whether any bucket is not working time.
    """

    def __init__(self, calendar: Calendar, reach: int, most: int) -> None:
        self._shift = (reach // most).bit_length()
        self.size, self.count = 1 << self._shift, (reach >> self._shift) + 2
        starts = np.arange(self.count) << self._shift
        self.on_duty = calendar.first_fit(starts, 1) == starts
        self.on_duty[-1] = True
        self.has_breaks = not self.on_duty.all()
        self._worked = (self.on_duty.cumsum() - self.on_duty).astype(np.int32)
        self._resumed = np.flatnonzero(self.on_duty).astype(np.int32)

    def of(self, ticks: Array) -> Array:
        """Times or durations in buckets."""
        buckets = ticks >> self._shift if self._shift else ticks
        if buckets.dtype == np.int32:
            return buckets
        return np.clip(buckets, -(2**29), 2**29).astype(np.int32)

    def worked(self, buckets: Array) -> Array:
        """The number of working buckets before each of these."""
        if not self.has_breaks:
            return buckets
        beyond = np.maximum(buckets - self.count, 0)
        worked: Array = self._worked.take(buckets, mode="clip") + beyond
        return worked

    def resumed(self, work: Array) -> Array:
        """The working bucket that has so many working buckets before it. It is never in a break."""
        if not self.has_breaks:
            return work
        beyond = np.maximum(work - len(self._resumed), 0)
        buckets: Array = self._resumed.take(work, mode="clip") + beyond
        return buckets
