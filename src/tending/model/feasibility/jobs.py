"""The rules on each job's own times."""

from collections.abc import Iterator

import numpy as np

from tending.model.feasibility.violation import Violation, machine_of, violation_at, when
from tending.model.instance import job_name, machines_of
from tending.model.schedule import Schedule, solution_of
from tending.model.text import format_time


def early_starts(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that start before their release."""
    solution, instance = solution_of(schedule), schedule.instance
    early = solution.start < solution.steps(solution.ticks.release)
    early[[each.job for each in solution.ticks.started]] = False
    if solution.ticks.now:  # `changes_to_the_past` reports the others.
        early &= solution.ticks.release > solution.ticks.now
    for job in np.flatnonzero(early).tolist():
        release = when(schedule, instance.release[job])
        text = f"{job_name(instance, job)} starts before its release at {release}"
        yield violation_at(schedule, "release", (job,), solution.start[job], text)


def broken_routes(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that start too soon after a predecessor. Each is listed with the one that ends last."""
    solution, instance = solution_of(schedule), schedule.instance
    if (routes := solution.ticks.routes) is None:
        return
    before = routes.last_of_batch(completion := solution.completion)
    ready = completion[before] + solution.steps(routes.lag)
    for job in np.flatnonzero((before >= 0) & (solution.start < ready)).tolist():
        text = (
            f"{job_name(instance, job)} starts, but it comes after "
            f"{job_name(instance, before[job])}, which is unloaded only at "
            f"{when(schedule, solution.time(completion[before[job]]))}"
        )
        if routes.lag[job]:
            text += f", and then has a lag of {format_time(instance.lag[job])}"
        yield violation_at(schedule, "route", (before[job], job), solution.start[job], text)


def changes_to_the_past(schedule: Schedule) -> Iterator[Violation]:
    """Started jobs that are not where and when they are said to be, and new work before `now`."""
    solution, instance = solution_of(schedule), schedule.instance
    ticks, per_tick = solution.ticks, solution.division
    now = ticks.now * per_tick
    before_now = f"before now, {when(schedule, instance.now)}"
    early = solution.changeover_start < now if now else np.zeros(ticks.jobs, bool)
    for job, machine, start, _, unloading, doing, until, server in ticks.started:
        early[job] = False
        name = job_name(instance, job)
        is_tended = server is not None and until > ticks.now
        if is_tended and solution.server[doing == "unload"][job] != server:
            who = ticks.server_in_words(server or 0)
            text = f"{who} has begun to {doing} {name}, and must finish"
            yield violation_at(schedule, "started", (job,), now, text)
        if (schedule.machine[job], solution.start[job]) != (machine, start * per_tick):
            text = (
                f"{name} starts on {machine_of(schedule, job)}, but it was started on "
                f"{machines_of(instance).name(machine)} at {when(schedule, ticks.to_user(start))}"
            )
            yield violation_at(schedule, "started", (job,), solution.start[job], text)
        elif unloading is None and solution.unload_start[job] < now:
            text = f"{name} is unloaded {before_now}"
            yield violation_at(schedule, "now", (job,), solution.unload_start[job], text)
        elif unloading is not None and solution.unload_start[job] != unloading * per_tick:
            since = when(schedule, ticks.to_user(unloading))
            text = f"{name} is unloaded, but that has been under way since {since}"
            yield violation_at(schedule, "started", (job,), solution.unload_start[job], text)
    for job in np.flatnonzero(early).tolist():
        text = f"work on {job_name(instance, job)} begins {before_now}"
        yield violation_at(schedule, "now", (job,), solution.changeover_start[job], text)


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
    waited[[each.job for each in solution.ticks.started if each.doing == "unload"]] = 0
    waited_ticks = -(-waited // solution.division)  # rounded up
    for job in np.flatnonzero(waited_ticks > limit).tolist():
        wait = format_time(solution.time(waited[job]))
        text = (
            f"{job_name(instance, job)} is finished and waits {wait} for its unload, "
            f"but may wait only {format_time(instance.max_wait[job])}"
        )
        yield violation_at(schedule, "wait", (job,), done[job], text)
