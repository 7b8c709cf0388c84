"""Methods that take a finished plan and change a little of it.

A plan is each machine's sequence of jobs, which `engine.Decoder` turns into times. A *lot* is a set
of equal jobs, and a *run* is a stretch of equal jobs in one sequence. Decoding is slow, so a move
passes three stages. Each stage is more exact than the one before, and sees fewer moves:

1. `moves` draws thousands of moves on a `layout`, and `screening` rates each from prefix sums.
2. `estimates` times the sequences that the best moves make, with a fixed wait for the servers.
3. `timing` decodes the best of those, and changes the order in which the servers visit machines.

All three stages minimise the objective in `costs`. `descent` searches with the first two alone.
Start reading at `rounds`, which alternates between descents and the third stage. `lots` gives it a
first plan, `annealing` its acceptance rule, and `tuning` its numbers. A shop with routes needs
other neighbourhoods, which are in `routes`.

`tidying` is the last pass over the plan that `solve` returns. docs/solver.md has an overview.
"""

from tending.solver.improving.rounds import LocalSearch, search
from tending.solver.improving.tidying import tidied, tidying_work

__all__ = ["LocalSearch", "search", "tidied", "tidying_work"]
