"""The booked unloads of many partial plans, as the times at which they bar another operation."""

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.shop import Shop
from tending.solver.building.priced_beam.sorting import sorted_rows


class Bookings:
    """Spans in which a server is taken, by row and plan. Rows that no plan uses are left out.

    Attributes:
        machine: The machine of each row, where travel to and from it matters.
        server: The server of each span, where there are several to tell apart.
    """

    def __init__(
        self, shop: Shop, starts: Array, ends: Array, machine: Array | None, server: Array | None
    ) -> None:
        self._shop, self._starts, self._ends = shop, starts, ends
        self.machine, self.server = machine, server

    @classmethod
    def by_server(cls, shop: Shop, booked: Array, done: Array, server: Array) -> "Bookings":
        """Each booking bars the server that it is made for."""
        rows = np.flatnonzero(booked.min(1) < shop.never)
        machine = None if shop.travel is None else rows[:, None]
        return cls(
            shop, booked[rows], done[rows], machine, server[rows] if shop.servers > 1 else None
        )

    @classmethod
    def pooled(cls, shop: Shop, starts: Array, ends: Array, since: Array) -> "Bookings":
        """These operations bar a crew of s from the (i + s - 1)-th start to the i-th end."""
        starts, ends = sorted_rows(starts)[shop.crew - 1 :], sorted_rows(ends)[: 1 - shop.crew]
        ends = ends * (ends > starts)
        rows = (ends > since).any(1)
        return cls(shop, starts[rows], ends[rows], None, None)

    def avoid(
        self, start: Array, duration: Array, machine: Array, each: Array, servers: slice
    ) -> Array:
        """Move the starts, a row for each server, past the spans and breaks in their way."""
        if not len(self._starts):
            return start
        shop = self._shop
        after, until = self._starts.take(each, 1) - duration, self._ends.take(each, 1)
        if shop.travel is not None:
            after -= shop.travel[machine, self.machine]
            until += shop.travel[self.machine, machine]
        after, until = after[:, None], until[:, None]
        if self.server is not None:
            numbers = np.arange(servers.start, servers.stop, dtype=shop.dtype)[:, None]
            until = until * (self.server.take(each, 1)[:, None] == numbers)
        while ((moved := (until * (after < start)).max(0)) > start).any():
            start = shop.on_duty(np.maximum(moved, start), duration, servers)
        return start
