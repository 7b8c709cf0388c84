"""Following one order from machine to machine."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.model import Instance, OrderBook, Run, TendingError, part_name, quoted

_MOST_INTO_A_RUN = 6


class Link(NamedTuple):
    """An arrow from the end of one job to the start of a job that comes after it."""

    earlier: int
    later: int


def links(book: OrderBook) -> list[Link]:
    """The links into the first job of each run.

    Each earlier step gives one link, from its job that ends last. Only the latest few are kept.
    """
    if not (steps := book.steps):
        return []
    end = book.solution.completion.tolist()
    sources: dict[int, list[int]] = {}  # by batch of predecessors
    found: list[Link] = []
    for job in (run.jobs[0] for run in book.runs):
        if (batch := int(steps.routes.awaits[job])) not in sources:
            by_end = sorted(steps.routes.batches[batch], key=end.__getitem__)
            last_of_step = {(steps.orders[each], steps.name[each]): each for each in by_end}
            sources[batch] = sorted(last_of_step.values(), key=end.__getitem__)[-_MOST_INTO_A_RUN:]
        found += [Link(earlier, job) for earlier in sources[batch]]
    return found


@dataclass(frozen=True, eq=False)
class Followed:
    """An order that is highlighted, with the orders before and after it on its route."""

    book: OrderBook
    job: int  # any job of the order

    @property
    def order(self) -> int:
        """The order's place in the `OrderBook`."""
        return int(self.book.order_of_job[self.job])

    @cached_property
    def names(self) -> set[str]:
        """The names of the order and of all others on its route."""
        name = self.book.instance.work_order[self.job]
        return self.book.steps.along_route(name) if self.book.steps else {name}

    @cached_property
    def has_job(self) -> NDArray[np.bool_]:
        """Which jobs belong to the orders on the route."""
        return np.array([name in self.names for name in self.book.instance.work_order], bool)

    @property
    def runs(self) -> list[Run]:
        """The runs of the orders on the route, by start."""
        own = (run for run in self.book.runs if run.work_order in self.names)
        return sorted(own, key=lambda run: run.start)

    @property
    def links(self) -> list[Link]:
        """The links among those runs."""
        return [link for link in links(self.book) if self.has_job[list(link)].all()]


def job_to_follow(instance: Instance, name: object) -> int:
    """A job of the order with this name or title, or else of the lot or the job with this name."""
    orders, parts = instance.work_order, list(map(part_name, instance.names))
    titles = [f"{order} {part}" for order, part in zip(orders, parts, strict=True)]
    for names in orders, instance.names, parts, titles:
        if str(name) in names:
            return names.index(str(name))
    example = f", such as {quoted(orders[0])}" if orders else ""
    raise TendingError(
        f"follow: no order or job is called {quoted(name)}. Give the name of one{example}."
    )
