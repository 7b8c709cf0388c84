"""LS in a real cell: the choice of each job's machine. The decoder's `PartialPlan` times it."""

from collections.abc import Callable, Iterable
from functools import partial
from heapq import heapreplace
from itertools import islice

import numpy as np

from tending.engine.dispatch import Dispatch
from tending.engine.partial_plan import PartialPlan
from tending.model import UNLIMITED, Feature, IntArray, MisfitError, Solution, Ticks

Fits = Callable[[int, int, int], bool]
"""Whether a job fits some shift on a machine, after a changeover that takes so long."""

DEPENDS_ON_MACHINE = (
    Feature.ELIGIBILITY
    | Feature.MACHINE_TIMES
    | Feature.CHANGEOVERS
    | Feature.SKILLS
    | Feature.MACHINE_BREAKS
)
"""The features with which a job may fit a shift on one machine, and not on another."""


def choose_and_load(
    ticks: Ticks,
    order: IntArray | None,
    chunks: Iterable[IntArray],
    machine: IntArray | None = None,
    fits: Fits | None = None,
) -> Solution:
    """The list schedule. `order` is the list, and `chunks` is the same list in pieces.

    `machine` may settle each job's machine, with -1 for a free choice. A job whose changeover fits
    no shift is put off until a machine is set up for another family.
    """
    plan = PartialPlan(ticks, lowest_server=True)
    for holding in plan.waiting:
        plan.unload(holding)
    machines = _Machines(plan, machine is None, fits)
    given = None if machine is None else machine.tolist()

    def unpinned(jobs: IntArray) -> list[int]:
        return list((jobs if ticks.pinned is None else jobs[~ticks.pinned[jobs]]).tolist())

    dispatch, put_off = None, list[int]()
    if ticks.routes:
        dispatch = Dispatch(
            plan, unpinned(np.arange(ticks.jobs) if order is None else order), given
        )

    def place(job: int) -> bool:
        """Place a job or put it off, and say whether that has changed a machine's family."""
        if (chosen := machines.choose(job, -1 if given is None else given[job])) is None:
            put_off.append(job)
            return False
        before = plan.family[chosen]
        plan.load(job, chosen, book=True)
        machines.update(chosen)
        if dispatch:
            dispatch.note_placed(job)
        return plan.family[chosen] != before

    for chunk in chunks:
        jobs = unpinned(chunk)
        for job in islice(iter(dispatch.pop, None), len(jobs)) if dispatch else jobs:
            has_changed = place(job)
            while has_changed and put_off:
                retried, put_off = put_off, []
                has_changed = sum(map(place, retried)) > 0
        plan.servers.forget(min(plan.free))
    if put_off:
        raise MisfitError(put_off[0])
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
        differ = ticks.choices or ticks.features & (DEPENDS_ON_MACHINE | Feature.DOWNTIME)
        alike = chooses_all and not differ
        self._queue = [(0, machine) for machine in range(ticks.machines)] if alike else []

    def choose(self, job: int, given: int) -> int | None:
        """The machine that would complete the job first if a server were always at hand.

        Of equal machines it is the one that is free first, and then the lowest. If one is `given`,
        and not -1, it is only checked that the job fits a shift there. None if it fits none.
        """
        if self._queue:
            return self._queue[0][1]
        plan = self._plan
        load, processing, unload, *_ = plan.jobs[job]
        row = self._rows[self._ticks.choices.row[job] if self._ticks.choices else 0]
        machines, extra = row if given < 0 else row[:, row[0] == given]
        free, changeover = self._free[machines], 0 * extra
        if self._change:
            changeover = self._change.between(self._family[machines], self._change.family[job])
        if self._fits:
            able = list(map(partial(self._fits, job), machines.tolist(), changeover.tolist()))
            if not any(able):
                return None
            machines, extra = machines[able], extra[able]
            free, changeover = free[able], changeover[able]
        start = np.maximum(free + changeover, plan.ready(job))
        end = start + extra + (load + processing + unload)
        # The ends ignore the calendars. Correct the earliest one, until it needs no correction.
        while True:
            best = np.where(end == end.min(), free, UNLIMITED).argmin()
            machine, setup = int(machines[best]), int(changeover[best])
            work = processing + int(extra[best])
            begin, finish = plan.alone(job, machine, int(start[best]), work)
            if (up := plan.up_again(machine, begin - setup, finish)) is not None:
                start[best], end[best] = up + setup, up + setup + load + work + unload
            elif finish > end[best]:
                end[best] = finish
            else:
                return machine

    def update(self, machine: int) -> None:
        """Note that the machine which was chosen last has got its job."""
        free = self._free[machine] = self._plan.free[machine]
        self._family[machine] = self._plan.family[machine]
        if self._queue:
            heapreplace(self._queue, (free, machine))
