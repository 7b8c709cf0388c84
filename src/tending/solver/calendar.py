"""When a server is taken, for the methods that place one job at a time."""

from __future__ import annotations

from bisect import bisect_right


class Calendar:
    """The disjoint intervals in which one server is taken."""

    def __init__(self, breaks: tuple[tuple[int, int], ...]) -> None:
        self._starts = [start for start, _ in breaks]
        self._ends = [end for _, end in breaks]

    def fit(self, time: int, duration: int) -> int:
        """The first time from `time` on at which the server is free for `duration`."""
        if duration:
            starts, ends = self._starts, self._ends
            index = bisect_right(ends, time)
            while index < len(ends) and starts[index] < time + duration:
                time = ends[index]
                index += 1
        return time

    def book(self, time: int, duration: int) -> None:
        """Take the server for an interval in which it is free."""
        if duration:
            index = bisect_right(self._ends, time)
            self._starts.insert(index, time)
            self._ends.insert(index, time + duration)

    def forget(self, time: int) -> None:
        """Drop what ends by `time`."""
        past = bisect_right(self._ends, time)
        del self._starts[:past], self._ends[:past]
