"""The plots of a trace, a profile, a search, the guarantees and a sizing."""

from dataclasses import replace

import numpy as np
import pytest

import tending
from tending import Instance, Schedule, TendingError, studies, theory
from tending.views.shared import palette

THREE = Instance([2, 1, 3], machines=3)


def drawn(ax):
    """What the Axes hold, by label, once they have been drawn."""
    ax.figure.canvas.draw()
    return {artist.get_label(): artist for artist in [*ax.lines, *ax.patches, *ax.collections]}


def spans(collection):
    corners = collection.get_paths()[0].vertices.reshape(-1, 5, 2)
    return [(round(box[:4, 1].mean()), box[0, 0], box[1, 0]) for box in corners]


def test_trace_shows_each_refused_start_on_its_machine(ax):
    parts = drawn(tending.plot_trace(theory.trace(THREE), ax))
    assert spans(parts[palette.DIRECT]) == [(1, 0, 1), (2, 0, 1)]
    assert spans(parts[palette.SHIFTED]) == [(1, 1, 2)]


def test_trace_shows_a_wait_for_a_release(ax):
    parts = drawn(tending.plot_trace(theory.trace(Instance([2], machines=1, release=3)), ax))
    assert spans(parts[palette.RELEASE]) == [(0, 0, 3)]


@pytest.mark.parametrize("job", [1, "J2"])
def test_trace_of_one_job_joins_its_refused_starts_to_their_blockers(ax, job):
    tending.plot_trace(theory.trace(THREE), ax, job=job)
    links = [tuple(line.get_xdata()) for line in ax.lines if line.get_marker() == "o"]
    assert links == [(0.5, 0.5), (1.5, 3.5)]
    assert ax.get_title("left") == "J2 waits 2"


@pytest.mark.parametrize("job", [3, -1, "J9"])
def test_trace_refuses_an_unknown_job(ax, job):
    with pytest.raises(TendingError, match="job"):
        tending.plot_trace(theory.trace(THREE), ax, job=job)


@pytest.mark.parametrize("jobs", [5, 5000])
def test_area_under_the_profile_is_the_lengths_plus_two_a_job(ax, jobs):
    processing = np.random.default_rng(0).integers(1, 20, jobs)
    plan = tending.list_schedule(Instance(processing, machines=3))
    values, edges, _ = drawn(tending.plot_profile(plan, ax))["R = M + χ"].get_data()
    assert values @ np.diff(edges) == pytest.approx((processing + 2).sum() + 2 * jobs)
    assert ("means" in ax.get_title("left")) == (jobs == 5000)


def test_progress_runs_from_the_first_schedule_to_the_proof(ax):
    result = tending.solve(Instance([2, 2, 2], machines=2))
    parts = drawn(tending.plot_progress(result, ax))
    seconds, makespans = parts["best makespan"].get_data()
    assert (makespans[0], makespans[-1], parts["lower bound"].get_ydata()[-1]) == (9, 8, 8)
    assert seconds[-1] == result.runtime


def test_long_search_gets_a_logarithmic_axis(ax):
    result = tending.solve(Instance([2, 2, 2], machines=2))
    assert tending.plot_progress(replace(result, runtime=1e4), ax).get_xscale() == "log"


def test_guarantees_stand_beside_the_ratios(ax):
    pair = Instance([2, 1, 1], machines=2)
    measured = [
        theory.WorstCase("lpt", Schedule(pair, [1, 0, 3])),
        tending.check_ratio(pair, "ls"),
        tending.check_ratio(THREE, "ls"),
        tending.check_ratio(THREE.replace(machines=4, load=2), "ls"),
    ]
    parts = drawn(tending.plot_guarantees(iter(measured), ax))
    assert parts["LS guarantee"].get_xydata().tolist() == [[2, 12 / 7], [3, 2.5]]
    assert parts["LPT guarantee"].get_xydata().tolist() == [[2, 4 / 3]]
    assert list(parts["LPT worst found"].get_ydata()) == [4 / 3]
    assert parts["LS measured"].get_ydata()[0] == 4 / 3
    assert len(parts["LS not covered"].get_ydata()) == 1


def test_unproven_ratio_is_a_range(ax):
    report = tending.check_ratio(Instance([2, 2, 2], machines=2), max_iterations=0)
    tending.plot_guarantees([report], ax, over="jobs")
    (segment,) = ax.collections[0].get_segments()
    assert segment.tolist() == [[3, 1], [3, float(report.ratio_high)]]


@pytest.mark.parametrize("placed_by_hand", [False, True])
def test_sizing_shows_its_table(ax, placed_by_hand):
    sizing = studies.size_cell(THREE, range(1, 5), deadline=9)
    if placed_by_hand:
        ax = ax.figure.add_axes((0.1, 0.1, 0.8, 0.7))
    parts = drawn(tending.plot_sizing(sizing, ax))
    panel = ax.figure.axes[-1]
    assert panel.bbox.y1 < ax.bbox.y0
    for line, field in [
        (parts["makespan"], "makespan"),
        (parts["lower bound"], "lower_bound"),
        (panel.lines[0], "machine_utilisation"),
        (panel.lines[1], "server_utilisation"),
    ]:
        assert line.get_xydata().tolist() == [[r.machines, getattr(r, field)] for r in sizing.rows]
    assert list(parts["two servers"].get_ydata()) == [row.makespan for row in sizing.two_servers]
    assert list(parts["enough machines"].get_xdata()) == [sizing.enough]
    assert "deadline 9" in parts


def test_sizing_does_not_claim_what_is_not_proven(ax):
    sizing = replace(studies.size_cell(THREE, range(1, 5)), floor=1)
    assert tending.plot_sizing(sizing, ax).get_title("left").endswith("(not proven)")


@pytest.mark.parametrize(
    ("plot", "make"),
    [
        (tending.plot_trace, theory.trace),
        (tending.plot_profile, tending.list_schedule),
        (tending.plot_progress, tending.solve),
        (tending.plot_sizing, studies.size_cell),
    ],
)
def test_no_jobs_can_be_drawn(ax, plot, make):
    drawn(plot(make(Instance([], machines=2)), ax))
    assert ax.get_title("left")


@pytest.mark.parametrize("name", ["trace", "profile", "progress", "guarantees", "sizing"])
def test_the_wrong_thing_is_refused(name):
    with pytest.raises(TendingError, match="cannot show"):
        getattr(tending, f"plot_{name}")(THREE)
