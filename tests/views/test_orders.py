"""Charts by order: runs as named bars, colours that stay, due dates and folds."""

import math
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import tending
from tending.views.notebook import to_html
from tending.views.shared.chart import chart_of
from tending.views.shared.palette import order_tint

RUN = "4711 Housing \N{MULTIPLICATION SIGN} 78"


def shown(ax):
    ax.figure.canvas.draw()
    return {text.get_text() for text in ax.texts if text.get_visible()}


def test_a_plot_names_runs_until_there_is_room_for_pieces(ax, lots):
    tending.plot_gantt(lots, ax)
    assert {RUN, "done Mon 9 Mar 11:00", "done Mon 9 Mar 07:00, 2 d 7 h late"} <= shown(ax)
    assert [list(line.get_xdata()) for line in ax.lines if line.get_label() == "due"] == [[1080]]
    ax.set_xlim(0, 40)
    assert "4711 Housing #2" in shown(ax)
    assert RUN not in shown(ax)


def test_the_terminal_and_the_notebook_name_runs_and_mark_due_dates(lots):
    text = tending.text_gantt(lots, unicode=False)
    assert text.isascii()
    assert "[4711 Housing x 78=" in text
    assert text.splitlines()[4].split() == ["Due", "v4712"]
    words = set(ElementTree.fromstring(to_html(lots)).itertext())
    assert {RUN, "4712 <b>Cap", "2 d 7 h late"} <= words


def test_an_order_keeps_its_colour_when_the_others_are_gone(lots):
    def colour(plan, name):
        layers = chart_of(plan).layers
        job = plan.instance.names.index(name)
        return list(layers.tints.values())[layers.processing_layer[job]]

    rest = tending.list_schedule(lots.instance.replace(processing={"Pin #9": 2}))
    assert colour(rest, "Pin #9") == colour(lots, "Pin #1") != colour(lots, "Housing #1")


@pytest.mark.parametrize("name", ["47{:02} Hub", "{}", "Order {}", "WO-2026-{:02}0"])
def test_consecutive_order_numbers_get_colours_that_are_far_apart(name):
    tints = [bytes.fromhex(order_tint(name.format(number))[1:]) for number in range(1, 24)]
    assert min(math.dist(*pair) for pair in combinations(tints, 2)) > 30


def test_a_short_run_has_its_name_cut_but_never_its_number():
    cell = tending.Instance({"Bracket": 1, "4711 Hub": 1}, machines=1, due=9)
    runs = chart_of(tending.list_schedule(cell)).runs
    assert runs.labels(0) == ["Bracket", "Brack.", "Brac.", "Bra.", "Br."]
    assert runs.labels(1) == ["4711 Hub", "4711"]


def test_only_closed_times_in_which_no_machine_works_are_folded(lots):
    folds = chart_of(lots).folds
    assert folds.spans == [(480, 72 * 60)]
    times = np.linspace(-100, 5000, 52)
    assert folds.time(folds.place(times)) == pytest.approx(times)
    assert "Mon 9 Mar" in map(chart_of(lots).label, chart_of(lots).marks(100))
    assert not chart_of(lots, fold=False).folds.spans
    long = lots.instance.replace(processing={"Housing #1": 600, "Housing #2": 5})
    assert chart_of(tending.list_schedule(long)).folds.spans == [(601, 72 * 60)]


def test_thousands_of_orders_still_give_small_pictures(ax, random_plan):
    plan = random_plan(2000, due=9000)
    assert len(to_html(plan)) < 200_000
    assert "how busy" in tending.text_gantt(plan)
    tending.plot_gantt(plan, ax)
    assert "1,988 other orders not listed" in shown(ax)


def test_the_names_of_orders_appear_as_typed_in_their_rows(awkward, tmp_path):
    plan = tending.list_schedule(awkward.instance.replace(due=50))
    tending.write_picture(plan, tmp_path / "plan.svg")
    texts = list(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert [texts.count(name) for name in plan.instance.names] == [2] * 6
