from math import inf

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tending.model import Buckets, Calendar, end_of_shared_work

INTEGERS = st.sampled_from([np.int16, np.int64])


@st.composite
def breaks_and_slots(draw):
    """Breaks, and whether each slot up to well past them is working time."""
    spans = draw(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 3)), max_size=20))
    edges = (np.cumsum(spans, dtype=int) - 1).reshape(-1, 2).tolist()
    slots = range(30 + sum(map(sum, spans)))
    return edges, [not any(begin <= slot < end for begin, end in edges) for slot in slots]


@given(breaks_and_slots(), INTEGERS)
def test_working_time_counts_the_slots_outside_breaks(drawn, dtype):
    (breaks, is_open), times = drawn, np.arange(len(drawn[1]), dtype=dtype)
    calendar, worked = Calendar(breaks, dtype), [sum(is_open[:time]) for time in times]
    reached = [worked.index(work) for work in worked]
    assert calendar.worked(times).tolist() == worked == [*map(calendar.worked_one, times.tolist())]
    assert calendar.reached(np.array(worked, dtype)).tolist() == reached
    assert [*map(calendar.reached_one, worked)] == reached


@given(breaks_and_slots(), INTEGERS, st.integers(0, 10))
def test_an_operation_passes_every_gap_that_is_too_narrow(drawn, dtype, size):
    (breaks, is_open), times = drawn, np.arange(len(drawn[1]) - 15, dtype=dtype)
    calendar, sizes = Calendar(breaks, dtype), np.where(times % 3, size, 1).astype(dtype)
    pairs = list(zip(times.tolist(), sizes.tolist(), strict=True))
    first = [next(t for t in range(time, 999) if all(is_open[t : t + n])) for time, n in pairs]
    found = calendar.first_fit(times, sizes)
    assert (found.tolist(), found.dtype) == (first, dtype)
    assert [calendar.first_fit_one(*pair) for pair in pairs] == first


@given(
    st.lists(st.tuples(breaks_and_slots(), st.integers(1, 3)), min_size=1, max_size=3),
    st.integers(0, 30),
    st.integers(0, 60),
)
def test_shared_work_ends_when_the_open_slots_add_up_to_it(teams, start, work):
    time, left = start, work
    while left > 0:
        left -= sum(count for (_, slots), count in teams if time >= len(slots) or slots[time])
        time += 1
    calendars = {Calendar(breaks): count for (breaks, _), count in teams}
    assert end_of_shared_work(calendars, start, work) == time


def test_the_next_break_is_the_first_that_is_not_over():
    calendar = Calendar([(2, 4), (6, 7)])
    found = [calendar.next_break(time) for time in (0, 3, 4, 7, inf)]
    assert found == [(2, 4), (2, 4), (6, 7), (inf, inf), (inf, inf)]
    assert calendar.next_begin(np.array([2, 3, 7])).tolist() == [2, 6, 2**63 - 1]


def test_working_time_may_exceed_64_bits():
    calendar, late = Calendar([(2, 5)]), np.array([2**70], object)
    assert (calendar.worked(late)[0], calendar.reached(late)[0]) == (2**70 - 3, 2**70 + 3)


def test_buckets_skip_those_that_begin_in_a_break():
    buckets = Buckets(Calendar([(7, 15)]), reach=20, most=8)
    assert buckets.of(np.array([3, 4, 17])).tolist() == [0, 1, 4]
    assert buckets.worked(np.arange(6)).tolist() == [0, 1, 2, 2, 2, 3]
    assert buckets.resumed(np.arange(4)).tolist() == [0, 1, 4, 5]
