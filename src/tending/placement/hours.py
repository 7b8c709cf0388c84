"""The calendars of many servers or machines side by side, for code that places many jobs at once.

Both classes lay the distinct calendars end to end on one axis, so that a single search or look-up
serves every owner.
"""

from collections.abc import Sequence

import numpy as np

from tending.model import Array, Calendar, Spans

_COARSE_TRIES = 3
"""How many stretches between breaks an estimate tries for work that cannot pause."""


class Calendars:
    """Exact answers for arrays of owners and times. All times must be below `horizon`."""

    def __init__(self, breaks: Sequence[Spans], horizon: int) -> None:
        """`breaks` is by owner. The horizon times their number must fit into 62 bits."""
        distinct, row = distinct_calendars(breaks)
        # The gap after an owner's last break has room for any job.
        stride = 2 * horizon + 2
        spans = [(a + k * stride, b + k * stride) for k, own in enumerate(distinct) for a, b in own]
        self._calendar, self._offset, self._horizon = Calendar(spans), row * stride, horizon

    def first_fit(self, owner: Array, times: Array, sizes: Array) -> Array:
        """`Calendar.first_fit`, with each time in its owner's calendar."""
        offset = self._offset.take(owner)
        first: Array = self._calendar.first_fit(times + offset, sizes) - offset
        return first.astype(times.dtype, copy=False)

    def next_break(self, owner: Array, times: Array, never: int) -> tuple[Array, Array]:
        """The start and the end of the first break that is not over at each time, or `never`."""
        offset, calendar = self._offset.take(owner), self._calendar
        ahead = calendar.end.searchsorted(times + offset, "right")
        begin, end = (x.take(ahead, mode="clip") - offset for x in (calendar.begin, calendar.end))
        is_own = (end > times) & (end <= self._horizon)
        return np.where(is_own, begin, never), np.where(is_own, end, never)

    def process(
        self, owner: Array, times: Array, sizes: Array, pauses: Array
    ) -> tuple[Array, Array]:
        """The first start from each time on, and the end. Work that cannot pause avoids breaks."""
        offset, calendar = self._offset.take(owner), self._calendar
        start = calendar.first_fit(times + offset, sizes * ~pauses)
        end = np.maximum(calendar.reached(calendar.worked(start) + sizes), start)
        return (start - offset).astype(times.dtype), (end - offset).astype(times.dtype)


class CoarseCalendars:
    """Quick answers from tables, for estimates. Times are in buckets, and all end at `count`.

    Attributes:
        offset: By owner: where its calendar begins in the tables.
    """

    def __init__(self, breaks: Sequence[Spans], size: int, count: int) -> None:
        """`breaks` is by owner, and a bucket has `size` ticks."""
        distinct, self._row = distinct_calendars(breaks)
        middles = np.arange(count + 1) * size + size // 2
        self._on_duty = np.array([Calendar(x).first_fit(middles, 1) == middles for x in distinct])
        self._on_duty[:, -1] = True
        self._count, self.offset = count, self._row * (count + 1)
        on_duty = self._on_duty.ravel()
        self._worked, working = on_duty.cumsum() - on_duty, np.flatnonzero(on_duty)
        self._reached = np.append(0, working + 1)
        resumes = np.append(working[~on_duty[working - 1]], len(on_duty))
        self._next_resume = resumes.take(resumes.searchsorted(np.arange(len(on_duty)), "right"))

    @property
    def on_duty(self) -> Array:
        """By owner and bucket: whether the middle of the bucket is working time."""
        return self._on_duty[self._row, :-1]

    def process(
        self, offset: Array, times: Array, sizes: Array, pauses: Array
    ) -> tuple[Array, Array]:
        """`Calendars.process` for the owners with these offsets.

        Work that fits in none of the next few stretches is taken to start at the end of the tables.
        """
        last = offset + self._count
        start = np.minimum(times + offset, last)
        for tries in range(_COARSE_TRIES, -1, -1):
            end = self._reached.take(self._worked.take(start) + sizes, mode="clip")
            end = np.maximum(np.minimum(end, last), start + sizes)
            if not (is_cut := (end > start + sizes) & ~pauses).any():
                break
            later = np.minimum(self._next_resume.take(start), last) if tries > 1 else last
            start = np.where(is_cut, later, start)
        return start - offset, end - offset


def distinct_calendars(breaks: Sequence[Spans]) -> tuple[list[Spans], Array]:
    """The distinct calendars, and for each owner the index of its calendar among them."""
    numbers: dict[Spans, int] = {}
    row = np.array([numbers.setdefault(own, len(numbers)) for own in breaks])
    return list(numbers), row
