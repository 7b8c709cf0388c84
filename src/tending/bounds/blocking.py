"""Bounds from operations so long that the other machines run out of work."""

import numpy as np

from tending.bounds.relaxations import longest_stay
from tending.bounds.sums import ceil_div, running_sums, total, widened
from tending.model import IntArray, Ticks


def long_operations(ticks: Ticks) -> int:
    """m C >= E + the machines' idle time during operations that outlast most processing.

    While a shared server does an operation of length x, each other busy machine holds a job
    that can stay for x, or one with an instant operation. If only c other jobs are of these two
    sorts, at least m - 1 - c machines stand idle for all of x.
    """
    if ticks.separate:
        return 0
    m = ticks.machines
    room = np.where(
        (ticks.load > 0) & (ticks.unload > 0), longest_stay(ticks), np.iinfo(np.int64).max
    )
    roomiest = np.sort(room)[-m:]
    idle = 0
    for times in (ticks.load, ticks.unload):
        long = times > roomiest[0]
        holders = m - np.searchsorted(roomiest, times[long]) - (room[long] >= times[long])
        idle += total(widened(times[long], m) * (m - 1 - holders))
    return int(ticks.release.min()) + ceil_div(total(ticks.length) + idle, m) if idle else 0


def starved_time(ticks: Ticks, operations: IntArray, machines: int) -> IntArray:
    """Entry i: the least idle time of i + 1 machines while a lone loader does these operations.

    No other machine can be loaded meanwhile, so each works on at most one job: for its processing,
    and for its unload if another server does that. Call that the job's run r, and take any level
    y >= 0. A machine that works for w of an operation x idles for x - w >= (x - y)+ - (w - y)+,
    where + is the positive part. The w of one job add up to r at most, so its (w - y)+ add up to
    (r - y)+ at most. Hence idle >= i sum (x - y)+ - sum (r - y)+, which peaks at y = 0 or some r.
    """
    runs = ticks.processing + ticks.unload * ticks.separate
    if ticks.crew > 1 or not ticks.load.all() or operations.max() <= runs.min():
        return np.zeros(machines, np.int64)
    levels = np.unique(np.append(0, runs[runs < operations.max()]))
    blocked, bridged = widened(_excess(operations, levels), machines), _excess(runs, levels)
    best = [np.argmax((machines - 1) * blocked - bridged)]
    idle: IntArray = np.maximum(np.arange(machines) * blocked[best] - bridged[best], 0)
    return idle


def _excess(times: IntArray, levels: IntArray) -> IntArray:
    """For each level, the sum of what the times have above it."""
    times = np.sort(times)
    sums, below = running_sums(times), np.searchsorted(times, levels)
    excess: IntArray = sums[-1:] - sums[below] - widened(levels, times.size) * (times.size - below)
    return excess
