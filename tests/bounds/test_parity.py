import pytest

from tending.bounds import lower_bound, lower_bounds
from tending.model import Instance


@pytest.mark.parametrize("jobs", range(3, 20))
def test_langford_pairings_are_ruled_out_exactly_where_none_exists(jobs):
    instance = Instance(range(1, jobs + 1), machines=jobs)
    assert lower_bound(instance) == 2 * jobs + (jobs % 4 in (1, 2))


def test_odd_jobs_waste_time_where_even_jobs_of_the_same_total_do_not():
    odd, even = (Instance(pair * 300, machines=3) for pair in ([3, 5], [2, 6]))
    assert lower_bounds(odd)["staggered"] == lower_bounds(even)["staggered"] == 1202
    assert lower_bounds(odd)["remainders"] - lower_bounds(even)["remainders"] == 600 // (2 * 3)


@pytest.mark.parametrize("change", [{"servers": "separate"}, {"unload": 0}, {"load": [1, 2, 1]}])
def test_parity_needs_one_server_whose_operations_share_a_rhythm(change):
    assert not {"parity", "remainders"} & set(
        lower_bounds(Instance([1, 2, 2], machines=3, **change))
    )
