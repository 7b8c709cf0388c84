"""The rules on what the machines hold."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.choices import BARRED
from tending.model.feasibility.overlaps import meetings, overlaps, sort_and_are_disjoint
from tending.model.feasibility.violation import (
    Kind,
    Violation,
    between,
    machine_of,
    violation_at,
)
from tending.model.instance import job_name
from tending.model.limits import MAX_HORIZON
from tending.model.schedule import Schedule, solution_of
from tending.model.text import counted, format_time


def wrong_machines(schedule: Schedule) -> Iterator[Violation]:
    """Jobs on a machine that does not exist, or may not run them."""
    solution, instance = solution_of(schedule), schedule.instance
    unknown = schedule.machine > min(instance.machines - 1, np.iinfo(np.int64).max)
    choices = solution.ticks.choices
    barred = choices.extra(schedule.machine) == BARRED if choices else False
    for job in np.flatnonzero(unknown | barred).tolist():
        text = f"{job_name(instance, job)} starts on {machine_of(schedule, job)}, "
        if unknown[job]:
            text += f"but the instance has only {counted(instance.machines, 'machine')}"
        else:
            text += "which may not run it"
        kind: Kind = "machine" if unknown[job] else "eligibility"
        yield violation_at(schedule, kind, (job,), solution.start[job], text)


def machine_clashes(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that start on a machine that holds another."""
    solution, instance = solution_of(schedule), schedule.instance
    if instance.jobs < 2 or sort_and_are_disjoint(*_machines_end_to_end(schedule)):
        return
    for first, second in overlaps(*_machines_end_to_end(schedule)):
        names = f"{job_name(instance, first)} and {job_name(instance, second)}"
        text = f"{machine_of(schedule, first)} holds {names} at the same time"
        yield violation_at(schedule, "machine", (first, second), solution.start[second], text)


def rushed_changeovers(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that find their machine empty, but not for long enough to have changed it over."""
    solution, instance = solution_of(schedule), schedule.instance
    if not solution.ticks.changeovers:
        return
    begin, end = solution.changeover_start, solution.completion
    latest: dict[int, int] = {}
    for job in np.argsort(solution.start, kind="stable").tolist():
        before = latest.get(machine := int(schedule.machine[job]))
        free = 0 if before is None else end[before]
        is_first_after_now = before is None and solution.ticks.now  # See `changes_to_the_past`.
        if begin[job] < free <= solution.start[job] and not is_first_after_now:
            needed = format_time(solution.ticks.to_user(solution.changeover[job]))
            since = "time 0" if before is None else f"{job_name(instance, before)} leaves it"
            text = (
                f"{job_name(instance, job)} starts on {machine_of(schedule, job)} only "
                f"{format_time(solution.time(solution.start[job] - free))} after {since}, "
                f"but the changeover takes {needed}"
            )
            jobs = (job,) if before is None else (before, job)
            yield violation_at(schedule, "changeover", jobs, solution.start[job], text)
        latest[machine] = job


def jobs_in_downtime(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that hold a machine while it is down."""
    solution = solution_of(schedule)
    for machine, outages in solution.ticks.outages.items():
        jobs = np.flatnonzero(schedule.machine == machine)
        begin, end = solution.changeover_start[jobs], solution.completion[jobs]
        if solution.ticks.now or solution.ticks.started:
            begin = np.maximum(begin, solution.ticks.now * solution.division)
        down, up = solution.steps(np.array(outages, np.int64)).T
        for index, met in meetings(begin, end, down, up):
            span = between(schedule, outages[met])
            text = (
                f"{machine_of(schedule, jobs[index])} is taken by "
                f"{job_name(schedule.instance, jobs[index])} during its downtime from {span}"
            )
            yield violation_at(
                schedule, "downtime", (jobs[index],), max(begin[index], down[met]), text
            )


def jobs_in_machine_breaks(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that may not pause, and are processed while their machine stops."""
    solution = solution_of(schedule)
    ticks = solution.ticks
    if not ticks.machine_breaks:
        return
    begin, end = solution.load_end, solution.processing_end
    if ticks.now or ticks.started:
        begin = np.maximum(begin, ticks.now * solution.division)
    runs_through = begin < end if ticks.pausable is None else (begin < end) & ~ticks.pausable
    for machine, breaks in (solution.calendars.machine_breaks or {}).items():
        jobs = np.flatnonzero(runs_through & (schedule.machine == machine))
        stop, resume = solution.steps(np.array(breaks, np.int64)).T
        for index, met in meetings(begin[jobs], end[jobs], stop, resume):
            job = jobs[index]
            text = (
                f"{machine_of(schedule, job)} stops from {between(schedule, breaks[met])}, but "
                f"{job_name(schedule.instance, job)} is being processed and may not pause"
            )
            yield violation_at(schedule, "machine_break", (job,), max(begin[job], stop[met]), text)


def _machines_end_to_end(schedule: Schedule) -> tuple[NDArray[Any], NDArray[Any]]:
    """Lay the machines one after another on one axis, so that a single sort checks them all."""
    solution, machine = solution_of(schedule), schedule.machine
    start, end = solution.start, solution.completion
    if "unload_start" in solution.decisions:  # An unload that comes too early is another fault.
        end = np.maximum(end, start + 1)
    span = int(end.max()) - int(start.min())
    if start.dtype == object or span * (int(machine.max()) + 1) > MAX_HORIZON:
        # Only the order of the times matters, and their ranks cannot overflow.
        start, end = np.unique(np.concatenate([start, end]), return_inverse=True)[1].reshape(2, -1)
        machine, span = np.unique(machine, return_inverse=True)[1], 2 * len(start)
    shift = machine * span - start.min()
    return start + shift, end + shift
