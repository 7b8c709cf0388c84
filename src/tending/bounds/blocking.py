"""Bounds from operations so long that the other machines run out of work."""

import numpy as np

from tending.bounds.relaxations import longest_stay
from tending.bounds.sums import ceil_div, running_sums, total, widened
from tending.model import IntArray, Ticks


def long_operations(ticks: Ticks) -> int:
    """m C >= E + the machines' idle time during operations that outlast most processing.

    While the only server does an operation of length x, it serves no other machine. So another
    machine can be busy in that time only with a job that can stay on it for x, or with a job that
    has an instant operation. If there are only c such other jobs, at least m - 1 - c machines idle
    for all of x.
    """
    if ticks.separate:
        return 0
    m = ticks.machines
    served = (ticks.load > 0) & (ticks.unload > 0)
    stay = np.where(served, longest_stay(ticks), np.iinfo(np.int64).max)
    longest_stays = np.sort(stay)[-m:]
    idle = 0
    for times in (ticks.load, ticks.unload):
        is_long = times > longest_stays[0]
        long = times[is_long]
        others = m - np.searchsorted(longest_stays, long) - (stay[is_long] >= long)  # This is c.
        idle += total(widened(long, m) * (m - 1 - others))
    return int(ticks.release.min()) + ceil_div(total(ticks.length) + idle, m) if idle else 0


def starved_time(ticks: Ticks, operations: IntArray, machines: int) -> IntArray:
    """Entry i: the least idle time of i + 1 machines while the only loader does these operations.

    No other machine can be loaded during such an operation, so each works on at most one job. It
    can do that job's processing, and its unload too if a separate server unloads. Call that time r.

    Take any level y >= 0, and write z+ for max(z, 0). A machine that works for w during an
    operation of length x idles for x - w >= (x - y)+ - (w - y)+. The w of one job add up to at most
    r, so its (w - y)+ add up to at most (r - y)+. Hence idle >= i sum (x - y)+ - sum (r - y)+. That
    is greatest at y = 0 or at some y = r.
    """
    unattended = ticks.processing + ticks.unload if ticks.separate else ticks.processing
    if ticks.crew > 1 or not ticks.load.all() or operations.max() <= unattended.min():
        return np.zeros(machines, np.int64)
    levels = np.unique(np.append(0, unattended[unattended < operations.max()]))
    blocked = widened(_excess(operations, levels), machines)
    bridged = _excess(unattended, levels)
    best = [np.argmax((machines - 1) * blocked - bridged)]
    idle: IntArray = np.maximum(np.arange(machines) * blocked[best] - bridged[best], 0)
    return idle


def _excess(times: IntArray, levels: IntArray) -> IntArray:
    """For each level y, the sum of max(time - y, 0) over the times."""
    times = np.sort(times)
    sums, below = running_sums(times), np.searchsorted(times, levels)
    excess: IntArray = sums[-1:] - sums[below] - widened(levels, times.size) * (times.size - below)
    return excess
