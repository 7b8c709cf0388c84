import pickle
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, TendingError, solve
from tending.studies import cell, ratio_instance, size_cell
from tests.oracle import is_feasible, optimum
from tests.strategies import cases

QUICK = {"time_limit": None, "max_iterations": 2}


@settings(max_examples=80)
@given(
    case=cases(max_jobs=4, max_processing=5, max_operation=2, max_release=4, max_breaks=1),
    counts=st.sets(st.integers(1, 5), min_size=1),
    budget=st.sampled_from([0, 3]),
    slack=st.integers(-2, 8),
    tolerance=st.sampled_from([0, 0.1]),
)
def test_nothing_is_called_proven_that_the_oracle_denies(case, counts, budget, slack, tolerance):
    best = {count: optimum(case | {"machines": count}) for count in range(1, 6)}
    deadline = max(best[5] + slack, 0)
    sizing = size_cell(
        Instance(**case),
        counts,
        deadline=deadline,
        tolerance=tolerance,
        time_limit=None,
        max_iterations=budget,
    )
    for row in sizing.rows:
        assert row.lower_bound <= best[row.machines] <= row.makespan
        assert is_feasible(case | {"machines": row.machines}, row.schedule.start)
    for row in sizing.two_servers:
        richer = case | {"machines": row.machines, "servers": "separate"}
        assert row.lower_bound <= optimum(richer) <= row.makespan
    assert sizing.floor <= best[5]
    if sizing.enough_proven:
        assert best[sizing.enough] - best[5] <= tolerance * best[sizing.enough]
    if sizing.fewest is not None:
        assert best[sizing.fewest] <= deadline
    if sizing.fewer_impossible:
        assert all(best[count] > deadline for count in range(1, sizing.fewest))


def test_more_machines_or_servers_never_give_a_longer_makespan():
    instance = ratio_instance(20, 3, handling=4, seed=2)
    sizing = size_cell(instance, range(1, 12), time_limit=0)
    for rows in sizing.rows, sizing.two_servers:
        for name in "makespan", "lower_bound":
            column = [getattr(row, name) for row in rows]
            assert column == sorted(column, reverse=True)
    for one, two in zip(sizing.rows, sizing.two_servers, strict=True):
        assert two.makespan <= one.makespan
    alone = [solve(instance.replace(machines=m), time_limit=0).makespan for m in range(1, 12)]
    assert alone != sorted(alone, reverse=True), "the rules alone do rise here"


def test_counts_are_sorted_and_may_far_exceed_the_jobs():
    sizing = size_cell(Instance([5, 3], machines=1), [10**9, 2, 1, 2], **QUICK)
    assert [(row.machines, row.makespan) for row in sizing.rows] == [(1, 12), (2, 7), (10**9, 7)]


def test_times_stay_in_the_users_unit():
    instance = Instance([0.6, 0.6], machines=1, load=0.1, unload=0.1, unit="h")
    sizing = size_cell(instance, [1, 2], deadline=0.2 + 0.7, **QUICK)  # 0.8999999999999999
    assert [row.makespan for row in sizing.rows] == [1.6, 0.9]
    assert "The deadline of 0.9 h is met with 2 machines." in str(sizing)
    assert size_cell(instance, [1, 2], deadline=Decimal("1.6"), **QUICK).fewest == 1


def test_a_count_below_the_range_is_judged_by_its_bound():
    instance = Instance([8] * 6, machines=1)
    assert size_cell(instance, [3, 4], deadline=25, **QUICK).fewer_impossible
    assert not size_cell(instance, [3, 4], deadline=40, **QUICK).fewer_impossible


def test_a_count_that_was_skipped_is_not_ruled_out_by_a_smaller_ones_bound():
    sizing = size_cell(Instance([8] * 6, machines=1), [1, 4], deadline=40, **QUICK)
    assert (sizing.fewest, sizing.fewer_impossible) == (4, False)


def test_two_servers_are_not_compared_with_themselves():
    assert size_cell(Instance([4, 4], machines=1, servers="separate"), **QUICK).two_servers == ()
    assert size_cell(Instance([4, 4], machines=1), second_server=False, **QUICK).two_servers == ()


def test_no_jobs_need_one_machine():
    sizing = pickle.loads(pickle.dumps(size_cell(Instance([], machines=3), deadline=0)))
    assert (sizing.enough, sizing.enough_proven, sizing.fewest) == (1, True, 1)
    assert "1 machine" in str(sizing)


def test_the_time_limit_is_shared_and_what_is_left_passes_on(monkeypatch):
    given_limits = []

    def spy(instance, *, time_limit, **rest):
        given_limits.append(time_limit)
        return solve(instance, time_limit=0, **rest)

    monkeypatch.setattr(cell, "solve", spy)
    monkeypatch.setattr(cell, "perf_counter", lambda: 0)
    size_cell(Instance([50] * 9, machines=1), [1, 2], time_limit=12)
    assert given_limits == [3, 4, 6, 12]


@pytest.mark.parametrize("inside_solve", [True, False])
def test_ctrl_c_keeps_the_counts_so_far(monkeypatch, inside_solve):
    def press(_schedule=None):
        raise KeyboardInterrupt

    def interrupted_at_three(instance, **rest):
        if instance.machines == 3 and not inside_solve:
            press()
        return solve(instance, on_improve=press if instance.machines == 3 else None, **rest)

    monkeypatch.setattr(cell, "solve", interrupted_at_three)
    sizing = size_cell(Instance([50] * 9, machines=1), **QUICK)
    assert [row.machines for row in sizing.rows] == [1, 2, 3][: 2 + inside_solve]
    assert sizing.interrupted
    assert "Interrupted" in sizing.findings()[-1]


@pytest.mark.parametrize(
    "wrong",
    [
        {"machines": 4},
        {"machines": "1-8"},
        {"machines": []},
        {"machines": [0, 1]},
        {"machines": range(1, 10**15)},
        {"deadline": -1},
        {"deadline": "noon"},
        {"tolerance": 5},
        {"time_limit": -1},
        {"instance": [1, 2]},
    ],
)
def test_a_bad_argument_is_named(wrong):
    with pytest.raises(TendingError, match=f"^{next(iter(wrong))}: "):
        size_cell(**{"instance": Instance([1], machines=1)} | wrong)
