"""The feasibility check. It works from the definition and shares no code with the engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import Time
from tending.model.instance import job_name
from tending.model.limits import MAX_HORIZON
from tending.model.schedule import Schedule, timeline_of
from tending.model.text import counted, format_time


@dataclass(frozen=True)
class Violation:
    """One way in which a schedule breaks the rules. `str()` gives it as a sentence.

    Attributes:
        kind: "release", "break", "server" or "machine".
        jobs: The one or two jobs involved, counted from 0.
        time: When the trouble begins.
        message: The sentence.
    """

    kind: Literal["release", "break", "server", "machine"]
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
    found = [
        *_early_starts(schedule),
        *_server_violations(schedule),
        *_unknown_machines(schedule),
        *_machine_clashes(schedule),
    ]
    return sorted(found, key=lambda violation: violation.time)


def _early_starts(schedule: Schedule) -> Iterator[Violation]:
    timeline, instance = timeline_of(schedule), schedule.instance
    for job in np.flatnonzero(timeline.start < timeline.steps(timeline.ticks.release)).tolist():
        release = format_time(instance.release[job])
        text = f"{job_name(instance, job)} starts before its release at {release}"
        yield _violation(schedule, "release", (job,), timeline.start[job], text)


def _server_violations(schedule: Schedule) -> Iterator[Violation]:
    timeline, instance = timeline_of(schedule), schedule.instance
    start, end, job, is_load = timeline.operations()

    def action(operation: int) -> str:
        verb = "loads" if is_load[operation] else "unloads"
        return f"{verb} {job_name(instance, int(job[operation]))}"

    def server(operation: int) -> str:
        if not timeline.ticks.separate:
            return "server"
        return "loader" if is_load[operation] else "unloader"

    for first, second in _overlaps(start, end, is_load if timeline.ticks.separate else None):
        text = f"the {server(first)} {action(first)} and {action(second)} at once"
        yield _violation(schedule, "server", (job[first], job[second]), start[second], text)

    if timeline.ticks.breaks:
        pause, resume = timeline.steps(np.array(timeline.ticks.breaks, dtype=np.int64)).T
        # An operation meets a break if fewer breaks end by its start than begin before its end.
        over = np.searchsorted(resume, start, side="right")
        for operation in np.flatnonzero(over < np.searchsorted(pause, end)).tolist():
            met = over[operation]
            span = " to ".join(map(format_time, instance.breaks[met]))
            text = f"the {server(operation)} {action(operation)} during the break from {span}"
            time = max(start[operation], pause[met])
            yield _violation(schedule, "break", (job[operation],), time, text)


def _unknown_machines(schedule: Schedule) -> Iterator[Violation]:
    instance = schedule.instance
    last = min(instance.machines - 1, np.iinfo(np.int64).max)
    for job in np.flatnonzero(schedule.machine > last).tolist():
        text = (
            f"{job_name(instance, job)} starts on M{int(schedule.machine[job]) + 1}, "
            f"but the instance has only {counted(instance.machines, 'machine')}"
        )
        yield _violation(schedule, "machine", (job,), timeline_of(schedule).start[job], text)


def _machine_clashes(schedule: Schedule) -> Iterator[Violation]:
    timeline, instance = timeline_of(schedule), schedule.instance
    for first, second in _overlaps(timeline.start, timeline.end, schedule.machine):
        names = f"{job_name(instance, first)} and {job_name(instance, second)}"
        text = f"M{int(schedule.machine[first]) + 1} holds {names} at once"
        yield _violation(schedule, "machine", (first, second), timeline.start[second], text)


def _overlaps(
    start: NDArray[Any], end: NDArray[Any], lane: NDArray[Any] | None
) -> list[tuple[int, int]]:
    """Pairs of non-empty intervals that overlap in one lane: the holder, then the newcomer."""
    if len(start) < 2:
        return []
    if lane is not None:
        start, end = _end_to_end(start, end, lane)
    # Sorting values is several times faster than sorting indices, and settles the usual case.
    if (np.sort(start)[1:] >= np.sort(end)[:-1]).all():
        return []
    order = np.argsort(start, kind="stable")
    start, end = start[order], end[order]
    taken_until = np.maximum.accumulate(end)
    late = np.flatnonzero(start[1:] < taken_until[:-1])
    holder = np.searchsorted(taken_until, taken_until[late])
    return list(zip(order[holder].tolist(), order[late + 1].tolist(), strict=True))


def _end_to_end(
    start: NDArray[Any], end: NDArray[Any], lane: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Lay the lanes one after another on one axis, so that a single sort checks them all."""
    span = int(end.max()) - int(start.min())
    if start.dtype == object or span * (int(lane.max()) + 1) > MAX_HORIZON:
        # Only the order of the times matters, and their ranks cannot overflow.
        ranks = np.unique(np.concatenate([start, end]), return_inverse=True)[1]
        start, end, span = ranks[: len(lane)], ranks[len(lane) :], len(ranks)
        lane = np.unique(lane, return_inverse=True)[1]
    shift = lane.astype(np.int64) * span - start.min()
    return start + shift, end + shift


def _violation(
    schedule: Schedule,
    kind: Literal["release", "break", "server", "machine"],
    jobs: tuple[Any, ...],
    steps: int,
    text: str,
) -> Violation:
    time = timeline_of(schedule).time(steps)
    return Violation(kind, tuple(map(int, jobs)), time, f"At {format_time(time)}, {text}.")
