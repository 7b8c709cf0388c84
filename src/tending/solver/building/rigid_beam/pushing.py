"""Pushing: delaying an earlier job, so that a new job need not wait for its unload.

The earlier job can start later as long as its own load and unload do not run into what follows
them. Pushing is used only in cells in which every job has an unload.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tending.model import Array
from tending.solver.building.rigid_beam.front import Front, Placer


class Leeway(NamedTuple):
    """How much later each job on a front could start, as far as loads and breaks are concerned.

    Attributes:
        slack: The possible delay of the last job on each machine, in the order of `Front.free`.
        newest: The completion of the job that was loaded last. The next start limits its slack.
    """

    slack: Array
    newest: Array

    @classmethod
    def none(cls, front: Front) -> Leeway:
        """For a front whose jobs stay where they are."""
        return cls(np.zeros_like(front.free), np.zeros_like(front.loaded))

    def take(self, index: Array) -> Leeway:
        """The leeway of the fronts at these indices."""
        return Leeway(self.slack.take(index, 1), self.newest.take(index))

    def before(self, front: Front, start: Array) -> Array:
        """The slack that remains if the next job starts at `start`."""
        limited = np.minimum(self.slack, start - front.loaded)
        return np.where(front.free == self.newest, limited, self.slack)


def find_pushes(
    front: Front, leeway: Leeway, start: Array, begin: Array, duration: Array
) -> tuple[Array, Array]:
    """Find the job whose unload is in the way of a new job's operation.

    The new job starts at `start`, and the operation begins at `begin`. Returns the completion of
    the job in the way, which identifies it, and the delay that would clear the way. The delay is 0
    if no job is in the way, or if that job cannot be delayed so much.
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
