"""The search method that first divides the jobs among the machines, and then fits in the server.

A division says which jobs each machine runs. Two random walks improve divisions (`division`,
`rematching`, `subsets`). One aims at the lower bound, and the other at one tick less than the best
makespan. `timing` turns a division into a schedule.

Meanwhile `proof` shows that small makespans are impossible. It uses an LP (`prices`, `diving`) and
an exact cover (`patterns`, `cover`). docs/packing.md has an overview.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from tending.bounds import server_workload
from tending.bounds.stagger import Stagger
from tending.model import Solution, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.proving.packing.division import longest_first, step
from tending.solver.proving.packing.proof import OfferSchedule, prove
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
    no_server = not server_work and ticks.release.min() == ticks.release.max()
    busy = 100 * server_work > TUNING.busiest_percent * incumbent.lower
    if not no_server and (busy or ticks.jobs + len(ticks.breaks) > MOST_JOBS):
        return
    stagger = Stagger.of(ticks)
    sizes = ticks.length.tolist()
    timetable = None if no_server else Timetable(ticks, stagger, rng)
    yield 50 + ticks.jobs // 25

    def offer_schedule(groups: list[list[int]], makespan: int) -> Iterator[int]:
        attempt = timetable.attempt(groups, makespan) if timetable else back_to_back(ticks, groups)
        start = yield from attempt
        if start is not None:
            incumbent.offer(Solution(ticks, start))

    walker = _Walker(sizes, stagger, incumbent, offer_schedule, rng)
    walk = walker.without_server if no_server else walker.with_server
    parts = [walk(lambda: incumbent.lower), walk(lambda: incumbent.upper - 1)]
    if ticks.jobs <= MOST_JOBS and (no_server or ticks.jobs <= TUNING.few_jobs * ticks.machines):
        proof_turns = TUNING.proof_turns if no_server else 2
        parts += [prove(sizes, stagger, incumbent, offer_schedule)] * proof_turns
    yield from take_turns(parts, incumbent)


@dataclass(frozen=True, slots=True)
class _Walker:
    """Random walks among divisions, towards the makespan that `goal` gives at each moment."""

    sizes: list[int]
    stagger: Stagger
    incumbent: Incumbent
    offer_schedule: OfferSchedule
    rng: random.Random

    def without_server(self, goal: Callable[[], int]) -> Iterator[int]:
        """Without a server every division is a schedule, so offer each one that is better."""
        head = self.stagger.heads[0]
        division = yield from longest_first(self.sizes, len(self.stagger.heads))
        yield from rematch(division, self.rng)
        while True:
            if (makespan := head + max(division.totals)) < self.incumbent.upper:
                yield from self.offer_schedule(division.groups, makespan)
            # Writing a schedule out touches every job, so more jobs get more moves in between.
            for _ in range(1 + len(self.sizes) // 200):
                yield from step(division, goal() - head, self.rng)

    def with_server(self, goal: Callable[[], int]) -> Iterator[int]:
        """Try to turn divisions into schedules. Stop after long work without a better schedule."""
        upper, work_since_gain = self.incumbent.upper, 0
        for work in self._timetables(goal):
            work_since_gain = 0 if self.incumbent.upper < upper else work_since_gain + work
            if work_since_gain > TUNING.stall_limit:
                return
            yield work
            upper = self.incumbent.upper

    def _timetables(self, goal: Callable[[], int]) -> Iterator[int]:
        machines = len(self.stagger.heads)
        division = yield from longest_first(self.sizes, machines)
        yield from rematch(division, self.rng)
        while True:
            target = sum(self.stagger.capacities(goal())) // machines
            yield 1 + machines // 8
            for _ in range(2 * machines):
                yield from step(division, target, self.rng)
            yield from self.offer_schedule(division.groups, goal())
