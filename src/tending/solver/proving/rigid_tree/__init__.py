"""The complete search of a rigid cell: it finds a schedule within a target, or refutes it.

To refute a target is to prove that no schedule ends by then. Read `zone` first, and then
`branching`, `pruning`, `tree` and `traversal`. docs/exact-search.md has an overview.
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
"""With at most `TINY_JOBS` the search can finish, so `close_gap` gets this many turns a round."""


def search(ticks: Ticks, incumbent: Incumbent, _: Random) -> Iterator[int]:
    """Narrow the gap from both sides, in turns.

    Searching from above is the quickest way to prove the optimum. Searching from below raises the
    bound even if there is no time to finish.
    """
    turns = _TINY_TURNS if ticks.jobs <= TINY_JOBS else 1
    parts = [close_gap(ticks, incumbent)] * turns + [raise_bound(ticks, incumbent)]
    return take_turns(parts, incumbent)


def close_gap(ticks: Ticks, incumbent: Incumbent) -> Iterator[int]:
    """Ask again and again for a schedule shorter than the best, until that is refuted."""
    tree, refuted = _tree(ticks), DominanceTable()
    while tree and not incumbent.closed:
        start = yield from _decide(tree, incumbent, incumbent.upper - 1, refuted)
        if start is not None:
            incumbent.offer(Solution(ticks, start))


def raise_bound(ticks: Ticks, incumbent: Incumbent) -> Iterator[int]:
    """Refute targets from below. Each lies an eighth of the way from the bound to a known makespan.

    With releases, the search begins with only the jobs that are released last. A bound for some of
    the jobs holds for all, and this avoids trying the many equally good orders of the early jobs.
    Once the chosen jobs can be scheduled within the bound, it adds some earlier ones.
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
    tree: Tree, incumbent: Incumbent, target: int, refuted: DominanceTable
) -> Generator[int, None, IntArray | None]:
    """Return starts that end by the target, or raise the bound above the target and return None.

    It also returns None if another method decides the target first.
    """
    steps = depth_first(tree, target, refuted)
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
