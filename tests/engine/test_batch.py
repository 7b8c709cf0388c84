import numpy as np
import pytest

from tending import TendingError
from tending.engine import batch, batch_makespans
from tests.oracle import makespan, naive_list_schedule


def naive_makespans(table, machines):
    rows = [{"processing": [p for p in row if p], "machines": machines} for row in table.tolist()]
    return [makespan(case, naive_list_schedule(case)) for case in rows]


@pytest.mark.parametrize("machines", [1, 2, 4, 5, 8, 9, 10**9])
@pytest.mark.parametrize("longest", [2, 10, 47, 100, 2**15 - 1, 2**16, 2**32, 10**12])
def test_batch_equals_the_naive_rule(machines, longest):
    rng = np.random.default_rng(longest)
    table = rng.integers(1, longest + 1, (24, 14))
    table[:8] = rng.integers(max(1, longest - 3), longest + 1, (8, 14))
    table[::3] *= rng.random((8, 14)) < 0.6
    table[-1] = 0
    assert batch_makespans(table, machines).tolist() == naive_makespans(table, machines)


@pytest.mark.parametrize("machines", [4, 8, 12, 17, 40, 70])
def test_waits_that_overflow_a_word_are_still_exact(machines):
    table = np.array([[time] * 90 for time in (1, 3, 7, 15, 31, 47)])
    table[:, 5] = 0
    assert batch_makespans(table, machines).tolist() == naive_makespans(table, machines)


@pytest.mark.parametrize(("machines", "longest"), [(3, 20), (8, 10**6), (16, 10**12)])
def test_up_to_sixteen_machines_never_need_the_scalar_engine(machines, longest, monkeypatch):
    monkeypatch.delattr(batch, "insert")
    table = np.random.default_rng(0).integers(longest - 19, longest, (20, 40))
    assert batch_makespans(table, machines).tolist() == naive_makespans(table, machines)


def test_short_jobs_on_many_machines_need_only_the_window(monkeypatch):
    monkeypatch.setattr(batch, "_track_unloads", lambda *_, **__: pytest.fail("fell back"))
    table = np.random.default_rng(0).integers(0, 20, (20, 40))
    assert batch_makespans(table, 10).tolist() == naive_makespans(table, 10)


def test_rows_keep_their_places_across_cachefuls(monkeypatch):
    monkeypatch.setattr(batch, "_BYTES", 1)
    table = np.random.default_rng(0).integers(0, 128, (600, 3)).astype(np.int8)
    assert batch_makespans(table, 2).tolist() == naive_makespans(table, 2)


@pytest.mark.parametrize("shape", [(0, 3), (2, 0), (2, 3)])
def test_rows_without_jobs_have_makespan_zero(shape):
    assert batch_makespans(np.zeros(shape, int), 2).tolist() == [0] * shape[0]


@pytest.mark.parametrize(
    ("table", "machines"), [([1, 2], 1), ([[1.5]], 1), ([[-1]], 1), ([[10**18]], 1), ([[1]], 0)]
)
def test_what_is_not_a_batch_is_refused(table, machines):
    with pytest.raises(TendingError):
        batch_makespans(np.array(table), machines)
