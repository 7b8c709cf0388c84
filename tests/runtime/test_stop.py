"""`stop=` in everything that searches."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tending import Instance, TendingError, check_ratio, solve
from tending.studies import ratio_instance, run_study, size_cell
from tending.theory import hunt, prove_ls_ratio

HARD = ratio_instance(300, 7, handling=20)
EASY = Instance([3], machines=1)


def after(polls):
    """True at one poll only, so a search must remember it."""
    count = itertools.count()
    return lambda: next(count) == polls


SEARCHES = {
    "solve": lambda stop: solve(HARD, None, stop=stop).stopped_by == "interrupt",
    "workers": lambda stop: solve(HARD, None, workers=2, stop=stop).stopped_by == "interrupt",
    "check_ratio": lambda stop: (
        check_ratio(HARD, time_limit=None, stop=stop).best.stopped_by == "interrupt"
    ),
    "hunt": lambda stop: hunt("ls", 4, time_limit=None, stop=stop).stopped_by == "interrupt",
    "prove_ls_ratio": lambda stop: prove_ls_ratio(3, stop=stop) is None,
    "size_cell": lambda stop: size_cell(HARD, [7, 8], time_limit=None, stop=stop).interrupted,
    "run_study": lambda stop: (
        [r["status"] for r in run_study([HARD] * 2, "solve", time_limit=None, workers=1, stop=stop)]
        == ["interrupted"] * 2
    ),
}


@pytest.mark.filterwarnings("ignore:Interrupted")
@pytest.mark.parametrize("polls", [0, 20])
@pytest.mark.parametrize("name", SEARCHES)
def test_stop_ends_a_search_without_limits(name, polls):
    assert SEARCHES[name](after(polls))


@pytest.mark.parametrize("name", SEARCHES)
def test_stop_that_cannot_be_called_is_refused(name):
    with pytest.raises(TendingError, match=r"stop: .* event\.is_set"):
        SEARCHES[name](threading.Event())


def test_stop_is_polled_before_every_step_and_changes_no_step():
    stopped = solve(HARD, None, stop=after(20))
    assert 0 < stopped.iterations <= 20
    assert stopped.schedule == solve(HARD, None, max_iterations=stopped.iterations).schedule


def test_stop_ends_the_search_in_its_own_thread_and_no_other():
    begun, cancelled = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(
            solve, HARD, None, on_improve=lambda _: begun.set(), stop=cancelled.is_set
        )
        begun.wait()
        cancelled.set()
        assert solve(EASY).stopped_by == "optimality"
        assert search.result().stopped_by == "interrupt"
        assert pool.submit(solve, EASY).result().stopped_by == "optimality"


def test_sizing_stops_between_counts_that_need_no_search():
    sizing = size_cell(EASY, range(1, 100), stop=after(10))
    assert sizing.interrupted
    assert len(sizing.rows) < 10
