"""Many partial schedules side by side, and where the next job fits in each.

Jobs are appended in order of start. So the next job depends only on the front of a partial
schedule: when its machines are free, which unloads are still to come, and when its last load ends.
The last axis of every array runs over the partial schedules.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tending.model import Array, Calendar, IntArray, Ticks

_MOST_RETRIES = 16


class Front(NamedTuple):
    """The fronts of many partial schedules. The first three arrays have m rows, sorted by time.

    Attributes:
        free: When each machine is free.
        unload_start: When each of the last m unloads begins.
        unload_end: When each of those unloads ends.
        loaded: When the last load ends.
    """

    free: Array
    unload_start: Array
    unload_end: Array
    loaded: Array

    def take(self, index: Array) -> Front:
        """The fronts at these indices."""
        free = self.free.take(index, 1)
        end = free if self.unload_end is self.free else self.unload_end.take(index, 1)
        return Front(free, self.unload_start.take(index, 1), end, self.loaded.take(index))

    @property
    def ready(self) -> Array:
        """The earliest time at which another job could start."""
        ready: Array = np.maximum(self.loaded, self.free[0])
        return ready


@dataclass(frozen=True)
class Placer:
    """Finds feasible starts and appends jobs, for schedules that must end by `limit`.

    Attributes:
        dtype: The integer type of all times.
        loads_contend: Whether loads and unloads compete for one server.
        unloading: Whether any job has an unload that takes time.
        has_zeros: Whether any unload takes no time, or some loads take no time and others do.
    """

    machines: int
    breaks: tuple[tuple[int, int], ...]
    limit: int
    dtype: type[np.signedinteger[Any]]
    loads_contend: bool
    unloading: bool
    has_zeros: bool

    @classmethod
    def of(cls, ticks: Ticks, limit: int) -> Placer:
        """The placer for an instance, with the narrowest integer type that holds its times."""
        reach = 2 * limit + 4 * int(ticks.length.max())
        dtype = np.int16 if reach < 2**15 else np.int32 if reach < 2**31 else np.int64
        loading, unloading = bool(ticks.load.any()), bool(ticks.unload.any())
        return cls(
            machines=ticks.machines,
            breaks=tuple((start, min(end, limit)) for start, end in ticks.breaks if start < limit),
            limit=limit,
            dtype=dtype,
            loads_contend=loading and unloading and not ticks.separate,
            unloading=unloading,
            has_zeros=not ticks.unload.all() or (loading and not ticks.load.all()),
        )

    def front_of(self, ticks: Ticks, jobs: IntArray, start: IntArray) -> Front:
        """The front of the schedule of these jobs. All other jobs must start after them."""

        def latest(times: IntArray) -> Array:
            padded = np.concatenate([np.zeros(self.machines, dtype=np.int64), times])
            return np.sort(padded)[-self.machines :, None].astype(self.dtype)

        completion, unload = start + ticks.length[jobs], ticks.unload[jobs]
        free = latest(completion)
        end = latest(completion[unload > 0]) if self.has_zeros else free
        loaded = latest(start + ticks.load[jobs])[-1]
        return Front(free, latest((completion - unload)[unload > 0]), end, loaded)

    def fit_load(self, front: Front, start: Array, load: Array) -> Array:
        """Move each start past the unloads, then the breaks, that its load would meet."""
        if self.loads_contend:
            start = self._between_unloads(front, start, load)
        return self.calendar.first_fit(start, load)

    def fit_unload(self, front: Front, start: Array, lead: Array, unload: Array) -> Array:
        """Move each start until the job's unload meets no other unload, and then no break.

        The unload begins `lead` after the start.
        """
        if not self.unloading:
            return start
        begin = self.calendar.first_fit(self._between_unloads(front, start + lead, unload), unload)
        moved: Array = begin - lead
        return moved

    def earliest_start(
        self, front: Front, start: Array, load: Array, lead: Array, unload: Array
    ) -> Array:
        """For one job on each front, the first start from `start` on at which nothing clashes.

        This fits the unload and the load in turn until neither moves. Once a job would end after
        the limit, its start is returned as it is, since the caller drops that job. If breaks keep
        moving a job, it gets the limit as its start, so that one step cannot take long.
        """
        moved = self.fit_load(front, self.fit_unload(front, start, lead, unload), load)
        again = np.flatnonzero((moved != start) & (moved + lead <= self.limit))
        for _ in range(_MOST_RETRIES + 2 * self.machines):
            if not len(again):
                break
            part, start = front.take(again), moved[again]
            later = self.fit_unload(part, start, lead[again], unload[again])
            moved[again] = later = self.fit_load(part, later, load[again])
            again = again[(later != start) & (later + lead[again] <= self.limit)]
        moved[again] = self.limit
        return moved

    def append(self, front: Front, start: Array, load: Array, lead: Array, unload: Array) -> Front:
        """Each front with one more job."""
        begin = start + lead
        completion = begin + unload
        free = end = _replace_earliest(front.free, completion)
        if self.has_zeros:
            begin = begin * (unload > 0)
            end = _replace_earliest(front.unload_end, completion * (unload > 0))
        return Front(free, _replace_earliest(front.unload_start, begin), end, start + load)

    @cached_property
    def calendar(self) -> Calendar:
        """The breaks, with times of type `dtype`."""
        return Calendar(self.breaks, self.dtype)

    def _between_unloads(self, front: Front, begin: Array, duration: Array) -> Array:
        """The first time from `begin` on when `duration` fits between the unloads to come.

        That is the earliest time in any gap that is long enough, or else after the last unload.
        """
        ends, starts = front.unload_end, front.unload_start
        last: Array = np.maximum(begin, ends[-1])
        if self.machines > 1:
            if duration.ndim > 1:
                ends, starts = ends[:, None], starts[:, None]
            offer = np.maximum(begin, ends[:-1])
            too_short = (offer + duration > starts[1:]) * self.dtype(self.limit)
            last = np.minimum(last, np.maximum(offer, too_short, out=too_short).min(0))
        return np.where(duration > 0, last, begin) if self.has_zeros else last


def _replace_earliest(rows: Array, value: Array) -> Array:
    """Each sorted column with `value` put in and its least entry dropped."""
    merged: Array = np.maximum(rows, value)
    np.minimum(merged[:-1], rows[1:], out=merged[:-1])
    return merged
