"""Lower bounds on the makespan and the tardiness, each with its proof in its docstring.

A quick bound is a function from `Ticks` with at least one job to a whole number of ticks. It
returns 0 where its argument does not apply. Begin with `catalogue`, which lists the quick bounds
and the cells for which each holds, and with `paper`, which defines the letters of the formulas.

    The machines' workload    stagger, packing, blocking
    The servers' workload     server, parity
    Breaks                    earliest, cover, nights (with days)
    Changeovers               changeovers (with assignment)
    Machines that differ      unlike_machines (with balancing)
    Routes, people and hours  routes, work_centres
    Tardiness                 tardiness

Two bounds cost more, so they are generators that the solver runs beside its searches: `cycles` in
`repetition` (with `states` and `simplex`), and `priced_time` in `prices`.

`relaxations` simplifies a cell for a bound that does not model all its features, and `sums` has
arithmetic that cannot overflow.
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
