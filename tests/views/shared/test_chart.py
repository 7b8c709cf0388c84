import numpy as np
import pytest
from hypothesis import given, settings

import tending
from tending import Instance, Schedule, TendingError
from tending.views.shared import palette
from tending.views.shared.bars import stacked_shares
from tending.views.shared.chart import chart_of, round_times
from tests.strategies import cases


@settings(max_examples=50, deadline=None)
@given(cases(max_jobs=8))
def test_shares_equal_the_overlaps_added_bar_by_bar(case):
    chart = chart_of(tending.list_schedule(Instance(**case)))
    edges = np.linspace(chart.origin, chart.end, 8)
    for phases in (chart.layers.machine_bars, chart.layers.server_bars):
        expected = np.zeros((len(chart.lanes), 7))
        for phase, level in stacked_shares(len(chart.lanes), phases, edges).items():
            for lane, start, end, _ in phases[phase].each():
                overlap = np.minimum(end, edges[1:]) - np.maximum(start, edges[:-1])
                expected[lane] += np.maximum(overlap, 0) / np.diff(edges)
            assert level == pytest.approx(expected, abs=1e-9)


def test_operations_of_no_length_have_no_bar():
    chart = chart_of(tending.list_schedule(Instance([3, 0], machines=1, load=[0, 2], unload=0)))
    assert chart.layers.server_bars["load"].job.tolist() == [1]
    assert chart.layers.on_machines("processing").job.tolist() == [0]
    assert chart.layers.in_legend() == ["load", "processing"]


def test_decimal_times_carry_no_binary_noise():
    chart = chart_of(Schedule(Instance([1], machines=1, load=0.2), [0.1]))
    assert chart.layers.span("load")[1].tolist() == [0.3]
    assert round_times(0, 0.35, 4, whole=False) == [0, 0.1, 0.2, 0.3]


def test_lanes_keep_the_machine_numbers_that_the_user_chose():
    chart = chart_of(Schedule(Instance([3, 3], machines=500), [0, 1], machine=[499, 6]))
    assert chart.lanes == ("M7", "M500", "Server")
    assert chart.machine_lane.tolist() == [1, 0]


def test_axis_starts_at_the_work_when_releases_are_clock_times():
    chart = chart_of(tending.list_schedule(Instance([8], machines=1, release=10**9)))
    assert (chart.origin, chart.end) == (10**9, 10**9 + 10)


def test_work_too_brief_for_floats_to_resolve_still_has_an_axis():
    plan = tending.list_schedule(Instance([1], machines=1, release=10**15))
    assert chart_of(plan).origin == 0
    assert "lower bound 1000000000000003" in tending.text_gantt(plan)


def test_breaks_are_cut_to_the_time_shown():
    instance = Instance([8], machines=1, unload=0, breaks=[(5, 50), (60, 70)])
    assert chart_of(tending.list_schedule(instance)).layers.calendars[0].each() == [(5, 9)]


def test_an_instance_is_no_schedule():
    with pytest.raises(TendingError, match=r"Instance.*Give a Schedule"):
        chart_of(Instance([1], machines=1))


def test_phases_differ_in_lightness_alone():
    def luminance(colour):
        channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
        return channels**2.2 @ [0.2126, 0.7152, 0.0722]

    colours = map(palette.FILLS.get, ("load", "processing", "unload"))
    levels = np.sort(list(map(luminance, colours))) + 0.05
    assert (levels[1:] / levels[:-1]).min() > 1.7
