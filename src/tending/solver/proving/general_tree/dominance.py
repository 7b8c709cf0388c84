"""Drop a node if another node leaves the same work to do and is nowhere later.

The operations to come depend on the earlier ones only through the zone: they follow its columns,
and they can delay its sources. Take any way to finish the dropped node, with the times that it
gives the sources. The other node has no larger lag, so it allows those times too, and then none of
its columns is later. The same operations at the same times therefore finish the other node, at no
higher cost.
"""

from itertools import count
from operator import le
from typing import Any

from tending.solver.proving.general_tree.cell import Cell
from tending.solver.proving.general_tree.node import NOBODY, Node
from tending.solver.proving.general_tree.zone import CLOCK, SERVERS, ZERO

_MOST_NUMBERS, _NUMBERS_PER_LABEL, _NUMBERS_PER_DOMINATED = 3_000_000, 30, 3
_MOST_COMPARED = 200


class Labels:
    """The nodes seen so far, up to a fixed size. Forgetting one costs time, never an optimum.

    A node's label is a serial number. It is kept at the end of the node's other numbers, each the
    smaller the better, in a plain tuple: the garbage collector soon stops visiting those.

    Attributes:
        dominated: The labels of nodes that a later node dominates.
        compared: How many comparisons have been made.
    """

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._size = self.compared = 0
        self._rivals: dict[Any, tuple[tuple[Any, ...], ...]] = {}
        self._serial = count(1)
        self.dominated: set[int] = set()
        # Once a job is on a machine, only these of its values still matter.
        loaded_traits = [
            (job.unload, job.wait, job.due, job.weight, job.part_of) for job in cell.jobs
        ]
        self._class_once_loaded = {
            number: loaded_traits.index(rest) for number, rest in enumerate(loaded_traits)
        }
        self._class_once_loaded[NOBODY] = NOBODY

    def admit(self, node: Node) -> int | None:
        """Label a node and mark the nodes that it dominates; None if it is dominated itself."""
        if self._size > _MOST_NUMBERS:
            self._rivals, self.dominated, self._size = {}, set(), 0
        key, numbers = self._describe(node)
        rivals = self._rivals.get(key, ())
        self.compared += len(rivals)
        for rival in reversed(rivals):
            if all(map(le, rival, numbers)):
                return None
        self.compared += len(rivals)
        dominated = {rival[-1] for rival in rivals if all(map(le, numbers, rival))}
        self.dominated |= dominated
        kept = [rival for rival in rivals[-_MOST_COMPARED:] if rival[-1] not in dominated]
        label = next(self._serial)
        self._rivals[key] = (*kept, (*numbers, label))
        self._size += (len(kept) + 1 - len(rivals)) * (len(numbers) + _NUMBERS_PER_LABEL)
        self._size += len(dominated) * _NUMBERS_PER_DOMINATED
        return label

    def _describe(self, node: Node) -> tuple[Any, list[float]]:
        """What must be equal, and what must be no larger.

        Alike machines can swap names, and so can alike servers, so both are sorted. A batch
        that no job awaits any more is left out.
        """
        cell, zone, earliest = self._cell, node.zone, node.zone[ZERO]
        first = cell.machine_column
        traits = [
            (self._class_once_loaded[job], family, column in zone)
            for column, (job, family, _) in enumerate(node.stations, first)
        ]
        machines = sorted(
            cell.machines, key=lambda k: (cell.first_alike[k], traits[k], earliest[first + k])
        )
        columns = [first + machine for machine in machines]
        rows = [earliest, *[zone[column] for column in columns if column in zone]]
        unsettled = sorted(zip(node.unsettled, range(-len(node.unsettled), 0), strict=True))
        columns += [ZERO, CLOCK, *[column for _, column in unsettled]]
        columns += [column for column, batch in cell.batches.items() if batch.waiting & node.left]
        numbers = [node.cost, *[row[column] for row in rows for column in columns]]
        # All that matters of a server is when it could next begin at each machine.
        servers = [
            [
                max(row[server] + cell.walk[place][k], row[first + k], row[CLOCK] - cell.early)
                for row in rows
                for k in machines
            ]
            if cell.longest_walk
            else [row[server] for row in rows]
            for server, place in enumerate(node.places, SERVERS)
        ]
        for _, server in sorted(zip(cell.first_peer, servers, strict=True)):
            numbers += server
        if cell.ticks.downtime or cell.ticks.machine_breaks:
            numbers += [-node.stations[machine].deadline for machine in machines]
        key = node.left, *[part for k in machines for part in traits[k]], *sorted(node.unsettled)
        return key, numbers
