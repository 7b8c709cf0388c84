import numpy as np
import pytest

from tending import TendingError
from tending.model import read_count


@pytest.mark.parametrize("value", [1, 3, 2.0, np.uint8(2)])
def test_count_within_its_range_becomes_an_int(value):
    assert repr(read_count("workers", value, 1, 3)) == str(int(value))


@pytest.mark.parametrize("value", [0, 4, 1.5, True, "2", None, np.nan, np.array([2])])
def test_other_count_is_refused_with_the_range(value):
    with pytest.raises(TendingError, match=r"^workers: .* from 1 to 3"):
        read_count("workers", value, 1, 3)
