"""What a sweep passes from step to step. The last axis of every array runs over the entries."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tending.solver.building.rigid_beam.front import Array, Front, Placer
from tending.solver.building.rigid_beam.pushing import Leeway
from tending.solver.kinds import Kinds


class KindTimes(NamedTuple):
    """The times of each kind of job, in the cell's integers. `lead` runs from start to unload."""

    length: Array
    load: Array
    lead: Array
    unload: Array
    release: Array

    @classmethod
    def of(cls, placer: Placer, kinds: Kinds) -> KindTimes:
        """Those of these kinds."""
        times = (kinds.length, kinds.load, kinds.length - kinds.unload, kinds.unload, kinds.release)
        return cls(*(values.astype(placer.dtype) for values in times))


class States(NamedTuple):
    """Partial schedules with equally many jobs, the best first.

    Attributes:
        front: Their open ends.
        leeway: How far their last jobs could give way, or None if none may.
        left: For each kind, the jobs that are not placed.
        short: For each of the scoring's levels, how many of those have an unload at most that long.
        length_left: The sum of their lengths.
        signature: A hash of `left`.
        earned: The work done, and the rewards for it.
        score: Lower is better.
    """

    front: Front
    leeway: Leeway | None
    left: Array
    short: Array
    length_left: Array
    signature: Array
    earned: Array
    score: Array

    @property
    def opened(self) -> bool:
        """Whether every machine has had a job."""
        return bool(self.front.free[0, 0])


class Moves(NamedTuple):
    """Jobs to append to states.

    Attributes:
        parent: The number of the state.
        kind: The kind of job.
        start: Its start, or a time before which it cannot start.
        pushed: The completion of a job that gives way to it.
        delay: By how much; 0 if no job does.
    """

    parent: Array
    kind: Array
    start: Array
    pushed: Array
    delay: Array

    @classmethod
    def joined(cls, parts: Iterable[Moves]) -> Moves:
        """All of these."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, index: Array) -> Moves:
        """Those with these numbers."""
        return Moves(*(values.take(index) for values in self))
