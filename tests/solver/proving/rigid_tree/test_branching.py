from itertools import takewhile
from math import inf

from hypothesis import given
from hypothesis import strategies as st

from tending.model import Calendar
from tending.solver.proving.rigid_tree.branching import Job, clear_ranges
from tests.oracle import is_feasible, jobs_of
from tests.solver.proving.rigid_tree.plain import as_ticks
from tests.strategies import cases


@given(cases(max_jobs=1, max_release=0, max_breaks=6), st.integers(0, 12))
def test_the_clear_ranges_are_exactly_the_completions_that_meet_no_break(case, first_start):
    [(load, processing, unload, _)] = jobs_of(case)
    length = load + processing + unload
    job, breaks = Job(length, load, unload, 0), as_ticks(case).breaks
    ranges = list(clear_ranges(job, first_start + length, Calendar(breaks)))
    times = range(first_start + length, 60)
    covered = [time for a, b in ranges for time in takewhile(lambda t, b=b: t <= b, range(a, 60))]
    assert covered == [time for time in times if is_feasible(case, [time - length])]
    assert len(ranges) <= 2 * len(breaks) + 1
    assert ranges[-1][1] == inf
