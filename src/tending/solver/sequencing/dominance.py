"""Drop a node if another leaves the same work to do and is nowhere behind it.

Later operations meet earlier ones only in the zone: they follow its columns and hold back its
sources. Take any way to finish the dropped node, with the times that it gives the sources. The
other node has no larger lag, so it allows those times too, and then none of its columns is later.
The same operations at the same times therefore finish it, at no higher cost.
"""

from dataclasses import dataclass
from operator import le
from typing import Any

from tending.solver.sequencing.cell import Cell
from tending.solver.sequencing.tree import NOBODY, Node
from tending.solver.sequencing.zone import CLOCK, SERVERS, ZERO

_MOST_NUMBERS, _NUMBERS_PER_LABEL = 3_000_000, 30
_MOST_RIVALS = 200


@dataclass(slots=True)
class Label:
    """A node's numbers, each the smaller the better, and whether a later node has beaten them."""

    numbers: tuple[float, ...]
    beaten: bool = False


class Labels:
    """The nodes seen so far, up to a fixed size. Forgetting one costs time, never an optimum.

    Attributes:
        compared: How many comparisons have been made.
    """

    def __init__(self, cell: Cell) -> None:
        self._cell, self._size, self.compared = cell, 0, 0
        self._rivals: dict[Any, list[Label]] = {}
        # Of a job on a machine, nothing else matters any more.
        rests = [(job.unload, job.wait, job.due, job.weight) for job in cell.jobs]
        self._rest = {number: rests.index(rest) for number, rest in enumerate(rests)}
        self._rest[NOBODY] = NOBODY

    def admit(self, node: Node) -> Label | None:
        """Label a node and mark those that it beats; None if it is no better than one of them."""
        if self._size > _MOST_NUMBERS:
            self._rivals, self._size = {}, 0
        key, numbers = self._describe(node)
        rivals = self._rivals.setdefault(key, [])
        self.compared += len(rivals)
        for rival in reversed(rivals):
            if all(map(le, rival.numbers, numbers)):
                return None
        before = len(rivals)
        for rival in rivals:
            rival.beaten = all(map(le, numbers, rival.numbers))
        rivals[:] = [rival for rival in rivals[-_MOST_RIVALS:] if not rival.beaten]
        rivals.append(label := Label(numbers))
        self.compared += before
        self._size += (len(rivals) - before) * (len(numbers) + _NUMBERS_PER_LABEL)
        return label

    def _describe(self, node: Node) -> tuple[Any, tuple[float, ...]]:
        """What must be equal, and what must be no larger.

        Machines of one model can swap names, and so can alike servers, so both are sorted.
        """
        cell, zone, earliest = self._cell, node.zone, node.zone[ZERO]
        first = SERVERS + len(cell.servers)
        sorts = [(self._rest[job], family) for job, family, _ in node.stations]
        machines = sorted(
            cell.machines, key=lambda k: (cell.model[k], sorts[k], earliest[first + k])
        )
        columns = [first + machine for machine in machines]
        rows = [earliest, *[zone[column] for column in columns if column in zone]]
        unsettled = sorted(zip(node.unsettled, range(-len(node.unsettled), 0), strict=True))
        columns += [ZERO, CLOCK, *[column for _, column in unsettled]]
        numbers = [node.cost, *[row[column] for row in rows for column in columns]]
        # All that matters of a server is when it could next begin at each machine.
        servers = [
            [
                max(row[server] + cell.walk[place][k], row[first + k], row[CLOCK])
                for row in rows
                for k in machines
            ]
            if cell.longest_walk
            else [row[server] for row in rows]
            for server, place in enumerate(node.places, SERVERS)
        ]
        for server in servers if cell.ticks.separate else sorted(servers):
            numbers += server
        if cell.ticks.downtime:
            numbers += [-node.stations[machine].deadline for machine in machines]
        key = node.left, *[part for k in machines for part in sorts[k]], *sorted(node.unsettled)
        return key, tuple(numbers)
