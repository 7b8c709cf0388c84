"""One order followed through a Gantt chart. Importing this module imports Matplotlib."""

import numpy as np
from matplotlib.axes import Axes

from tending.views.plots.lanes import add_paths, rectangles
from tending.views.shared import palette
from tending.views.shared.bars import joined
from tending.views.shared.chart import Chart

_MOST_ARROWS = 200


def draw_route(ax: Axes, chart: Chart) -> None:
    """Fade all other orders, outline the followed runs, and join each to the step before it."""
    if not (chart.followed and chart.runs):
        return
    layers, has_job = chart.layers, chart.followed.has_job
    work = joined(chart.runs.bars, layers.machine_bars["changeover"], *layers.server_bars.values())
    others = rectangles(chart, work.where(~has_job[work.job]))
    add_paths(ax, [others], facecolor="white", alpha=0.75, linewidth=0, zorder=5.5)
    outline = rectangles(chart, chart.runs.bars.where(has_job[chart.runs.bars.job]))
    add_paths(ax, [outline], facecolor="none", edgecolor=palette.INK, linewidth=1.2, zorder=6)
    y = chart.lane_geometry()[0][chart.machine_lane]
    start, end = layers.span("load")[0], layers.span("unload")[1]
    style = {
        "arrowstyle": "-|>",
        "color": palette.INK,
        "linewidth": 0.9,
        "shrinkA": 0,
        "shrinkB": 0,
    }
    for earlier, later in chart.followed.links[:_MOST_ARROWS]:
        # Arrows join the bars' nearest edges.
        edge = palette.HALF_BAR * np.sign(y[later] - y[earlier])
        head, tail = (start[later], y[later] - edge), (end[earlier], y[earlier] + edge)
        arrow = ax.annotate("", head, tail, arrowprops=style, zorder=6, in_layout=False, fontsize=8)
        if arrow.arrow_patch:
            arrow.arrow_patch.set_clip_box(ax.bbox)
