"""A node of the tree, which is the beginning of a schedule, and a move, which adds to it."""

import marshal
from math import inf
from struct import Struct
from typing import NamedTuple

from tending.solver.proving.general_tree.cell import Cell
from tending.solver.proving.general_tree.zone import CLOCK, SERVERS, ZERO, Lags, Zone

NOBODY = -1
"""The job of an empty machine, and the server of an operation of length 0."""

_STEP = Struct("=3b4q")  # A move as it was made, which needs no `until`.


class Move(NamedTuple):
    """A load or an unload, in the first window from `since` on, if that opens before `until`.

    A window is a range of starts at which the operation meets no break and, if it is a load, the
    job meets no downtime.

    Attributes:
        size: How long it takes, with a changeover that needs a server.
        unattended: The changeover before it, if that needs no server.
        lead: From its start until the machine has finished the job, or is free of it.
    """

    job: int
    machine: int
    server: int
    size: int
    unattended: int
    lead: int
    since: float
    until: float = inf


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
        path: The moves from the root, each as `step` writes it.
    """

    left: int
    stations: tuple[Station, ...]
    places: tuple[int, ...]
    zone: Zone
    cost: float
    unsettled: tuple[int, ...]
    path: bytes


def predecessors(cell: Cell, node: Node, move: Move) -> Lags:
    """An operation follows its window's opening, the last start, its machine and its server."""
    machine = cell.machine_column + move.machine
    after = [(ZERO, move.since), (CLOCK, 0), (machine, move.unattended)]
    if move.server != NOBODY:
        after.append((SERVERS + move.server, cell.walk[node.places[move.server]][move.machine]))
    return after


def step(move: Move) -> bytes:
    """A move as a part of a path."""
    return _STEP.pack(*move[:-1])


def moves_to(node: Node) -> list[Move]:
    """The moves from the root, each with `since` as its earliest start when it was made."""
    return [Move(*fields) for fields in _STEP.iter_unpack(node.path)]


def pack(node: Node) -> bytes:
    """A node as one object, in which the garbage collector has nothing to visit."""
    return marshal.dumps((node.left, [*map(tuple, node.stations)], *node[2:]))


def unpack(packed: bytes) -> Node:
    """The node that was packed."""
    left, stations, *others = marshal.loads(packed)
    return Node(left, tuple(map(Station._make, stations)), *others)
