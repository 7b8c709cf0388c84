"""Bounds from stretches in which a machine must be processing or stand idle."""

import numpy as np

from tending.bounds.clock import ServerClock
from tending.bounds.stagger import end_idle
from tending.bounds.sums import ceil_div, least_quotient, plus, running_sums, total, widened
from tending.model import Ticks


def long_operations(ticks: Ticks) -> int:
    """m C >= E + the machines' idle time during operations that outlast most processing.

    While a shared server does an operation of length x, each other busy machine processes a job
    with p >= x, or one with an instant operation. If only c other jobs are of these two sorts,
    at least m - 1 - c machines stand idle for all of x.
    """
    if ticks.separate:
        return 0
    m = ticks.machines
    room = np.where((ticks.load > 0) & (ticks.unload > 0), ticks.processing, np.iinfo(np.int64).max)
    roomiest = np.sort(room)[-m:]
    idle = 0
    for times in (ticks.load, ticks.unload):
        long = times > roomiest[0]
        holders = m - np.searchsorted(roomiest, times[long]) - (room[long] >= times[long])
        idle += total(widened(times[long], m) * (m - 1 - holders))
    return int(ticks.release.min()) + ceil_div(total(ticks.length) + idle, m) if idle else 0


def break_cover(ticks: Ticks) -> int:
    """The staggered bound on the servers' clock, for the work that cannot fall into breaks.

    A job with a load and an unload meets only breaks that lie wholly within its processing.
    If the shortest break lasts b and breaks begin at least d apart, it holds no more than
    1 + (p - b) / d of them, none longer than p.
    """
    if not ticks.breaks:
        return 0
    clock, processing = ServerClock(ticks.breaks), ticks.processing
    durations = np.sort(clock.end - clock.begin)
    longest = np.append(0, durations)[np.searchsorted(durations, processing, side="right")]
    spacing = np.diff(clock.begin).min(initial=np.iinfo(np.int64).max)
    held = 1 + np.maximum(processing - durations[0], 0) // spacing
    covered = np.minimum(processing, widened(longest, int(held.max())) * held)
    covered = np.where((ticks.load > 0) & (ticks.unload > 0), covered, processing)
    work = ceil_div(total(ticks.length) - total(covered) + int(end_idle(ticks)[-1]), ticks.machines)
    return clock.finish(work, after=int(ticks.release.min()))


def shifts(ticks: Ticks) -> int:
    """Breaks longer than every processing time cut the day into shifts, each staggered anew.

    No job spans such a break, though one with an instant load or unload may reach into it. If k
    machines are used in a shift of length L, they work at most k L less their `end_idle`.
    """
    if not ticks.breaks or not (ticks.load + ticks.unload).all():
        return 0
    begin, end = np.array(ticks.breaks, dtype=np.int64).T
    long = end - begin > ticks.processing.max()
    begin = begin + ticks.processing.max(where=ticks.unload == 0, initial=0)
    end = end - ticks.processing.max(where=ticks.load == 0, initial=0)
    walls = long & (begin < end)
    if not walls.any():
        return 0
    opens = np.maximum(np.append(0, end[walls]), ticks.release.min())
    spans = np.maximum(begin[walls] - opens[:-1], 0)

    idle = np.append(0, end_idle(ticks))
    used = np.searchsorted(np.diff(idle), spans)  # One more machine would add no capacity.
    capacity = running_sums(widened(spans, ticks.machines) * used - idle[used])
    work = total(ticks.length)
    last = int(np.count_nonzero(capacity < work)) - 1
    needed = plus(idle[1:], work - int(capacity[last]))
    return int(opens[last]) + least_quotient(needed, np.arange(1, ticks.machines + 1))
