"""The quick bound on the total weighted tardiness. Its unit is a tick times `weight_step`."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from operator import mul

import numpy as np

from tending.bounds.changeovers import after_changeovers, changeover_shares, earliest_activity
from tending.bounds.earliest import earliest_ends
from tending.bounds.sums import ceil_div, first_enough, running_sums, total, widened
from tending.bounds.unlike_machines import best_weighting
from tending.model import UNLIMITED, Calendar, IntArray, Ticks

_MOST_INTERVALS = 64
_FEWEST_INTERVALS = 8
_BUDGET = 500_000
"""The most jobs times intervals, unless that would leave fewer than `_FEWEST_INTERVALS`."""


def overdue_work(ticks: Ticks) -> int:
    """Each job is as late as it would be alone, and later where too much is due by one time.

    First charge each job its tardiness at its earliest end, and move its due date to that end if
    the end is later. The remaining tardiness is the integral, over time t, of the weight of the
    jobs that are due by t and not yet done. The jobs that are done must fit into what the machines,
    and the servers, can do by t. So a knapsack problem bounds that weight.

    The integral is cut into intervals. Each uses the jobs that are due at its start and the room at
    its end, which can only lower the weight.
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
    count = min(max(_BUDGET // due.size, _FEWEST_INTERVALS), _MOST_INTERVALS, end - begin)
    if count <= 0:
        return alone
    moments = [begin + (end - begin) * i // count for i in range(count + 1)]
    return alone + sum(
        (last - first) * max(each.left_out(first, last - 1) for each in knapsacks)
        for first, last in pairwise(moments)
    )


def _resources(ticks: Ticks) -> Iterator[tuple[IntArray, Callable[[int], int]]]:
    """For the machines and for each kind of server: the jobs' work, and the room by any time."""
    machines = best_weighting(ticks)
    yield machines.work, machines.room
    begin = earliest_activity(ticks)
    calendar = Calendar(ticks.breaks)

    def server_room(time: int) -> int:
        worked = calendar.worked(np.array([begin, max(time, begin)], dtype=object))
        return ticks.crew * int(worked[1] - worked[0])

    loading = ticks.load
    if ticks.changeovers and ticks.changeovers.attended:
        loading = loading + changeover_shares(ticks)
    if ticks.separate:
        yield loading, server_room
        yield ticks.unload, server_room
    else:
        yield loading + ticks.unload, server_room


class _Knapsack:
    """The jobs on one resource, in falling order of weight per unit of work.

    Attributes:
        all_done: A time by which there is room for all of them.
    """

    def __init__(
        self, work: IntArray, weight: IntArray, due: IntArray, room: Callable[[int], int]
    ) -> None:
        order = np.argsort(work.astype(np.float64) / weight, kind="stable")
        self._work = widened(work[order], int(weight.max()))
        self._weight = weight[order].astype(self._work.dtype)
        self._due = due[order]
        self._room = room
        needed = total(work)
        self.all_done = first_enough(0, lambda time: room(time) >= needed)

    def left_out(self, due_by: int, done_by: int) -> int:
        """The least weight of the jobs that are due by `due_by` and are not done by `done_by`.

        This is the Lagrangian bound. Drop the limit on the room, charge x for each unit of work
        that is done, and refund x for each unit of room. A job of weight w and work e then costs at
        least min(w, x e). That holds for any x >= 0, and the best x is w / e of the first job that
        does not fit.
        """
        if done_by >= self.all_done:
            return 0
        is_due = self._due <= min(due_by, UNLIMITED)
        work, weight = self._work[is_due], self._weight[is_due]
        room = self._room(done_by)
        critical = int(np.searchsorted(running_sums(work)[1:], room, side="right"))
        if critical == work.size:
            return 0
        size, worth = int(work[critical]), int(weight[critical])
        return max(ceil_div(total(np.minimum(weight * size, work * worth)) - worth * room, size), 0)
