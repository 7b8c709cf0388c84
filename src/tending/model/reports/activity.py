"""What the servers and the machines do in a schedule, for tables and pictures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, TimeArray
from tending.model.reports.usage import Utilisation, measure_utilisation
from tending.model.schedule import Schedule, solution_of


class Operations(NamedTuple):
    """Parallel arrays with one entry per load or unload."""

    start: TimeArray
    end: TimeArray
    job: IntArray
    is_load: NDArray[np.bool_]


def operations(schedule: Schedule, server: int | None = None) -> Operations:
    """The loads and unloads that take time, of one server or all, in time order.

    A load begins with its changeover, if that needs a server.
    """
    solution = solution_of(schedule)
    (start, end), (job, is_load) = solution.spans(server), solution.owners(server)
    order = np.argsort(start, kind="stable")
    return Operations(
        solution.times(start[order]), solution.times(end[order]), job[order], is_load[order]
    )


def utilisation(schedule: Schedule) -> Utilisation:
    """How busy the machines and the servers are, and which is busiest."""
    return measure_utilisation(solution_of(schedule), schedule.instance.machines)
