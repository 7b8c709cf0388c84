"""The problem as a CP-SAT model, between our lower bound and our best schedule."""

from collections import defaultdict
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np

from tending.model import Ticks
from tending.solver.incumbent import Incumbent


def build_model(cp_model: ModuleType, ticks: Ticks, incumbent: Incumbent) -> tuple[Any, list[Any]]:
    """Return the model, with the incumbent's schedule as its hint, and its start variables."""
    model = cp_model.CpModel()
    makespan = model.new_int_var(incumbent.lower, incumbent.upper, "makespan")
    starts: list[Any] = []
    stays, loads, unloads = [], [], []
    kinds = defaultdict(list)
    jobs = np.column_stack([ticks.load, ticks.unload, ticks.length, ticks.release]).tolist()
    for job, (load, unload, length, release) in enumerate(jobs):
        start = model.new_int_var(release, incumbent.upper - length, "")
        starts.append(start)
        kinds[load, unload, length, release].append(job)
        model.add(makespan >= start + length)
        stays.append(model.new_fixed_size_interval_var(start, length, ""))
        # CP-SAT would keep an empty interval out of the middle of others, yet it needs no server.
        if load:
            loads.append(model.new_fixed_size_interval_var(start, load, ""))
        if unload:
            unloads.append(model.new_fixed_size_interval_var(start + length - unload, unload, ""))

    model.add_cumulative(stays, [1] * ticks.jobs, ticks.machines)
    breaks = [
        model.new_fixed_size_interval_var(begin, min(end, incumbent.upper) - begin, "")
        for begin, end in ticks.breaks
        if begin < incumbent.upper
    ]
    for operations in [loads, unloads] if ticks.separate else [loads + unloads]:
        model.add_no_overlap(operations + breaks)

    # Equal jobs can trade places, so they may be taken to start in job order; the hint must too.
    for equal in kinds.values():
        for earlier, later in pairwise(equal):
            model.add(starts[earlier] <= starts[later])
        for job, value in zip(equal, sorted(incumbent.solution.start[equal].tolist()), strict=True):
            model.add_hint(starts[job], value)
    model.add_hint(makespan, incumbent.upper)
    model.minimize(makespan)
    return model, starts
