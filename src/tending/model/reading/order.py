"""Reading the order in which a user wants the jobs to be listed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.errors import TendingError
from tending.model.instance import Instance
from tending.model.reading.arguments import as_column, read_indices
from tending.model.text import counted

_WAY_OUT = "List every job once, by name or by index from 0."


def read_order(instance: Instance, order: Any) -> IntArray:
    """A permutation of the jobs, given as indices or as names."""
    column = as_column(list(order) if isinstance(order, Mapping) else order, "order")
    if len(column) and all(isinstance(entry, str) for entry in column):
        index = {name: job for job, name in enumerate(instance.names)}
        for position, name in enumerate(column):
            if name not in index:
                raise TendingError(f'order[{position}]: no job is called "{name}". {_WAY_OUT}')
        column = [index[name] for name in column]
    jobs = read_indices(column, lambda position: f"order[{position}]", "job")
    if len(jobs) and jobs.max() >= instance.jobs:
        raise TendingError(
            f"order[{jobs.argmax()}]: there is no job {jobs.max()} among "
            f"{counted(instance.jobs, 'job')}. {_WAY_OUT}"
        )
    listed = np.bincount(jobs, minlength=instance.jobs)
    if (listed != 1).any():
        job = int(listed.argmax() if listed.max() > 1 else listed.argmin())
        fault = f"comes {listed[job]} times" if listed[job] else "is missing"
        raise TendingError(f'order: job {job} ("{instance.names[job]}") {fault}. {_WAY_OUT}')
    return jobs
