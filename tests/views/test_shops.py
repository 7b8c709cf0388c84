"""People, machine hours and routes, in every medium."""

import random
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import tending
from tending import Instance, TendingError
from tending.solver import assess
from tending.views.notebook import to_html
from tending.views.page import plan_page
from tending.views.shared.chart import chart_of
from tests.strategies import FEATURES, MIDWAY, SHOP, random_real_case

KINDS = {"off duty", "machine break", "downtime", "paused"}


def test_each_lane_has_its_own_calendar(factory):
    assert [(*off[:2], off.each()) for off in chart_of(factory).layers.calendars] == [
        ("off duty", range(2, 3), [(12, 30)]),
        ("off duty", range(3, 4), [(0, 12)]),
        ("machine break", range(1, 2), [(14, 20)]),
        ("downtime", range(1), [(22, 26)]),
    ]


def test_the_text_chart_has_hours_and_pauses_in_their_lanes(factory):
    unbounded = replace(assess(factory), lower_bound=0)
    assert tending.text_gantt(unbounded, width=43, unicode=False).splitlines()[:4] == [
        "Saw       >=saw==< >=cap=<      xxxx",
        "Mill      |       >mill=,,,,,,==mill===<",
        "de Vries  >      <>>  //////////////////",
        "<b>McLeod |///////////   <             <",
    ]


def test_a_followed_order_brings_the_orders_on_its_route_and_no_others(factory):
    chart = chart_of(factory, follow="saw")
    assert (chart.followed.names, chart.followed.links) == ({"saw", "mill"}, [(0, 1)])
    text = tending.text_gantt(factory, width=43, unicode=False, follow="mill")
    assert text.splitlines()[-2:] == ["saw   Saw   0 to 8", "mill  Mill  8 to 30"]
    assert "cap" not in text
    assert ",,,,,," in text
    with pytest.raises(TendingError, match=r"follow: no order or job is called .hub.*such as"):
        tending.text_gantt(factory, follow="hub")


def test_jobs_on_one_route_share_a_colour_unless_they_were_given_orders(factory):
    saw, mill, cap = chart_of(factory).layers.order_tints
    assert saw == mill != cap
    ordered = tending.list_schedule(factory.instance.replace(work_order=[1, 2, 1]))
    saw, mill, cap = chart_of(ordered).layers.order_tints
    assert saw == cap != mill


def test_the_plot_and_the_notebook_name_people_as_typed_and_each_kind_of_time_off(ax, factory):
    wanted = {*KINDS, *factory.instance.server_names}
    assert wanted | {"de Vries busy"} <= set(ElementTree.fromstring(to_html(factory)).itertext())
    tending.plot_gantt(factory, ax, follow="mill").figure.canvas.draw()
    assert wanted <= {text.get_text() for text in ax.figure.findobj(type(ax.title))}
    arrows = [text for text in ax.texts if getattr(text, "arrow_patch", None)]
    assert [(arrow.xyann[0], arrow.xy[0]) for arrow in arrows] == [(8, 8)]


def test_a_job_under_way_has_its_pause_before_time_0():
    hours = {"unit": "h", "starts_at": "2026-03-03 06:00", "machine_shifts": "Mon-Fri 06:00-22:00"}
    cell = Instance({"hub": 5}, machines=1, pausable=True, started={"hub": (0, -11)}, **hours)
    layers = chart_of(tending.list_schedule(cell)).layers
    assert list(layers.phases["paused"].each()) == [(0, -8, 0, 0)]


def test_nights_in_which_all_machines_pause_are_folded():
    hours = {"unit": "h", "starts_at": "2026-03-03 06:00", "machine_shifts": "Mon-Fri 06:00-22:00"}
    plan = tending.list_schedule(Instance([20, 20], machines=2, pausable=True, due=50, **hours))
    assert chart_of(plan).folds.spans == [(16, 24)]


def test_any_shop_can_be_shown_and_no_work_is_drawn_in_a_pause():
    rng = random.Random(0)
    for _ in range(40):
        cell = Instance(**random_real_case(rng, 6, features=FEATURES + SHOP + MIDWAY))
        try:
            plan = tending.list_schedule(cell)
        except TendingError:  # A job under way may find no server in time.
            continue
        work = chart_of(plan).layers.phases["processing"]
        for job in set(range(cell.jobs)) - {cell.names.index(x) for x in cell.started or ()}:
            row = (cell.processing_by_machine or [None] * cell.jobs)[job]
            time = row[plan.machine[job]] if row else cell.processing[job]
            assert (work.end - work.start)[work.job == job].sum() == time
        assert tending.text_gantt(plan, unicode=False, follow=cell.names[0]).isascii()
        assert all([tending.text_gantt(plan), to_html(plan), plan_page(plan)])
