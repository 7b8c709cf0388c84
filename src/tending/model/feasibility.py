"""The feasibility check. It works from the definition and shares no code with the engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import Time
from tending.model.instance import job_name
from tending.model.limits import MAX_HORIZON
from tending.model.schedule import Schedule, solution_of
from tending.model.text import counted, format_time

_Kind: TypeAlias = Literal["release", "break", "server", "machine"]


@dataclass(frozen=True)
class Violation:
    """One way in which a schedule breaks the rules. `str()` gives it as a sentence.

    Attributes:
        kind: "release", "break", "server" or "machine".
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
        *_unknown_machines(schedule),
        *_machine_clashes(schedule),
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
    server = solution.ticks.server_names[number]
    pause, resume = solution.steps(np.array(solution.ticks.breaks, np.int64).reshape(-1, 2)).T
    start, end = solution.spans(number)
    if _sort_and_are_disjoint(start, end) and not _in_breaks(start, end, pause, resume):
        return
    (start, end), (job, is_load) = solution.spans(number), solution.owners(number)

    def action(operation: int) -> str:
        verb = "loads" if is_load[operation] else "unloads"
        return f"{verb} {job_name(instance, int(job[operation]))}"

    for first, second in _overlaps(start, end):
        text = f"the {server} {action(first)} and {action(second)} at once"
        yield _violation(schedule, "server", (job[first], job[second]), start[second], text)
    for operation, met in _in_breaks(start, end, pause, resume):
        span = " to ".join(map(format_time, instance.breaks[met]))
        text = f"the {server} {action(operation)} during the break from {span}"
        yield _violation(
            schedule, "break", (job[operation],), max(start[operation], pause[met]), text
        )


def _unknown_machines(schedule: Schedule) -> Iterator[Violation]:
    instance = schedule.instance
    last = min(instance.machines - 1, np.iinfo(np.int64).max)
    for job in np.flatnonzero(schedule.machine > last).tolist():
        text = (
            f"{job_name(instance, job)} starts on M{int(schedule.machine[job]) + 1}, "
            f"but the instance has only {counted(instance.machines, 'machine')}"
        )
        yield _violation(schedule, "machine", (job,), solution_of(schedule).start[job], text)


def _machine_clashes(schedule: Schedule) -> Iterator[Violation]:
    solution, instance = solution_of(schedule), schedule.instance
    if instance.jobs < 2 or _sort_and_are_disjoint(*_machines_end_to_end(schedule)):
        return
    for first, second in _overlaps(*_machines_end_to_end(schedule)):
        names = f"{job_name(instance, first)} and {job_name(instance, second)}"
        text = f"M{int(schedule.machine[first]) + 1} holds {names} at once"
        yield _violation(schedule, "machine", (first, second), solution.start[second], text)


def _machines_end_to_end(schedule: Schedule) -> tuple[NDArray[Any], NDArray[Any]]:
    """Lay the machines one after another on one axis, so that a single sort checks them all."""
    solution, machine = solution_of(schedule), schedule.machine
    start, end = solution.start, solution.completion
    span = int(end.max()) - int(start.min())
    if start.dtype == object or span * (int(machine.max()) + 1) > MAX_HORIZON:
        # Only the order of the times matters, and their ranks cannot overflow.
        start, end = np.unique(np.concatenate([start, end]), return_inverse=True)[1].reshape(2, -1)
        machine, span = np.unique(machine, return_inverse=True)[1], 2 * len(start)
    shift = machine * span - start.min()
    return start + shift, end + shift


def _sort_and_are_disjoint(start: NDArray[Any], end: NDArray[Any]) -> bool:
    """Whether no two of these non-empty intervals overlap. Sorts both arrays in place.

    That is so exactly when, for every k, the k-th end is no later than start number k + 1. Sorting
    values takes a fraction of the time and memory that `_overlaps` needs to name the pairs.
    """
    start.sort()
    end.sort()
    return bool((start[1:] >= end[:-1]).all())


def _overlaps(start: NDArray[Any], end: NDArray[Any]) -> Iterator[tuple[int, int]]:
    """Each interval that begins within an earlier one, after the earlier one that ends last."""
    order = np.argsort(start, kind="stable")
    taken_until = np.maximum.accumulate(end[order])
    late = np.flatnonzero(start[order][1:] < taken_until[:-1])
    holder = np.searchsorted(taken_until, taken_until[late])
    return zip(order[holder].tolist(), order[late + 1].tolist(), strict=True)


def _in_breaks(
    start: NDArray[Any], end: NDArray[Any], pause: NDArray[Any], resume: NDArray[Any]
) -> list[tuple[int, int]]:
    """Each interval that meets a break, with the first break that it meets."""
    if not len(pause):
        return []
    # It meets one if fewer breaks are over at its start than have begun before its end.
    over = np.searchsorted(resume, start, side="right")
    meeting = np.flatnonzero(over < np.searchsorted(pause, end))
    return list(zip(meeting.tolist(), over[meeting].tolist(), strict=True))


def _violation(
    schedule: Schedule,
    kind: _Kind,
    jobs: tuple[Any, ...],
    steps: int,
    text: str,
) -> Violation:
    time = solution_of(schedule).time(steps)
    return Violation(kind, tuple(map(int, jobs)), time, f"At {format_time(time)}, {text}.")
