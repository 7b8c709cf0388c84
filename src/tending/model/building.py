"""Putting an instance's ticks and names together from the user's arguments."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from tending.model.arguments import (
    Names,
    as_column,
    is_single,
    job_place,
    labels_of,
    names_in,
    per_job,
    read_names,
)
from tending.model.breaks import read_breaks
from tending.model.conversion import Multiples, check_horizon, common_ticks, read_times
from tending.model.errors import TendingError
from tending.model.ticks import Ticks


def read_ticks(
    processing: Any,
    others: Mapping[str, Any],
    names: Any,
    breaks: Any,
    resolution: Fraction | None,
    machines: int,
    servers: str,
) -> tuple[Ticks, Names | None]:
    """The ticks, and the names unless they are the default. `others` has the other job times."""
    times = as_column(processing, "processing")
    jobs = len(times)
    known = names_in(processing) if names is None else read_names(names, jobs)
    keys = [key for key in (labels_of(processing), known) if key is not None]
    columns = [read_times(times, job_place("processing", known), resolution)]
    for argument, values in others.items():
        columns.append(_read_column(values, argument, jobs, known, keys, resolution))
    (*counts, edges), tick = common_ticks([*columns, read_breaks(breaks, resolution)])
    spread = dict(
        zip(("processing", *others), (np.broadcast_to(c, jobs) for c in counts), strict=True)
    )
    ticks = Ticks(
        **spread,
        machines=max(1, min(machines, jobs)),
        separate=servers == "separate",
        breaks=tuple(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True)),
        tick=tick,
    )
    _check_lengths(ticks, known)
    check_horizon(ticks)
    plain = known is None or all(name == default_name(job) for job, name in enumerate(known))
    return ticks, None if plain else known


def default_name(job: int) -> str:
    """The name of a job that was given none."""
    return f"J{job + 1}"


def _read_column(
    values: Any,
    argument: str,
    jobs: int,
    names: Names | None,
    keys: list[Any],
    resolution: Fraction | None,
) -> Multiples:
    if is_single(values):
        value = values[()] if isinstance(values, np.ndarray) else values
        single = read_times([value], lambda _: argument, resolution)
        return Multiples(single.counts[:jobs], single.step, single.place)
    if isinstance(values, Mapping) and not keys:
        keys = [map(default_name, range(jobs)), range(jobs)]
    return read_times(per_job(values, argument, jobs, keys), job_place(argument, names), resolution)


def _check_lengths(ticks: Ticks, names: Names | None) -> None:
    if not ticks.length.all():
        place = job_place("processing", names)(int(ticks.length.argmin()))
        raise TendingError(
            f"{place}: the job takes no time, as its load, processing and unload are all 0. "
            "Remove it, or give it a time."
        )
