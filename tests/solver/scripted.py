"""Stand-ins for the clock and the search, so that the driver's tests race nothing."""

import itertools
import random

import numpy as np

import tending
from tending.model import Solution, ticks_of
from tending.solver.driving import driver, portfolio

# LS and LPT give 9, the bounds 7 or 8, and the optimum is 8.
WAITING = tending.Instance([2, 2, 2], machines=2)


def waiting(*starts):
    return Solution(ticks_of(WAITING), np.array(starts))


WAITING_OPTIMUM = waiting(0, 2, 4)


def hard_instance(jobs=60, seed=0):
    """LPT is easy to beat here, but no short run proves the optimum, however lucky it is.

    The server and the machines are both nearly full, and the times are too fine to fit exactly.
    """
    rng = random.Random(seed)
    ranges = (10_000, 100_000), (1000, 13_000), (1000, 13_000)
    processing, load, unload = ([rng.randint(*span) for _ in range(jobs)] for span in ranges)
    return tending.Instance(processing, machines=5, load=load, unload=unload)


def use_search(monkeypatch, search):
    """Put a generator function in the portfolio's place."""
    monkeypatch.setattr(portfolio, "search", search)


def idle_search(ticks, incumbent, rng):
    """Never finds anything, and never gives up."""
    yield from itertools.repeat(1000)


class Clock:
    """The driver's clock, which moves only when a test says that something took time."""

    def __init__(self, monkeypatch):
        self.now = 1000.0
        self._monkeypatch = monkeypatch
        monkeypatch.setattr(driver, "perf_counter", lambda: self.now)

    def charge(self, name, seconds, module=driver):
        """Make each call of one of a module's functions take so long."""
        function = getattr(module, name)

        def slow(*arguments):
            self.now += seconds
            return function(*arguments)

        self._monkeypatch.setattr(module, name, slow)

    def charge_steps(self, seconds, search=idle_search):
        """Use this search, and make each of its iterations take so long."""

        def slow(ticks, incumbent, rng):
            for work in search(ticks, incumbent, rng):
                self.now += seconds
                yield work

        use_search(self._monkeypatch, slow)
