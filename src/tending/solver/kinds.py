"""Equal jobs are grouped into one kind, so that no search tries their permutations."""

from dataclasses import dataclass

import numpy as np

from tending.model import IntArray, Ticks

_FEW_KINDS, _SAMPLED_JOBS = 12, 5000


@dataclass(frozen=True, eq=False)
class Kinds:
    """The distinct jobs of an instance, longest first. All arrays but `of_job` are per kind."""

    length: IntArray
    load: IntArray
    unload: IntArray
    release: IntArray
    count: IntArray
    of_job: IntArray
    example: IntArray
    """One job of each kind."""

    def job_starts(self, kind: IntArray, start: IntArray) -> IntArray:
        """The starts in job order, given a kind and a start for each job in any order."""
        starts = np.empty(len(start), dtype=np.int64)
        starts[np.argsort(self.of_job, kind="stable")] = start[np.lexsort((start, kind))]
        return starts


def has_few_kinds(ticks: Ticks) -> bool:
    """Whether the jobs are lots of a few kinds. A sample tells, however many jobs there are."""
    sample = ticks.only(np.arange(0, ticks.jobs, 1 + ticks.jobs // _SAMPLED_JOBS))
    return len(group_jobs(sample).count) <= min(_FEW_KINDS, ticks.jobs // 2)


def group_jobs(ticks: Ticks) -> Kinds:
    """Group equal jobs. The kinds and their order do not depend on the order of the jobs."""
    # What tells jobs apart. The last column is the primary key of the sort.
    optional = [
        ticks.max_wait,
        ticks.due,
        None if ticks.due is None else ticks.weight,
        ticks.choices.row if ticks.choices else None,
        ticks.changeovers.family if ticks.changeovers else None,
        ticks.routes.role if ticks.routes else None,
        None if ticks.pausable is None else ticks.pausable.astype(np.int64),
    ]
    columns = [column for column in optional if column is not None]
    columns += [ticks.release, ticks.unload, ticks.load, -ticks.length]
    order = np.lexsort([column for column in columns[:-1] if np.ptp(column)] + [columns[-1]])
    is_first = np.zeros(ticks.jobs, dtype=bool)
    is_first[0] = True
    for column in columns:
        is_first[1:] |= np.diff(column[order]) != 0
    of_job = np.empty(ticks.jobs, dtype=np.int64)
    of_job[order] = np.cumsum(is_first) - 1
    first = order[is_first]
    return Kinds(
        length=ticks.length[first],
        load=ticks.load[first],
        unload=ticks.unload[first],
        release=ticks.release[first],
        count=np.bincount(of_job),
        of_job=of_job,
        example=first,
    )
