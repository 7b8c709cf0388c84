"""The beam search for real cells, led by prices on the time of machines and servers.

`rounds` decides which sweeps to run. Each fits `prices` to a `relaxation`, and then `sweep` extends
many partial `plans` and keeps the best by their `scoring`. docs/solver.md has an overview.
"""

from tending.solver.building.priced_beam.rounds import search

__all__ = ["search"]
