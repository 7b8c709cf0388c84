"""Any search, run on the finite cell of an `Outlook`, and believed only while that is sound."""

from collections.abc import Callable, Generator
from contextlib import closing
from itertools import chain

from tending.model import Outlook, Ticks
from tending.solver.incumbent import Incumbent

Steps = Generator[int | None, None, None]

_MOST_DOUBLINGS = 6
"""A job that fits a shift only after certain others can lure a search past any number of weeks."""


def search_ahead(real: Incumbent, search: Callable[[Ticks, Incumbent], Steps]) -> Steps:
    """Step a search that has an incumbent of its own, and pass on what it finds.

    Its cell has all real schedules, so its bounds are true as long as its best solution is real.
    A less tardy one can be longer, and run past the shifts that it knows. Then nothing of that
    step is kept, and the search begins again with twice as many.
    """
    ticks = real.solution.ticks
    outlook = Outlook(ticks, real.upper + max(real.upper - ticks.outset, 0) // 2)
    for _ in range(_MOST_DOUBLINGS):
        lower = max(real.lower - ticks.now, 0)
        own = Incumbent(outlook.seen(real.solution), lower, real.proof, real.tardiness_bound)
        known = own.solution
        with closing(search(outlook.cell, own)) as steps:
            for work in chain(steps, [None]):
                if not outlook.covers(own.solution):
                    break
                if own.solution is not known:
                    real.offer(outlook.real(known := own.solution))
                real.raise_tardiness_bound(own.tardiness_bound)
                real.raise_bound(ticks.now + own.lower, own.proof)
                yield work
            else:
                return
        outlook = outlook.further()
