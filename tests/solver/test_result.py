from dataclasses import replace

import pytest

import tending
from tending import Instance, solve
from tending.solver import assess
from tests.solver.scripted import WAITING, hard_instance

OPEN = solve(hard_instance(), time_limit=0)


def test_optimal_result_says_why():
    result = solve(Instance([4, 4, 4, 4], machines=2, load=0, unload=0, unit="min"))
    assert str(replace(result, runtime=0.012)).splitlines() == [
        "Result: optimal",
        "  makespan     8 min",
        "  lower bound  8 min",
        "  gap          0.00%",
        "  runtime      0.01 s",
        "8 min is optimal because the machines' workload allows nothing shorter.",
    ]


@pytest.mark.parametrize(
    ("proof", "words"),
    [("search", "exhaustive search"), ("packing", "among the machines"), ("cpsat", "CP-SAT")],
)
def test_proof_by_a_search_is_put_in_words(proof, words):
    assert words in str(replace(solve(WAITING), proof=proof)).splitlines()[-1]


@pytest.mark.parametrize(
    ("stop", "words"),
    [("time_limit", "time limit"), ("max_iterations", "iterations"), ("interrupt", "interrupted")],
)
def test_open_result_gives_the_range_and_why_it_stopped(stop, words):
    text = str(replace(OPEN, stopped_by=stop, iterations=5))
    assert f"between {OPEN.lower_bound} and {OPEN.makespan}" in text
    assert words in text
    assert "optimal" not in text


def test_assessed_schedule_does_not_speak_of_iterations():
    assert str(assess(OPEN.schedule)).endswith("No search was run.")


def test_result_with_no_jobs_prints():
    assert "no jobs" in str(solve(Instance([], machines=1)))


def test_gap_is_relative_to_the_bound_and_never_printed_as_nothing():
    assert replace(OPEN, lower_bound=OPEN.makespan / 2).gap == 1
    assert "<0.01%" in str(replace(OPEN, lower_bound=OPEN.makespan - 0.001))


def test_proof_of_an_unsearched_result_names_the_best_bound():
    assert tending.lower_bounds(OPEN.schedule.instance)[OPEN.proof] == OPEN.lower_bound


def test_repr_is_one_short_line():
    assert repr(OPEN).startswith(f"Result(status='feasible', makespan={OPEN.makespan},")
    assert len(repr(OPEN)) < 150


def test_notebook_shows_the_result_as_html():
    assert str(OPEN.makespan) in OPEN._repr_html_()
