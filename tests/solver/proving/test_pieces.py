import random

from tending.model import Calendar
from tending.solver.proving.pieces import piece_from
from tests.oracle import Cell


def test_the_pieces_are_the_ends_found_slot_by_slot():
    rng = random.Random(0)
    for _ in range(200):
        edges = sorted(rng.sample(range(20), 6))
        breaks = list(zip(edges[::2], edges[1::2], strict=True))
        work, pausable = rng.randint(0, 7), rng.random() < 0.7
        case = {"processing": [work], "machines": 1, "pausable": pausable}
        cell = Cell(case | {"machine_breaks": [(0, *span) for span in breaks]})
        ends, loaded = dict.fromkeys(range(25)), 0
        while loaded < 25:
            first, last, done, is_flat = piece_from(Calendar(breaks), loaded, work, pausable)
            loaded = min(last + 1, 25)
            ends |= {time: done + (time - first) * (not is_flat) for time in range(first, loaded)}
        assert ends == {time: cell.done(0, 0, time) for time in range(25)}
