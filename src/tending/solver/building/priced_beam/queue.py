"""A forecast of the servers' next visits, for each of many partial plans."""

from typing import NamedTuple

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.relaxation import Relaxation
from tending.solver.building.priced_beam.sorting import sorted_rows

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
        busy_from: With a row for each loader instead: when its first visit begins.
    """

    machine: Array
    ready: Array
    begin: Array
    unload: Array
    busy_from: Array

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
        unload, due: By kind, in buckets.
        overhead: The buckets that a visit usually takes beyond its unload.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.shop, self.buckets = shop, buckets = relaxation.shop, relaxation.buckets
        self.hours = relaxation.hours
        self.unload, self.due = buckets.of(shop.unload), buckets.of(shop.due)
        self._travel = round(shop.usual.travel / buckets.size)
        self.overhead = shop.usual.load // buckets.size + self._travel
        self._bits = shop.machines.bit_length()
        self._numbers = np.arange(shop.machines, dtype=np.int32)[:, None]
        self._people = None if shop.ticks.has_alike_servers else _People(relaxation)

    def queue(self, plans: Plans, idle_until: Array) -> Queue:
        """The visits to come. A machine asks for none before `idle_until`."""
        shop, buckets, crew = self.shop, self.buckets, self.shop.crew
        unload, ready = self.unload.take(plans.held), buckets.worked(buckets.of(plans.done))
        free = buckets.worked(buckets.of(plans.free[shop.loaders])) + self._travel
        if crew > 1 and not self._people:
            free = sorted_rows(free)
        if shop.books and not shop.ticks.separate and plans.booked.min() < shop.never:
            # A booked unload that the servers have yet to reach is the first part of a visit.
            booked = np.minimum(buckets.worked(buckets.of(plans.booked)), ready)
            ahead = (ready - booked) * (booked >= free[0] - self._travel)
            ready, unload = ready - ahead, unload + ahead
        ready = np.maximum(ready, idle_until)
        if self._people:
            ready = self._people.tended_from(ready)
        keys = sorted_rows(np.minimum(ready, NEVER) << self._bits | self._numbers)
        machine, ready = keys & (1 << self._bits) - 1, keys >> self._bits
        unload = unload.take(machine * len(plans.each) + plans.each)
        block = unload * (not shop.ticks.separate) + self.overhead
        if self._people:
            begin, busy_from = self._people.serve(machine, ready, block, free)
            return Queue(machine, ready, begin, unload, busy_from)
        begin = np.empty_like(ready)
        for first in range(0, shop.machines, crew):
            rows = slice(first, first + crew)
            np.maximum(ready[rows], free[: len(ready) - first], out=begin[rows])
            free = begin[rows] + block[rows]
        return Queue(machine, ready, begin, unload, begin[:crew])

    def emptied(self, queue: Queue) -> tuple[Array, Array]:
        """When each machine will be empty, in real time: at the earliest, and as forecast."""
        earliest = np.maximum(queue.ready, queue.begin[0])
        earliest = queue.unload + (np.minimum(earliest, queue.begin) if self._people else earliest)
        return self.buckets.resumed(earliest), self.buckets.resumed(queue.begin + queue.unload)

    def tardiness(self, plans: Plans, queue: Queue, emptied: Array) -> Array:
        """The weighted tardiness of all jobs that are loaded, if they are unloaded by then."""
        if self.shop.ticks.due is None:
            return plans.tardiness
        kind = queue.of(plans.held)
        late = np.maximum(emptied - self.due.take(kind), 0) * self.shop.weight.take(kind)
        total: Array = plans.tardiness + late.sum(0) * self.buckets.size
        return total


class _People:
    """The queue for loaders who differ in their hours or skills. Times are as in `Queue`."""

    _BITS = 6  # A start and a server's number are packed into one integer.
    _MASK = (1 << _BITS) - 1

    def __init__(self, relaxation: Relaxation) -> None:
        shop, buckets = relaxation.shop, relaxation.buckets
        on_duty = np.broadcast_to(relaxation.on_duty, (shop.servers, buckets.count))
        on_duty = on_duty[shop.loaders][:, buckets.on_duty]
        times = np.arange(on_duty.shape[1], dtype=np.int32)
        back = np.minimum.accumulate(np.where(on_duty, times, times[-1])[:, ::-1], 1)[:, ::-1]
        self._wait, self._last = np.ascontiguousarray(back - times), len(times) - 1
        unskilled = (
            np.zeros((shop.crew, shop.machines)) if shop.unskilled is None else shop.unskilled
        )
        self._barred = ((unskilled > 0) * NEVER).astype(np.int32)
        self._servers = np.arange(shop.crew, dtype=np.int32)[:, None]
        able, example = np.unique(self._barred == 0, axis=1, return_inverse=True)
        waits = [self._wait[some].min(0, initial=NEVER) * some.any() for some in able.T]
        self._untended, self._row = np.array(waits, np.int32), example.reshape(-1, 1) * len(times)

    def tended_from(self, ready: Array) -> Array:
        """By machine: the first of these times or later at which one of its people is on duty."""
        later: Array = ready + self._untended.take(np.minimum(ready, self._last) + self._row)
        return later

    def serve(self, machine: Array, ready: Array, block: Array, free: Array) -> tuple[Array, Array]:
        """When each visit begins, if it gets whoever can come first; and when each loader does."""
        each, rows = np.arange(ready.shape[1]), self._servers * (self._last + 1)
        begin, entry = np.empty_like(ready), np.empty(ready.shape, np.intp)
        free, first_free = np.minimum(free, NEVER), free
        for turn in range(len(ready)):
            start = np.maximum(free, ready[turn])
            start += self._wait.take(np.minimum(start, self._last) + rows)
            start += self._barred.take(machine[turn], 1)
            first = (start << self._BITS | self._servers).min(0)
            begin[turn], entry[turn] = first >> self._BITS, (first & self._MASK) * len(each) + each
            free.put(entry[turn], begin[turn] + block[turn])
        busy_from = np.maximum(first_free, ready[-1])
        busy_from.put(entry[::-1], begin[::-1])  # Of a loader's visits, the first is put last.
        return begin, busy_from
