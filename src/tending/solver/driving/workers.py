"""`workers=N`: the portfolio in several processes, each with its own seed, sharing incumbents.

The calling process is the first worker and the hub: what one child finds reaches the others through
it. Every worker trades news after each round of work. Against the clock it takes what has arrived
and goes on. Under `max_iterations` it waits for that round's news from each partner, so that what
it knows at any step depends on the seed alone.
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
"""Many instances are solved in less time than it takes to start a process."""

_ROUND_MICROSECONDS = 30_000
_WAIT_SECONDS = 0.01


class News(NamedTuple):
    """An incumbent as it travels between processes."""

    decisions: dict[str, Any]
    lower: int
    proof: str
    tardiness_bound: int = 0

    @classmethod
    def of(cls, incumbent: Incumbent) -> Self:
        """What is on an incumbent now."""
        return cls(
            incumbent.solution.decisions,
            incumbent.lower,
            incumbent.proof,
            incumbent.tardiness_bound,
        )

    def opened(self, ticks: Ticks) -> Incumbent:
        """A new incumbent that knows this much."""
        return Incumbent(Solution(ticks, **self.decisions), *self[1:])

    def post(self, incumbent: Incumbent) -> None:
        """Give an incumbent whatever improves it: first the solution, on which `lower` rests."""
        incumbent.offer(Solution(incumbent.solution.ticks, **self.decisions))
        incumbent.raise_bound(self.lower, self.proof)
        incumbent.raise_tardiness_bound(self.tardiness_bound)


def search_in_parallel(
    ticks: Ticks, incumbent: Incumbent, options: Options
) -> Iterator[int | None]:
    """Yield the work of each of this process's iterations, and None for each wait."""
    seed, lockstep = options.seed, options.max_iterations < math.inf
    steps = portfolio.search(ticks, incumbent, random.Random(seed))
    yield from islice(steps, _SOLO_ITERATIONS)
    with ExitStack() as stack:
        links = []
        for worker in range(1, options.workers):
            yield None
            arguments = ticks, News.of(incumbent), seed + (worker << 64), lockstep
            links.append(stack.enter_context(child(_assist, *arguments)))
        try:
            yield from _cooperate(steps, incumbent, links, lockstep)
        finally:
            _warn_if_lost(links)


def await_news(link: Link, incumbent: Incumbent) -> Iterator[None]:
    """Post the link's next news, if any comes, yielding often so that the driver can stop.

    It always yields after posting. So the driver sees each piece of news by itself, whether or not
    the next has arrived already, and its history does not depend on which process was quicker.
    """
    news = None
    while news is None and not link.ended:
        if (news := link.receive(_WAIT_SECONDS)) is not None:
            news.post(incumbent)
        yield None


def _warn_if_lost(links: Sequence[Link]) -> None:
    """Say so if a child died: the result is sound, but had less search behind it than was asked."""
    for cause in dict.fromkeys(link.lost for link in links if link.lost):
        message = f"A search process died: it {cause}. The others went on, and the result is valid."
        warnings.warn(message, TendingWarning, stacklevel=1)


def _assist(link: Link, ticks: Ticks, news: News, seed: int, lockstep: bool) -> None:
    incumbent = news.opened(ticks)
    steps = portfolio.search(ticks, incumbent, random.Random(seed))
    for _ in _cooperate(steps, incumbent, [link], lockstep):
        if incumbent.closed:
            break
    link.send(News.of(incumbent))


def _cooperate(
    steps: Iterator[int], incumbent: Incumbent, links: Sequence[Link], lockstep: bool
) -> Iterator[int | None]:
    spent, told = 0, None
    for work in steps:
        yield work
        spent += max(work, 1)
        if spent < _ROUND_MICROSECONDS:
            continue
        spent = 0
        if lockstep or told != incumbent.state:
            told = incumbent.state
            for link in links:
                link.send(News.of(incumbent))
        for link in links:
            if lockstep:
                yield from await_news(link, incumbent)
            else:
                for news in iter(link.receive, None):
                    news.post(incumbent)
        yield None  # The news may have closed the incumbent, and no method need expect that.
