"""Every method yields often, and charges about the work that it has done.

The time limit and `stop` act only between two steps. Work is measured here in executed lines, so
the result is the same on any machine. A call into NumPy is one line, whatever its size.
"""

import random
import sys
from functools import cache

import pytest

from tending import Instance
from tending.model import ticks_of
from tending.solver.driving.methods import METHODS
from tending.solver.driving.opening import open_incumbent
from tending.solver.incumbent import Incumbent

LINES_PER_WORK = 40
"""Several times what the nominal machine executes in a microsecond."""
UNCHARGED_LINES, LINES_IN_A_STEP = 10_000, 150_000
LINES_PER_ENTRY = 30
"""Beyond those, a step may read each job and each break once."""
WORK_WATCHED = 8000


def drawn(jobs, top, seed=0):
    rng = random.Random(seed)
    return [rng.randint(1, top) for _ in range(jobs)]


def every_ten(length, count=2000):
    return [(10 * k + 10 - length, 10 * k + 10) for k in range(count)]


CELLS = {
    "no load fits between the breaks": lambda: Instance(
        range(11, 21), machines=4, load=8, unload=2, breaks=every_ten(3)
    ),
    "a load fits, but then its unload does not": lambda: Instance(
        range(10, 200, 10), machines=4, load=5, unload=4, breaks=every_ten(5)
    ),
    "many jobs": lambda: Instance(drawn(3000, 99), machines=5, load=drawn(3000, 12, 1), unload=7),
    "many machines": lambda: Instance(drawn(900, 1200), machines=300),
    "no server": lambda: Instance(drawn(250, 10**9), machines=90, load=0, unload=0),
    "lots": lambda: Instance([61, 83, 140] * 300, machines=40, load=5, unload=3),
    "a real cell": lambda: Instance(
        range(11, 41), machines=3, load=8, servers=2, max_wait=3, breaks=every_ten(3, 500)
    ),
    "due dates": lambda: Instance(drawn(12, 30), machines=3, due=drawn(12, 40, 1)),
}


@cache
def opened(cell, features):
    ticks = ticks_of(CELLS[cell]()).keeping(features)
    return ticks, open_incumbent(ticks)


class TooLongError(Exception):
    pass


def counted_step(steps, most):
    """The work that the next step charges, or None at the end, and the lines that it executes."""
    lines = 0

    def count(*_):
        nonlocal lines
        lines += 1
        if lines > most:
            raise TooLongError(f"More than {most} lines in one step.")
        return count

    before = sys.gettrace()
    sys.settrace(count)
    try:
        return next(steps, None), lines
    finally:
        sys.settrace(before)


def assert_honest(search, ticks, incumbent):
    reading = LINES_PER_ENTRY * (ticks.jobs + len(ticks.breaks))
    steps, executed, charged = search(ticks, incumbent, random.Random(0)), 0, 0
    while charged < WORK_WATCHED and not incumbent.closed:
        work, lines = counted_step(steps, LINES_IN_A_STEP + reading)
        executed, charged = executed + lines, charged + (work or 0)
        assert executed <= LINES_PER_WORK * charged + UNCHARGED_LINES + reading
        if work is None:
            break


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("name", METHODS)
def test_a_method_yields_often_and_charges_its_work(name, cell):
    method = METHODS[name]
    ticks, opening = opened(cell, method.scope.models)
    assert_honest(method.search, ticks, Incumbent(opening.solution, opening.lower, opening.proof))


@pytest.mark.parametrize(("lines", "work"), [(10**6, 10**6), (1000, 1)])
def test_a_long_step_and_a_cheap_one_are_both_caught(lines, work):
    def search(*_):
        while True:
            yield sum(0 for _ in range(lines)) + work

    ticks = ticks_of(Instance([2, 2, 2], machines=2))
    with pytest.raises((TooLongError, AssertionError)):
        assert_honest(search, ticks, open_incumbent(ticks))
