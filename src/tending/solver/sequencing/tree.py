"""The tree of all orders of operations. A move adds the operation that starts next.

List the operations of any schedule by their starts, and read off each one's machine, server and
window between breaks and downtime. That is a path, and the schedule meets its constraints. So the
path's earliest times complete no job later, and some leaf is optimal.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any, NamedTuple

from tending.solver.sequencing.cell import ANYWHERE, Cell, next_gap
from tending.solver.sequencing.zone import (
    CLOCK,
    SERVERS,
    ZERO,
    Lags,
    Zone,
    extended,
    is_settled,
    lag_to,
    never_later,
)

NOBODY = -1
"""The job of an empty machine, and the server of an operation of length 0."""


class Move(NamedTuple):
    """A load or an unload, in the first window from `since` on, if that opens before `until`.

    Attributes:
        size: How long it takes, with a changeover that needs a server.
        alone: The changeover before it, if that needs no server.
        lead: From its start until the machine has finished the job, or is free of it.
    """

    job: int
    machine: int
    server: int
    size: int
    alone: int
    lead: int
    since: float
    until: float


class Station(NamedTuple):
    """A machine's job, its family, and the last start of the job's unload before a downtime."""

    job: int
    family: int
    deadline: float = inf


class Node(NamedTuple):
    """The first operations of a schedule, as far as they bear on the others.

    Attributes:
        left: The jobs not yet loaded, in bits.
        places: Each server's last machine.
        cost: The weighted tardiness of the unloaded jobs, but for those in `unsettled`.
        unsettled: The unloaded jobs that could yet be made tardier, as the zone's last columns.
        path: The moves, as nested pairs of the last and the rest.
    """

    left: int
    stations: tuple[Station, ...]
    places: tuple[int, ...]
    zone: Zone
    cost: float
    unsettled: tuple[int, ...]
    path: Any


class Tree:
    """The root, the moves from a node, and where they lead."""

    def __init__(self, cell: Cell) -> None:
        self._cell, self._machines = cell, SERVERS + len(cell.servers)
        self._unserved = sum(1 << number for number, job in enumerate(cell.jobs) if not job.load)
        self._pinned = sorted((job.release, k) for k, job in enumerate(cell.jobs) if job.pinned)
        stations = tuple(Station(NOBODY, family) for family in cell.mounted)
        zone: Zone = {ZERO: [0] * (self._machines + len(stations))}
        places = (ANYWHERE,) * len(cell.servers)
        self.root = Node((1 << len(cell.jobs)) - 1, stations, places, zone, 0, (), None)

    def moves(self, node: Node) -> Iterator[Move]:
        """Every operation that may come next, less those that another does as well."""
        cell = self._cell
        loaders, unloaders = (self._servers(node, some) for some in (cell.loaders, cell.unloaders))
        unloads = [
            Move(job, machine, server, cell.jobs[job].unload, 0, cell.jobs[job].unload, 0, inf)
            for machine, (job, _, _) in enumerate(node.stations)
            if job != NOBODY
            for server in unloaders
        ]
        until = self._idle_until(node, unloads)
        # Loads that are pinned to time 0 come first, and the order among them makes no difference.
        release, forced = self._next_pinned(node)
        yield from (move._replace(until=until) for move in unloads if release)
        empty = self._empty_machines(node)
        for number, job in enumerate(cell.jobs):
            # Equal jobs can swap places, so they are loaded in their order.
            if (
                not node.left >> number & 1
                or node.left & cell.twin[number]
                or (not release and number != forced)
            ):
                continue
            for machine, processing in job.processing:
                if machine in empty:
                    change = cell.changeover[node.stations[machine].family][job.family]
                    alone = 0 if cell.attended else change
                    size = change - alone + job.load
                    times = size, alone, size + processing, job.release + job.load - size
                    for server in loaders if size else [NOBODY]:
                        yield Move(number, machine, server, *times, until)

    def child(self, node: Node, move: Move, budget: int) -> tuple[Node | None, Move | None]:
        """Where a move leads if it fits its window, and the same move in the next worth trying.

        Only schedules with a weighted tardiness of at most `budget` are kept.
        """
        cell, job = self._cell, self._cell.jobs[move.job]
        loading, after = node.stations[move.machine].job == NOBODY, self._after(node, move)
        start, stay = lag_to(node.zone[ZERO], after), move.lead + loading * job.unload
        latest = min([self._next_pinned(node)[0], *[each.deadline for each in node.stations]])
        if job.weight:
            latest = min(latest, job.due + (budget - node.cost) // job.weight - stay)
        if start > latest or start >= move.until:
            return None, None

        pause, resume = next_gap(cell.ticks.breaks if move.size else (), start)
        outages = cell.ticks.outages.get(move.machine, ()) if loading else ()
        closes, opens = next_gap(outages, start - move.alone)
        opens += move.alone
        if start + stay > closes or start + move.size > pause:
            return None, move._replace(since=opens if start + stay > closes else resume)
        latest = min(latest, pause - move.size, closes - stay)
        grown = extended(node.zone, after, [(ZERO, -latest), *self._before(node, move)])
        if grown is None:  # The upper limits hold at `start`, so a later start fails as well.
            return None, None
        child = self._node(node, move._replace(since=start), closes - job.unload, *grown)
        # With no source but zero, nothing can hold this operation back, and earlier is better.
        # Yet the unload may come too late for this spell between the machine's downtimes.
        since = min(resume, opens) if len(child.zone) > 1 else opens if job.unload else inf
        return child, move._replace(since=since) if since < inf else None

    def _next_pinned(self, node: Node) -> tuple[float, int]:
        """The release and the number of the first pinned job left. No move is later than that."""
        for release, number in self._pinned:
            if node.left >> number & 1:
                return release, number
        return inf, NOBODY

    def _after(self, node: Node, move: Move) -> Lags:
        """What an operation must follow."""
        after = [(ZERO, move.since), (CLOCK, 0), (self._machines + move.machine, move.alone)]
        if move.server != NOBODY:
            walk = self._cell.walk[node.places[move.server]][move.machine]
            after.append((SERVERS + move.server, walk))
        return after

    def _before(self, node: Node, move: Move) -> Iterator[tuple[int, float]]:
        """A job must not finish too long before its unload, which is this operation or later."""
        cell = self._cell
        in_the_way = len(cell.unloaders) == 1 and move.server in cell.unloaders
        for source in node.zone:
            if source != ZERO:
                machine, delay = source - self._machines, 0
                if in_the_way and machine != move.machine:
                    delay = move.size + cell.walk[move.machine][machine]
                yield source, delay - cell.jobs[node.stations[machine].job].wait

    def _node(self, node: Node, move: Move, last: float, zone: Zone, own: list[float]) -> Node:
        """The child, given its parent's zone with the operation's start as a last column.

        `own` is that start's row, and `last` the deadline for the unload if it is a load.
        """
        cell, job, column = self._cell, self._cell.jobs[move.job], self._machines + move.machine
        stations, places, unsettled = list(node.stations), list(node.places), node.unsettled
        stays = job.unload and stations[move.machine].job == NOBODY
        stations[move.machine] = (
            Station(move.job, job.family, last) if stays else Station(NOBODY, job.family)
        )
        zone.pop(column, None)
        if stays and job.wait < inf:
            zone[column] = [lag - move.lead for lag in own]
        if move.server != NOBODY and cell.longest_walk:
            places[move.server] = move.machine
        if job.weight and not stays:
            unsettled += (move.job,)
        for row in zone.values():
            row[CLOCK] = start = row.pop()
            row[column] = start + move.lead
            if move.server != NOBODY:
                row[SERVERS + move.server] = start + move.size
            if job.weight and not stays:
                row.append(max(row[column], row[ZERO] + job.due))
        left = node.left & ~(1 << move.job)
        self._catch_up(zone, stations, left)
        cost, unsettled = self._settle(zone, node.cost, unsettled)
        return Node(left, tuple(stations), tuple(places), zone, cost, unsettled, (move, node.path))

    def _catch_up(self, zone: Zone, stations: list[Station], left: int) -> None:
        """Raise the times that are too early to matter, so that more nodes compare as equal.

        No operation starts before some machine is ready, nor, if each needs one, before some server
        is free. And nothing gains by being ready more than a walk or a changeover before the clock.
        """
        cell = self._cell
        margins = [(SERVERS + server, cell.longest_walk) for server in cell.servers]
        margins += [
            (column, cell.head_start if station.job == NOBODY else 0)
            for column, station in enumerate(stations, self._machines)
            if column not in zone
        ]
        for row in zone.values():
            row[CLOCK] = max(row[CLOCK], min(row[self._machines : self._machines + len(stations)]))
            if not left & self._unserved:
                row[CLOCK] = max(row[CLOCK], min(row[SERVERS : self._machines]))
            for column, margin in margins:
                if row[column] < row[CLOCK] - margin:
                    row[column] = row[CLOCK] - margin

    def _settle(
        self, zone: Zone, cost: float, jobs: Sequence[int]
    ) -> tuple[float, tuple[int, ...]]:
        """Move the completions that can get no dearer from the zone into the cost."""
        kept = []
        for column, number in enumerate(jobs, -len(jobs)):
            if is_settled(zone, column):
                job = self._cell.jobs[number]
                cost += job.weight * (zone[ZERO][column] - job.due)
                for row in zone.values():
                    del row[column]
            else:
                kept.append(number)
        return cost, tuple(kept)

    def _idle_until(self, node: Node, unloads: list[Move]) -> float:
        """A time before which some operation should start.

        If an unload and the longest walk fit before the next operation, that unload may as well
        be done there: it delays nothing, and no trip gets longer for leaving out a later stop.
        This needs the times so far to be fixed, so there must be no source but zero.
        """
        until = inf
        for move in unloads if len(node.zone) == 1 else ():
            start = lag_to(node.zone[ZERO], self._after(node, move))
            if start + move.size <= next_gap(self._cell.ticks.breaks, start)[0]:
                until = min(until, start + move.size + self._cell.longest_walk)
        return until

    def _servers(self, node: Node, able: range) -> list[int]:
        """Of servers at one place, those that may be free first."""
        if len(able) == 1:
            return [*able]
        sorts = {SERVERS + each: node.places[each] for each in able}
        return [each - SERVERS for each in _first_free(node.zone, sorts, self._cell.longest_walk)]

    def _empty_machines(self, node: Node) -> list[int]:
        """Of empty machines of one model and family with no server at them, likewise."""
        cell, first, sorts = self._cell, self._machines, {}
        for machine, station in enumerate(node.stations):
            if station.job == NOBODY:
                model = ~machine if machine in node.places else cell.model[machine]
                sorts[first + machine] = model, station.family
        return [each - first for each in _first_free(node.zone, sorts, cell.head_start)]


def _first_free(zone: Zone, sorts: dict[int, Any], lead_in: int) -> list[int]:
    """The columns that no other of their sort is always ahead of; of equal ones, the first.

    Let a schedule use the later of two such servers or machines next. All further operations start
    no earlier than that one, when both are free. So the two can swap all that they have yet to do.
    That fails if a walk or a changeover may lead in to an operation, as idle time is then of use.
    Only those that are free at the very same time can then stand in for each other.
    """
    if lead_in:
        sorts = {each: (sorts[each], [row[each] for row in zone.values()]) for each in sorts}
    kept: list[int] = []
    for column in sorted(sorts, key=zone[ZERO].__getitem__):
        if not any(
            sorts[each] == sorts[column] and never_later(zone, each, column) for each in kept
        ):
            kept.append(column)
    return kept
