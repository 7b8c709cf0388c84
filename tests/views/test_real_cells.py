"""Waits, changeovers, travel, downtime, late jobs, families and crews, in every medium."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import tending
from tending import Instance, Schedule
from tending.model import display_width
from tending.solver import assess
from tending.views.notebook import to_html
from tending.views.shared.chart import chart_of
from tending.views.shared.summary import caption

KEYS = ["changeover", "load", "wait", "unload"]
KEYS += ["travel", "downtime", "late"]


def test_each_layer_has_its_bars_in_the_right_lanes(shop):
    layers = chart_of(shop).layers
    assert tending.violations(shop) == []
    assert layers.in_legend() == [key for key in KEYS if key != "downtime"]
    assert list(layers.machine_bars["wait"].each()) == [(0, 13, 17, 0), (1, 11, 14, 1)]
    by_family = chart_of(shop, by_order=False).layers.machine_bars
    assert list(by_family["family <i>"].each()) == [(0, 5, 13, 0), (0, 20, 27, 2)]
    assert list(layers.server_bars["changeover"].each()) == [(2, 0, 3, 0), (3, 0, 3, 1)]
    assert list(layers.server_bars["unload"].each()) == [
        (2, 17, 18, 0),
        (2, 27, 28, 2),
        (3, 14, 15, 1),
    ]
    assert list(layers.server_bars["travel"].each()) == [(3, 16, 18, 2)]
    assert [(*off[:2], off.each()) for off in layers.calendars] == [
        ("downtime", range(1, 2), [(20, 26)])
    ]
    assert list(layers.late.each()) == [(1, 0, 15, 1)]


def test_an_unattended_changeover_is_in_no_servers_lane():
    instance = Instance([1], machines=1, family="a", changeover=2, attended_changeover=False)
    layers = chart_of(tending.list_schedule(instance)).layers
    assert (len(layers.machine_bars["changeover"].job), list(layers.server_bars)) == (
        1,
        ["load", "unload"],
    )


def test_many_families_share_the_tints_and_long_names_stay_apart():
    def families(names):
        instance = Instance([1] * len(names), machines=1, family=names)
        return list(chart_of(tending.list_schedule(instance)).layers.tints)

    assert families(list("abcdefghijklmnopq"))[:2] == ["families a, i, ...", "families b, j"]
    assert len(families(["x" * 30 + middle + "x" * 30 for middle in "ab"])) == 2


def test_idle_servers_of_a_large_crew_are_counted_and_invented_ones_are_shown():
    chart = chart_of(
        Schedule(Instance([1], machines=1, servers=50), [0], load_server=[70], unload_server=[0])
    )
    assert chart.servers == ("Server 1", "Server 71")
    assert chart.left_out() == "48 idle servers not shown"


def test_the_text_chart_is_exact(shop):
    unbounded = replace(assess(shop), lower_bound=0)
    assert tending.text_gantt(unbounded, width=44).splitlines()[:4] == [
        "$5 to $6    ▒▒▒►►══gear══····◄►►══cap══◄",
        "<b>旋盤</b> ▒▒▒►►═hub══··!◄     " + "\N{MULTIPLICATION SIGN}" * 6,
        "Server 1    ▒▒▒►►            ◄         ◄",
        "Server 2    ▒▒▒►►         ◄ ~~►►",
    ]


@pytest.mark.parametrize("width", [30, 50, 100])
def test_the_text_chart_keeps_to_its_width_and_its_characters(shop, width):
    coloured = tending.text_gantt(shop, width=width, color=True)
    assert max(map(display_width, re.sub("\x1b.*?m", "", coloured).splitlines())) <= width
    assert "<b>" in coloured
    assert tending.text_gantt(shop, width=width, unicode=False).isascii()


def test_a_caption_names_the_late_order(shop):
    assert (
        caption(shop) == caption(assess(shop)) == "hub is 3 late. All work will be done after 28."
    )


def test_the_notebook_shows_names_as_typed(shop):
    texts = [text.strip() for text in ElementTree.fromstring(to_html(shop)).itertext()]
    wanted = [*KEYS, *shop.instance.machine_names, "Server 2", "hub: late by 3", "Tardiness"]
    assert set(wanted) <= set(texts)


def test_the_plot_shows_names_as_typed(shop, tmp_path):
    pytest.importorskip("matplotlib")
    tending.write_picture(shop, tmp_path / "plan.svg")
    texts = set(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert {*KEYS, *shop.instance.machine_names, "Server 2", caption(shop)} <= texts
