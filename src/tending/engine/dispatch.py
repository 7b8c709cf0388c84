"""The order in which a list rule takes the jobs of a shop with routes."""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any

from tending.engine.partial_plan import PartialPlan

_Entry = tuple[int, int, int]
"""The time at which a job could begin, its place in the list, and its queue."""


class Dispatch:
    """Non-delay dispatching: next comes the job that could begin first, or the first of those.

    A job can begin once it is released, its predecessors and its lag are over, and one of its
    machines is free. Jobs that may use the same machines stand in one queue.
    """

    def __init__(self, plan: PartialPlan, order: list[int], machine: Sequence[int] | None) -> None:
        """`order` has the jobs that are still to be placed. `machine` is as for `insert`."""
        ticks, queues = plan.ticks, dict[tuple[int, ...], int]()
        self._plan, self._order, self._rank = plan, order, {job: k for k, job in enumerate(order)}
        rows = [tuple(row) for row in ticks.choices.rows] if ticks.choices else [()]
        row_of = ticks.choices.row.tolist() if ticks.choices else [0] * ticks.jobs
        self._queue_of = {}
        for job in order:
            own = rows[row_of[job]] if machine is None or machine[job] < 0 else (machine[job],)
            self._queue_of[job] = queues.setdefault(own, len(queues))
        self._machines = [own or range(ticks.machines) for own in queues]
        self._arriving: list[list[tuple[int, int]]] = [[] for _ in queues]
        self._waiting: list[list[int]] = [[] for _ in queues]
        # An entry may be too early, as machines get work. Only a queue's latest entry counts.
        self._entries: list[_Entry] = []
        self._latest: list[_Entry | None] = [None] * len(queues)
        for job in order:
            if not plan.unfinished[plan.awaits[job]]:
                self._add(job)

    def pop(self) -> int | None:
        """The next job; None if all that are left wait for one that is not placed."""
        while self._entries:
            _, rank, queue = entry = heappop(self._entries)
            if entry is not self._latest[queue]:
                continue
            if is_next := entry == self._first_of(queue):
                first_in_line: list[Any] = self._waiting[queue] or self._arriving[queue]
                heappop(first_in_line)
            self._enter(queue)
            if is_next:
                return self._order[rank]
        return None

    def note_placed(self, job: int) -> None:
        """Let in the jobs whose last predecessor this one was."""
        routes = self._plan.ticks.routes
        assert routes is not None
        for batch in routes.part_of[job]:
            for successor in () if self._plan.unfinished[batch] else routes.waiting[batch]:
                self._add(successor)

    def _add(self, job: int) -> None:
        queue = self._queue_of[job]
        heappush(self._arriving[queue], (self._plan.ready(job), self._rank[job]))
        self._enter(queue)

    def _enter(self, queue: int) -> None:
        self._latest[queue] = entry = self._first_of(queue)
        if entry:
            heappush(self._entries, entry)

    def _first_of(self, queue: int) -> _Entry | None:
        free = min(map(self._plan.free.__getitem__, self._machines[queue]))
        arriving, waiting = self._arriving[queue], self._waiting[queue]
        while arriving and arriving[0][0] <= free:
            heappush(waiting, heappop(arriving)[1])
        if waiting:
            return free, waiting[0], queue
        return (*arriving[0], queue) if arriving else None
