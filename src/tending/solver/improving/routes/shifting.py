"""Moves on a decoded plan that keep to the routes: some jobs shift, and drag others along."""

from bisect import bisect_left
from itertools import pairwise
from random import Random

from tending.engine import Sequences
from tending.runtime.randomness import below, one_of
from tending.solver.improving.routes.tuning import TUNING
from tending.solver.improving.timing import Timed


class Shifts:
    """Draws moves for one plan.

    Each job has its start as a key. A move gives some jobs other keys and machines, moves the keys
    of their predecessors and successors out of the way, and sorts each machine's jobs by key. So
    it seldom closes a circle, and the decoder rejects it if it does.
    """

    def __init__(self, plan: Timed, lot_of: dict[int, int], fixed: list[int], rng: Random) -> None:
        """`lot_of` has the jobs that may move: all but the first `fixed` of each machine."""
        self.plan, self._lot_of, self._fixed, self._rng = plan, lot_of, fixed, rng
        self._partial = partial = plan.decoded.plan
        assert partial.ticks.routes is not None
        self._routes = partial.ticks.routes
        self._start, self._machine, _ = zip(*partial.loads, strict=True)
        unloads = zip(partial.unloads, partial.jobs, strict=True)
        self._end = [start + job.unload for (start, _), job in unloads]
        self._movable, self._critical = list(lot_of), self._critical_jobs()

    def draw(self) -> Sequences:
        """The sequences after a block of one lot has moved, or traded places with another."""
        rng, start = self._rng, self._start
        is_critical = self._critical and rng.random() < TUNING.critical_chance
        block = self._block(one_of(rng, self._critical if is_critical else self._movable))
        own = target = self._machine[block[0]]
        if rng.random() < TUNING.transfer_chance:
            target = one_of(rng, self._machines_for(block[0]))
        moved = {job: (float(start[job]), target) for job in block}
        if others := [job for job in self._free_jobs(target) if job not in moved]:
            place = self._place(block[0], others, target == own)
            low = start[others[place - 1]] if place else -1
            high = start[others[place]] if place < len(others) else max(low, start[block[-1]]) + 1
            moved = {job: (min(max(start[job], low + 0.5), high - 0.5), target) for job in block}
            passed = others[place - 1 if low > start[block[0]] else min(place, len(others) - 1)]
            if rng.random() < TUNING.swap_chance and own in self._machines_for(passed):
                moved |= dict.fromkeys(self._block(passed), (start[block[0]], own))
        return self._sorted(self._dragged(moved))

    def _place(self, job: int, others: list[int], must_differ: bool) -> int:
        """A place among other jobs: beside pieces of its lot, or between two runs near its time."""
        rng, lots = self._rng, [self._lot_of[other] for other in others]
        place = bisect_left(others, self._start[job], key=self._start.__getitem__)
        same_lot = [number for number, lot in enumerate(lots) if lot == self._lot_of[job]]
        if same_lot and rng.random() < TUNING.join_chance:
            return min(max(place, same_lot[0]), same_lot[-1] + 1)
        edges = [0, *(k for k, (a, b) in enumerate(pairwise(lots), 1) if a != b), len(lots)]
        offset = (must_differ + one_of(rng, TUNING.passed_runs)) * (2 * below(rng, 2) - 1)
        return edges[min(max(bisect_left(edges, place) + offset, 0), len(edges) - 1)]

    def _dragged(self, moved: dict[int, tuple[float, int]]) -> dict[int, tuple[float, int]]:
        """Extend `moved`, which has keys and machines by job, so that the keys respect the routes.

        A job that goes earlier (sign -1) takes along the predecessors that it passes. A job that
        goes later (sign 1) takes along the successors that it passes.
        """
        routes, awaits, start = self._routes, self._partial.awaits, self._start
        for sign in -1, 1:
            jobs = [job for job, (key, _) in moved.items() if sign * (key - start[job]) > 0]
            reached: dict[int, float] = {}  # By batch: how far its jobs have been dragged.
            for job in jobs:
                key = moved[job][0]
                for batch in routes.part_of[job] if sign > 0 else (awaits[job],):
                    if batch in reached and sign * (key - reached[batch]) <= 0:
                        continue
                    reached[batch] = key
                    for other in (routes.waiting if sign > 0 else routes.batches)[batch]:
                        old, machine = moved.get(other) or (start[other], self._machine[other])
                        if sign * (key - old) >= 0 and other in self._lot_of:
                            first = job if sign > 0 else other
                            moved[other] = key + sign * (self._end[first] - start[first]), machine
                            jobs.append(other)
        return moved

    def _sorted(self, moved: dict[int, tuple[float, int]]) -> Sequences:
        """The sequences with these keys and machines. An unchanged one is the same object."""
        sequences, start = self.plan.sequences[:], self._start
        for machine in {k for job, (_, to) in moved.items() for k in (to, self._machine[job])}:
            stay = [job for job in self._free_jobs(machine) if job not in moved]
            keys = [(start[job], start[job], job) for job in stay]
            keys += [(key, start[job], job) for job, (key, to) in moved.items() if to == machine]
            jobs = sequences[machine][: self._fixed[machine]] + [job for _, _, job in sorted(keys)]
            if jobs != sequences[machine]:
                sequences[machine] = jobs
        return sequences

    def _block(self, job: int) -> list[int]:
        """The run of its lot that a job is in, or the part of that run up to it or from it on."""
        jobs, lot = self._free_jobs(self._machine[job]), self._lot_of[job]
        low = high = jobs.index(job)
        choice = self._rng.random()
        while choice > TUNING.part_chance and low and self._lot_of[jobs[low - 1]] == lot:
            low -= 1
        while choice < 1 - TUNING.part_chance / 2 and high + 1 < len(jobs):
            if self._lot_of[jobs[high + 1]] != lot:
                break
            high += 1
        return jobs[low : high + 1]

    def _critical_jobs(self) -> list[int]:
        """The jobs on the critical paths that lead to the last job and to each late job."""
        partial, end = self._partial, self._end
        before = {job: last for jobs in self.plan.sequences for last, job in pairwise(jobs)}
        lasts = [end.index(max(end))]
        found: dict[int, None] = {}
        if partial.ticks.due is not None:
            lasts += (partial.ticks.due < end).nonzero()[0].tolist()
        for last in lasts:
            job = last
            while job not in found and job in self._lot_of:
                found[job] = None
                batch = self._routes.batches[partial.awaits[job]]
                if not batch or (job in before and end[before[job]] >= partial.ready(job)):
                    job = before.get(job, -1)
                else:
                    job = max(batch, key=end.__getitem__)
        return list(found)

    def _free_jobs(self, machine: int) -> list[int]:
        return self.plan.sequences[machine][self._fixed[machine] :]

    def _machines_for(self, job: int) -> list[int]:
        return list(self._partial.jobs[job].extra or range(len(self._fixed)))
