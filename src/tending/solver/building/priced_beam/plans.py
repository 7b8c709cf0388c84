"""Many partial plans side by side, and how a server's visit to a machine extends each, exactly.

A visit unloads the job that a machine holds and loads the next. A server's operations are appended
in time order, so the future sees only when and where each server becomes free. A job that may wait
for ever just stays on its machine until the next visit. Any other has its unload booked as it is
loaded, and later operations fit around that booking. If all are booked and nothing tells the
servers apart, the crew is pooled: operations name no server, and at most the crew overlap.
"""

from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.bookings import Bookings
from tending.solver.building.priced_beam.shop import Shop

_MOST_TRIES = 40
"""After this many starts that did not fit, a job goes past the last break, to save time."""

_CLEAR_OF_DOWNTIME = 3
"""A job that ends this many usual lengths before a downtime needs no booked unload."""


class Served(NamedTuple):
    """When an operation starts in each plan, and which server does it."""

    start: Array
    server: Array


class Plans:
    """The last axis of each array runs over the plans. All are views of one table, `rows`.

    Attributes:
        done: By machine: when its job can be unloaded or, if it has none `held`, when it is free.
        held: By machine: the kind of job whose unload is still open, or `shop.none`.
        family: By machine: what it is set up for.
        booked: By machine: the start of the booked unload that ends at `done`, or else `never`.
        booked_server: By machine: the server of that unload.
        loading: By machine, if the crew is pooled: the start of its last load; `loaded` is the end.
        free: By server: the end of its last operation, bookings aside.
        site: By server: the machine of that operation. In a pooled crew, the time from which all
            operations are known.
        tardiness: The weighted tardiness of the jobs that are unloaded or booked. It is infinite
            if a job was left on its machine for too long, or until a downtime.
    """

    def __init__(self, shop: Shop, rows: Array, tardiness: Array) -> None:
        self.shop, self.rows, self.tardiness = shop, rows, tardiness
        self.each = np.arange(len(tardiness))
        m, s = shop.machines, shop.servers
        self.free, self.site = rows[:s], rows[s : 2 * s]
        # A shop that does not need the last few parts has no rows for them.
        parts = [rows[2 * s + part * m : 2 * s + (part + 1) * m] for part in range(7)]
        self.done, self.held, self.family, self.booked, self.booked_server = parts[:5]
        self.loading, self.loaded = parts[5:]

    @classmethod
    def empty(cls, shop: Shop) -> "Plans":
        """The one plan with no jobs."""
        if shop.is_pooled:
            parts = 7
        elif shop.books:
            parts = 5
        else:
            parts = 3 if shop.changeovers else 2
        rows = np.zeros((2 * shop.servers + parts * shop.machines, 1), shop.dtype)
        plans = cls(shop, rows, np.zeros(1))
        plans.site[:] = 0 if shop.is_pooled else shop.machines
        plans.held[:] = shop.none
        plans.booked[:] = shop.never
        if shop.changeovers:
            plans.family[:, 0] = shop.changeovers.initial_family(np.arange(shop.machines))
        return plans

    def take(self, index: Array) -> "Plans":
        """Copies of the plans with these numbers."""
        return Plans(self.shop, self.rows.take(index, 1), self.tardiness.take(index))

    def unload(self, machine: Array, each: Array) -> Served:
        """In the plans numbered `each`, empty one machine. If it was empty, the server is -1."""
        shop, entry = self.shop, machine * len(self.each) + each
        kind, done = self.held.take(entry), self.done.take(entry)
        if not shop.leaves_open:
            return Served(done, np.full_like(done, -1))
        duration = shop.unload.take(kind)
        start, server = self._fit(done, duration, machine, each, shop.unloaders)
        end = start + duration
        self._serve(server, machine, each, end * (duration > 0))
        self.done.put(entry, end)
        self.held.put(entry, shop.none)
        self._charge(each, kind, end)
        if shop.unbooked_wait < shop.never:
            self.tardiness[each[start - done > shop.wait.take(kind)]] = np.inf
        if shop.ticks.downtime and done.min() < shop.last_outage_end:
            too_late = (end > shop.next_outage(machine, done)[0]) & (kind != shop.none)
            self.tardiness[each[too_late]] = np.inf
        return Served(start, np.where(kind == shop.none, -1, server))

    def load(self, machine: Array, kind: Array) -> tuple[Served, Served]:
        """In each plan, load a job on a machine that holds none. Returns the load and the booking.

        A booking that was not made starts at `never`.
        """
        shop, each = self.shop, self.each
        entry = machine * len(each) + each
        free = self.done.take(entry)
        changeover = np.zeros_like(free)
        if shop.changeovers:
            changeover = shop.changeover(self.family.take(entry), kind)
            self.family.put(entry, shop.family.take(kind))
        early = changeover if shop.attended else 0
        duration = shop.load.take(kind) + early
        begin = np.maximum(free + changeover, shop.release.take(kind)) - early
        if shop.books:
            self._release_booking(machine, entry)
        if shop.limits_waits or free.min() < shop.last_outage_end:
            load, done, booking = self._fit_both(begin, duration, changeover - early, machine, kind)
            is_booked, unload = booking.start < shop.never, shop.unload.take(kind)
            done = np.where(is_booked, booking.start + unload, done)
            self.booked.put(entry, np.where(unload > 0, booking.start, shop.never))
            self.booked_server.put(entry, booking.server)
            self._charge(each, np.where(is_booked, kind, shop.none), done)
            kind = np.where(is_booked, shop.none, kind)
        else:
            load, done = self._fit_load(begin, duration, machine, kind, each)
            booking = Served(np.full_like(free, shop.never), load.server)
        loaded = (load.start + duration) * (duration > 0)
        self._serve(load.server, machine, each, loaded)
        if shop.is_pooled:
            self.loading.put(entry, load.start * (duration > 0))
            self.loaded.put(entry, loaded)
        self.done.put(entry, done)
        self.held.put(entry, kind)
        vars(self).pop("_bookings", None)
        return Served(load.start + early, load.server), booking

    @cached_property
    def _bookings(self) -> Bookings:
        if not self.shop.is_pooled:
            return Bookings.by_server(self.shop, self.booked, self.done, self.booked_server)
        is_booked = self.booked < self.shop.never
        starts = np.vstack([self.loading, self.booked * is_booked])
        ends = np.vstack([self.loaded, self.done * is_booked])
        return Bookings.pooled(self.shop, starts, ends, self.site[0])

    def _release_booking(self, machine: Array, entry: Array) -> None:
        """Enter a machine's booked unload as done, so that its rows can hold the next booking."""
        done, is_booked = self.done.take(entry), self.booked.take(entry) < self.shop.never
        if self.shop.is_pooled:
            np.maximum(self.site[0], done, out=self.site[0])
        elif is_booked.any():
            self._serve(self.booked_server.take(entry), machine, self.each, done * is_booked)
        self.booked.put(entry, self.shop.never)

    def _charge(self, each: Array, kind: Array, completion: Array) -> None:
        """Add these jobs' lateness."""
        if self.shop.ticks.due is not None:
            late = np.maximum(completion - self.shop.due.take(kind), 0)
            self.tardiness[each] += self.shop.weight.take(kind) * late

    def _fit_both(
        self, begin: Array, duration: Array, before: Array, machine: Array, kind: Array
    ) -> tuple[Served, Array, Served]:
        """The first load from `begin` on whose unload is in time, and clear of downtime.

        Returns the load, the end of the processing, and the unload. `before` is the time of an
        unattended changeover, for which the machine is taken before the load.
        """
        shop, each = self.shop, self.each
        wait, unload = shop.wait.take(kind), shop.unload.take(kind)
        found = np.empty((5, len(each)), shop.dtype)
        for tries in count():
            if not len(each):
                break
            if tries == _MOST_TRIES:
                begin = np.maximum(begin, shop.last_break)
            here = machine.take(each)
            load, done = self._fit_load(begin, duration.take(each), here, kind.take(each), each)
            size = unload.take(each)
            booking = self._fit(done, size, here, each, shop.unloaders)
            begin = load.start + np.maximum(booking.start - done - wait.take(each), 0)
            is_open = wait.take(each) >= shop.unbooked_wait
            if shop.ticks.downtime:
                down, up = shop.next_outage(here, load.start - before.take(each))
                end = booking.start + size
                begin = np.where(end > down, np.maximum(begin, up + before.take(each)), begin)
                is_open &= down - end > _CLEAR_OF_DOWNTIME * shop.usual.length
            booked = np.where(is_open, shop.never, booking.start)
            found[:, each] = *load, done, booked, booking.server
            again = begin > load.start
            each, begin = each[again], begin[again]
        return Served(found[0], found[1]), found[2], Served(found[3], found[4])

    def _fit_load(
        self, begin: Array, duration: Array, machine: Array, kind: Array, each: Array
    ) -> tuple[Served, Array]:
        """The first load from `begin` on that suits the machine's hours; and the job's end."""
        shop = self.shop
        processing = shop.processing[kind, shop.column.take(machine)]
        load = self._fit(begin, duration, machine, each, shop.loaders)
        if shop.hours is None:
            return load, load.start + duration + processing
        pauses = shop.pausable.take(kind)
        clear, done = shop.hours.process(machine, load.start + duration, processing, pauses)
        while len(again := np.flatnonzero(clear > load.start + duration)):
            size, here = duration[again], machine[again]
            later = self._fit(clear[again] - size, size, here, each[again], shop.loaders)
            load.start[again], load.server[again] = later
            clear[again], done[again] = shop.hours.process(
                here, later.start + size, processing[again], pauses[again]
            )
        return load, done

    def _fit(
        self, time: Array, duration: Array, machine: Array, each: Array, servers: slice
    ) -> Served:
        """The first start from `time` on for an operation of one of these servers."""
        shop = self.shop
        free = arrival = self.free[servers].take(each, 1)
        if shop.is_pooled:
            arrival = self.site[:1].take(each, 1)
        elif shop.travel is not None:
            arrival = free + shop.travel[self.site[servers].take(each, 1), machine]
        start = shop.on_duty(np.maximum(time, arrival), duration, servers)
        if shop.books:
            start = self._bookings.avoid(start, duration, machine, each, servers)
        if shop.unskilled is not None:
            start = np.maximum(start, shop.unskilled.take(machine, 1))
        if len(free) == 1:
            first, server = start[0], np.full(len(each), servers.start)
        elif shop.is_pooled:
            first, server = start[0], free.argmin(0)
        else:
            # Of those who could begin first, the one who has been idle for the least time does.
            first = start.min(0)
            server = ((start == first) * (free + 1)).argmax(0) + servers.start
        return Served(np.where(duration > 0, first, time), server)

    def _serve(self, server: Array, machine: Array, each: Array, end: Array) -> None:
        """Note operations that end at these times; one that ends at 0 is no operation."""
        entry = server * len(self.each) + each
        free = self.free.take(entry)
        self.free.put(entry, np.maximum(free, end))
        if self.shop.travel is not None:
            self.site.put(entry, np.where(end > free, machine, self.site.take(entry)))
