"""`workers=N`: the portfolio in several processes, each with its own seed, sharing incumbents.

The calling process is the first worker. It also passes on what one child finds to the other
children. After each round of work, the workers exchange snapshots of their incumbents.

With only a time limit, a worker merges the snapshots that have arrived and does not wait for more.
With `max_iterations`, the workers run in lockstep: each waits for that round's snapshot from every
process that it is linked to. What a worker knows at any step then depends only on the seed.
"""

import math
import random
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from typing import Any, NamedTuple, Self

from tending.model import Solution, TendingWarning, Ticks
from tending.runtime.link import Link
from tending.runtime.processes import child
from tending.solver.driving import portfolio
from tending.solver.driving.options import Options
from tending.solver.incumbent import Incumbent

_SOLO_ITERATIONS = 10
"""No child starts before this many iterations, because many instances are solved by then."""

_ROUND_MICROSECONDS = 30_000
_WAIT_SECONDS = 0.01


class Snapshot(NamedTuple):
    """A copy of an incumbent's solution and bounds that can be sent to another process."""

    decisions: dict[str, Any]
    lower: int
    proof: str
    tardiness_bound: int = 0

    @classmethod
    def of(cls, incumbent: Incumbent) -> Self:
        """The current state of an incumbent."""
        return cls(
            incumbent.solution.decisions,
            incumbent.lower,
            incumbent.proof,
            incumbent.tardiness_bound,
        )

    def as_incumbent(self, ticks: Ticks) -> Incumbent:
        """A new incumbent with this solution and these bounds."""
        solution = Solution(ticks, **self.decisions)
        return Incumbent(solution, self.lower, self.proof, self.tardiness_bound)

    def merge_into(self, incumbent: Incumbent) -> None:
        """Give an incumbent whatever improves it.

        The solution goes first. With due dates, `lower` holds only for schedules that are no more
        tardy than that solution.
        """
        incumbent.offer(Solution(incumbent.solution.ticks, **self.decisions))
        incumbent.raise_bound(self.lower, self.proof)
        incumbent.raise_tardiness_bound(self.tardiness_bound)


def search_in_parallel(
    ticks: Ticks, incumbent: Incumbent, options: Options
) -> Iterator[int | None]:
    """Yield the work of each of this process's iterations, and None for each wait."""
    seed = options.seed
    lockstep = options.max_iterations < math.inf
    steps = portfolio.search(ticks, incumbent, random.Random(seed))
    yield from islice(steps, _SOLO_ITERATIONS)
    with ExitStack() as stack:
        links = []
        for worker in range(1, options.workers):
            yield None
            arguments = ticks, Snapshot.of(incumbent), seed + (worker << 64), lockstep
            links.append(stack.enter_context(child(_run_worker, *arguments)))
        try:
            yield from _cooperate(steps, incumbent, links, lockstep)
        finally:
            _warn_if_lost(links)


def await_snapshot(link: Link, incumbent: Incumbent) -> Iterator[None]:
    """Wait for the link's next snapshot and merge it. Yield often, so that the driver can stop.

    This always yields after merging. So the driver sees each snapshot separately, even if the next
    has already arrived, and its history does not depend on which process was quicker.
    """
    snapshot = None
    while snapshot is None and not link.ended:
        if (snapshot := link.receive(_WAIT_SECONDS)) is not None:
            snapshot.merge_into(incumbent)
        yield None


def _warn_if_lost(links: Sequence[Link]) -> None:
    """Warn if a child died. The result is valid, but less search went into it than was asked."""
    for cause in dict.fromkeys(link.lost for link in links if link.lost):
        message = f"A search process died: it {cause}. The others went on, and the result is valid."
        warnings.warn(message, TendingWarning, stacklevel=1)


def _run_worker(link: Link, ticks: Ticks, snapshot: Snapshot, seed: int, lockstep: bool) -> None:
    """The task of a child: search until the incumbent is proven optimal or the parent ends it."""
    incumbent = snapshot.as_incumbent(ticks)
    steps = portfolio.search(ticks, incumbent, random.Random(seed))
    for _ in _cooperate(steps, incumbent, [link], lockstep):
        if incumbent.closed:
            break
    link.send(Snapshot.of(incumbent))


def _cooperate(
    steps: Iterator[int], incumbent: Incumbent, links: Sequence[Link], lockstep: bool
) -> Iterator[int | None]:
    """Pass on the steps of a search, and exchange snapshots after each round of work."""
    spent, last_sent = 0, None
    for work in steps:
        yield work
        spent += max(work, 1)
        if spent < _ROUND_MICROSECONDS:
            continue
        spent = 0
        if lockstep or last_sent != incumbent.state:
            last_sent = incumbent.state
            for link in links:
                link.send(Snapshot.of(incumbent))
        for link in links:
            if lockstep:
                yield from await_snapshot(link, incumbent)
            else:
                for snapshot in iter(link.receive, None):
                    snapshot.merge_into(incumbent)
        # A snapshot may have closed the gap. Let the caller see that before a method runs again.
        yield None
