"""The search method that divides jobs among machines first, and thinks of the server second.

Two walks improve a division, one aiming at the bound and one just below the best schedule, while
an exact search refutes makespans from below. docs/packing.md has an overview.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from tending.bounds import server_workload
from tending.bounds.stagger import Stagger
from tending.model import Solution, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.proving.packing.division import longest_first, step
from tending.solver.proving.packing.proof import Realise, prove
from tending.solver.proving.packing.rematching import rematch
from tending.solver.proving.packing.timing import Timetable, back_to_back
from tending.solver.proving.packing.tuning import TUNING
from tending.solver.proving.turns import take_turns

__all__ = ["search"]

MOST_MACHINES = 5000
# The most jobs for the proof, and the most jobs and breaks for a timetable.
MOST_JOBS = 2000


def search(ticks: Ticks, incumbent: Incumbent, rng: random.Random) -> Iterator[int]:
    """Offer schedules and raise the bound by packing. Returns at once if the server is busy."""
    if incumbent.closed or ticks.machines > MOST_MACHINES:
        return
    server_work = server_workload(ticks)
    plain = not server_work and ticks.release.min() == ticks.release.max()
    busy = 100 * server_work > TUNING.busiest_percent * incumbent.lower
    if not plain and (busy or ticks.jobs + len(ticks.breaks) > MOST_JOBS):
        return
    stagger, sizes = Stagger.of(ticks), ticks.length.tolist()
    timetable = None if plain else Timetable(ticks, stagger, rng)
    yield 50 + ticks.jobs // 25

    def realise(groups: list[list[int]], makespan: int) -> Iterator[int]:
        attempt = timetable.attempt(groups, makespan) if timetable else back_to_back(ticks, groups)
        start = yield from attempt
        if start is not None:
            incumbent.offer(Solution(ticks, start))

    walker = _Walker(sizes, stagger, incumbent, realise, rng)
    walk = walker.without_server if plain else walker.with_server
    parts = [walk(lambda: incumbent.lower), walk(lambda: incumbent.upper - 1)]
    if ticks.jobs <= MOST_JOBS and (plain or ticks.jobs <= TUNING.few_jobs * ticks.machines):
        parts += [prove(sizes, stagger, incumbent, realise)] * (TUNING.proof_turns if plain else 2)
    yield from take_turns(parts, incumbent)


@dataclass(frozen=True, slots=True)
class _Walker:
    """Random walks among divisions, towards the makespan that `aim` gives at each moment."""

    sizes: list[int]
    stagger: Stagger
    incumbent: Incumbent
    realise: Realise
    rng: random.Random

    def without_server(self, aim: Callable[[], int]) -> Iterator[int]:
        """Every division is a schedule: offer those that are better."""
        head = self.stagger.heads[0]
        division = yield from longest_first(self.sizes, len(self.stagger.heads))
        yield from rematch(division, self.rng)
        while True:
            if (makespan := head + max(division.totals)) < self.incumbent.upper:
                yield from self.realise(division.groups, makespan)
            # Writing a schedule out touches every job, so more jobs get more moves in between.
            for _ in range(1 + len(self.sizes) // 200):
                yield from step(division, aim() - head, self.rng)

    def with_server(self, aim: Callable[[], int]) -> Iterator[int]:
        """Try for timetables, until this walk has long found no better one."""
        upper, fruitless = self.incumbent.upper, 0
        for work in self._timetables(aim):
            fruitless = 0 if self.incumbent.upper < upper else fruitless + work
            if fruitless > TUNING.patience:
                return
            yield work
            upper = self.incumbent.upper

    def _timetables(self, aim: Callable[[], int]) -> Iterator[int]:
        machines = len(self.stagger.heads)
        division = yield from longest_first(self.sizes, machines)
        yield from rematch(division, self.rng)
        while True:
            target = sum(self.stagger.capacities(aim())) // machines
            yield 1 + machines // 8
            for _ in range(2 * machines):
                yield from step(division, target, self.rng)
            yield from self.realise(division.groups, aim())
