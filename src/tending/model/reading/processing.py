"""Reading where each job may run, and how long it takes there."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.choices import Choices
from tending.model.errors import TendingError
from tending.model.reading.arguments import is_blank, is_single, job_place
from tending.model.reading.columns import Jobs
from tending.model.reading.conversion import FieldsAndGiven, Reading, lossless_list, read_times
from tending.model.reading.dates import Scale
from tending.model.reading.decimals import Numbers
from tending.model.reading.machines import Machines
from tending.model.text import quoted

_Allowed = tuple[int, ...] | None
"""The machines that a job may use, in rising order; None for all."""
_Row = dict[int | None, Any]
"""A job's times by machine. A job with one time for all machines has it under None."""

_WAY_OUT = "List the job's machines, or give True or False for each machine."


def read_processing(
    column: Numbers, eligible: Any, jobs: Jobs, machines: Machines, scale: Scale
) -> Reading:
    """Each job's time or row of times, together with `eligible`, which narrows its choice."""
    place = job_place("processing", jobs.names)
    allowed = _read_eligible(eligible, jobs, machines)
    if not any(allowed):
        try:  # Looking for rows first would cost every plain list a second pass.
            times = read_times(column, place, scale)
            return Reading(times, lambda counts, _: ({"processing": jobs.spread(counts)}, {}))
        except TendingError:
            if all(map(is_single, column)):
                raise

    allowed = allowed or [None] * jobs.count
    rows = [_read_row(row, allowed[job], machines, place(job)) for job, row in enumerate(column)]
    ends = np.cumsum([len(row) for row in rows])
    values = [time for row in rows for time in row.values()]
    times = read_times(values, lambda i: place(int(ends.searchsorted(i, "right"))), scale)

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        least, choices = _choices(_refilled(rows, counts.tolist()), allowed, machines.count)
        given: dict[str, Any] = {"eligible": tuple(allowed) if any(allowed) else None}
        shown = [_simplest(row, machines) for row in _refilled(rows, lossless_list(counts, tick))]
        if any(isinstance(row, dict) for row in shown):
            given["processing"] = tuple(shown)
        return {"processing": jobs.spread(least), "choices": choices}, given

    return Reading(times, finish)


def _read_row(row: Any, allowed: _Allowed, machines: Machines, place: str) -> _Row:
    if is_single(row):
        return {None: row}
    times: _Row = {each: time for each, time in machines.entries(row, place) if not is_blank(time)}
    if not times or (allowed and times.keys().isdisjoint(allowed)):
        among = " that eligible allows" if times else ""
        raise TendingError(
            f"{place}: the job has no time on any machine{among}. Give it a machine."
        )
    return times


def _read_eligible(eligible: Any, jobs: Jobs, machines: Machines) -> list[_Allowed]:
    """The machines that each job may use; an empty list if `eligible` is None."""
    if eligible is None:
        return []
    if is_single(eligible):
        raise TendingError("eligible: one value is not enough. Give each job's machines, or None.")
    by_machine = getattr(eligible, "shape", ())[1:] == (machines.count,)
    if by_machine and np.asarray(eligible).dtype.kind in "iuf":  # 0 and 1 could be flags.
        raise TendingError(f"eligible: a number for each machine is ambiguous. {_WAY_OUT}")
    column, place = jobs.column(machines.rows_of(eligible, "eligible"), "eligible")
    return [_read_allowed(entry, machines, place(job)) for job, entry in enumerate(column)]


def _read_allowed(entry: Any, machines: Machines, place: str) -> _Allowed:
    """From None, one machine, several, or a True or False for each."""
    if is_blank(entry):
        return None
    if is_single(entry):
        entry = [entry]
    elif not hasattr(entry, "items"):
        entry = list(islice(entry, machines.distinct + 1))
    values = list(entry.values() if isinstance(entry, Mapping) else entry)
    if values and all(isinstance(value, bool | np.bool_) for value in values):
        numbers = [machine for machine, flag in machines.entries(entry, place) if flag]
    elif isinstance(entry, Mapping) and entry:
        raise TendingError(f"{place}: {quoted(entry)} will not do. {_WAY_OUT}")
    else:
        numbers = sorted(machines.number(machine, place) for machine in values)
    if not numbers:
        raise TendingError(f"{place}: the job has no machine. Give some, or None for all.")
    if len(set(numbers)) < len(numbers):  # Most likely a row of 0 and 1 that was meant as flags.
        twice = machines.name(Counter(numbers).most_common(1)[0][0])
        raise TendingError(f"{place}: {twice} comes twice in {quoted(values)}. {_WAY_OUT}")
    return None if len(numbers) == machines.count else tuple(numbers)


def _refilled(rows: list[_Row], times: list[Any]) -> list[_Row]:
    """The same rows with other times, which are given in one flat list."""
    stream = iter(times)
    return [{machine: next(stream) for machine in row} for row in rows]


def _simplest(row: _Row, machines: Machines) -> Any:
    """The one time that a row has for every machine, or else the row."""
    first, *others = set(row.values())
    return first if not others and (None in row or len(row) == machines.count) else row


def _choices(
    rows: list[_Row], allowed: list[_Allowed], machines: int
) -> tuple[IntArray, Choices | None]:
    """Each job's least time, and the table of what each machine adds to it."""
    distinct: dict[tuple[tuple[Any, int], ...], int] = {}
    least, numbers = [], []
    for row, own in zip(rows, allowed, strict=True):
        if own is not None:
            row = dict.fromkeys(own, row[None]) if None in row else row
            row = {machine: row[machine] for machine in own if machine in row}
        least.append(min(row.values()))
        extra = {machine: time - least[-1] for machine, time in row.items()}
        if None in row or (len(row) == machines and not any(extra.values())):
            extra = {}
        numbers.append(distinct.setdefault(tuple(extra.items()), len(distinct)))
    choices = Choices(np.array(numbers, np.int64), tuple(map(dict, distinct)))
    return np.array(least, np.int64), choices if any(distinct) else None
