from itertools import permutations

import pytest

from tending import TendingError, solve
from tending.model import ticks_of
from tending.studies import (
    langford_instance,
    ratio_instance,
    three_partition_instance,
    uniform_instance,
)

SEEDED = [
    lambda seed: uniform_instance(30, 3, seed=seed),
    lambda seed: ratio_instance(30, 3, 0.5, handling=4, seed=seed),
    lambda seed: three_partition_instance(4, seed=seed),
]


@pytest.mark.parametrize("family", SEEDED)
def test_the_seed_alone_decides_the_instance(family):
    assert family(1) == family(1) != family(2)


def test_a_seed_means_the_same_in_every_release():
    assert uniform_instance(4, 2).processing.tolist() == [85, 76, 43, 26]
    timed = ratio_instance(3, 3, handling=5)
    assert (timed.processing.tolist(), timed.load.tolist()) == ([20, 18, 10], [2, 3, 3])
    reduced = three_partition_instance(2, triple_sum=20)
    assert reduced.processing.tolist() == [26, 22, 26, 26, 22, 26]


def test_uniform_times_cover_their_range_and_no_more():
    instance = uniform_instance(500, 3, longest=7)
    assert set(instance.processing.tolist()) == set(range(1, 8))
    assert ticks_of(instance).is_unit


@pytest.mark.parametrize(
    ("machines", "ratio", "handling"), [(3, 1, 1), (10, 0.3, 1), (10, 2.5, 1), (5, 1.5, 20)]
)
def test_the_server_gets_the_share_of_work_that_was_asked_for(machines, ratio, handling):
    instance = ratio_instance(5000, machines, ratio, handling=handling)
    server = int(instance.load.sum() + instance.unload.sum())
    each_machine = (server + int(instance.processing.sum())) / machines
    assert server / each_machine == pytest.approx(ratio, rel=0.03)


@pytest.mark.parametrize("jobs", range(3, 8))
def test_langford_keeps_the_server_busy_exactly_when_a_pairing_exists(jobs):
    result = solve(langford_instance(jobs), time_limit=None)
    assert (result.makespan == 2 * jobs) == (jobs % 4 in (0, 3))


@pytest.mark.parametrize("total", [3, 6, 7, 9, 10, 11, 20, 1000])
def test_three_partition_items_can_be_partitioned(total):
    lengths = (three_partition_instance(2, triple_sum=total, seed=total).processing + 2).tolist()
    items = [length // 4 for length in lengths]
    assert sum(items) == 2 * total
    assert any(sum(triple) == total for triple in permutations(items, 3))


@pytest.mark.parametrize("machines", [2, 3])
def test_three_partition_has_its_optimum_between_the_staggered_bound_and_the_target(machines):
    result = solve(three_partition_instance(machines, triple_sum=20), time_limit=None)
    assert machines - 1 <= result.makespan - 40 * machines <= 2 * machines - 2


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda: uniform_instance(-1, 2), "jobs"),
        (lambda: uniform_instance(10**12, 2), "jobs"),
        (lambda: uniform_instance(3, 0), "machines"),
        (lambda: uniform_instance(3, 2, longest=0), "longest"),
        (lambda: uniform_instance(3, 2, seed=None), "seed"),
        (lambda: ratio_instance(3, 3, 0), "ratio"),
        (lambda: ratio_instance(3, 3, 2.1), "ratio"),
        (lambda: ratio_instance(3, 3, float("nan")), "ratio"),
        (lambda: langford_instance(0), "jobs"),
        (lambda: three_partition_instance(1), "machines"),
        (lambda: three_partition_instance(2, triple_sum=8), "triple_sum"),
    ],
)
def test_an_impossible_request_names_its_argument(call, place):
    with pytest.raises(TendingError, match=f"^{place}: "):
        call()
