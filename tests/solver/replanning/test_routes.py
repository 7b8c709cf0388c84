"""Replanning with orders that are half-way through their routes."""

import pytest

import tending
from tending import Instance, TendingWarning, list_schedule
from tests.solver.replanning.test_memory import replan


def order(pieces, transfer=None, **more):
    """Each piece takes 10 on the saw and then 10 on the mill."""
    saw, mill = ([f"{step} #{n + 1}" for n in range(pieces)] for step in ("saw", "mill"))
    size = transfer or pieces
    batches = [saw[first : first + size] for first in range(0, pieces, size)]
    return Instance(
        dict.fromkeys(saw + mill, 8),
        machines=["Saw", "Mill"],
        eligible=[["Saw"]] * pieces + [["Mill"]] * pieces,
        after=[[]] * pieces + [batches[n // size] for n in range(pieces)],
        **{"servers": 2, "max_wait": None} | more,
    )


def names(result):
    return result.schedule.instance.names


def test_a_lag_goes_on_after_its_predecessor_is_finished():
    cell = order(1, lag=30)
    without_saw = cell.replace(processing={"mill #1": 8})
    for listed in cell, None, without_saw:
        assert replan(replan(cell, 12, listed), 20, listed).makespan == 50


def test_the_lag_of_a_step_that_is_said_to_be_done_counts_from_the_first_report():
    cell = order(1, lag=30)
    first = replan(cell, 4, done={"saw": 1})
    assert first.makespan == replan(first, 9, cell, done={"saw": 1}).makespan == 44


def test_a_later_step_that_is_done_has_its_earlier_steps_done():
    with pytest.warns(TendingWarning, match='"saw #1" and 1 other job will count as finished'):
        assert names(replan(order(2), 5, done={"mill": 1})) == ("mill #2",)
    assert names(replan(order(2), 5, done={"mill": 1, "saw": 1})) == ("saw #2", "mill #2")


def test_an_orders_count_is_of_its_last_step():
    with pytest.warns(TendingWarning, match="will count as finished"):
        assert names(replan(order(2, 1, work_order="A"), 1, done={"A": 1})) == ("saw #2", "mill #2")


def test_a_step_that_is_not_done_takes_back_the_later_ones():
    with pytest.warns(TendingWarning):
        result = replan(order(2), 35, done={"saw": 1})
    assert (names(result), result.makespan) == (("saw #2", "mill #1", "mill #2"), 65)


@pytest.mark.parametrize("listed", [order(3, 1, lag=15), None])
def test_scrap_is_awaited_by_its_own_successor_alone(listed):
    second = replan(replan(order(3, 1, lag=15), 21), 22, listed, redo="saw #1")
    rest = second.schedule.instance
    after = {x: [rest.names[k] for k in own] for x, own in zip(rest.names, rest.after, strict=True)}
    assert [after[f"mill #{n}"] for n in (1, 2, 3)] == [["saw #1"], [], ["saw #3"]]
    assert second.makespan == 65


def test_a_successor_that_has_begun_goes_on_when_its_predecessor_is_scrap():
    with pytest.warns(TendingWarning, match='"mill #1" will not be made again'):
        result = replan(order(1), 15, scrap={"saw": 1})
    assert (result.changes.under_way, result.makespan) == (("mill #1",), 25)
    assert replan(result, 16, redo="mill #1").makespan == 35


def test_no_step_began_while_its_predecessor_ran_long():
    with pytest.warns(TendingWarning, match='"mill #1" cannot have been made'):
        assert replan(order(1), 25, ends={"saw": 27}).makespan == 38


@pytest.mark.parametrize("attended", [True, False])
def test_a_changeover_goes_on_while_its_job_is_on_another_machine(attended):
    change = {"family": ["A", "B"], "changeover": 6, "mounted": ["A", "A"]}
    first = replan(order(1, attended_changeover=attended, **change), 7)
    assert (first.makespan, first.changes.in_force, first.changes.moved) == (20, (), ())
    assert replan(first, 8).makespan == replan(first, 8, ends={"saw": 12}).makespan - 3 == 20
    broken = first.schedule.instance.replace(breaks=[(8, 9)])
    assert replan(first, 8, broken).makespan == (26 if attended else 20)


def test_a_frozen_job_gives_way_to_a_new_predecessor():
    cell = Instance({"a": 8, "b": 8, "c": 8}, machines=1, max_wait=None)
    linked = cell.replace(processing=dict.fromkeys("abcd", 8), after={"b": "d", "d": "c"})
    assert replan(cell, 1, linked, freeze=99).schedule.start.tolist() == [0, 30, 10, 20]


def test_the_memory_grows_in_proportion_to_the_pieces():
    def size(pieces):
        cell = order(pieces, pieces // 2, lag=3)
        rest = tending.replan(list_schedule(cell), 9 * pieces, cell, time_limit=0).schedule.instance
        return sum(len(fact.details) for fact in rest.memory)

    assert size(200) < 11 * size(20)


def test_a_large_lots_links_fit_into_the_cells_of_a_workbook():
    lot = {f"{'long ' * 40}#{number + 1}": 1 for number in range(200)}
    cell = Instance(lot | {"pack": 1}, machines=1, after={"pack": list(lot)})
    first = replan(cell, 600)
    assert max(len(fact.details) for fact in first.schedule.instance.memory) < 2**15
    for piece in first.changes.finished[0], first.changes.finished[99]:
        assert replan(first, 600, redo=piece).schedule.instance.after == ((), (0,))
