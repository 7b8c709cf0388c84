"""Reading the arguments that have one value for each job, or one for all."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.calendar.date_texts import is_never
from tending.model.errors import TendingError, notify
from tending.model.reading.arguments import Names, is_blank, is_single, job_place, per_job
from tending.model.reading.conversion import (
    FieldsAndGiven,
    Multiples,
    Reading,
    common_ticks,
    read_times,
)
from tending.model.reading.dates import Role, Scale
from tending.model.reading.decimals import Numbers, Place
from tending.model.text import quoted
from tending.model.ticks import UNLIMITED

_MOST_DATES_SEEN = 1000
"""So many due dates are enough to tell whether all are at midnight."""


def default_name(job: int) -> str:
    """The name of a job that was given none."""
    return f"J{job + 1}"


@dataclass(frozen=True)
class Jobs:
    """How many jobs there are, their names, and the labels by which arguments may refer to them."""

    count: int
    names: Names | None
    keys: list[Iterable[Any]]

    def column(self, values: Any, argument: str) -> tuple[Numbers, Place]:
        """The values in job order, or the one value for all; and where each came from."""
        if is_single(values):
            return [values[()] if isinstance(values, np.ndarray) else values], lambda _: argument
        keys = self.keys
        if isinstance(values, Mapping) and not keys:
            keys = [map(default_name, range(self.count)), range(self.count)]
        return per_job(values, argument, self.count, keys), job_place(argument, self.names)

    def spread(self, counts: IntArray) -> IntArray:
        """A read-only array with an entry for each job."""
        return np.broadcast_to(counts[: self.count], self.count)


def read_column(values: Any, argument: str, jobs: Jobs, scale: Scale) -> Reading:
    """`load`, `unload` or `release`, which every job has."""
    role: Role = "opening" if argument == "release" else "duration"
    times = read_times(*jobs.column(values, argument), scale, role=role)
    times = Multiples(times.counts[: jobs.count], times.step, times.place)
    return Reading(times, lambda counts, _: ({argument: jobs.spread(counts)}, {}))


def read_limit(values: Any, argument: str, jobs: Jobs, scale: Scale) -> Reading:
    """`max_wait` or `due`. Both are upper limits, so they are rounded down and may be left out."""
    column, place = jobs.column(values, argument)
    absent = _unlimited(column)
    if absent.any():
        column = [0 if none else value for none, value in zip(absent, column, strict=True)]
    role: Role = "deadline" if argument == "due" else "duration"
    times = read_times(column, place, scale, role=role, round_down=True, signed=argument == "due")
    if argument == "due":
        _mention_midnights(
            [column[job] for job in np.flatnonzero(~absent)[:_MOST_DATES_SEEN].tolist()]
        )
    times = Multiples(times.counts[: jobs.count], times.step, times.place)
    neutral = UNLIMITED if argument == "due" else 0

    def finish(counts: IntArray, _: Fraction) -> FieldsAndGiven:
        limit = np.where(absent[: jobs.count], UNLIMITED, counts)
        return {argument: jobs.spread(limit) if (limit != neutral).any() else None}, {}

    return Reading(times, finish)


def read_weights(values: Any, jobs: Jobs) -> tuple[IntArray, Fraction]:
    """The weights as whole numbers of their greatest common divisor, and that divisor."""
    if type(values) is int and values == 1:
        return jobs.spread(np.ones(1, np.int64)), Fraction(1)
    try:
        (counts,), step = common_ticks([read_times(*jobs.column(values, "weight"))])
    except TendingError as error:
        # Weights are read as times are, but are not times, and `resolution` does not round them.
        message = str(error).replace("not a time", "not a weight").replace(" ticks of", " steps of")
        message = re.sub(r", or pass resolution=.*", ".", message)
        raise TendingError(re.sub(r"Pass resolution=.*", "Round the weights.", message)) from None
    return jobs.spread(counts), step if jobs.count else Fraction(1)


def read_pausable(values: Any, jobs: Jobs) -> list[bool]:
    """Whether each job may pause, or one flag for all."""
    column, place = jobs.column(values, "pausable")
    for job, flag in enumerate(column):
        if not isinstance(flag, bool | np.bool_):
            raise TendingError(f"{place(job)}: {quoted(flag)} will not do. Give True or False.")
    return list(map(bool, column))


def one_or_each(values: list[Any], default: Any) -> Any:
    """The normal form of a column: the one value that all jobs share, or else a tuple."""
    return tuple(values) if len(set(values)) > 1 else next(iter(values), default)


def _mention_midnights(dates: list[Any]) -> None:
    """To pandas a day is the midnight at its start, which is seldom what a due date means."""
    texts = [str(x) for x in dates if isinstance(x, datetime | np.datetime64)]
    if texts and all(re.search(r"[ T]00:00(:00(\.0+)?)?($|[+-])", text) for text in texts):
        notify(
            "due: these are all at 00:00, so each job is due as its day begins. For the end of "
            "the day, give dates with no time, such as column.dt.date."
        )


def _unlimited(column: Numbers) -> NDArray[np.bool_]:
    """Which values set no limit: those that are blank, infinite, or a date in the year 9999."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "iuf":
        return np.asarray(np.isnan(column) | (column == np.inf))
    return np.array([is_blank(x) or _is_infinite(x) or is_never(x) for x in column], dtype=bool)


def _is_infinite(value: object) -> bool:
    return isinstance(value, float | np.floating | Decimal) and str(value) in ("inf", "Infinity")
