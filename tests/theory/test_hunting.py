import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

from tending import TendingError
from tending.theory import hunt
from tending.theory.hunting import exhaustive
from tending.theory.hunting.worst_so_far import WorstSoFar
from tests.oracle import is_feasible, makespan, naive_list_schedule, naive_lpt_order, optimum
from tests.strategies import unit_cases


def run(rule, machines, iterations, **keywords):
    return hunt(rule, machines, time_limit=None, max_iterations=iterations, **keywords)


def rule_makespan(rule, case):
    return makespan(
        case, naive_list_schedule(case, naive_lpt_order(case) if rule == "lpt" else None)
    )


@pytest.mark.parametrize(
    ("rule", "machines", "limit"),
    [("ls", 2, "12/7"), ("ls", 3, "9/4"), ("ls", 4, "5/2"), ("ls", 5, "53/20"), ("lpt", 5, "8/5")],
)
def test_patterns_come_close_to_the_known_limits_unaided(rule, machines, limit):
    found = run(rule, machines, 30, method="patterns")
    assert 0 < Fraction(limit) - found.worst.ratio < 0.02
    assert (found.method, found.stopped_by, found.iterations) == ("patterns", "max_iterations", 30)


@pytest.mark.parametrize("method", ["auto", "exhaustive", "local"])
def test_four_thirds_is_rediscovered_and_ends_the_hunt(method):
    found = run("lpt", 2, 300, method=method)
    assert (found.worst.ratio, found.stopped_by) == (Fraction(4, 3), "guarantee")


@pytest.mark.parametrize("method", ["exhaustive", "local", "patterns"])
@pytest.mark.parametrize("rule", ["ls", "lpt"])
def test_find_is_certified_by_the_oracle(rule, method):
    worst = run(rule, 4, 12, method=method).worst
    case = worst.record()
    assert is_feasible(case, case["witness_start"])
    assert (
        1
        < worst.ratio
        == Fraction(rule_makespan(rule, case), makespan(case, case["witness_start"]))
    )


@pytest.mark.parametrize(("rule", "machines"), [("ls", 2), ("ls", 3), ("lpt", 3)])
def test_exhaustive_search_misses_no_list(rule, machines):
    worst = WorstSoFar(rule, machines, "")
    for size in range(1, 5):
        list(exhaustive.search_size(worst, size))
    lists = [jobs for count in range(1, 5) for jobs in product(range(1, 5), repeat=count)]
    cases = {jobs: {"processing": jobs, "machines": machines} for jobs in lists}
    best = {jobs: optimum(case) for jobs, case in cases.items() if list(jobs) == sorted(jobs)}
    ratios = [Fraction(rule_makespan(rule, cases[j]), best[tuple(sorted(j))]) for j in lists]
    assert worst.ratio == max(ratios)


def test_sizes_hold_every_list_once():
    def listed(falling):
        found = (exhaustive.batches(size, falling=falling) for size in range(1, 4))
        return sorted(tuple(row) for batches in found for rows in batches for row in rows.tolist())

    every = sorted(jobs for count in range(1, 4) for jobs in product(range(1, 4), repeat=count))
    assert listed(falling=False) == every
    assert listed(falling=True) == [j for j in every if list(j) == sorted(j, reverse=True)]


@settings(max_examples=50)
@given(unit_cases(5, max_machines=6, max_processing=6))
def test_screening_bound_is_at_most_the_optimum(case):
    (bound,) = exhaustive.optimum_bounds(np.array([case["processing"]]), case["machines"])
    assert bound <= optimum(case)


def test_hunt_repeats_on_another_thread_and_survives_pickling():
    here = run("lpt", 6, 8, seed=3, method="local")
    with ThreadPoolExecutor(1) as pool:
        there = pool.submit(run, "lpt", 6, 8, seed=3, method="local").result()
    assert pickle.loads(pickle.dumps(there)).worst == here.worst
    assert run("lpt", 6, 8, seed=4, method="local").worst != here.worst


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_returns_the_worst_so_far(monkeypatch, presses):
    offer = WorstSoFar.offer

    def offer_then_press(worst, case, method):
        offer(worst, case, method)
        for _ in range(presses * (worst.ratio > 1)):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(WorstSoFar, "offer", offer_then_press)
    found = run("ls", 3, 1000)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert found.stopped_by == "interrupt"
    assert found.worst.ratio > 1
    assert "interrupted" in str(found)


def test_hunt_with_nothing_to_spend_or_to_find_returns_ratio_one():
    for found, reason in (hunt("ls", 3, time_limit=0), "time_limit"), (hunt("ls", 1), "guarantee"):
        assert (found.worst.ratio, found.iterations, found.stopped_by) == (1, 0, reason)


def test_progress_goes_to_standard_error_only_when_asked_for(capsys):
    run("ls", 3, 2)
    assert capsys.readouterr() == ("", "")
    run("ls", 3, 2, progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "ratio 1.0000" in err


@pytest.mark.parametrize(
    "change",
    [
        {"rule": "spt"},
        {"machines": 0},
        {"machines": 33},
        {"method": "genetic"},
        {"time_limit": -1},
        {"seed": "one"},
        {"max_iterations": 1.5},
    ],
)
def test_bad_arguments_are_named(change):
    with pytest.raises(TendingError, match=f"^{next(iter(change))}: "):
        hunt(**{"rule": "ls", "machines": 3, **change})
