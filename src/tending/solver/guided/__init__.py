"""The general search for real cells: sweeps of beam search, each led by a guide.

`shop` holds the cell as tables, `plans` extends many partial plans exactly, and `sweep` keeps the
best of them. `prices` and `priced` make a guide that may put any job anywhere. `lots` and `lined`
make one that first settles each machine's line of lots. docs/solver.md has an overview.
"""

from tending.solver.guided.rounds import by_lots, by_prices

__all__ = ["by_lots", "by_prices"]
