"""The quick bound on the total weighted tardiness, in ticks times the step of the weights."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from operator import mul

import numpy as np

from tending.bounds.changeovers import after_changeovers, opening, shares
from tending.bounds.earliest import earliest_ends
from tending.bounds.sums import ceil_div, first_enough, running_sums, total, widened
from tending.bounds.weights import fullest_pool
from tending.model import UNLIMITED, Calendar, IntArray, Ticks

_INTERVALS = 64
_FEWEST_INTERVALS = 8
_BUDGET = 500_000
"""The most jobs times intervals, if that leaves the fewest intervals."""


def overdue_work(ticks: Ticks) -> int:
    """Each job is as late as it would be alone, and later where too much is due by one time.

    Charge each job up to its earliest end, and move its due date there. What remains is the
    integral over time t of the weight of the jobs that are due by t and not yet done. Those done
    must fit into what the machines, and the servers, can do by t, so a knapsack problem bounds
    that weight. Over a stretch of time, take the jobs due at its start and the room at its end.
    """
    if ticks.due is None or ticks.weight is None:
        return 0
    dated = (ticks.due < UNLIMITED) & (ticks.weight > 0)
    if not dated.any():
        return 0
    given, weight = ticks.due[dated], ticks.weight[dated]
    due = np.maximum(given, earliest_ends(after_changeovers(ticks))[dated])
    alone = sum(map(mul, (due - given).tolist(), weight.tolist()))
    knapsacks = [_Knapsack(work[dated], weight, due, room) for work, room in _resources(ticks)]
    begin, end = int(due.min()), max(each.all_done for each in knapsacks)
    count = min(max(_BUDGET // due.size, _FEWEST_INTERVALS), _INTERVALS, end - begin)
    moments = [begin + (end - begin) * i // count for i in range(count + 1)] if count > 0 else []
    return alone + sum(
        (last - first) * max(each.left_out(first, last - 1) for each in knapsacks)
        for first, last in pairwise(moments)
    )


def _resources(ticks: Ticks) -> Iterator[tuple[IntArray, Callable[[int], int]]]:
    """For the machines and for each kind of server: the jobs' work, and the room by any time."""
    machines = fullest_pool(ticks)
    yield machines.work, machines.room
    begin, calendar = opening(ticks), Calendar(ticks.breaks)

    def servers(time: int) -> int:
        worked = calendar.worked(np.array([begin, max(time, begin)], dtype=object))
        return ticks.crew * int(worked[1] - worked[0])

    loading = ticks.load + shares(ticks) * bool(ticks.changeovers and ticks.changeovers.attended)
    for work in (loading, ticks.unload) if ticks.separate else (loading + ticks.unload,):
        yield work, servers


class _Knapsack:
    """The jobs on one resource, from the most weight for their work to the least.

    Attributes:
        all_done: A time by which there is room for all of them.
    """

    def __init__(
        self, work: IntArray, weight: IntArray, due: IntArray, room: Callable[[int], int]
    ) -> None:
        order = np.argsort(work.astype(np.float64) / weight, kind="stable")
        self._work = widened(work[order], int(weight.max()))
        self._weight, self._due = weight[order].astype(self._work.dtype), due[order]
        self._room, needed = room, total(work)
        self.all_done = first_enough(0, lambda time: room(time) >= needed)

    def left_out(self, due_by: int, done_by: int) -> int:
        """The least weight of the jobs that are due by the one time and not done by the other.

        Let the room be free, but charge x for each unit of work done and refund x for each unit of
        room. Each job then costs at least min(w, x e). That holds for any x >= 0, and is best for
        the w / e of the first job that does not fit.
        """
        if done_by >= self.all_done:
            return 0
        due, room = self._due <= min(due_by, UNLIMITED), self._room(done_by)
        work, weight = self._work[due], self._weight[due]
        critical = int(np.searchsorted(running_sums(work)[1:], room, side="right"))
        if critical == work.size:
            return 0
        size, worth = int(work[critical]), int(weight[critical])
        return max(ceil_div(total(np.minimum(weight * size, work * worth)) - worth * room, size), 0)
