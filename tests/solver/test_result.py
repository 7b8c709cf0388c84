from dataclasses import replace

import pytest

import tending
from tending import Instance, solve
from tending.solver import assess
from tests.solver.scripted import WAITING, hard_instance

OPEN = solve(hard_instance(), time_limit=0)


def test_a_late_job_with_no_weight_is_not_called_on_time():
    text = str(solve(Instance([5], machines=1, due=1, weight=0)))
    assert "Only jobs with a weight of 0 are late." in text
    assert "every job on time" not in text


def test_optimal_result_says_why():
    result = solve(Instance([4, 4, 4, 4], machines=2, load=0, unload=0, unit="min"))
    assert str(replace(result, runtime=0.012)).splitlines() == [
        "Result: optimal",
        "  makespan     8 min",
        "  lower bound  8 min",
        "  gap          0.00%",
        "  runtime      0.01 s",
        "8 min is optimal because the machines' workload rules out anything shorter.",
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


def overnight(**more):
    """The second unload could end 2 minutes before closing time, but is put off to the morning."""
    instance = Instance([30, 30], machines=1, load=5, unload=5, max_wait=None, unit="min", **more)
    return assess(tending.Schedule(instance, start=[0, 40], unload_start=[35, 1000]))


def test_gap_is_shown_in_working_time_where_a_night_would_swell_it():
    result = overnight(breaks=[(82, 1000)])
    assert (result.makespan, result.lower_bound) == (1005, 80)
    assert (result.gap, result.working_gap) == (925 / 80, 7 / 80)
    assert "8.75% in working time" in str(result)
    assert "At most 7 min of working time could be saved." in str(result)
    assert "8.75% in working time" in result._repr_html_()


def test_gap_is_on_the_clock_where_breaks_are_short():
    result = overnight(breaks=[(82, 90)])
    assert result.working_gap == result.gap
    assert "working time" not in str(result)


def test_gap_is_on_the_clock_where_no_working_time_could_be_saved():
    instance = Instance([30], machines=1, load=1, unload=0, breaks=[(20, 1000)])
    result = assess(tending.Schedule(instance, start=[10]))
    assert result.working_gap == result.gap == 10 / 31


@pytest.mark.parametrize(
    ("iterations", "last_gain", "share", "advised"),
    [(2000, 1900, 0.9, True), (2000, 100, 0.9, False), (50, 1, 0.9, True), (50, 49, 0.999, False)],
)
def test_longer_search_is_advised_only_if_much_is_open_and_it_was_still_gaining(
    iterations, last_gain, share, advised
):
    facts = {"iterations": iterations, "last_gain": last_gain, "lower_bound": OPEN.makespan * share}
    assert ("may narrow the gap" in str(replace(OPEN, stopped_by="time_limit", **facts))) == advised


def test_last_gain_is_the_iteration_that_a_run_needs_for_its_result():
    def run(iterations):
        result = solve(hard_instance(), None, max_iterations=iterations)
        return result.last_gain, result.history[-1][1:]

    last_gain, _ = whole = run(40)
    assert run(last_gain) == whole
    assert run(last_gain - 1)[0] < last_gain


def test_tardiness_bound_is_not_0_beside_an_order_that_is_late_even_alone():
    # Each piece could be on time, and so could all their work if it were spread evenly.
    names = [f"Hub #{piece}" for piece in (1, 2, 3)]
    instance = Instance([8] * 3, machines=2, names=names, due=19, weight=3)
    for result in solve(instance, 0), assess(tending.edd_schedule(instance)):
        assert "Even with top priority" in str(result)
        assert result.tardiness_bound == 3
