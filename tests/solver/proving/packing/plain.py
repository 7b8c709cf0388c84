"""Slow and obvious answers to packing questions, and ways to run a search by hand."""

from itertools import accumulate

import numpy as np

from tending.model import Instance, Solution, ticks_of
from tending.solver.incumbent import Incumbent
from tests.oracle import arguments, naive_list_schedule


def all_totals(sizes, machines):
    """The machines' totals, fullest first, of every division."""
    found = {(0,) * machines}
    for size in sizes:
        found = {
            tuple(sorted((*totals[:i], totals[i] + size, *totals[i + 1 :]), reverse=True))
            for totals in found
            for i in range(machines)
        }
    return found


def within(totals, capacities):
    return all(a <= b for a, b in zip(accumulate(totals), accumulate(capacities), strict=True))


def value_of(generator):
    """What a generator returns."""
    while True:
        try:
            next(generator)
        except StopIteration as stop:
            return stop.value


def classic(sizes, machines):
    return {"processing": sizes, "machines": machines, "load": 0, "unload": 0}


def opening(case):
    """The case in ticks, and an incumbent that has list scheduling and no bound."""
    ticks = ticks_of(Instance(**arguments(case)))
    start = np.array(naive_list_schedule(case)) // int(ticks.tick)
    return ticks, Incumbent(Solution(ticks, start))
