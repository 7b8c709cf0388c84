"""A list schedule with the reason for every wait. It is worked out after the engine has run."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from tending.engine import list_schedule
from tending.model import (
    RIGID,
    Feature,
    Instance,
    Schedule,
    Time,
    counted,
    format_time,
    job_name,
    machines_of,
    read_count,
    solution_of,
    start_ticks,
    ticks_of,
    with_unit,
)
from tending.theory.arguments import Order, check_covered, checked_index, checked_job, checked_order
from tending.theory.insertions import Insertion, Rejection, explain_insertion
from tending.theory.profiles import Profile, profile_of_jobs

_PRINTED_JOBS = 50


@dataclass(frozen=True, repr=False)
class Trace:
    """What LS did, step by step. Build one with `trace`.

    Attributes:
        schedule: The list schedule.
        order: The jobs in the order in which they were inserted.
    """

    schedule: Schedule
    order: tuple[int, ...]

    @cached_property
    def insertions(self) -> tuple[Insertion, ...]:
        """One record for each job, in list order."""
        return tuple(self._explain())

    @cached_property
    def critical_job(self) -> int | None:
        """The job that ends last, the first in the list on a tie; None if there are no jobs."""
        if not self.order:
            return None
        end = solution_of(self.schedule).completion
        return self.order[int(np.argmax(end[list(self.order)]))]

    def profile(self, jobs: int | None = None) -> Profile:
        """M, chi and R once the first `jobs` of the list are placed; by default all of them."""
        count = None if jobs is None else read_count("jobs", jobs, least=0)
        return profile_of_jobs(self.schedule, np.array(self.order[:count], dtype=np.int64))

    def waiting(self, machine: int) -> tuple[tuple[Time, Time], ...]:
        """The intervals [from, to) in which a machine stands empty before one of its jobs."""
        schedule = self.schedule
        mine = schedule.machine == checked_index("machine", machine, schedule.instance.machines)
        starts, ends = (np.sort(t[mine]).tolist() for t in (schedule.start, schedule.completion))
        gaps = zip([0, *ends], starts, strict=False)
        return tuple((free, start) for free, start in gaps if free < start)

    def why(self, job: int | str) -> str:
        """Say why a job, given by number or by name, starts when it does."""
        instance = self.schedule.instance
        return _why_it_starts(instance, next(self._explain(only=checked_job(instance, job))))

    def __repr__(self) -> str:
        return f"<Trace: {self._headline()}>"

    def __str__(self) -> str:
        instance = self.schedule.instance
        lines = [f"Trace: {self._headline()}"]
        lines += [_why_it_starts(instance, step) for step in islice(self._explain(), _PRINTED_JOBS)]
        if (hidden := instance.jobs - _PRINTED_JOBS) > 0:
            lines.append(f"... and {counted(hidden, 'more job')}; why(job) explains any of them.")
        return "\n".join(lines)

    def _headline(self) -> str:
        instance, critical = self.schedule.instance, self.critical_job
        makespan = with_unit(format_time(self.schedule.makespan), instance.unit)
        return (
            f"{counted(instance.jobs, 'job')} on {counted(instance.machines, 'machine')}, "
            f"makespan {makespan}"
            + ("" if critical is None else f", critical job {job_name(instance, critical)}")
        )

    def _explain(self, only: int | None = None) -> Iterator[Insertion]:
        ticks, start = ticks_of(self.schedule.instance), start_ticks(self.schedule)
        machines: list[int] = self.schedule.machine.tolist()
        terminal: dict[int, int] = {}
        for job in self.order:
            if only is None or job == only:
                yield explain_insertion(ticks, start, job, machines[job], terminal)
            terminal[machines[job]] = job


def trace(instance: Instance, order: Order = None) -> Trace:
    """Run LS and keep what is needed to say why each job waits. Any rigid cell can be traced.

    Args:
        instance: The jobs and the cell.
        order: The list, as for `list_schedule`. Sort the jobs by falling length to trace LPT.

    >>> print(trace(Instance([2, 1, 3], machines=3)))
    Trace: 3 jobs on 3 machines, makespan 6, critical job J3
    J1 starts on M1 at 0, as soon as M1 is free.
    J2 starts on M2 at 2, although M2 is free from 0:
      at 0 its load would meet the load of J1 at 0 (direct)
      at 1 its unload would meet the unload of J1 at 3 (shifted)
    J3 starts on M3 at 1, although M3 is free from 0:
      at 0 its load would meet the load of J1 at 0 (direct)
    """
    way_out = "Leave those out, or look at list_schedule(instance) in a Gantt chart."
    check_covered(instance, RIGID | Feature.DUE_DATES, "a trace covers the rigid cell", way_out)
    chosen = checked_order(instance, order)
    return Trace(list_schedule(instance, chosen), tuple(chosen.tolist()))


def _why_it_starts(instance: Instance, step: Insertion) -> str:
    start = with_unit(format_time(step.start), instance.unit)
    machine = machines_of(instance).name(step.machine)
    opening = f"{job_name(instance, step.job)} starts on {machine} at {start}"
    if step.start == step.available:
        return f"{opening}, as soon as {machine} is free."
    reasons = [_reason(instance, rejection) for rejection in step.rejections]
    if step.earliest > step.available:
        reasons.insert(0, f"it is not released until {format_time(step.earliest)}")
    opening += f", although {machine} is free from {format_time(step.available)}:"
    return "\n  ".join([opening, *reasons])


def _reason(instance: Instance, rejection: Rejection) -> str:
    def when(begin: Time, end: Time) -> str:
        if ticks_of(instance).is_unit:
            return f"at {format_time(begin)}"
        return f"from {format_time(begin)} to {format_time(end)}"

    blocker = rejection.blocker
    owner = "" if blocker.job is None else f" of {job_name(instance, blocker.job)}"
    operation = "load" if rejection.kind == "direct" else "unload"
    return (
        f"{when(rejection.start, rejection.until)} its {operation} would meet "
        f"the {blocker.kind}{owner} {when(blocker.start, blocker.end)} ({rejection.kind})"
    )
