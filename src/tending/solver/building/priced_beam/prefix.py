"""What a sweep starts from: an empty cell, or the part of a solution before some time."""

from typing import Any

import numpy as np

from tending.model import Array, IntArray, Solution
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.shop import Shop

_DECISIONS = ("start", "machine", "load_server", "unload_start", "unload_server")


class FixedPrefix:
    """A solution's jobs that start before `cut` or are pinned, as one partial plan.

    Attributes:
        solution: The solution that the kept jobs come from.
        plans: The one partial plan that they make up.
        jobs: The jobs that are left to place.
        count: How many of those are of each kind.
    """

    def __init__(self, shop: Shop, solution: Solution, cut: int) -> None:
        if max(servers.max() for servers in solution.server) >= shop.servers:
            # Of a crew larger than the shop has machines, one member for each machine will do.
            own: dict[str, Any] = dict.fromkeys(
                ("machine", "load_server", "unload_server"), solution.machine
            )
            solution = Solution(shop.ticks, **solution.decisions | own)
        self.shop, self.solution, self.plans = shop, solution, Plans.empty(shop)
        columns = solution.start, solution.machine, solution.server[0], solution.unload_start
        self._decisions = np.array([*columns, solution.server[1]])
        is_kept = (solution.start < cut) | shop.pinned
        self.jobs = np.flatnonzero(~is_kept)
        self.count = np.bincount(shop.kinds.of_job[self.jobs], minlength=shop.none)
        self._held: dict[int, int] = {}
        if is_kept.any():
            self._take_over(solution, is_kept, cut)

    @property
    def end(self) -> int:
        """When the last of the kept jobs is done."""
        return int(self.plans.done.max())

    def completed(self, placed: IntArray, unloads: dict[int, list[int]]) -> Solution:
        """The whole solution, given a kind and `_DECISIONS` for each job that was left.

        `unloads` has the start and the server of the first unload on each machine.
        """
        decisions = self._decisions.copy()
        jobs = self.jobs[np.argsort(self.shop.kinds.of_job[self.jobs], kind="stable")]
        decisions[:, jobs] = placed[np.argsort(placed[:, 0], kind="stable"), 1:].T
        for machine, job in self._held.items():
            decisions[3:, job] = unloads[machine]
        named: dict[str, Any] = dict(zip(_DECISIONS, decisions, strict=True))
        if self.shop.is_pooled:  # Never more than the crew are busy, so the work can be shared out.
            del named["load_server"], named["unload_server"]
        return Solution(self.shop.ticks, **named)

    def _take_over(self, solution: Solution, is_kept: Array, cut: int) -> None:
        shop, plans, kind = self.shop, self.plans, self.shop.kinds.of_job
        kept = np.flatnonzero(is_kept)
        kept = kept[np.argsort(solution.start[kept], kind="stable")]
        unload_start, completion = solution.unload_start, solution.completion
        finished = solution.processing_end
        to_come, end = ~is_kept, solution.load_end
        begin = solution.changeover_start if shop.attended else solution.start
        last_jobs = dict(zip(solution.machine[kept].tolist(), kept.tolist(), strict=True))
        for machine, job in last_jobs.items():
            plans.done[machine] = completion[job]
            if shop.changeovers:
                plans.family[machine] = shop.family[kind[job]]
            if shop.is_pooled and end[job] > begin[job]:
                plans.loading[machine], plans.loaded[machine] = begin[job], end[job]
            is_unloaded = unload_start[job] < cut and not shop.is_pooled
            if is_unloaded or not shop.unload[kind[job]]:
                continue
            to_come[job] = True
            if shop.wait[kind[job]] >= shop.unbooked_wait and machine not in shop.ticks.outages:
                plans.done[machine], plans.held[machine] = finished[job], kind[job]
                self._held[machine] = job
            else:
                plans.booked[machine] = unload_start[job]
                plans.booked_server[machine] = solution.server[1][job]
        for server in range(shop.servers):
            (_, end), (owner, is_load) = solution.spans(server), solution.owners(server)
            end = end * np.where(is_load, is_kept[owner], ~to_come[owner])
            if end.any():
                plans.free[server] = end.max()
                plans.site[server] = solution.machine[owner[end.argmax()]]
        if shop.is_pooled:
            earlier = is_kept & (completion < plans.done[solution.machine, 0])
            plans.site[:] = completion[earlier].max(initial=0)
