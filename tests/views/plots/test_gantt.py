from itertools import combinations

import numpy as np
import pytest

import tending
from tending import Instance, Schedule, TendingError, TendingWarning, plot_gantt
from tending.views.shared import palette
from tending.views.shared.bars import SHARES_NOTE


def shown(ax):
    ax.figure.canvas.draw()
    return [text for text in ax.texts if text.get_visible() and text.get_text()]


def colour_at(ax, time, lane):
    x, y = ax.transData.transform((time, lane))
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())
    return "#" + bytes(pixels[len(pixels) - 1 - int(y), int(x), :3]).hex()


def test_each_phase_has_its_colour_at_its_time_in_both_lanes(ax):
    plan = Schedule(Instance([5, 6], machines=2, load=2, unload=1), [0, 2])
    assert plot_gantt(plan, ax) is ax
    ax.figure.canvas.draw()
    lanes = dict(zip((t.get_text() for t in ax.get_yticklabels()), ax.get_yticks(), strict=True))
    load, processing, unload = map(palette.FILLS.get, ("load", "processing", "unload"))
    white = "#ffffff"
    for lane, expected in {
        "M1": [load, processing, processing, unload, white],
        "M2": [white, load, processing, processing, unload],
        "Server": [load, load, white, unload, unload],
    }.items():
        y = lanes[lane] + 0.25  # clear of the labels
        assert [colour_at(ax, time, y) for time in (0.3, 2.3, 5.5, 7.3, 10.3)] == expected


def test_names_and_unit_appear_as_typed(ax, awkward):
    plot_gantt(awkward, ax)
    texts = [*shown(ax), ax.xaxis.label, *ax.get_legend().get_texts()]
    bound = tending.lower_bound(awkward.instance)
    expected = {*awkward.instance.names, "Time ($<i>$)", "break", f"lower bound {bound} $<i>$"}
    assert expected <= {text.get_text() for text in texts if not text.get_parse_math()}
    assert [bound, bound] in [list(line.get_xdata()) for line in ax.lines]


@pytest.mark.parametrize("size", [(10, 4), (4, 2.5)])
def test_labels_stay_inside_their_bars_at_any_size(ax, random_plan, size):
    plan = random_plan(30)
    plot_gantt(plan, ax)
    ax.figure.set_size_inches(size)
    labels = [text for text in shown(ax) if text.get_text().startswith("J")]
    assert labels
    for label in labels:
        job = plan.instance.names.index(label.get_text())
        box = label.get_window_extent().transformed(ax.transData.inverted())
        assert plan.start[job] <= box.x0 < box.x1 <= plan.completion[job]
        assert abs(box.intervaly - plan.machine[job]).max() < 0.5


def test_long_name_takes_two_lines_rather_than_none(ax):
    instance = Instance({"Gearbox cover, left hand": 10, "long": 75}, machines=2)
    plot_gantt(tending.list_schedule(instance), ax)
    assert "Gearbox cover,\nleft hand" in [text.get_text() for text in shown(ax)]


def test_thousands_of_jobs_are_shares_until_zoomed(ax, random_plan):
    plot_gantt(random_plan(5000), ax)
    assert [text.get_text() for text in shown(ax)] == [SHARES_NOTE]
    ax.set_xlim(1000, 1200)
    words = [text.get_text() for text in shown(ax)]
    assert SHARES_NOTE not in words
    assert sum(word.startswith("J") for word in words) > 10


def test_no_text_overlaps_with_many_machines_and_long_numbers(ax, random_plan):
    plot_gantt(random_plan(400, machines=200, servers="separate", release=10**11), ax)
    texts = [*shown(ax), *ax.get_yticklabels(), *ax.get_xticklabels(), ax.get_legend()]
    assert {"M1", "Loader", "Unloader"} <= {text.get_text() for text in ax.get_yticklabels()}
    boxes = [text.get_window_extent() for text in texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_infeasible_schedule_is_called_so_and_its_labels_do_not_pile_up(ax):
    plot_gantt(Schedule(Instance([9, 9], machines=1), [0, 0], machine=[0, 0]), ax)
    assert "infeasible" in ax.get_title("left")
    assert sum(text.get_text().startswith("J") for text in shown(ax)) == 1


def test_only_a_proven_result_is_called_optimal(ax):
    instance = Instance([2, 2, 2], machines=2)
    assert plot_gantt(tending.solve(instance), ax).get_title("left") == "Makespan 8, optimal"
    unproven = tending.solve(instance, max_iterations=0)
    assert "gap" in plot_gantt(unproven, ax).get_title("left")


def test_name_that_no_font_can_draw_is_left_off_with_a_notice(ax):
    plan = tending.list_schedule(Instance({"\U000e0fff": 9, "hub": 9}, machines=2))
    with pytest.warns(TendingWarning, match="No installed font"):
        plot_gantt(plan, ax)
    assert {text.get_text() for text in shown(ax)} == {"hub", "M1", "M2"}


def test_an_order_or_machine_that_no_font_can_name_gives_only_our_notice(ax):
    name = "Hub \U00013000\U0002a6d6"
    cell = Instance({f"{name} #1": 9, f"{name} #2": 9}, machines=[name], due=5)
    with pytest.warns(TendingWarning, match="No installed font") as caught:
        plot_gantt(tending.list_schedule(cell), ax).figure.draw_without_rendering()
    assert {each.category for each in caught} == {TendingWarning}
    assert "?" in ax.get_yticklabels(minor=True)[0].get_text()


def test_without_axes_a_pyplot_figure_is_made():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    ax = plot_gantt(tending.list_schedule(Instance([], machines=2)))
    assert ax.figure is pyplot.gcf()
    assert ax.get_title("left") == "No jobs"
    assert shown(ax) == []
    pyplot.close(ax.figure)


def test_a_figure_is_no_axes(ax, awkward):
    with pytest.raises(TendingError, match=r"ax: <Figure.* is not an Axes"):
        plot_gantt(awkward, ax.figure)
