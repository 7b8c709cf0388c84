import numpy as np
import pytest

from tending.model import InternalError, Solution, ticks_of
from tending.solver.incumbent import Incumbent
from tests.solver.scripted import WAITING, WAITING_OPTIMUM, waiting


@pytest.fixture
def incumbent():
    return Incumbent(waiting(0, 1, 5), 6, "first")


def test_only_a_strictly_shorter_schedule_is_kept(incumbent):
    assert not incumbent.offer(waiting(1, 0, 5))
    assert incumbent.solution.start.tolist() == [0, 1, 5]
    assert incumbent.offer(WAITING_OPTIMUM)
    assert (incumbent.upper, incumbent.solution.start.tolist()) == (8, [0, 2, 4])


def test_a_method_cannot_change_the_kept_schedule(incumbent):
    start = np.array([0, 2, 4])
    incumbent.offer(Solution(ticks_of(WAITING), start))
    start[:] = 0
    assert incumbent.solution.start.tolist() == [0, 2, 4]
    assert not incumbent.solution.start.flags.writeable


def test_the_first_proof_of_the_highest_bound_is_kept(incumbent):
    for value, proof in [(7, "second"), (7, "third"), (5, "fourth")]:
        incumbent.raise_bound(value, proof)
    assert (incumbent.lower, incumbent.proof) == (7, "second")


def test_incumbent_closes_when_the_bound_meets_the_schedule(incumbent):
    incumbent.raise_bound(8, "search")
    assert not incumbent.closed
    incumbent.offer(WAITING_OPTIMUM)
    assert incumbent.closed


def test_bound_above_the_schedule_is_an_error_and_closes_nothing(incumbent):
    with pytest.raises(InternalError, match=r'"search" is 10 ticks.* only 9'):
        incumbent.raise_bound(10, "search")
    assert not incumbent.closed


def test_schedule_below_the_bound_is_an_error(incumbent):
    incumbent.raise_bound(9, "search")
    with pytest.raises(InternalError):
        incumbent.offer(WAITING_OPTIMUM)
    with pytest.raises(InternalError):
        Incumbent(WAITING_OPTIMUM, 9, "first")
