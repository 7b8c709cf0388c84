"""The servers' clock, which stands still during breaks."""

from collections.abc import Sequence

import numpy as np

from tending.bounds.sums import running_sums
from tending.model import IntArray, Ticks

# Each round moves a job past one more break. Stopping early only leaves a start too low.
_DODGING_ROUNDS = 8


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

    def finish(self, work: int, after: int = 0) -> int:
        """When `work` is done at the earliest, if it begins at `after`."""
        if not self.begin.size or not work:
            return after + work
        done = int(self.worked(np.array([after]))[0]) + work
        return int(self.reached(np.array([done], dtype=object))[0])

    def delay(self, start: IntArray, duration: IntArray) -> IntArray:
        """How far each operation must move to get past the first break that it meets."""
        ahead = np.minimum(np.searchsorted(self.end, start, side="right"), self.end.size - 1)
        meets = (duration > 0) & (start < self.end[ahead]) & (start + duration > self.begin[ahead])
        return np.where(meets, self.end[ahead] - start, 0)


def earliest_starts(ticks: Ticks) -> IntArray:
    """The releases, each put off while the job's load or unload would meet a break."""
    start, clock = ticks.release.copy(), ServerClock(ticks.breaks)
    lead = ticks.load + ticks.processing
    moving = np.argsort(start)  # Looking up sorted times is much faster.
    for _ in range(min(2 * len(ticks.breaks), _DODGING_ROUNDS)):
        delay = np.maximum(
            clock.delay(start[moving], ticks.load[moving]),
            clock.delay(start[moving] + lead[moving], ticks.unload[moving]),
        )
        start[moving] += delay
        moving = moving[delay > 0]
        if not moving.size:
            break
    return start
