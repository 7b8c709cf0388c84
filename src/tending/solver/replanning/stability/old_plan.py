"""The old plan in the ticks of what is left to do: what a new plan should stay close to."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import takewhile
from typing import Any

import numpy as np

from tending.engine.decoder import UNPLANNED
from tending.model import (
    Instance,
    Schedule,
    Solution,
    Ticks,
    meets,
    solution_of,
    ticks_of,
    violations,
)
from tending.solver.replanning.moves import count_moves, kinds_of, queues_of, with_old_turns
from tending.solver.replanning.planned import PlannedJob


class OldPlan:
    """What the old plan says of the jobs that are left.

    Of alike machines, the rules and searches use only as many as there are jobs. The old plan may
    have a job on a machine with a higher number. That machine swaps numbers with an idle one here,
    and `restored` swaps them back.

    Attributes:
        rest: The instance that is to be planned.
        kind: By job: a number that equal jobs share.
        times: Two rows, by job: when its load and its unload were to start, or `UNPLANNED`.
        servers: Two rows, by job: who was to load it and to unload it, or -1.
        machine: By job: its old machine, or -1 if it has none or may no longer run there.
        queues: By machine: its jobs that are not under way, in their old order.
        frozen: By machine: the first jobs of its queue, which must stay its first.
        relieved: The machines that have more room than the old plan knew of.
        unchanged: The old plan itself, if it has every job and is still feasible.
    """

    def __init__(
        self,
        rest: Instance,
        planned: Sequence[PlannedJob | None],
        freeze: Fraction,
        relieved: set[int],
    ) -> None:
        """`planned` is by job, with None for one that is new or begins again."""
        ticks = ticks_of(rest)
        self.rest, self._planned = rest, planned
        self.kind = kinds_of(ticks)
        times = [
            (max(x.start // ticks.tick, 0), max(x.unload_start // ticks.tick, 0))
            if x
            else (UNPLANNED, UNPLANNED)
            for x in planned
        ]
        self.times = np.array(times, np.int64).reshape(-1, 2).T
        servers = [(x.load_server, x.unload_server) if x else (-1, -1) for x in planned]
        self.servers = np.array(servers, np.int64).reshape(-1, 2).T
        machine = [self._old_machine(job) for job in range(ticks.jobs)]
        usable = ticks.machines
        idle = sorted(set(range(usable)) - set(machine))
        self._swap = {beyond: idle.pop() for beyond in sorted(set(machine)) if beyond >= usable}
        self._swap |= {stand_in: beyond for beyond, stand_in in self._swap.items()}
        self.machine = np.array([self._swap.get(each, each) for each in machine], np.int64)
        self.relieved = {self._swap.get(each, each) for each in relieved}
        started = {each.job for each in ticks.started}
        queues = defaultdict(list)
        for job in np.argsort(self.times[0], kind="stable").tolist():
            if machine[job] >= 0 and job not in started:
                queues[int(self.machine[job])].append(job)
        self.queues: dict[int, list[int]] = dict(queues)
        until = ticks.now + freeze / ticks.tick if freeze else 0
        cell = ticks.written_out(int(self.times.max(initial=0)) + 1) if until else ticks
        self.frozen = self._with_predecessors(
            {k: self._frozen(k, until, cell) for k in self.queues}
        )
        self.unchanged = self._unchanged_plan()

    def moves(self, solution: Solution) -> int:
        """How many jobs of `queues` a solution moves."""
        return count_moves(self.kind, self.queues, queues_of(solution))

    def keeps_frozen(self, solution: Solution) -> bool:
        """Whether each machine begins with its frozen jobs, or with equal ones."""
        queues = queues_of(solution)
        kind = self.kind.__getitem__
        return all(
            list(map(kind, queues.get(machine, [])[: len(jobs)])) == list(map(kind, jobs))
            for machine, jobs in self.frozen.items()
        )

    def restored(self, solution: Solution) -> Solution:
        """The solution with equal jobs back in their old turns, and the machines' real numbers."""
        solution = with_old_turns(solution, self.kind, self.queues)
        machine = np.array([self._swap.get(k, k) for k in solution.machine.tolist()], np.int64)
        decisions: dict[str, Any] = solution.decisions | {"machine": machine}
        return Solution(solution.ticks, **decisions)

    def _old_machine(self, job: int) -> int:
        """A job's old machine, or -1 if it has none or may no longer run there."""
        old = self._planned[job]
        choices = ticks_of(self.rest).choices
        if old is None or old.machine is None:
            return -1
        row = choices.rows[choices.row[job]] if choices else {}
        return old.machine if not row or old.machine in row else -1

    def _frozen(self, machine: int, until: Fraction | int, cell: Ticks) -> list[int]:
        """The jobs that were to start before `until`, up to the first that an event holds up.

        A job is held up by a later release, by downtime before its planned end, by a machine break
        in its planned processing, or if nobody with the skill is there for its load.
        """
        ticks = ticks_of(self.rest)
        ahead = [span for span in ticks.outages.get(machine, ()) if span[1] > ticks.now]

        def stays(job: int) -> bool:
            old = self._planned[job]
            assert old is not None
            changeover_start, start, end = (
                x // ticks.tick for x in (old.changeover_start, old.start, old.completion)
            )
            is_down = any(
                down < max(end, ticks.now + 1) and up > changeover_start for down, up in ahead
            )
            if start >= until or int(ticks.release[job]) > max(start, ticks.now) or is_down:
                return False
            loaded, done = old.load_end // ticks.tick, old.processing_end // ticks.tick
            may_pause = self.rest.pausable[job] and done - loaded > ticks.processing[job]
            is_stopped = not may_pause and meets(cell.stops(machine), max(loaded, ticks.now), done)
            is_untended = cell.skills and meets(cell.untended[machine], start, loaded)
            return not (is_stopped or (is_untended and not meets(cell.breaks, start, loaded)))

        return list(takewhile(stays, self.queues[machine]))

    def _with_predecessors(self, frozen: dict[int, list[int]]) -> dict[int, list[int]]:
        """Each machine's frozen jobs, up to the first that has a predecessor which may move.

        Every predecessor of a job that stays frozen is under way, or is frozen and was to start
        sooner. So the frozen jobs cannot wait for each other in a circle.
        """
        ticks = ticks_of(self.rest)
        if (routes := ticks.routes) is None:
            return frozen
        missing = list(map(len, routes.batches))  # By batch, how many of its jobs may move.

        def fix(job: int) -> None:
            for batch in routes.part_of[job]:
                missing[batch] -= 1

        for each in ticks.started:
            fix(each.job)
        kept: dict[int, list[int]] = {machine: [] for machine in frozen}
        turns = sorted(
            (self.times[0, job], machine, place, job)
            for machine, jobs in frozen.items()
            for place, job in enumerate(jobs)
        )
        for _, machine, place, job in turns:
            if len(kept[machine]) == place and not missing[routes.awaits[job]]:
                kept[machine].append(job)
                fix(job)
        return kept

    def _unchanged_plan(self) -> Solution | None:
        """The old times and machines if they are feasible, with the old servers or any others."""
        if (self.machine < 0).any():
            return None
        times = {key: [getattr(x, key) for x in self._planned] for key in ("start", "unload_start")}
        servers = dict(zip(("load_server", "unload_server"), self.servers.clip(0), strict=True))
        for kept in times | servers, times:
            if not violations(plan := Schedule(self.rest, machine=self.machine, **kept)):
                return solution_of(plan).on(ticks_of(self.rest))
        return None
