"""The four bounds of Hasani and Werner, for any load and unload times.

All bounds use these letters. C is the makespan, and n the number of jobs. Job j has load s_j,
processing p_j, unload t_j and length e_j = s_j + p_j + t_j. E is the sum of the lengths. m is the
number of machines, or of jobs if that is smaller. A crew has K servers, and otherwise K = 1. An
operation is a load or an unload, and it is instant if it takes no time.
"""

from tending.bounds.sums import ceil_div, total
from tending.model import Ticks


def machine_workload(ticks: Ticks) -> int:
    """C >= E / m, because every job holds a machine for its whole length."""
    return ceil_div(total(ticks.length), ticks.machines)


def server_workload(ticks: Ticks) -> int:
    """C >= the work of the busiest server, which does one thing at a time: 2n in the unit model."""
    loading, unloading = total(ticks.load), total(ticks.unload)
    return max(loading, unloading) if ticks.separate else ceil_div(loading + unloading, ticks.crew)


def longest_job(ticks: Ticks) -> int:
    """C >= max e_j, because a job is never split."""
    return int(ticks.length.max())


def startup(ticks: Ticks) -> int:
    """C >= (E + (m - K)(min s + min t)) / m, which is (E + 2(m - 1)) / m in the unit model.

    At most K jobs start before min s, and at most K end within min t of the makespan. So all
    other machines are idle for that long at either end.
    """
    idle = max(ticks.machines - ticks.crew, 0) * (int(ticks.load.min()) + int(ticks.unload.min()))
    return ceil_div(total(ticks.length) + idle, ticks.machines)
