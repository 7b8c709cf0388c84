"""The steps of the work orders, and the routes that lead from one order to another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tending.model.reading.work_orders import part_name
from tending.model.routes import Routes

_DEFAULT_NAME = re.compile(r"J[0-9]+")


@dataclass(frozen=True, eq=False)
class OrderSteps:
    """Where each job stands in its order's route. `orders` and `names` have an entry per job."""

    routes: Routes
    orders: Sequence[str]
    names: Sequence[str]

    @cached_property
    def number(self) -> list[int]:
        """By job: 1 more than the highest number among its predecessors in the same order."""
        number = [1] * len(self.orders)
        for batch in self.routes.batch_order[1:]:
            earlier = sorted(self.routes.batches[batch], key=number.__getitem__)
            highest = {self.orders[job]: number[job] for job in earlier}
            for job in self.routes.waiting[batch]:
                number[job] += highest.get(self.orders[job], 0)
        return number

    @cached_property
    def is_last(self) -> list[bool]:
        """By job: whether no other job of its order comes after it."""
        waiting = [{self.orders[job] for job in jobs} for jobs in self.routes.waiting]
        places = zip(self.orders, self.routes.part_of, strict=True)
        return [not any(order in waiting[x] for x in batches) for order, batches in places]

    @cached_property
    def name(self) -> list[str | None]:
        """By job: its name without the piece number, or "step 2" if that name says nothing.

        It is None in an order of one step.
        """
        routed = {order for order, k in zip(self.orders, self.number, strict=True) if k > 1}

        def step_name(order: str, part: str, number: int) -> str | None:
            if order not in routed:
                return None
            is_telling = part != order and not _DEFAULT_NAME.fullmatch(part)
            return part if is_telling else f"step {number}"

        return list(map(step_name, self.orders, map(part_name, self.names), self.number))

    @cached_property
    def between_orders(self) -> list[tuple[set[str], set[str]]]:
        """For each batch that joins different orders: the orders in it, and those that await it."""
        sides = zip(self.routes.batches[1:], self.routes.waiting[1:], strict=True)
        pairs = (({self.orders[x] for x in a}, {self.orders[x] for x in b}) for a, b in sides)
        return [(earlier, later) for earlier, later in pairs if len(earlier | later) > 1]

    def along_route(self, order: str) -> set[str]:
        """An order, all that lead to it, and all that it leads to."""
        backward = [(later, earlier) for earlier, later in self.between_orders]
        return _reachable(order, self.between_orders) | _reachable(order, backward)

    @cached_property
    def final_order(self) -> list[str]:
        """By job: the work order in which its route ends. At a fork, one branch counts."""
        final = list(self.orders)
        for batch in self.routes.batch_order[:0:-1]:
            for job in self.routes.batches[batch]:
                final[job] = final[self.routes.waiting[batch][0]]
        return final


def _reachable(order: str, links: list[tuple[set[str], set[str]]]) -> set[str]:
    """An order and all that it leads to. A link leads from all its sources to all its targets."""
    leaving: dict[str, list[set[str]]] = {}
    for sources, targets in links:
        unvisited = set(targets)  # The sources share it, so that each link is followed only once.
        for name in sources:
            leaving.setdefault(name, []).append(unvisited)
    queue = [order]
    for name in queue:
        for unvisited in leaving.pop(name, ()):
            queue += unvisited
            unvisited.clear()
    return set(queue)
