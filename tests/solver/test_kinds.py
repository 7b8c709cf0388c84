import numpy as np
from hypothesis import given

from tending.model import Instance, ticks_of
from tending.solver.kinds import group_jobs
from tests.strategies import cases

few_kinds = cases(max_jobs=12, max_processing=2, max_operation=1, max_release=1)


def rows(times):
    return np.column_stack([-times.length, times.load, times.unload, times.release]).tolist()


@given(few_kinds)
def test_the_kinds_are_the_distinct_jobs_longest_first(case):
    ticks = ticks_of(Instance(**case))
    kinds, jobs = group_jobs(ticks), rows(ticks)
    assert list(map(tuple, rows(kinds))) == sorted(set(map(tuple, jobs)))
    assert [rows(kinds)[kind] for kind in kinds.of_job] == jobs
    assert kinds.count.tolist() == [jobs.count(row) for row in rows(kinds)]


def test_equal_jobs_get_their_starts_in_input_order():
    kinds = group_jobs(ticks_of(Instance([2, 7, 2, 7], machines=2)))
    starts = kinds.job_starts(kind=np.array([1, 0, 0, 1]), start=np.array([30, 20, 10, 0]))
    assert starts.tolist() == [0, 10, 30, 20]
