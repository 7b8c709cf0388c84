"""The rules on each job's own times."""

from collections.abc import Iterator

import numpy as np

from tending.model.feasibility.violation import Violation, violation_at, when
from tending.model.instance import job_name
from tending.model.schedule import Schedule, solution_of
from tending.model.text import format_time


def early_starts(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that start before their release."""
    solution, instance = solution_of(schedule), schedule.instance
    for job in np.flatnonzero(solution.start < solution.steps(solution.ticks.release)).tolist():
        release = when(schedule, instance.release[job])
        text = f"{job_name(instance, job)} starts before its release at {release}"
        yield violation_at(schedule, "release", (job,), solution.start[job], text)


def wrong_waits(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that are unloaded before they are finished, or too long after."""
    solution, instance = solution_of(schedule), schedule.instance
    if "unload_start" not in solution.decisions:
        return
    done, unloading = solution.processing_end, solution.unload_start
    for job in np.flatnonzero(unloading < done).tolist():
        end = when(schedule, solution.time(done[job]))
        text = f"{job_name(instance, job)} is unloaded before its processing ends at {end}"
        yield violation_at(schedule, "processing", (job,), unloading[job], text)
    limit = 0 if solution.ticks.max_wait is None else solution.ticks.max_wait
    waited = np.maximum(unloading, done) - done
    for job in np.flatnonzero(-(-waited // solution.division) > limit).tolist():
        wait = format_time(solution.time(waited[job]))
        text = (
            f"{job_name(instance, job)} is finished and waits {wait} for its unload, "
            f"but may wait only {format_time(instance.max_wait[job])}"
        )
        yield violation_at(schedule, "wait", (job,), done[job], text)
