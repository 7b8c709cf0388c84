"""One LS insertion, explained: which starts were refused, and by what."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tending.model import IntArray, Ticks, Time

OperationKind = Literal["load", "unload", "break"]


@dataclass(frozen=True)
class Operation:
    """Something that takes up the server over [start, end). A break has no job."""

    job: int | None
    kind: OperationKind
    start: Time
    end: Time


@dataclass(frozen=True)
class Rejection:
    """The starts in [start, until) were refused. In the unit model that is one slot.

    Attributes:
        kind: "direct" if the job's load would meet the blocker, "shifted" if its unload would.
            A start that is blocked in both ways may be reported as either; in the unit model
            it is always "direct".
        blocker: What was in the way.
    """

    start: Time
    until: Time
    kind: Literal["direct", "shifted"]
    blocker: Operation


@dataclass(frozen=True)
class Insertion:
    """How LS placed one job.

    Attributes:
        job: The job, counted from 0 in input order.
        machine: The machine that was free first.
        available: When that machine was free.
        earliest: The first start tried: `available`, or the job's release if that is later.
        rejections: Every start from `earliest` up to `start`, in order, with its blocker.
        start: The start taken.
        completion: When the job is unloaded.
        terminal_jobs: The last job on each machine in use, before this one was placed.
    """

    job: int
    machine: int
    available: Time
    earliest: Time
    rejections: tuple[Rejection, ...]
    start: Time
    completion: Time
    terminal_jobs: tuple[int, ...]


class _Busy(NamedTuple):
    """An `Operation` in ticks. A server's operations never overlap, so they sort by their ends."""

    end: int
    start: int
    kind: OperationKind
    job: int | None


def explain_insertion(
    ticks: Ticks, start: IntArray, job: int, machine: int, terminal: Mapping[int, int]
) -> Insertion:
    """Explain the start that the engine gave to `job`.

    `terminal` has the last job on each machine at that moment. Every other job had ended by the
    time the first machine became free, so it cannot block this job (Lemma 4.2).
    """
    before = terminal.get(machine)
    available = 0 if before is None else int(start[before] + ticks.length[before])
    earliest, taken = max(available, int(ticks.release[job])), int(start[job])
    others = tuple(terminal.values())
    return Insertion(
        job=job,
        machine=machine,
        available=ticks.to_user(available),
        earliest=ticks.to_user(earliest),
        rejections=tuple(_rejections(ticks, start, job, others, earliest)),
        start=ticks.to_user(taken),
        completion=ticks.to_user(taken + ticks.length[job]),
        terminal_jobs=others,
    )


def _rejections(
    ticks: Ticks, start: IntArray, job: int, others: tuple[int, ...], time: int
) -> Iterator[Rejection]:
    if time == start[job]:
        return
    loader, unloader = _server_timetables(ticks, start, others)
    load, unload = int(ticks.load[job]), int(ticks.unload[job])
    shift = int(ticks.length[job]) - unload
    user = ticks.to_user
    while time < start[job]:
        direct = _clash(loader, time, load)
        busy = direct or _clash(unloader, time + shift, unload)
        assert busy is not None, "LS takes the first start that nothing blocks"
        until = busy.end if direct else busy.end - shift
        blocker = Operation(busy.job, busy.kind, user(busy.start), user(busy.end))
        yield Rejection(user(time), user(until), "direct" if direct else "shifted", blocker)
        time = until


def _server_timetables(
    ticks: Ticks, start: IntArray, jobs: tuple[int, ...]
) -> tuple[list[_Busy], list[_Busy]]:
    """The operations and breaks of the loading server and of the unloading one, in time order."""
    breaks = ticks.breaks_before(int((start + ticks.length).max(initial=0)))
    loader = [_Busy(end, begin, "break", None) for begin, end in breaks]
    unloader = list(loader) if ticks.separate else loader
    for job in jobs:
        begin, end = int(start[job]), int(start[job] + ticks.length[job])
        if load := int(ticks.load[job]):
            loader.append(_Busy(begin + load, begin, "load", job))
        if unload := int(ticks.unload[job]):
            unloader.append(_Busy(end, end - unload, "unload", job))
    return sorted(loader), sorted(unloader)


def _clash(timetable: list[_Busy], begin: int, duration: int) -> _Busy | None:
    """The first entry that overlaps [begin, begin + duration)."""
    index = bisect_right(timetable, begin, key=lambda busy: busy.end)
    if duration and index < len(timetable) and timetable[index].start < begin + duration:
        return timetable[index]
    return None
