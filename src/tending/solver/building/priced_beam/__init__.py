"""The beam search for real cells, led by prices on the time of machines and servers.

Start reading at `rounds`, which decides which sweeps to run. A sweep has three parts:

1. `prefix` holds the jobs that stay in place, and `shop` and `usual` hold the cell as tables.
2. `prices` are fitted to a `relaxation` of the remaining jobs.
3. `sweep` extends many partial `plans`, by one visit of a server at a time. `queue` forecasts the
   next visits, `shortlist` picks some to try, and `scoring` rates the results.

docs/solver.md has an overview.
"""

from tending.solver.building.priced_beam.rounds import search

__all__ = ["search"]
