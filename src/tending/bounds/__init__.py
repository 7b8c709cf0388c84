"""Lower bounds on the makespan, each with its proof in its docstring.

A quick bound is a function from `Ticks` with at least one job to a whole number of ticks. It is
valid in every case of the model, and returns 0 where its argument does not apply. `cycles` costs
more, so it is a generator that the solver runs beside its searches.
"""

from tending.bounds.catalogue import explain, lower_bound, lower_bounds, tick_bounds
from tending.bounds.paper import server_workload
from tending.bounds.repetition import cycles
from tending.bounds.server import usable_machines
from tending.bounds.stagger import critical_jobs

__all__ = [
    "critical_jobs",
    "cycles",
    "explain",
    "lower_bound",
    "lower_bounds",
    "server_workload",
    "tick_bounds",
    "usable_machines",
]
