"""Lagrangian bounds from machine paths, which take all features of a cell into account together.

What one machine does in a schedule is a path through time and families. The rules that tie the
machines together are relaxed, and each gets a price. The proof rests on these modules:

    shop       the cell as kinds of job and pools of alike machines, and their calendars
    arcs       why each machine's part of a schedule is a path
    network    the arcs in buckets of time, as tables
    rows       the relaxed rules, as linear inequalities that every schedule satisfies
    pricing    the best paths at given prices, and when they refute a makespan or a tardiness
    search     the two search methods, which turn refutations into bounds

The other modules only look for good prices, and cannot make a bound false. `generation` and
`master` do the column generation, `windows` chooses when the servers' time is priced, and `tuning`
holds the numbers that steer them.
"""

from tending.solver.proving.machine_paths.search import raise_makespan, raise_tardiness

__all__ = ["raise_makespan", "raise_tardiness"]
