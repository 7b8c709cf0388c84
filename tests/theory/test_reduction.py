from itertools import combinations, combinations_with_replacement

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, Schedule, TendingError, list_schedule, solve
from tending.theory import reduce_three_partition
from tests.oracle import is_feasible

ITEMS = [6, 6, 8, 6, 7, 7]


def can_split(items, total):
    """3-Partition by trying every triple for the first item."""
    return not items or any(
        items[0] + items[i] + items[j] == total
        and can_split([a for k, a in enumerate(items) if k not in (0, i, j)], total)
        for i, j in combinations(range(1, len(items)), 2)
    )


@st.composite
def solvable(draw):
    pairs = draw(st.lists(st.tuples(*[st.integers(28, 37)] * 2), min_size=2, max_size=8))
    sizes = [size for a, b in pairs for size in (a, b, 100 - a - b)]
    place = draw(st.permutations(range(len(sizes))))
    items = [size for _, size in sorted(zip(place, sizes, strict=True))]
    return items, [place[first : first + 3] for first in range(0, len(sizes), 3)]


@settings(max_examples=25)
@given(solvable())
def test_partition_gives_a_schedule_of_makespan_t_and_back(drawn):
    items, triples = drawn
    machines, reduction = len(triples), reduce_three_partition(items)
    schedule = reduction.schedule(triples)
    case = {"processing": [2 * machines * item - 2 for item in items], "machines": machines}
    assert reduction.instance == Instance(**case)
    assert is_feasible(case, schedule.start, schedule.machine.tolist())
    assert schedule.makespan == reduction.target == 200 * machines + 2 * machines - 2
    assert reduction.partition(schedule) == sorted(tuple(sorted(triple)) for triple in triples)


@pytest.mark.parametrize(("machines", "total"), [(2, 20), (2, 21), (3, 16), (3, 20)])
def test_solve_meets_the_target_exactly_when_the_items_can_be_split(machines, total):
    answers = set()
    sizes = range(total // 4 + 1, (total + 1) // 2)
    for items in combinations_with_replacement(sizes, 3 * machines):
        if sum(items) != machines * total:
            continue
        reduction = reduce_three_partition(items)
        result = solve(reduction.instance, time_limit=None, max_iterations=200)
        answers.add(answer := can_split(items, total))
        if answer:
            triples = reduction.partition(result.schedule)
            assert [sum(items[item] for item in triple) for triple in triples] == [total] * machines
            assert reduction.schedule(triples).makespan == reduction.target
        else:
            assert result.lower_bound > reduction.target
            with pytest.raises(TendingError, match="after the target"):
                reduction.partition(result.schedule)
    assert True in answers


@pytest.mark.parametrize("items", [[4, 4, 4, 4, 4, 6], [6, 6, 6, 6, 6, 6, 6, 9, 9]])
def test_solve_proves_that_a_no_instance_misses_the_target(items):
    reduction = reduce_three_partition(items)
    assert not can_split(items, reduction.triple_sum)
    result = solve(reduction.instance, time_limit=None, max_iterations=200)
    assert result.lower_bound > reduction.target


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ([], "at least 6"),
        ([6, 7, 7], "at least 6"),
        ([*ITEMS, 7], "multiple of 3"),
        ([6, 6, 8, 6, 7, 8], "multiple of 2"),
        ([5, 7, 8, 6, 7, 7], r"items\[0\]: 5 .* B/4"),
        ([6, 6, 6, 6, 6, 10], r"items\[5\]: 10 .* B/2"),
        ([6, 6, 8, 6, 6.5, 7.5], r"items\[4\]"),
        ([0] * 6, r"items\[0\]"),
        (6, "not a list"),
    ],
)
def test_what_is_not_a_three_partition_instance_is_refused(items, words):
    with pytest.raises(TendingError, match=words):
        reduce_three_partition(items)


@pytest.mark.parametrize(
    ("triples", "words"),
    [
        ([(0, 1, 2)], "item 3 is in no triple"),
        ([(0, 1, 2), (0, 4, 5)], "not three unused"),
        ([(0, 1, 2), (3, 4, 4)], "not three unused"),
        ([(0, 1, 2), (3, 4, 6)], "not three unused"),
        ([(0, 1, 3), (2, 4, 5)], "add up to 18"),
        ([0, 1, 2, 3, 4, 5], "not a list"),
    ],
)
def test_what_is_not_a_partition_is_refused(triples, words):
    with pytest.raises(TendingError, match=words):
        reduce_three_partition(ITEMS).schedule(triples)


def test_only_a_feasible_schedule_of_the_reduction_shows_a_partition():
    reduction = reduce_three_partition(ITEMS)
    with pytest.raises(TendingError, match="infeasible"):
        reduction.partition(Schedule(reduction.instance, [0] * 6))
    with pytest.raises(TendingError, match="not a Schedule of this reduction"):
        reduction.partition(list_schedule(Instance(ITEMS, machines=2)))
