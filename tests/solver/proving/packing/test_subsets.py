from hypothesis import given
from hypothesis import strategies as st

from tending.solver.proving.packing.subsets import LARGE_ROOM, fullest_subset


@given(st.data(), st.sampled_from([9, 1000, LARGE_ROOM, 10**15]))
def test_subset_is_the_fullest_that_fits_at_any_scale(data, largest):
    sizes = data.draw(st.lists(st.integers(1, largest), max_size=9))
    room = data.draw(st.integers(0, 3 * largest))
    sums = {0}
    for size in sizes:
        sums |= {total + size for total in sums}
    subset, _ = fullest_subset(sizes, room)
    assert subset == sorted(set(subset), reverse=True)
    assert sum(sizes[i] for i in subset) == max(total for total in sums if total <= room)


def test_many_huge_sizes_give_a_subset_that_fits():
    sizes = [10**12 + 7**power % 10**11 for power in range(100)]
    subset, _ = fullest_subset(sizes, 10**13)
    assert 0.95e13 < sum(sizes[i] for i in set(subset)) <= 10**13
