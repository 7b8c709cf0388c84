"""A schedule read as a run of LS: its jobs in list order, and each prefix of them.

Nothing here assumes that LS made the schedule, or even that it is feasible. That is what lets a
check fail.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from tending.engine import list_schedule, lpt_order
from tending.model import (
    Feature,
    Instance,
    IntArray,
    Schedule,
    TendingError,
    counted,
    job_name,
    solution_of,
    start_ticks,
    ticks_of,
)
from tending.theory.arguments import Order, check_covered, checked_order

Subject: TypeAlias = Instance | Schedule
"""An instance, which the rule then schedules, or a schedule that claims to be the rule's."""


class OutsideHypothesesError(TendingError):
    """The instance is of the unit model, but of a size that the statement does not cover."""


@dataclass(frozen=True, eq=False)
class Run:
    """The job, start, end and machine at each place of the list. Times are in slots."""

    instance: Instance
    job: IntArray
    start: IntArray
    end: IntArray
    machine: IntArray

    @property
    def makespan(self) -> int:
        """The last end."""
        return int(self.end.max())

    @cached_property
    def lengths(self) -> list[int]:
        """The lengths e = p + 2 in list order."""
        lengths: list[int] = (self.end - self.start).tolist()
        return lengths

    def name(self, place: int) -> str:
        """The name of the job at a place of the list."""
        return job_name(self.instance, int(self.job[place]))

    def prefixes(self) -> Iterator["Prefix"]:
        """The n + 1 prefixes, from the empty one to the whole schedule."""
        finish: dict[int, int] = {}
        yield Prefix(self, 0, {})
        placements = zip(self.machine.tolist(), self.end.tolist(), strict=True)
        for size, (machine, end) in enumerate(placements, start=1):
            finish[machine] = max(end, finish.get(machine, 0))
            yield Prefix(self, size, dict(finish))

    def insertions(self) -> Iterator[tuple["Prefix", int, int]]:
        """For each job, the prefix before it, its start S and its offset d = e - 1."""
        offsets = (length - 1 for length in self.lengths)
        return zip(self.prefixes(), self.start.tolist(), offsets, strict=False)


@dataclass(frozen=True, eq=False)
class Prefix:
    """The first `size` jobs of a run, and when each machine that they use is free."""

    run: Run
    size: int
    finish: Mapping[int, int]

    @cached_property
    def frontier(self) -> int:
        """When the first machine is free: the paper's a."""
        return min(self.finish.values()) if len(self.finish) >= self.run.instance.machines else 0

    @property
    def before_next(self) -> str:
        """A label for the insertion that follows."""
        return f"inserting {self.run.name(self.size)}"

    @property
    def label(self) -> str:
        """A label for the prefix."""
        return f"after {counted(self.size, 'job')}"

    def unfinished(self) -> list[int]:
        """The places of the jobs that hold a machine in some slot from the frontier on."""
        places: list[int] = np.flatnonzero(self.run.end[: self.size] > self.frontier).tolist()
        return places

    def busy(self, since: int) -> set[int]:
        """The slots in which the server works, from `since` on: the paper's B."""
        slots = np.concatenate([self.run.start[: self.size], self.run.end[: self.size] - 1])
        return set(slots[slots >= since].tolist())

    def resource(self, begin: int, end: int) -> int:
        """The sum of R(t) = M(t) + chi(t) over the slots of [begin, end)."""
        starts, ends = self.run.start[: self.size], self.run.end[: self.size]
        held = np.maximum(np.minimum(ends, end) - np.maximum(starts, begin), 0)
        slots = np.concatenate([starts, ends - 1])
        return int(held.sum()) + len(np.unique(slots[(begin <= slots) & (slots < end)]))


def instance_of(subject: Subject) -> Instance:
    """The subject's instance. Refuses one that has no jobs or is not of the unit model."""
    instance = subject.instance if isinstance(subject, Schedule) else subject
    ticks = ticks_of(instance)
    if not ticks.jobs:
        raise TendingError("instance: it has no jobs to make a statement about. Give at least one.")
    way_out = "Give load = unload = 1, whole processing times from 1 up, and the machines alone."
    check_covered(instance, Feature.NONE, "the paper covers the unit model only", way_out)
    return instance


def require_machines(subject: Subject, statement: str, *, most: int | None = None) -> None:
    """Refuse fewer than three machines, or more than `most`."""
    machines = instance_of(subject).machines
    if not 3 <= machines <= (most or machines):
        needed = {None: "3 or more", 3: "3"}.get(most, f"3 to {most}")
        raise OutsideHypothesesError(
            f"machines: {statement} does not cover {counted(machines, 'machine')}. "
            f"Give an instance with {needed} machines."
        )


def lpt_run_of(subject: Subject) -> Run:
    """The same as `run_of`, with the longest job first."""
    return run_of(subject, lpt_order(ticks_of(instance_of(subject))))


def run_of(subject: Subject, order: Order = None) -> Run:
    """Schedule an instance by LS, or take a schedule as it is, and put it in list order."""
    instance = instance_of(subject)
    jobs = checked_order(instance, order)
    schedule = subject if isinstance(subject, Schedule) else list_schedule(instance, jobs)
    start = start_ticks(schedule)
    if solution_of(schedule).division != 1 or start.min() < 0:
        raise TendingError(
            "schedule: a start is negative or between two slots. Give whole slots from 0 up."
        )
    if (highest := int(schedule.machine.max())) >= instance.machines:
        raise TendingError(f"schedule: there is no machine {highest}. Count machines from 0.")
    end = start + ticks_of(instance).length
    return Run(instance, jobs, start[jobs], end[jobs], schedule.machine[jobs])
