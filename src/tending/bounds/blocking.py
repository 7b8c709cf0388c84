"""The bound from operations so long that the other machines run out of work."""

import numpy as np

from tending.bounds.relaxations import longest_stay
from tending.bounds.sums import ceil_div, total, widened
from tending.model import Ticks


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
