"""LS in a real cell: the choice of each job's machine. The decoder's `PartialPlan` times it."""

from collections.abc import Callable, Iterable
from heapq import heapreplace

import numpy as np

from tending.engine.partial_plan import PartialPlan
from tending.model import UNLIMITED, IntArray, MisfitError, Solution, Ticks

Fits = Callable[[int, int, int, int], bool]
"""Whether a job fits some shift, by its load, lead, unload and wait, as `Servers` has them."""


def choose_and_load(
    ticks: Ticks,
    chunks: Iterable[IntArray],
    machine: IntArray | None = None,
    fits: Fits | None = None,
) -> Solution:
    """The list schedule, given the list order in chunks, and perhaps each job's machine or -1."""
    plan = PartialPlan(ticks, lowest_server=True)
    for holding in plan.waiting:
        plan.unload(holding)
    machines = _Machines(plan, machine is None, fits)
    for chunk in chunks:
        for job in (chunk if ticks.pinned is None else chunk[~ticks.pinned[chunk]]).tolist():
            chosen = machines.choose(job, -1 if machine is None else int(machine[job]))
            plan.load(job, chosen, book=True)
            machines.update(chosen)
        plan.servers.forget(min(plan.free))
    return plan.solution()


class _Machines:
    """When each machine of a plan is free and what it is set up for, as arrays to choose from."""

    def __init__(self, plan: PartialPlan, chooses_all: bool, fits: Fits | None) -> None:
        ticks, everywhere = plan.ticks, np.arange(plan.ticks.machines)
        self._plan, self._ticks, self._change, self._fits = plan, ticks, ticks.changeovers, fits
        self._free, self._family = np.array(plan.free), np.array(plan.family)
        self._rows = [
            np.array([list(row), list(row.values())])
            if row
            else np.stack([everywhere, 0 * everywhere])
            for row in (ticks.choices.rows if ticks.choices else [{}])
        ]
        alike = chooses_all and not (ticks.choices or ticks.changeovers or ticks.downtime)
        self._queue = [(0, machine) for machine in range(ticks.machines)] if alike else []

    def choose(self, job: int, given: int) -> int:
        """The machine that would complete the job first if a server were always at hand.

        Of equal machines it is the one that is free first, and then the lowest. If one is `given`,
        and not -1, it is only checked that the job fits a shift there.
        """
        if self._queue:
            return self._queue[0][1]
        load, processing, unload, release, *_ = self._plan.jobs[job]
        row = self._rows[self._ticks.choices.row[job] if self._ticks.choices else 0]
        machines, extra = row if given < 0 else row[:, row[0] == given]
        free, changeover = self._free[machines], 0 * extra
        if self._change:
            changeover = self._change.between(self._family[machines], self._change.family[job])
        if self._fits:
            able = [
                self._fits_shift(job, *pair)
                for pair in zip(changeover.tolist(), extra.tolist(), strict=True)
            ]
            if not any(able):
                raise MisfitError(job)
            machines, extra, free, changeover = (
                x[able] for x in (machines, extra, free, changeover)
            )
        start = np.maximum(free + changeover, release)
        while True:
            end = start + extra + (load + processing + unload)
            best = np.where(end == end.min(), free, UNLIMITED).argmin()
            machine, begin, setup = int(machines[best]), int(start[best]), int(changeover[best])
            up = self._plan.up_again(machine, begin - setup, int(end[best]))
            if up is None:
                return machine
            start[best] = up + setup

    def update(self, machine: int) -> None:
        """Note that the machine which was chosen last has got its job."""
        free = self._free[machine] = self._plan.free[machine]
        self._family[machine] = self._plan.family[machine]
        if self._queue:
            heapreplace(self._queue, (free, machine))

    def _fits_shift(self, job: int, changeover: int, extra: int) -> bool:
        load, processing, unload, _, max_wait, *_ = self._plan.jobs[job]
        load += changeover * self._plan.attended
        return not self._fits or self._fits(load, load + processing + extra, unload, max_wait)
