"""Methods that take a finished plan and change a little of it.

A plan is each machine's sequence of jobs, which `engine.Decoder` turns into times. Decoding is slow
beside NumPy, so a move passes three stages, each more exact than the last and for fewer moves:

1. `moves` draws thousands of moves, and `screening` prices each from a few prefix sums.
2. `estimates` runs the changed sequences of the best ones, as if servers had a usual delay.
3. `timing` decodes the best of those, and tunes the order in which the servers make their visits.

`descent` searches with the first two stages alone, and `rounds` alternates between it and the
third. `tidying` is the last pass over the plan that is returned. docs/solver.md has an overview.
"""

from tending.solver.improving.rounds import LocalSearch, search
from tending.solver.improving.tidying import tidied, tidying_work

__all__ = ["LocalSearch", "search", "tidied", "tidying_work"]
