"""One fitting pass: append, again and again, the job that wastes least at the next start."""

from bisect import bisect, insort
from collections.abc import Generator
from math import inf
from random import Random

import numpy as np

from tending.model import IntArray, Ticks
from tending.placement import Servers
from tending.solver.building.fitting.candidates import Candidates
from tending.solver.building.fitting.gaps import Costs, Gaps
from tending.solver.building.fitting.tuning import TUNING, Weights


def fill(
    ticks: Ticks, start: IntArray, target: int, weights: Weights, rng: Random
) -> Generator[int, None, IntArray]:
    """Give a start to each job whose `start` is -1, aiming to end near `target`.

    The other jobs keep their starts, and the new loads come after theirs.
    """
    jobs, kept = np.flatnonzero(start < 0), np.flatnonzero(start >= 0)
    now = int((start + ticks.load)[kept].max(initial=0))
    filler = _Filler(ticks, jobs, now, target, weights, rng)
    yield 150 + ticks.jobs // 50 + len(jobs) // 4 + len(ticks.breaks)
    for job in kept[(start + ticks.length)[kept] > now].tolist():
        unload = int(ticks.unload[job])
        filler.book(int(start[job]), 0, int(ticks.length[job]) - unload, unload)
        yield 6
    for _ in jobs:
        job, start[job] = yield from filler.append()
    return start


class _Filler:
    """Appends jobs to a partial schedule. No further job starts before `_now`."""

    def __init__(
        self, ticks: Ticks, jobs: IntArray, now: int, target: int, weights: Weights, rng: Random
    ) -> None:
        self._now, self._target, self._weights = now, target, weights
        self._breaks = ticks.breaks
        self._candidates = Candidates(ticks, jobs, now, target, weights, rng)
        self._gaps = Gaps(ticks, self._candidates.service, weights)
        self._servers = Servers(ticks)
        self._free = [0] * ticks.machines
        load, length = ticks.load[jobs], ticks.length[jobs]
        self._least_load = int(load.min())
        self._loads_differ = load.min() < load.max()
        unloading = ticks.machines * int(ticks.unload[jobs].sum()) / len(jobs)
        self._window = max(1, weights.window * unloading)
        self._last_start = int(length.min()) + self._window / 2
        self._end_phase = target - int(length.max()) - max(self._window, self._last_start)
        self._step_work = 24 + len(self._candidates.price) // 45

    def book(self, start: int, load: int, lead: int, unload: int) -> None:
        """Give a job the servers, and the machine that is free first."""
        self._servers.book(start, load, lead, unload)
        if unload:
            self._gaps.book(start + lead, start + lead + unload)
        del self._free[0]
        insort(self._free, start + lead + unload)

    def append(self) -> Generator[int, None, tuple[int, int]]:
        """Place one job, and return it with its start.

        All candidates get an estimated cost. The cheapest few are then fitted exactly.
        """
        candidates = self._candidates
        now = max(self._now, self._free[0], self._candidates.first_release())
        if self._least_load:
            now = self._servers.loader.first_fit(now, self._least_load)
        candidates.refill(now)
        self._gaps.move_to(now)
        costs, least = self._costs(now), inf
        yield self._step_work * (2 if now > self._end_phase else 1)
        for _ in range(TUNING.exact_fits):
            index = int(costs.argmin())
            if (cost := costs.item(index)) >= least:
                break
            times = (
                candidates.load.item(index),
                candidates.lead.item(index),
                candidates.unload.item(index),
            )
            start = self._servers.earliest(now, *times)
            if (cost := cost + self._weights.delay * (start - now)) < least:
                least, best = cost, (index, start, times)
            if start == now:
                break
            costs[index] = inf
            yield 4 + bisect(self._breaks, (start,)) - bisect(self._breaks, (now,))
        index, start, times = best
        self.book(start, *times)
        self._now = start + times[0]
        return candidates.take(index), start

    def _costs(self, now: int) -> Costs:
        candidates, begin = self._candidates, self._candidates.lead + now
        costs = self._gaps.unload_costs(begin, candidates.unload)
        if now > self._end_phase:
            costs = self._near_the_end(costs, begin)
        waiting = bisect(self._free, now) - 1
        if self._loads_differ:
            costs += self._gaps.load_costs(now, candidates.load, alone=not waiting)
            if waiting:
                costs += candidates.load * (
                    self._weights.waiting_machines * waiting / len(self._free)
                )
        costs += candidates.price
        return costs

    def _near_the_end(self, costs: Costs, begin: IntArray) -> Costs:
        """Adjust the costs so that each machine's last job ends close to the target.

        A job that would end in the last window is rewarded, and more so the later it would end,
        since it cannot be put off. A job is penalised if it ends before that window but leaves no
        room for another.
        """
        candidates, weights, window = self._candidates, self._weights, self._window
        spare = self._target - begin - candidates.unload
        closing = (
            self._gaps.clash_costs(begin, candidates.unload)
            + weights.last_unload * candidates.unload
        )
        closing -= np.minimum(window - spare, 2 * window) * (
            weights.closing * candidates.service / window
        )
        costs += (spare < self._last_start) * (weights.early_finish * candidates.service)
        return np.where(spare < window, closing, costs)
