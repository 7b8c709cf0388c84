"""Time as days and nights, and the jobs that can stay on a machine through a night.

The caller chooses a length. Every longer break is a night, even if it is only a lunch break, and
the shorter breaks count as working time. A job spans a night, or is carried through it, if it is
loaded before the night and unloaded after it.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tending.bounds.relaxations import longest_stay
from tending.bounds.stagger import queue
from tending.bounds.sums import largest, running_sums
from tending.model import UNLIMITED, Calendar, IntArray, Ticks

_MOST_CLASSES = 3


class Days(NamedTuple):
    """Day i lasts from `opens[i]` to `closes[i]`, and night i follows it. The last day has no end.

    Attributes:
        spanning: Which jobs have a load and an unload, and could span the shortest night.
        carried: For each night, the greatest number of these jobs that can span it together.
    """

    opens: IntArray
    closes: IntArray
    spanning: NDArray[np.bool_]
    carried: IntArray

    @classmethod
    def of(cls, ticks: Ticks, calendar: Calendar, longer_than: int) -> Self:
        """The days from the first release on, if the breaks `longer_than` this are the nights."""
        first = ticks.release.min()
        kept = (calendar.end - calendar.begin > longer_than) & (calendar.end > first)
        opens = np.append(first, calendar.end[kept])
        closes = np.maximum(calendar.begin[kept], first)
        nights = opens[1:] - closes
        stay = longest_stay(ticks)
        spanning = (stay >= nights.min(initial=UNLIMITED)) & (ticks.load > 0) & (ticks.unload > 0)
        longest = _longest_nights(ticks, stay, spanning)
        return cls(opens, closes, spanning, np.searchsorted(-longest, -nights, side="right"))

    @property
    def spans(self) -> IntArray:
        """The length of each day but the last."""
        return self.closes - self.opens[:-1]

    @property
    def nights(self) -> IntArray:
        """The length of each night."""
        return self.opens[1:] - self.closes


def length_classes(calendar: Calendar) -> list[tuple[int, int]]:
    """A few ranges (low, high] that sort the breaks by length, such as lunch, night and weekend."""
    lengths = np.unique(calendar.end - calendar.begin)
    jumps = np.argsort(lengths[:-1] / lengths[1:], kind="stable")[: _MOST_CLASSES - 1]
    return list(pairwise([0, *lengths[np.sort(jumps)].tolist(), int(lengths[-1])]))


def last_day(before: IntArray, within: IntArray, work: int) -> tuple[int, int]:
    """The first day on which the work could be finished, and how much of it is left for that day.

    At most `before[i]` is done before day i. At most `within[i]` is done in day i if the schedule
    ends in it. The last day has no such limit.
    """
    day = int(np.argmax(np.append(before[:-1] + within >= work, True)))
    return day, work - int(before[day])


def longest_sums(times: IntArray, counts: IntArray) -> IntArray:
    """For each count, the sum of that many of the longest times, or of all if there are fewer."""
    sums = running_sums(largest(times, int(counts.max())))
    return sums.take(counts.astype(np.int64), mode="clip")


def _longest_nights(ticks: Ticks, stay: IntArray, spanning: NDArray[np.bool_]) -> IntArray:
    """Entry i: the longest night that i + 1 jobs can span together. The entries fall.

    Their loads queue before the night and their unloads after it. So their stays add up to at least
    i + 1 times the night, plus all those waits. Also, each job stays for the whole night. The first
    to be loaded also stays for the longest wait before the night, and the last to be unloaded stays
    for the longest wait after it.
    """
    stays = largest(stay[spanning], ticks.machines)
    if not stays.size:
        return stays
    before, after = (queue(x[spanning], stays.size, ticks.crew) for x in (ticks.load, ticks.unload))
    mean = (running_sums(stays) - running_sums(before + after))[1:] // np.arange(1, stays.size + 1)
    longest = np.minimum(np.minimum(mean, stays), stays[0] - np.maximum(before, after))
    nights: IntArray = np.maximum(longest, 0).astype(np.int64)
    return nights
