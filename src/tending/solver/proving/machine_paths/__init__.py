"""Bounds from machine paths, which see all features of a cell together.

Each machine's part of a schedule is a path through time and families (`shop`, `arcs`, `network`).
What ties the machines together is relaxed to linear `rows`, and prices on those rows may prove a
bound (`pricing`, `search`). That is all that a proof rests on. The other modules only look for good
prices, by column generation.
"""

from tending.solver.proving.machine_paths.search import raise_makespan, raise_tardiness

__all__ = ["raise_makespan", "raise_tardiness"]
