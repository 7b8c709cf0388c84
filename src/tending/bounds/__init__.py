"""Lower bounds on the makespan and the tardiness, each with its proof in its docstring.

A quick bound is a function from `Ticks` with at least one job to a whole number of ticks. The
catalogue says for which cells it holds, and it returns 0 where it has nothing to say. `cycles` and
`priced_time` cost more, so they are generators that the solver runs beside its searches.
"""

from tending.bounds.catalogue import (
    explain,
    fewer_machines,
    lower_bound,
    lower_bounds,
    tardiness_bound,
    tick_bounds,
    tightened,
)
from tending.bounds.paper import server_workload
from tending.bounds.prices import priced_time
from tending.bounds.repetition import cycle_grains, cycles
from tending.bounds.stagger import critical_jobs

__all__ = [
    "critical_jobs",
    "cycle_grains",
    "cycles",
    "explain",
    "fewer_machines",
    "lower_bound",
    "lower_bounds",
    "priced_time",
    "server_workload",
    "tardiness_bound",
    "tick_bounds",
    "tightened",
]
