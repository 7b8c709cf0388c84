"""The columns that say how far a row's pieces have come."""

import io
import warnings

import pytest

import tending


def read(text, **keywords):
    with warnings.catch_warnings(action="ignore"):
        return tending.read_instance(io.StringIO(text), machines=["Mill"], **keywords)


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("qty,done", "5,2", 3),
        ("qty,Completed Qty (pcs)", "5,2 pcs", 3),
        ("qty,done", "5,", 1),
        ("qty,done", "5,1", 2),
        ("qty,done,scrap", "5,3,1", 3),
        ("Order Qty,Qty Done,Qty Remaining", "5,1,3", 3),
        ("qty,done", "5,x", 6),
        ("qty,done", "5,7", 6),
        ("qty,done %", "5,2", 1),
        ("qty,finished", "5,2026-03-02", 1),
    ],
)
def test_finished_pieces_keep_their_numbers_and_are_remembered(header, cells, first):
    instance = read(f"part,p,{header}\nHub,7,{cells}\n")
    assert instance.names == tuple(f"Hub #{number}" for number in range(first, 6))
    finished = [fact.name for fact in instance.memory if fact.kind == "finished"]
    assert finished == [f"Hub #{number}" for number in range(1, first)]


def test_open_quantities_alone_are_the_quantities():
    assert read("part,p,open qty\nHub,7,2\n") == read("part,p,qty\nHub,7,2\n")


def test_the_running_piece_is_the_first_that_is_not_done_and_may_end_late():
    header = "part,p,qty,done,running on,running since,running until"
    instance = read(f"{header}\nHub,7,3,1,Mill,10,30\n", now=20)
    assert (instance.started, instance.processing.tolist()) == ({"Hub #2": (0, 10)}, [19, 7])


@pytest.mark.parametrize("cell", ["some", "1.5", "-1", "3 min"])
def test_a_count_that_is_none_is_refused_with_its_place(cell):
    with pytest.raises(tending.TendingError, match=r'row 3, column "done": .*Give'):
        read(f"part,p,qty,done\nHub,7,5,1\nCap,7,5,{cell}\n")


def test_a_list_that_was_solved_with_its_counts_is_followed_from_there():
    plan = tending.list_schedule(read("part,p,qty,done\nHub,8,5,2\n"))
    with warnings.catch_warnings(action="error"):
        for instance in None, read("part,p,load,unload,qty\nHub,8,1,1,5\n"):
            assert tending.replan(plan, 15, instance).schedule.instance.jobs == 2


@pytest.mark.parametrize("cell", ["2", "lots", "-1%"])
def test_a_tolerance_that_is_no_share_is_refused(cell):
    with pytest.raises(tending.TendingError, match=r"row 5.*such as 2%"):
        tending.read_instance(io.StringIO(f"p\n7\n[Settings]\nmachines,1\ntolerance,{cell}\n"))
