"""A forecast of the servers' next visits, for each of many partial plans."""

from typing import NamedTuple

import numpy as np

from tending.model import Buckets
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.shop import Array, Shop, sorted_rows

NEVER = 1 << 20
"""A bucket later than any other."""


class Queue(NamedTuple):
    """One visit to each machine, first come first served. Times are buckets of working time.

    Each array has a row for each visit, in that order, and a column for each plan.

    Attributes:
        machine: Whose turn it is.
        ready: When the machine asks for a server.
        begin: When it gets one.
        unload: How long its unload takes. A usual load follows.
    """

    machine: Array
    ready: Array
    begin: Array
    unload: Array

    def take(self, index: Array) -> "Queue":
        """The queues of the plans with these numbers."""
        return Queue(*(rows.take(index, 1) for rows in self))

    def of(self, by_machine: Array) -> Array:
        """Values by machine and plan, in the order of the visits."""
        plans = by_machine.shape[1]
        ordered: Array = by_machine.take(self.machine * plans + np.arange(plans))
        return ordered


class Forecast:
    """Makes the queues of one shop.

    Attributes:
        unload: By kind, in buckets; likewise `due`.
        overhead: The buckets that a visit usually takes beyond its unload.
    """

    def __init__(self, shop: Shop, buckets: Buckets) -> None:
        self.shop, self.buckets = shop, buckets
        self.unload, self.due = buckets.of(shop.unload), buckets.of(shop.due)
        self._travel = round(shop.usual.travel / buckets.size)
        self.overhead = shop.usual.load // buckets.size + self._travel
        self._bits = shop.machines.bit_length()
        self._numbers = np.arange(shop.machines, dtype=np.int32)[:, None]

    def queue(self, plans: Plans, idle_until: Array) -> Queue:
        """The visits to come. A machine asks for none before `idle_until`."""
        shop, buckets, crew = self.shop, self.buckets, self.shop.crew
        unload, ready = self.unload.take(plans.held), buckets.worked(buckets.of(plans.done))
        free = buckets.worked(buckets.of(plans.free[shop.loaders])) + self._travel
        if crew > 1:
            free = sorted_rows(free)
        if shop.books and not shop.ticks.separate and plans.booked.min() < shop.never:
            # A booked unload that the servers have yet to reach is the first part of a visit.
            booked = np.minimum(buckets.worked(buckets.of(plans.booked)), ready)
            ahead = (ready - booked) * (booked >= free[0] - self._travel)
            ready, unload = ready - ahead, unload + ahead
        keys = np.minimum(np.maximum(ready, idle_until), NEVER) << self._bits | self._numbers
        keys = sorted_rows(keys)
        machine, ready = keys & (1 << self._bits) - 1, keys >> self._bits
        unload = unload.take(machine * len(plans.each) + plans.each)
        block = unload * (not shop.ticks.separate) + self.overhead
        begin = np.empty_like(ready)
        for first in range(0, shop.machines, crew):
            rows = slice(first, first + crew)
            free = (
                np.maximum(ready[rows], free[: len(ready) - first], out=begin[rows]) + block[rows]
            )
        return Queue(machine, ready, begin, unload)

    def emptied(self, queue: Queue) -> tuple[Array, Array]:
        """When each machine will be empty, in real time: at the earliest, and as forecast."""
        earliest = np.maximum(queue.ready, queue.begin[0]) + queue.unload
        return self.buckets.resumed(earliest), self.buckets.resumed(queue.begin + queue.unload)

    def tardiness(self, plans: Plans, queue: Queue, emptied: Array) -> Array:
        """The weighted tardiness of all jobs that are loaded, if they are unloaded by then."""
        if self.shop.ticks.due is None:
            return plans.tardiness
        kind = queue.of(plans.held)
        late = np.maximum(emptied - self.due.take(kind), 0) * self.shop.weight.take(kind)
        total: Array = plans.tardiness + late.sum(0) * self.buckets.size
        return total
