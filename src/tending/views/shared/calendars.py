"""The calendar of every lane: when its machine or its server does not work, and why."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from tending.model import IntArray, Solution
from tending.views.shared.bars import NO_BARS, Bars, FloatArray, joined

BREAK, OFF_DUTY, MACHINE_BREAK, DOWNTIME = "break", "off duty", "machine break", "downtime"


class TimeOff(NamedTuple):
    """Times off of one kind that neighbouring lanes share. `spans` has rows of start and end."""

    kind: str
    lanes: range
    spans: FloatArray

    @property
    def is_on_top(self) -> bool:
        """Whether it is drawn over the bars. No job lies in downtime, but a run's bar may."""
        return self.kind == DOWNTIME

    def each(self) -> list[tuple[float, float]]:
        """The spans as plain numbers."""
        return [(start, end) for start, end in self.spans.tolist()]


def times_off(
    solution: Solution, machines: IntArray, servers: IntArray, window: tuple[float, float]
) -> list[TimeOff]:
    """The times off that lie in the time shown, in the order in which they are drawn.

    The breaks of all servers run through all lanes. A lane's own calendar is drawn over them.
    """
    cell = solution.calendars
    lanes = machines.tolist()
    stops = cell.machine_breaks or {}
    absences = cell.absences or {}
    if cell.weekly and window[0] < 0:  # A job that is under way may have paused before time 0.
        since, until = (int(time // cell.tick) for time in window)
        stops = {k: cell.weekly.machine_breaks_between(k, since, until + 1) for k in lanes}
    by_lane: dict[str, Sequence[object]] = {
        BREAK: [cell.breaks] * (len(lanes) + len(servers)),
        OFF_DUTY: [None] * len(lanes) + [absences.get(server) for server in servers.tolist()],
        MACHINE_BREAK: [stops.get(machine) for machine in lanes],
        DOWNTIME: [cell.outages.get(machine) for machine in lanes],
    }
    found = []
    for kind, calendars in by_lane.items():
        last = 0
        for calendar, sharing in groupby(calendars):
            first, last = last, last + len(list(sharing))
            times = cell.to_user(np.array(calendar or (), np.int64)).astype(np.float64)
            spans = np.clip(times, *window).reshape(-1, 2)
            if len(spans := spans[spans[:, 0] < spans[:, 1]]):
                found.append(TimeOff(kind, range(first, last), spans))
    return found


def split_at(bars: Bars, calendars: list[TimeOff]) -> tuple[Bars, Bars]:
    """The parts of the bars that lie outside their lanes' times off, and those that lie inside."""
    is_free = np.ones(len(bars.job), bool)
    outside, inside = [], [NO_BARS]
    for off in calendars:
        is_own = (off.lanes.start <= bars.lane) & (bars.lane < off.lanes.stop)
        is_free &= ~is_own
        own = bars.where(is_own)
        # Stretch k lies between edges k and k + 1, and the odd stretches are the times off. Each
        # bar is repeated for each stretch that it touches, and then clipped to that stretch.
        edges = np.concatenate([[-np.inf], off.spans.ravel(), [np.inf]])
        first = edges.searchsorted(own.start, "right") - 1
        counts = edges.searchsorted(own.end) - first
        parts = own.where(np.repeat(np.arange(len(counts)), counts))
        stretch = np.arange(counts.sum()) + np.repeat(first + counts - counts.cumsum(), counts)
        start = np.maximum(parts.start, edges[stretch])
        end = np.minimum(parts.end, edges[stretch + 1])
        parts = parts._replace(start=start, end=end)
        outside.append(parts.where(stretch % 2 == 0))
        inside.append(parts.where(stretch % 2 == 1))
    return joined(bars.where(is_free), *outside), joined(*inside)
