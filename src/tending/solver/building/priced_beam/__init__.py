"""The beam search for real cells, led by prices on the time of machines and servers.

`shop` holds the cell as tables, `plans` extends many partial plans exactly, and `sweep` keeps the
best of them, as `priced` scores them. docs/solver.md has an overview.
"""

from tending.solver.building.priced_beam.rounds import search

__all__ = ["search"]
