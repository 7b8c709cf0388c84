import numpy as np
import pytest

from tending.model import ticks_of
from tending.solver.board import Board, InternalError
from tests.solver.scripted import WAITING, WAITING_OPTIMUM


@pytest.fixture
def board():
    return Board(ticks_of(WAITING), np.array([0, 1, 5]), 6, "first")


def test_only_a_strictly_shorter_schedule_is_kept(board):
    assert not board.offer(np.array([1, 0, 5]))
    assert board.start.tolist() == [0, 1, 5]
    assert board.offer(WAITING_OPTIMUM)
    assert (board.upper, board.start.tolist()) == (8, [0, 2, 4])


def test_a_method_cannot_change_the_kept_schedule(board):
    start = WAITING_OPTIMUM.copy()
    board.offer(start)
    start[:] = 0
    assert board.start.tolist() == [0, 2, 4]
    assert not board.start.flags.writeable


def test_the_first_proof_of_the_highest_bound_is_kept(board):
    for value, proof in [(7, "second"), (7, "third"), (5, "fourth")]:
        board.raise_bound(value, proof)
    assert (board.lower, board.proof) == (7, "second")


def test_board_closes_when_the_bound_meets_the_schedule(board):
    board.raise_bound(8, "search")
    assert not board.closed
    board.offer(WAITING_OPTIMUM)
    assert board.closed


def test_bound_above_the_schedule_is_an_error_and_closes_nothing(board):
    with pytest.raises(InternalError, match=r'"search" is 10 ticks.* only 9'):
        board.raise_bound(10, "search")
    assert not board.closed


def test_schedule_below_the_bound_is_an_error(board):
    board.raise_bound(9, "search")
    with pytest.raises(InternalError):
        board.offer(WAITING_OPTIMUM)
    with pytest.raises(InternalError):
        Board(ticks_of(WAITING), WAITING_OPTIMUM, 9, "first")
