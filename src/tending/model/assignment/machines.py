"""Machines that differ, for jobs whose times are known."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray
from tending.model.assignment.search import backtrack
from tending.model.changeovers import UNMOUNTED
from tending.model.ticks import Ticks


def assign_machines_that_differ(
    ticks: Ticks, start: NDArray[Any], unload_start: NDArray[Any] | None, division: int
) -> IntArray:
    """Machines that may run their jobs, are not down, and leave time for changeovers and travel."""
    order = np.argsort(start, kind="stable")
    change, choices = ticks.changeovers, ticks.choices
    begin = start[order].tolist()
    given = None if unload_start is None else unload_start[order].tolist()
    waits = np.zeros(ticks.jobs, np.int64) if ticks.max_wait is None else ticks.max_wait
    columns = ticks.load, ticks.processing, ticks.unload, waits
    load, processing, unload, wait = ((x[order].astype(object) * division) for x in columns)
    family = change.family[order].tolist() if change else []
    everywhere = dict.fromkeys(range(ticks.machines), 0)
    rows = [choices.rows[row] or everywhere for row in choices.row[order]] if choices else []

    def unloading(job: int, machine: int) -> tuple[int, int, int]:
        """When the job is finished on this machine, and when its unload starts and ends."""
        done = (
            begin[job]
            + load[job]
            + processing[job]
            + (rows[job][machine] * division if rows else 0)
        )
        first = done if given is None else given[job]
        return done, first, first + unload[job]

    def operations(job: int, machine: int, early: int = 0) -> Iterator[tuple[int, int, int]]:
        spans = (begin[job] - early, begin[job] + load[job]), unloading(job, machine)[1:]
        return ((a, b, kind * ticks.separate) for kind, (a, b) in enumerate(spans) if a < b)

    def overworks(job: int, machine: int, early: int, last: list[int]) -> bool:
        """Whether a lone server lacks the time to travel, or to begin `early` for a changeover."""
        if early and any(
            a * division < begin[job] and begin[job] - early < b * division for a, b in ticks.breaks
        ):
            return True
        return ticks.crew == 1 and any(
            server == same
            and a < d + ticks.walk(there, machine) * division
            and c < b + ticks.walk(machine, there) * division
            for there, other in enumerate(last)
            if other >= 0
            for (a, b, server), (c, d, same) in product(
                operations(job, machine, early), operations(other, there)
            )
        )

    def rank(job: int, last: list[int]) -> Iterator[tuple[bool, Any, int]]:
        for machine in rows[job] if rows else everywhere:
            before, setup = last[machine], 0
            if change:
                mounted = family[before] if before >= 0 else change.mounted.get(machine, UNMOUNTED)
                setup = int(change.between(mounted, family[job])) * division
            free = unloading(before, machine)[2] if before >= 0 else 0
            held, (done, first, end) = begin[job] - setup, unloading(job, machine)
            outages = ticks.outages.get(machine, ())
            clash = held < free or not 0 <= first - done <= wait[job]
            clash = clash or any(a * division < end and held < b * division for a, b in outages)
            early = setup if change and change.attended else 0
            if not clash and (ticks.travel or early):
                clash = overworks(job, machine, early, last)
            yield clash, (setup, end, free), machine

    machine = np.empty(ticks.jobs, np.int64)
    machine[order] = backtrack(ticks.jobs, ticks.machines, rank)
    return machine
