"""The earliest schedule of a leaf."""

from typing import Any

import numpy as np

from tending.model import Solution
from tending.solver.proving.general_tree.cell import ANYWHERE, Cell
from tending.solver.proving.general_tree.node import NOBODY, Move, Node, moves_to


def solution_at(cell: Cell, leaf: Node) -> Solution:
    """Time the operations in order, again and again while a job would wait too long.

    This is Bellman and Ford's method. The leaf's zone shows that the constraints can be met within
    the windows, so it ends within them, after at most one round for each job and one more.
    """
    moves = moves_to(leaf)
    starts = [move.since for move in moves]
    while _delay(cell, moves, starts):
        pass

    rows: dict[int, list[float]] = {}
    for move, start in zip(moves, starts, strict=True):
        if move.job in rows:
            rows[move.job][-2:] = start, move.server
        else:
            loading = start + move.size - cell.jobs[move.job].load
            done = max(start + move.lead, move.done)
            rows[move.job] = [loading, move.machine, max(move.server, 0), done, cell.unloaders[0]]
    names = "start", "machine", "load_server", "unload_start", "unload_server"
    columns = np.array([rows[job] for job in range(len(rows))], np.int64).T
    decisions: dict[str, Any] = dict(zip(names, columns, strict=True))
    return Solution(cell.ticks, **decisions)


def _delay(cell: Cell, moves: list[Move], starts: list[float]) -> bool:
    """One round. It says whether a load had to be put off."""
    machines: list[float] = [0] * len(cell.machines)
    servers: list[tuple[float, int]] = [(0, ANYWHERE)] * len(cell.servers)
    loads: dict[int, int] = {}
    batch_ends: dict[int, float] = {}
    again = False
    for index, move in enumerate(moves):
        start = max(starts[index], machines[move.machine] + move.unattended)
        job, load = cell.jobs[move.job], loads.setdefault(move.job, index)
        if job.after and load == index:
            start = max(start, batch_ends[job.awaits] + job.lag - move.early)
        if move.server != NOBODY:
            free, place = servers[move.server]
            start = max(start, free + cell.walk[place][move.machine])
            servers[move.server] = start + move.size, move.machine
        excess = start - machines[move.machine] - job.wait
        if load < index and excess > 0:
            starts[load] += excess
            again = True
        starts[index], machines[move.machine] = start, max(start + move.lead, move.done)
        for batch in job.part_of:
            batch_ends[batch] = max(batch_ends.get(batch, 0), machines[move.machine])
    return again
