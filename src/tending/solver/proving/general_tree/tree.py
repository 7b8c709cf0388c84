"""The tree of all orders of operations. A move adds the operation whose turn is next.

List the operations of any schedule by their turns, and read off each one's machine, server and
window. Every job is then listed after its predecessors. That is a path, and the schedule meets its
constraints. So the path's earliest times complete no job later, and some leaf is optimal.
"""

from collections.abc import Iterator, Sequence
from math import inf

from tending.solver.proving.general_tree.cell import ANYWHERE, Cell
from tending.solver.proving.general_tree.node import (
    NOBODY,
    Move,
    Node,
    Station,
    predecessors,
    step,
    unfinished,
)
from tending.solver.proving.general_tree.zone import (
    CLOCK,
    SERVERS,
    ZERO,
    Zone,
    extended,
    is_settled,
    lag_to,
)
from tending.solver.proving.pieces import piece_from


class Tree:
    """The root, and where a move leads."""

    def __init__(self, cell: Cell) -> None:
        self._cell, self._first_machine = cell, cell.machine_column
        self._without_load = sum(
            1 << number for number, job in enumerate(cell.jobs) if not job.load
        )
        stations = tuple(Station(NOBODY, family) for family in cell.mounted)
        zone: Zone = {ZERO: [0] * (self._first_machine + len(stations) + len(cell.batches))}
        places = (ANYWHERE,) * len(cell.servers)
        self.root = Node((1 << len(cell.jobs)) - 1, stations, places, zone, 0, (), b"")

    def child(self, node: Node, move: Move, budget: int) -> tuple[Node | None, Move | None]:
        """The child if the move fits its window, and the move in the next window worth trying.

        Only schedules with a weighted tardiness of at most `budget` are kept. All that is still to
        do has its turn no earlier than this operation, so its deadlines bind this one too: the
        start of a pinned job, and the unload of a job on a machine.
        """
        cell, job = self._cell, self._cell.jobs[move.job]
        loading = node.stations[move.machine].job == NOBODY
        after = predecessors(cell, node, move)
        start = lag_to(node.zone[ZERO], after)
        stay = move.lead + job.unload if loading else move.lead  # Until the job can complete.
        latest = min([cell.next_pinned(node.left)[0], *[each.deadline for each in node.stations]])
        latest -= move.early
        if job.weight:
            latest = min(latest, job.due + (budget - node.cost) // job.weight - stay)
        if start > latest or start >= move.until:
            return None, None

        # The server's next break is `pause` to `resume`, and the machine's next downtime `closes`
        # to `opens`. `last` is the last start in this piece of the machine's hours.
        pause = resume = closes = opens = last = inf
        made = move._replace(since=start)  # `move` stays as it is, for the later windows.
        if loading and cell.ticks.machine_breaks:
            made, last = self._within_hours(made)
            if made.since > start:
                return None, move._replace(since=made.since)
            stay = made.lead + job.unload
        if move.size:
            pause, resume = cell.on_duty[move.server].next_break(start)
        if loading:
            closes, opens = cell.uptime[move.machine].next_break(start - move.unattended)
        opens += move.unattended
        meets_downtime = max(start + stay, made.done + job.unload if loading else 0) > closes
        if meets_downtime or start + move.size > pause:
            return None, move._replace(since=opens if meets_downtime else resume)
        latest = min(latest, pause - move.size, closes - stay, last)
        grown = extended(node.zone, after, [(ZERO, -latest), *self._wait_limits(node, move)])
        if grown is None:  # The upper limits hold at `start`, so a later start fails as well.
            return None, None
        expiry = made.done + job.wait if made.done else inf
        child = self._node(node, made, min(closes - job.unload, expiry), *grown)
        # The earliest window is best, but for the three cases below.
        if len(child.zone) > 1:  # A later operation may push this one out of its window.
            since = min(resume, opens, last + 1)
        elif expiry < inf:  # The unload may be too late for an end that only a later piece delays.
            since = min(opens, last + 1)
        else:  # The unload may be too late for the next downtime.
            since = opens if job.unload else inf
        return child, move._replace(since=since) if since < inf else None

    def _within_hours(self, load: Move) -> tuple[Move, float]:
        """A load in the first piece of its machine's hours, and its last start in that piece."""
        hours, job, size = self._cell.hours[load.machine], self._cell.jobs[load.job], load.size
        piece = piece_from(hours, load.since + size, load.lead - size, job.pausable)
        since, done = piece.first - size, int(piece.done)
        if piece.is_flat:
            return load._replace(since=since, done=done), piece.last - size
        return load._replace(since=since, lead=int(done - since)), piece.last - size

    def _wait_limits(self, node: Node, move: Move) -> Iterator[tuple[int, float]]:
        """A job must not finish too long before its unload, which is this operation or later.

        If only this operation's server can unload, it must first be done here and walk there.
        """
        cell = self._cell
        in_the_way = len(cell.unloaders) == 1 and move.server in cell.unloaders
        for source in node.zone:
            if source != ZERO:
                machine, delay = source - self._first_machine, 0
                if in_the_way and machine != move.machine:
                    delay = move.size + cell.walk[move.machine][machine]
                yield source, delay - cell.jobs[node.stations[machine].job].wait

    def _node(self, node: Node, move: Move, deadline: float, zone: Zone, own: list[float]) -> Node:
        """The child, given its parent's zone with the operation's start as a last column.

        `own` is that start's row, and `deadline` the last start of the unload if this is a load.
        """
        cell, column = self._cell, self._first_machine + move.machine
        job = cell.jobs[move.job]
        stations, places, unsettled = list(node.stations), list(node.places), node.unsettled
        stays = job.unload and stations[move.machine].job == NOBODY
        stations[move.machine] = (
            Station(move.job, job.family, deadline) if stays else Station(NOBODY, job.family)
        )
        zone.pop(column, None)
        if stays and job.wait < inf and not move.done:
            zone[column] = [lag - move.lead for lag in own]
        if move.server != NOBODY and cell.longest_walk:
            places[move.server] = move.machine
        if job.weight and not stays:
            unsettled += (move.job,)
        batches = [] if stays else [cell.batch_column + batch for batch in job.part_of]
        for row in zone.values():
            start = row.pop()
            row[CLOCK] = start + move.early
            row[column] = row[ZERO] + move.done if move.done else start + move.lead
            for batch in batches:
                row[batch] = max(row[batch], row[column])
            if move.server != NOBODY:
                row[SERVERS + move.server] = start + move.size
            if job.weight and not stays:
                row.append(max(row[column], row[ZERO] + job.due))
        left = node.left & ~(1 << move.job)
        self._normalise(zone, stations, left)
        cost, unsettled = self._settle(zone, node.cost, unsettled)
        path = node.path + step(move)
        return Node(left, tuple(stations), tuple(places), zone, cost, unsettled, path)

    def _normalise(self, zone: Zone, stations: list[Station], left: int) -> None:
        """Raise the times that are too early to matter, so that more nodes compare as equal.

        First the clock is raised. No operation starts before some machine is ready. If every
        operation needs a server, none starts before some server is free either.

        Then each other column is raised to the clock less a margin, beyond which being early gains
        nothing. A server's margin is a walk and an early changeover. An empty machine's margin is a
        changeover. A batch's margin is its longest lag, or 0 if it has an unfinished job, which
        will end after the clock anyway.

        Each row holds whatever time its source has, so each row is raised by itself.
        """
        cell = self._cell
        margins = [(SERVERS + server, cell.longest_walk + cell.early) for server in cell.servers]
        if cell.batches:
            awaited = unfinished(left, stations)
            margins += [(k, 0 if x.members & awaited else x.lag) for k, x in cell.batches.items()]
        margins += [
            (column, cell.head_start if station.job == NOBODY else 0)
            for column, station in enumerate(stations, self._first_machine)
            if column not in zone
        ]
        for row in zone.values():
            row[CLOCK] = max(
                row[CLOCK], min(row[self._first_machine : self._first_machine + len(stations)])
            )
            if not left & self._without_load:
                row[CLOCK] = max(row[CLOCK], min(row[SERVERS : self._first_machine]))
            for column, margin in margins:
                if row[column] < row[CLOCK] - margin:
                    row[column] = row[CLOCK] - margin

    def _settle(
        self, zone: Zone, cost: float, jobs: Sequence[int]
    ) -> tuple[float, tuple[int, ...]]:
        """Move the completions whose tardiness can no longer grow from the zone into the cost.

        A job's column is the later of its completion and its due date, so no cost is negative.
        """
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
