"""The complete search of a rigid cell: it finds a schedule within a target, or refutes it.

docs/exact-search.md has an overview.
"""

from collections.abc import Generator, Iterator
from random import Random

import numpy as np

from tending.bounds import critical_jobs
from tending.model import IntArray, Solution, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs
from tending.solver.proving.rigid_tree.traversal import DominanceTable, depth_first
from tending.solver.proving.rigid_tree.tree import Tree
from tending.solver.proving.turns import take_turns

# Past these sizes one path of the tree would cost more time or memory than it could repay.
_MOST_JOBS, _MOST_MACHINES, _MOST_JOBS_BY_KINDS = 2000, 100, 40_000
_MOST_LAGS_ON_A_PATH = 4_000_000

TINY_JOBS, _TINY_TURNS = 14, 20
"""With so few jobs the search can finish, so `close_gap` gets so many turns to the other's one."""


def search(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Narrow the gap from above, which is the quickest proof, and from below, which pays sooner."""
    turns = _TINY_TURNS if ticks.jobs <= TINY_JOBS else 1
    parts = [close_gap(ticks, incumbent)] * turns + [raise_bound(ticks, incumbent)]
    return take_turns(parts, incumbent)


def close_gap(ticks: Ticks, incumbent: Incumbent) -> Iterator[int]:
    """Ask again and again for a schedule shorter than the best, until that is refuted."""
    tree, dead = _tree(ticks), DominanceTable()
    while tree and not incumbent.closed:
        if (start := (yield from _decide(tree, incumbent, incumbent.upper - 1, dead))) is not None:
            incumbent.offer(Solution(ticks, start))


def raise_bound(ticks: Ticks, incumbent: Incumbent) -> Iterator[int]:
    """Refute targets from below, each an eighth of the way up what is still open.

    With releases it begins with the late jobs alone, which spares it the many slack ways to do the
    early ones, and takes in more of those whenever the late ones have no more to tell.
    """
    jobs = critical_jobs(ticks)
    others = np.setdiff1d(np.arange(ticks.jobs), jobs, assume_unique=True)
    others = others[np.argsort(-ticks.release[others], kind="stable")]
    while not incumbent.closed and (tree := _tree(part := ticks.only(jobs))):
        reached = incumbent.upper
        while incumbent.lower < (reached := min(reached, incumbent.upper)):
            target = incumbent.lower + (reached - incumbent.lower) // 8
            start = yield from _decide(tree, incumbent, target, DominanceTable())
            if start is not None:
                reached = Solution(part, start).makespan
                if not len(others):
                    incumbent.offer(Solution(ticks, start[np.argsort(jobs)]))
        more = 1 + len(jobs) // 4
        jobs, others = np.concatenate([jobs, others[:more]]), others[more:]


def _tree(ticks: Ticks) -> Tree | None:
    if ticks.jobs > _MOST_JOBS or ticks.machines > _MOST_MACHINES:
        return None
    if ticks.jobs * ticks.machines**2 > _MOST_LAGS_ON_A_PATH:
        return None
    kinds = group_jobs(ticks)
    return Tree(ticks, kinds) if ticks.jobs * len(kinds.count) <= _MOST_JOBS_BY_KINDS else None


def _decide(
    tree: Tree, incumbent: Incumbent, target: int, dead: DominanceTable
) -> Generator[int, None, IntArray | None]:
    """Return starts within the target, or refute it, unless another method gets there first."""
    steps = depth_first(tree, target, dead)
    while incumbent.lower <= target < incumbent.upper:
        try:
            work = next(steps)
        except StopIteration as stop:
            start: IntArray | None = stop.value
            if start is None:
                incumbent.raise_bound(target + 1, "search")
            return start
        yield work
    return None
