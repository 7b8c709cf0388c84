"""Moving each load and unload of a finished plan to the earliest time that the others leave it."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from tending.engine.partial_plan import PartialPlan
from tending.model import UNMOUNTED, Solution
from tending.placement import Servers

_MOST_PASSES = 200
"""Jobs that may not wait can interlock, and then creep forward by a little in each pass."""


def shifted_left(
    solution: Solution, wanted: Callable[[], bool], kept: Collection[int] = ()
) -> Solution:
    """A plan of a finite cell in which no job could be loaded or unloaded sooner by itself.

    Every job keeps its machine and its turn there, and none ends later. If nothing can move, this
    is the same object. The jobs in `kept` stay where they are. Once `wanted` says no, the plan is
    returned as far as it has got.
    """
    shifter, passes = _Shifter(solution), 0
    while passes < _MOST_PASSES and shifter.shift_all(wanted, kept):
        passes += 1
    return shifter.plan.solution() if passes else solution


class _Shifter:
    """Takes a job's operations out of the plan, and places them again at their earliest.

    Their old places are free by then, so neither comes later than it was.
    """

    def __init__(self, solution: Solution) -> None:
        ticks, (loader, unloader) = solution.ticks, solution.server
        self.plan = plan = PartialPlan(replace(ticks, pinned=None, routes=None))
        plan.servers = Servers(ticks, solution)
        loads = solution.start.tolist(), solution.machine.tolist(), loader.tolist()
        plan.loads = list(zip(*loads, strict=True))
        plan.unloads = list(zip(solution.unload_start.tolist(), unloader.tolist(), strict=True))
        self._changeover: list[int] = solution.changeover.tolist()
        self._lead: list[int] = (solution.processing_end - solution.start).tolist()
        self._routes, self._batch_end = ticks.routes, dict[int, int]()
        self._mounted = ticks.changeovers.mounted if ticks.changeovers else None
        self._pinned = set() if ticks.pinned is None else set(np.flatnonzero(ticks.pinned).tolist())
        order = np.lexsort((solution.start, solution.machine))
        before = np.empty_like(order)
        before[order] = np.where(
            np.diff(solution.machine[order], prepend=-1), -1, np.roll(order, 1)
        )
        self._before: list[int] = before.tolist()

    def shift_all(self, wanted: Callable[[], bool], kept: Collection[int]) -> bool:
        """Try every operation that waits, in order of time, and say whether any has moved."""
        plan, jobs, moved = self.plan, len(self._lead), False
        times = [row[0] for row in plan.loads] + [row[0] for row in plan.unloads]
        self._batch_end.clear()
        for number, operation in enumerate(np.argsort(times, kind="stable").tolist()):
            if not number % 256 and not wanted():
                break
            if (job := operation % jobs) in kept:
                continue
            start = plan.loads[job][0]
            if operation >= jobs:
                moved |= plan.unloads[job][0] > start + self._lead[job] and self._shift(job)
            elif job not in self._pinned and start > self._ready(job):
                moved |= start > self._free_before(job) + self._changeover[job] and self._shift(job)
        return moved

    def _ready(self, job: int) -> int:
        """When a job may first start. Its predecessors have already been moved in this pass."""
        release, routes = self.plan.jobs[job].release, self._routes
        if routes is None or not (batch := routes.awaits.item(job)):
            return release
        if batch not in self._batch_end:
            self._batch_end[batch] = max(map(self._completion, routes.batches[batch]))
        return int(max(release, self._batch_end[batch] + routes.lag.item(job)))

    def _completion(self, job: int) -> int:
        return self.plan.unloads[job][0] + self.plan.jobs[job].unload

    def _free_before(self, job: int) -> int:
        return 0 if self._before[job] < 0 else self._completion(self._before[job])

    def _shift(self, job: int) -> bool:
        plan, before = self.plan, self._before[job]
        old = load, unload = plan.loads[job], plan.unloads[job]
        machine, is_pinned = load[1], job in self._pinned
        plan.servers.go_to(machine)
        self._for_operations(job, plan.servers.cancel, load=not is_pinned)
        if is_pinned:
            plan.free[machine], plan.held[machine] = load[0] + self._lead[job], job
            plan.tended_by[machine] = unload[1] if unload[1] < plan.ticks.crew else 0
            plan.unload(machine)
        else:
            plan.free[machine] = self._free_before(job)
            plan.tended_by[machine] = load[2] if plan.jobs[job].load else 0
            if self._mounted is not None:
                mounted = self._mounted.get(machine, UNMOUNTED)
                plan.family[machine] = mounted if before < 0 else plan.jobs[before].family
            plan.load(job, machine, self._ready(job), book=True)
            if plan.ticks.pausable is not None:
                self._lead[job] = plan.lead(job)
        if (plan.loads[job][0], plan.unloads[job][0]) != (load[0], unload[0]):
            return True
        if (plan.loads[job], plan.unloads[job]) != old:  # Servers are not exchanged for nothing.
            self._for_operations(job, plan.servers.cancel, load=not is_pinned)
            plan.loads[job], plan.unloads[job] = old
            self._for_operations(job, plan.servers.assign_one, load=not is_pinned)
        return False

    def _for_operations(
        self, job: int, action: Callable[[int, int, bool, int], object], load: bool
    ) -> None:
        """Book or cancel a job's unload, and perhaps its load, where they need a server."""
        plan, early = self.plan, self._changeover[job] * self.plan.attended
        (start, _, loader), (unload_start, unloader) = plan.loads[job], plan.unloads[job]
        if load and (size := early + plan.jobs[job].load):
            action(start - early, size, False, loader)
        if size := plan.jobs[job].unload:
            action(unload_start, size, True, unloader)
