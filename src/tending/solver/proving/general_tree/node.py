"""A node of the tree, which is the beginning of a schedule, and a move, which adds to it."""

import marshal
from collections.abc import Iterable
from math import inf
from struct import Struct
from typing import NamedTuple

from tending.solver.proving.general_tree.cell import Cell
from tending.solver.proving.general_tree.zone import CLOCK, SERVERS, ZERO, Lags, Zone

NOBODY = -1
"""The job of an empty machine, and the server of an operation of length 0."""

_STEP = Struct("=3b6q")  # A move as it was made, which needs no `until`.


class Move(NamedTuple):
    """A load or an unload, in the first window from `since` on, if that opens before `until`.

    A window is a range of starts at which the server is on duty throughout. For a load, the job
    must also meet no downtime, and stay within one `Piece` of its machine's hours.

    Operations are listed by their *turns*. The turn is the start, but for a job with predecessors
    it is the start of the load proper: the changeover may begin before they do, and the load not.

    Attributes:
        size: How long it takes, with a changeover that needs a server.
        unattended: The changeover before it, if that needs no server.
        lead: From its start until the machine has finished the job, or is free of it.
        early: From its start to its turn.
        done: In a flat piece, when the machine has finished the job, whatever `lead` says.
    """

    job: int
    machine: int
    server: int
    size: int
    unattended: int
    lead: int
    since: float
    early: int = 0
    done: int = 0
    until: float = inf


class Station(NamedTuple):
    """A machine's job, its family, and the last start of the job's unload.

    That deadline comes from a downtime, or from the longest wait after a fixed end of processing.
    """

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
    """An operation follows its window's opening, the last turn, its machine and its server.

    A load also follows the job's predecessors.
    """
    machine = cell.machine_column + move.machine
    after = [(ZERO, move.since), (CLOCK, -move.early), (machine, move.unattended)]
    if (job := cell.jobs[move.job]).after and node.left >> move.job & 1:
        after.append((cell.batch_column + job.awaits, job.lag - move.early))
    if move.server != NOBODY:
        after.append((SERVERS + move.server, cell.walk[node.places[move.server]][move.machine]))
    return after


def unfinished(left: int, stations: Iterable[Station]) -> int:
    """The jobs that are left or on a machine, in bits."""
    return left | sum([1 << each.job for each in stations if each.job != NOBODY])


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
