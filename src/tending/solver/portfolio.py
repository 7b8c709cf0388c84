"""Share the work among the search methods."""

from __future__ import annotations

import random
from collections.abc import Iterator

from tending.model import Ticks
from tending.solver import exact
from tending.solver.board import Board
from tending.solver.kinds import group_jobs


def search(ticks: Ticks, board: Board, rng: random.Random) -> Iterator[int]:
    """Run the methods in turn."""
    yield from exact.close_gap(ticks, group_jobs(ticks), board)
