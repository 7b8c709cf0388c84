"""Share the work among the search methods, in favour of whichever has paid lately."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass

from tending.model import Ticks
from tending.solver import beam, exact, greedy, packing
from tending.solver.board import Board

_SLICE = 1500
"""The work of one iteration, in microseconds of a nominal machine."""
_FADING = 30_000
"""The work after which a success counts half."""


@dataclass
class _Method:
    steps: Iterator[int]
    share: float
    charged: float = 0
    fruitless: float = float("inf")


def search(ticks: Ticks, board: Board, rng: random.Random) -> Iterator[int]:
    """Give each slice of work to the method that has had the least, for its share."""
    yield from greedy.search(ticks, board, rng)
    small = ticks.jobs <= 14
    methods = [
        _Method(beam.search(ticks, board, rng), 1),
        _Method(
            packing.search(ticks, board, rng), 0.4 if ticks.load.any() or ticks.unload.any() else 20
        ),
        _Method(exact.close_gap(ticks, board), 4 if small else 0.2 if ticks.jobs <= 30 else 0.02),
        _Method(exact.raise_bound(ticks, board), 0.1),
    ]
    while methods and not board.closed:
        method = min(methods, key=lambda method: method.charged)
        gap, work = board.upper - board.lower, 0
        for amount in method.steps:
            work += amount
            if work >= _SLICE or board.closed:
                break
        else:
            methods.remove(method)
        method.fruitless = 0 if board.upper - board.lower < gap else method.fruitless + work
        method.charged += work / (method.share + _FADING / (_FADING + method.fruitless) / 2)
        yield work
