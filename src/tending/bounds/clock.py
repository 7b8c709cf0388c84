"""The servers' clock, which stands still during breaks."""

from collections.abc import Sequence

import numpy as np

from tending.bounds.relaxations import relaxed
from tending.bounds.sums import running_sums
from tending.model import RIGID, UNLIMITED, Feature, IntArray, Ticks
from tending.placement import Servers


class ServerClock:
    """Converts between real time and the working time that a server has had since 0."""

    def __init__(self, breaks: Sequence[tuple[int, int]]) -> None:
        self.begin, self.end = np.array(breaks, dtype=np.int64).reshape(-1, 2).T
        self._lost = running_sums(self.end - self.begin)

    def worked(self, time: IntArray) -> IntArray:
        """The working time before each real time."""
        if not self.begin.size:
            return time
        begun = np.searchsorted(self.begin, time)
        still_to_come = np.maximum(np.append(0, self.end)[begun] - time, 0)
        worked: IntArray = time - self._lost[begun] + still_to_come
        return worked

    def reached(self, work: IntArray) -> IntArray:
        """The first real time at which each working time has passed."""
        if not self.begin.size:
            return work
        reached: IntArray = work + self._lost[np.searchsorted(self.begin - self._lost[:-1], work)]
        return reached

    def first_fit(self, time: IntArray, work: IntArray | int) -> IntArray:
        """Each time, or the end of the next break if the work would not be over before that."""
        if not self.begin.size:
            return time
        following = np.minimum(np.searchsorted(self.end, time, side="right"), self.end.size - 1)
        meets = (work > 0) & (time + work > self.begin[following])
        return np.maximum(time, self.end[following] * meets)

    def finish(self, work: int, after: int = 0) -> int:
        """When `work` is done at the earliest, if it begins at `after`."""
        if not self.begin.size or not work:
            return after + work
        done = int(self.worked(np.array([after]))[0]) + work
        return int(self.reached(np.array([done], dtype=object))[0])


def earliest_starts(ticks: Ticks) -> IntArray:
    """The first start of each job if it were alone in the cell, so with only breaks in its way."""
    ticks, clock = relaxed(ticks, RIGID | Feature.WAITING), ServerClock(ticks.breaks)
    start = clock.first_fit(ticks.release, ticks.load).copy()
    lead = ticks.load + ticks.processing
    at_once = (start, ticks.load), (start + lead, ticks.unload)
    clear = [clock.worked(begin + time) - clock.worked(begin) == time for begin, time in at_once]
    wait = np.broadcast_to(0, ticks.jobs) if ticks.max_wait is None else ticks.max_wait
    late = np.flatnonzero(~(clear[0] & (clear[1] | (wait == UNLIMITED))))
    columns = (column[late].tolist() for column in (start, ticks.load, lead, ticks.unload, wait))
    start[late] = list(map(Servers(ticks).earliest, *columns))
    return start


def earliest_ends(ticks: Ticks) -> IntArray:
    """A time before which each job cannot end: on release, but with no unload in a break."""
    if not ticks.breaks:
        return ticks.release + ticks.length
    processed = ticks.release + ticks.load + ticks.processing
    return ServerClock(ticks.breaks).first_fit(processed, ticks.unload) + ticks.unload
