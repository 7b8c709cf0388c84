"""The moves worth trying at a node.

Each rule here turns one way to finish the node into another that completes no job later, or that
only swaps equal jobs. So for *every* node, some best way to finish it begins with a move that is
kept. This makes the rules safe to combine with dominance: the node that dominates another has not
lost its own best completion.
"""

from collections.abc import Iterator
from itertools import chain
from math import inf
from typing import Any

from tending.solver.proving.general_tree.cell import Cell
from tending.solver.proving.general_tree.node import NOBODY, Move, Node, predecessors, unfinished
from tending.solver.proving.general_tree.zone import SERVERS, ZERO, Zone, lag_to, never_later


def moves(cell: Cell, node: Node) -> Iterator[Move]:
    """Every operation that may come next, less those that another does as well."""
    unloads = _unloads(cell, node)
    until = _worth_starting_before(cell, node, unloads)
    start, pinned = cell.next_pinned(node.left)
    if start == 0:  # Nothing starts earlier, and operations that start together go in any order.
        return _loads(cell, node, 1 << pinned, until)
    return chain(
        (move._replace(until=until) for move in unloads), _loads(cell, node, node.left, until)
    )


def _unloads(cell: Cell, node: Node) -> list[Move]:
    servers = _servers(cell, node, cell.unloaders)
    return [
        Move(job, machine, server, cell.jobs[job].unload, 0, cell.jobs[job].unload, 0)
        for machine, (job, _, _) in enumerate(node.stations)
        if job != NOBODY
        for server in servers
        if cell.ticks.may_tend(server, machine)
    ]


def _loads(cell: Cell, node: Node, jobs: int, until: float) -> Iterator[Move]:
    """The loads of some jobs, given in bits.

    Jobs that are equal, also in their predecessors and successors, can swap places. So they go in
    order.
    """
    servers, empty = _servers(cell, node, cell.loaders), _empty_machines(cell, node)
    awaited = unfinished(node.left, node.stations) if cell.batches else 0
    for number, job in enumerate(cell.jobs):
        if not jobs >> number & 1 or node.left & cell.previous_equal[number] or job.after & awaited:
            continue
        for machine, processing in job.processing:
            if machine in empty:
                change = cell.changeover[node.stations[machine].family][job.family]
                unattended = 0 if cell.attended else change
                size = change - unattended + job.load
                times = size, unattended, size + processing, job.release + job.load - size
                early = size - job.load if job.after else 0
                for server in servers if size else [NOBODY]:
                    if not size or cell.ticks.may_tend(server, machine):
                        yield Move(number, machine, server, *times, early, until=until)


def _worth_starting_before(cell: Cell, node: Node, unloads: list[Move]) -> float:
    """A time before which the next operation may as well start.

    If an unload and the longest walk fit before the next operation, that unload may as well be
    done there. It delays nothing, and the server that was to do it later skips a stop, which makes
    no trip longer. The times so far must be fixed, so there must be no source but zero. An
    operation with a later turn starts at most `cell.early` before the next one.
    """
    until = inf
    for move in unloads if len(node.zone) == 1 else ():
        start = lag_to(node.zone[ZERO], predecessors(cell, node, move))
        if start + move.size <= cell.on_duty[move.server].next_break(start)[0]:
            until = min(until, start + move.size + cell.longest_walk + cell.early)
    return until


def _servers(cell: Cell, node: Node, able: range) -> list[int]:
    """Of alike servers at one place, those that may be free first."""
    if len(able) == 1:
        return [*able]
    traits = {SERVERS + each: (cell.first_peer[each], node.places[each]) for each in able}
    return [
        each - SERVERS for each in _first_free(node.zone, traits, cell.longest_walk + cell.early)
    ]


def _empty_machines(cell: Cell, node: Node) -> list[int]:
    """Of alike empty machines with one family, those that may be free first.

    A machine with a server at it saves a walk, so it is like no other.
    """
    first = cell.machine_column
    traits = {}
    for machine, station in enumerate(node.stations):
        if station.job == NOBODY:
            alike = ("own", machine) if machine in node.places else cell.first_alike[machine]
            traits[first + machine] = alike, station.family
    return [each - first for each in _first_free(node.zone, traits, cell.head_start)]


def _first_free(zone: Zone, traits: dict[int, Any], lead_in: int) -> list[int]:
    """The columns of servers or machines that are worth trying next, given their `traits`.

    A column is dropped if another with the same traits is never free later. Of equal columns the
    first is kept. Suppose that a schedule uses the later of the two next. All further operations
    start no earlier than that one, when both are free. So the two can swap all their further work.

    The swap fails if a walk or a changeover may come before the operation, because idle time is
    then of use. `lead_in` is the longest such time. If it is not 0, two columns can swap only if
    they are free at exactly the same time.
    """
    if lead_in:
        traits = {each: (traits[each], [row[each] for row in zone.values()]) for each in traits}
    kept: list[int] = []
    for column in sorted(traits, key=zone[ZERO].__getitem__):
        if not any(
            traits[each] == traits[column] and never_later(zone, each, column) for each in kept
        ):
            kept.append(column)
    return kept
