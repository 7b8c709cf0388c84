"""The feasibility check. It works from the definition and shares no code with the engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import Time
from tending.model.choices import BARRED
from tending.model.instance import job_name, machines_of
from tending.model.limits import MAX_HORIZON
from tending.model.overlaps import meetings, overlaps, sort_and_are_disjoint
from tending.model.schedule import Schedule, solution_of
from tending.model.text import counted, format_time

_Kind: TypeAlias = Literal[
    "release",
    "break",
    "server",
    "machine",
    "processing",
    "wait",
    "eligibility",
    "changeover",
    "travel",
    "downtime",
]


@dataclass(frozen=True)
class Violation:
    """One way in which a schedule breaks the rules. `str()` gives it as a sentence.

    Attributes:
        kind: Which rule: "release", "break", "server", "machine", "processing", "wait",
            "eligibility", "changeover", "travel" or "downtime".
        jobs: The one or two jobs involved, counted from 0.
        time: When the trouble begins.
        message: The sentence.
    """

    kind: _Kind
    jobs: tuple[int, ...]
    time: Time
    message: str

    def __str__(self) -> str:
        return self.message


def violations(schedule: Schedule) -> list[Violation]:
    """Everything that makes a schedule infeasible, in time order. Empty if it is feasible.

    Whatever begins while its server or machine is taken is reported once, together with the job
    that holds it longest. So the list, like the O(n log n) work, never grows as the pairs do.

    >>> from tending import Instance
    >>> print(*violations(Schedule(Instance([2, 1], machines=2), start=[0, 1])))
    At 3, the server unloads J1 and unloads J2 at once.
    """
    servers = range(len(solution_of(schedule).ticks.server_names))
    found = [
        *_early_starts(schedule),
        *(each for server in servers for each in _server_violations(schedule, server)),
        *_wrong_servers(schedule),
        *_wrong_waits(schedule),
        *_wrong_machines(schedule),
        *_machine_clashes(schedule),
        *_rushed_changeovers(schedule),
        *_jobs_in_downtime(schedule),
    ]
    return sorted(found, key=lambda violation: violation.time)


def _early_starts(schedule: Schedule) -> Iterator[Violation]:
    solution, instance = solution_of(schedule), schedule.instance
    for job in np.flatnonzero(solution.start < solution.steps(solution.ticks.release)).tolist():
        release = format_time(instance.release[job])
        text = f"{job_name(instance, job)} starts before its release at {release}"
        yield _violation(schedule, "release", (job,), solution.start[job], text)


def _server_violations(schedule: Schedule, number: int) -> Iterator[Violation]:
    solution, instance = solution_of(schedule), schedule.instance
    server = ("" if solution.ticks.crew > 1 else "the ") + solution.ticks.server_names[number]
    pause, resume = solution.steps(np.array(solution.ticks.breaks, np.int64).reshape(-1, 2)).T
    start, end = solution.spans(number)
    apart = sort_and_are_disjoint(start, end)
    if apart and not solution.ticks.travel and not meetings(start, end, pause, resume):
        return
    (start, end), (job, is_load) = solution.spans(number), solution.owners(number)

    def action(operation: int) -> str:
        verb = "loads" if is_load[operation] else "unloads"
        if start[operation] < solution.start[job[operation]] and is_load[operation]:
            verb = "changes over to and loads"
        return f"{verb} {job_name(instance, int(job[operation]))}"

    for first, second in overlaps(start, end):
        text = f"{server} {action(first)} and {action(second)} at once"
        yield _violation(schedule, "server", (job[first], job[second]), start[second], text)
    for operation, met in meetings(start, end, pause, resume):
        span = " to ".join(map(format_time, instance.breaks[met]))
        text = f"{server} {action(operation)} during the break from {span}"
        yield _violation(
            schedule, "break", (job[operation],), max(start[operation], pause[met]), text
        )
    order = np.argsort(start, kind="stable").tolist() if solution.ticks.travel else []
    for first, second in pairwise(order):
        origin, target = (int(schedule.machine[job[each]]) for each in (first, second))
        walk, gap = solution.ticks.walk(origin, target), start[second] - end[first]
        if 0 <= gap < walk * solution.division:
            text = (
                f"{server} {action(second)} on {_machine(schedule, job[second])} only "
                f"{format_time(solution.time(gap))} after it {action(first)} on "
                f"{_machine(schedule, job[first])}, but the way there takes "
                f"{format_time(solution.ticks.to_user(walk))}"
            )
            yield _violation(schedule, "travel", (job[first], job[second]), start[second], text)


def _wrong_servers(schedule: Schedule) -> Iterator[Violation]:
    """Operations by a server that does not exist, or by the other of two separate ones."""
    solution = solution_of(schedule)
    ticks, names = solution.ticks, solution.ticks.server_names
    if solution.decisions.keys().isdisjoint({"load_server", "unload_server"}):
        return
    (start, _), (job, is_load) = solution.spans(), solution.owners()
    server = np.where(is_load, solution.server[0][job], solution.server[1][job])
    wrong = server != ~is_load if ticks.separate else server >= ticks.crew
    for operation in np.flatnonzero(wrong).tolist():
        number, verb = int(server[operation]), "loaded" if is_load[operation] else "unloaded"
        text = f"{job_name(schedule.instance, job[operation])} is {verb} by "
        if number < len(names):
            text += f"the {names[number]}"
        else:
            text += (
                f"server {number + 1}, but the instance has only {counted(len(names), 'server')}"
            )
        yield _violation(schedule, "server", (job[operation],), start[operation], text)


def _wrong_waits(schedule: Schedule) -> Iterator[Violation]:
    solution, instance = solution_of(schedule), schedule.instance
    if "unload_start" not in solution.decisions:
        return
    done, unloading = solution.processing_end, solution.unload_start
    for job in np.flatnonzero(unloading < done).tolist():
        end = format_time(solution.time(done[job]))
        text = f"{job_name(instance, job)} is unloaded before its processing ends at {end}"
        yield _violation(schedule, "processing", (job,), unloading[job], text)
    limit = 0 if solution.ticks.max_wait is None else solution.ticks.max_wait
    for job in np.flatnonzero(-((done - unloading) // solution.division) > limit).tolist():
        wait = format_time(solution.time(unloading[job] - done[job]))
        text = (
            f"{job_name(instance, job)} is finished and waits {wait} for its unload, "
            f"but may wait only {format_time(instance.max_wait[job])}"
        )
        yield _violation(schedule, "wait", (job,), done[job], text)


def _wrong_machines(schedule: Schedule) -> Iterator[Violation]:
    solution, instance = solution_of(schedule), schedule.instance
    unknown = schedule.machine > min(instance.machines - 1, np.iinfo(np.int64).max)
    choices = solution.ticks.choices
    barred = choices.extra(schedule.machine) == BARRED if choices else False
    for job in np.flatnonzero(unknown | barred).tolist():
        text = f"{job_name(instance, job)} starts on {_machine(schedule, job)}, "
        if unknown[job]:
            text += f"but the instance has only {counted(instance.machines, 'machine')}"
        else:
            text += "which may not run it"
        kind: _Kind = "machine" if unknown[job] else "eligibility"
        yield _violation(schedule, kind, (job,), solution.start[job], text)


def _rushed_changeovers(schedule: Schedule) -> Iterator[Violation]:
    """Jobs that find their machine empty, but not for long enough to have changed it over."""
    solution, instance = solution_of(schedule), schedule.instance
    if not solution.ticks.changeovers:
        return
    begin, end = solution.changeover_start, solution.completion
    latest: dict[int, int] = {}
    for job in np.argsort(solution.start, kind="stable").tolist():
        before = latest.get(machine := int(schedule.machine[job]))
        free = 0 if before is None else end[before]
        if begin[job] < free <= solution.start[job]:
            needed = format_time(solution.ticks.to_user(solution.changeover[job]))
            since = "time 0" if before is None else f"{job_name(instance, before)} leaves it"
            text = (
                f"{job_name(instance, job)} starts on {_machine(schedule, job)} only "
                f"{format_time(solution.time(solution.start[job] - free))} after {since}, "
                f"but the changeover takes {needed}"
            )
            jobs = (job,) if before is None else (before, job)
            yield _violation(schedule, "changeover", jobs, solution.start[job], text)
        latest[machine] = job


def _jobs_in_downtime(schedule: Schedule) -> Iterator[Violation]:
    solution = solution_of(schedule)
    for machine, outages in solution.ticks.outages.items():
        jobs = np.flatnonzero(schedule.machine == machine)
        begin, end = solution.changeover_start[jobs], solution.completion[jobs]
        down, up = solution.steps(np.array(outages, np.int64)).T
        for index, met in meetings(begin, end, down, up):
            span = " to ".join(format_time(solution.ticks.to_user(edge)) for edge in outages[met])
            text = (
                f"{_machine(schedule, jobs[index])} is taken by "
                f"{job_name(schedule.instance, jobs[index])} during its downtime from {span}"
            )
            yield _violation(
                schedule, "downtime", (jobs[index],), max(begin[index], down[met]), text
            )


def _machine_clashes(schedule: Schedule) -> Iterator[Violation]:
    solution, instance = solution_of(schedule), schedule.instance
    if instance.jobs < 2 or sort_and_are_disjoint(*_machines_end_to_end(schedule)):
        return
    for first, second in overlaps(*_machines_end_to_end(schedule)):
        names = f"{job_name(instance, first)} and {job_name(instance, second)}"
        text = f"{_machine(schedule, first)} holds {names} at once"
        yield _violation(schedule, "machine", (first, second), solution.start[second], text)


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


def _machine(schedule: Schedule, job: Any) -> str:
    return machines_of(schedule.instance).name(int(schedule.machine[job]))


def _violation(
    schedule: Schedule,
    kind: _Kind,
    jobs: tuple[Any, ...],
    steps: int,
    text: str,
) -> Violation:
    time = solution_of(schedule).time(steps)
    return Violation(kind, tuple(map(int, jobs)), time, f"At {format_time(time)}, {text}.")
