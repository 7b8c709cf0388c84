"""Reading where each job may run, and how long it takes there."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.choices import Choices
from tending.model.errors import TendingError
from tending.model.reading.arguments import is_blank, is_single, job_place
from tending.model.reading.columns import Jobs
from tending.model.reading.conversion import Reading, lossless_list, read_times
from tending.model.reading.decimals import Numbers
from tending.model.reading.machines import Machines

_Numbers = tuple[int, ...]
"""Some machines, rising. Where it says which a job may use, none stands for all."""


def read_processing(
    column: Numbers, eligible: Any, jobs: Jobs, machines: Machines, resolution: Fraction | None
) -> Reading:
    """Each job's time or row of times, together with `eligible`, which narrows its choice."""
    place, allowed = job_place("processing", jobs.names), _read_eligible(eligible, jobs, machines)
    plain = isinstance(column, np.ndarray) and column.dtype != object
    if not any(allowed) and (plain or not any(map(_is_row_type, set(map(type, column))))):
        times = read_times(column, place, resolution)
        return Reading(times, lambda counts, _: ({"processing": jobs.spread(counts)}, {}))

    listed: list[_Numbers] = []
    values: list[Any] = []
    for job, row in enumerate(column):
        entries = [] if is_single(row) else machines.entries(row, place(job))
        entries = [(machine, time) for machine, time in entries if not is_blank(time)]
        listed.append(tuple(machine for machine, _ in entries))
        values += [row] if is_single(row) else [time for _, time in entries]
        narrowed = bool(allowed and allowed[job])
        if not is_single(row) and (
            not entries or (narrowed and {*allowed[job]}.isdisjoint(listed[job]))
        ):
            among = " that eligible allows" if entries else ""
            raise TendingError(
                f"{place(job)}: the job has no time on any machine{among}. Give it a machine."
            )
    ends = np.cumsum([len(each) or 1 for each in listed])
    times = read_times(values, lambda i: place(int(ends.searchsorted(i, "right"))), resolution)

    def finish(counts: IntArray, tick: Fraction) -> tuple[dict[str, Any], dict[str, Any]]:
        exact = _cut(counts.tolist(), listed)
        least, choices = _choices(exact, listed, allowed or [()] * jobs.count, machines.count)
        given: dict[str, Any] = {}
        if any(allowed):
            given["eligible"] = tuple(each or None for each in allowed)
        rows = [
            row[0] if len(each) in (0, machines.count) and len(set(row)) == 1
            else dict(zip(each, row, strict=True))
            for each, row in zip(listed, _cut(lossless_list(counts, tick), listed), strict=True)
        ]  # fmt: skip
        if any(isinstance(row, dict) for row in rows):
            given["processing"] = tuple(rows)
        return {"processing": jobs.spread(least), "choices": choices}, given

    return Reading(times, finish)


def _is_row_type(kind: type) -> bool:
    return issubclass(kind, Iterable) and not issubclass(kind, str | bytes | bytearray)


def _read_eligible(eligible: Any, jobs: Jobs, machines: Machines) -> list[_Numbers]:
    """The machines that each job may use; an empty list if `eligible` is None."""
    if eligible is None:
        return []
    if is_single(eligible):
        raise TendingError("eligible: one value is not enough. Give each job's machines, or None.")
    column, place = jobs.column(eligible, "eligible")
    allowed: list[_Numbers] = []
    for job, entry in enumerate(column):
        given = [] if is_blank(entry) else [entry] if is_single(entry) else list(entry)
        if not given and not is_blank(entry):
            raise TendingError(f"{place(job)}: the job has no machine. Give some, or None for all.")
        numbers = sorted({machines.number(machine, place(job)) for machine in given})
        allowed.append(() if len(numbers) == machines.count else tuple(numbers))
    return allowed


def _cut(values: list[Any], listed: list[_Numbers]) -> list[tuple[Any, ...]]:
    """A flat list of times, cut into each job's."""
    stream = iter(values)
    return [tuple(islice(stream, len(each) or 1)) for each in listed]


def _choices(
    times: list[tuple[int, ...]], listed: list[_Numbers], allowed: list[_Numbers], machines: int
) -> tuple[IntArray, Choices | None]:
    """Each job's least time, and the table of what each machine adds to it."""
    numbers: dict[tuple[tuple[int, int], ...], int] = {}
    least, rows = [], []
    for row, own, narrowed in zip(times, listed, allowed, strict=True):
        on = dict(zip(own, row, strict=True)) if own else dict.fromkeys(narrowed, row[0])
        on = {machine: on[machine] for machine in narrowed if machine in on} or on
        least.append(min(on.values(), default=row[0]))
        extra = tuple((machine, time - least[-1]) for machine, time in on.items())
        is_free = len(on) == machines and not any(time for _, time in extra)
        rows.append(numbers.setdefault(() if is_free else extra, len(numbers)))
    choices = Choices(np.array(rows, np.int64), tuple(map(dict, numbers))) if any(numbers) else None
    return np.array(least, np.int64), choices
