"""Waiting on purpose: when a job meets an earlier job's unload, that job may give way instead.

It gives way by starting later, which it can as long as its load and its unload stay clear of
whatever follows them. All this is for cells in which every job has an unload.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tending.solver.building.rigid_beam.front import Array, Front, Placer


class Leeway(NamedTuple):
    """How much later each job on a front could start, as far as loads and breaks are concerned.

    Attributes:
        slack: A row for each row of the front.
        newest: The completion of the job that loaded last, whose slack the next start will limit.
    """

    slack: Array
    newest: Array

    @classmethod
    def none(cls, front: Front) -> Leeway:
        """For a front whose jobs stay where they are."""
        return cls(np.zeros_like(front.free), np.zeros_like(front.loaded))

    def take(self, index: Array) -> Leeway:
        """That of the fronts with these numbers."""
        return Leeway(self.slack.take(index, 1), self.newest.take(index))

    def before(self, front: Front, start: Array) -> Array:
        """The slack that remains if the next job starts at `start`."""
        limited = np.minimum(self.slack, start - front.loaded)
        return np.where(front.free == self.newest, limited, self.slack)


def find_pushes(
    front: Front, leeway: Leeway, start: Array, begin: Array, duration: Array
) -> tuple[Array, Array]:
    """For an operation at `begin` of a job at `start`: who is in its way, and for how long.

    Returns the completion of the job that would have to give way, and its delay; a delay of 0
    where no job is in the way or that job cannot move so far.
    """
    delay = begin + duration - front.unload_start
    room = leeway.before(front, start)
    np.minimum(room[:-1], front.unload_start[1:] - front.free[:-1], out=room[:-1])
    gives_way = (front.free > begin) & (delay > 0) & (delay <= room)
    return (front.free * gives_way).max(0), (delay * gives_way).max(0)


def push(front: Front, leeway: Leeway, pushed: Array, delay: Array) -> tuple[Front, Leeway]:
    """Start the jobs that complete at `pushed` later by `delay`."""
    shift, newest = (front.free == pushed) * delay, (leeway.newest == pushed) * delay
    free = front.free + shift
    moved = Front(free, front.unload_start + shift, free, front.loaded + newest)
    return moved, Leeway(leeway.slack - shift, leeway.newest + newest)


def extend(
    placer: Placer, front: Front, leeway: Leeway, start: Array, load: Array, length: Array
) -> Leeway:
    """The leeway of the front once a job is appended to it."""
    loaded, completion = start + load, start + length
    own = np.full_like(start, placer.limit)
    if placer.loads_contend:
        own = np.where(front.unload_start >= loaded, front.unload_start - loaded, own).min(0)
    if placer.breaks:
        for end in loaded, completion:
            own = np.minimum(own, np.minimum(placer.calendar.next_begin(end), placer.limit) - end)
    # The rows move as the front's do: the first is dropped and the job takes its sorted place.
    old = leeway.before(front, start)
    slack = np.where(front.free < completion, own, old)
    slack[:-1] = np.where(front.free[1:] < completion, old[1:], slack[:-1])
    return Leeway(slack, completion)
