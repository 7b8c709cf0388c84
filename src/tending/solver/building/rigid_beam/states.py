"""What a sweep passes from step to step. The last axis of every array runs over the entries."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tending.model import Array
from tending.solver.building.rigid_beam.front import Front, Placer
from tending.solver.building.rigid_beam.pushing import Leeway
from tending.solver.kinds import Kinds


class KindTimes(NamedTuple):
    """The times of each kind of job. `lead` is the time from the start to the unload."""

    length: Array
    load: Array
    lead: Array
    unload: Array
    release: Array

    @classmethod
    def of(cls, placer: Placer, kinds: Kinds) -> KindTimes:
        """The times of these kinds, in the placer's integer type."""
        times = (kinds.length, kinds.load, kinds.length - kinds.unload, kinds.unload, kinds.release)
        return cls(*(values.astype(placer.dtype) for values in times))


class States(NamedTuple):
    """The beam: partial schedules with the same number of jobs, the best first.

    Attributes:
        front: Their fronts.
        leeway: How far their last jobs could be pushed, or None if pushing is off.
        left: For each kind, the number of jobs that are not yet placed.
        short: For each level of the scoring, the number of jobs left with an unload up to that
            level.
        length_left: The total length of the jobs left.
        signature: A hash of `left`.
        credit: The work of the jobs placed, plus their rewards.
        score: Lower is better.
    """

    front: Front
    leeway: Leeway | None
    left: Array
    short: Array
    length_left: Array
    signature: Array
    credit: Array
    score: Array

    @property
    def all_machines_used(self) -> bool:
        """Whether every machine has had a job."""
        return bool(self.front.free[0, 0])


class Moves(NamedTuple):
    """Jobs to append to states.

    Attributes:
        parent: The index of the state.
        kind: The kind of job.
        start: Its start, or a time before which it cannot start.
        pushed: The completion of an earlier job that is delayed to make room for it.
        delay: The delay of that job, or 0 if no job is pushed.
    """

    parent: Array
    kind: Array
    start: Array
    pushed: Array
    delay: Array

    @classmethod
    def joined(cls, parts: Iterable[Moves]) -> Moves:
        """All these moves in one."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, index: Array) -> Moves:
        """The moves at these indices."""
        return Moves(*(values.take(index) for values in self))
