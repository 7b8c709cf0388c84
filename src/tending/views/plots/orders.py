"""The rows above the machines' lanes that say when each order is done, and the due dates."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tending.model import WorkOrder, printable, with_count
from tending.views.plots.canvas import drawable, literal_style
from tending.views.shared import palette
from tending.views.shared.chart import Chart
from tending.views.shared.runs import MOST_DUE_MARKS, order_line
from tending.views.shared.wording import shortened

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MOST_ROWS = 12
_LETTER = 0.008  # About the share of the axis that a letter takes.
_LONGEST_TITLE = 24


def order_rows(chart: Chart) -> list[WorkOrder]:
    """The orders that get a row: the first ones, or the first of those that are followed."""
    orders, followed = chart.runs.book.orders if chart.runs else [], chart.followed
    return [x for x in orders if not followed or x.work_order in followed.names][:_MOST_ROWS]


def draw_orders(ax: Axes, chart: Chart) -> list[Artist]:
    """Draw the first orders and mark the due dates. Return the legend's key for the marks."""
    if not chart.runs:
        return []
    book = chart.runs.book
    orders = order_rows(chart)
    row_height = 0.5 * max(len(chart.lanes) / 12, 1)
    heights = [-0.65 - row_height * (len(orders) - row - 0.5) for row in range(len(orders))]
    first = chart.folds.place(chart.origin)
    tints = list(chart.layers.tints.values())
    for order, y in zip(orders, heights, strict=True):
        tint = tints[chart.layers.processing_layer[order.critical_job]]
        ax.barh(y, order.end - order.start, 0.68 * row_height, order.start, color=tint, linewidth=0)
        text = drawable(printable(order_line(book, order)))
        # The words go in the bar, after it or before it: the first of these that has room.
        begin = (chart.folds.place(order.start) - first) / chart.length
        end = (chart.folds.place(order.end) - first) / chart.length
        needed = len(text) * _LETTER
        is_after = end - begin < needed <= 1 - end
        is_before = end - begin < needed <= begin and not is_after
        ax.annotate(
            text,
            (order.start if is_before else order.end, y),
            xytext=(3 if is_after else -3, -0.5),
            textcoords="offset points",
            horizontalalignment="left" if is_after else "right",
            verticalalignment="center",
            fontsize=8,
            fontweight="bold" if order.late_by else "normal",
            color=palette.LATE if order.late_by else palette.INK,
            in_layout=False,
            **literal_style(text),
        )
    titles = [
        with_count(drawable(shortened(printable(x.title), _LONGEST_TITLE)), x.pieces)
        for x in orders
    ]
    ax.set_yticks(heights, titles, minor=True, fontsize=8, **literal_style("".join(titles)))
    ax.tick_params(axis="y", which="minor", length=0)
    ax.axhline(-0.6, color=palette.GREY, linewidth=0.5)
    ax.set_ylim(top=heights[0] - 0.8 * row_height)

    # An order without a row has its due date marked on the machine of its critical job.
    dues = chart.due_marks.where(slice(MOST_DUE_MARKS))
    centre = chart.lane_geometry()[0]
    rows = dict(zip((x.critical_job for x in orders), heights, strict=True))
    tops = [
        rows[job] - 0.36 * row_height if job in rows else centre[lane] - 0.4
        for lane, _, _, job in dues.each()
    ]
    marks = ax.plot(dues.start, tops, "v", color=palette.INK, markersize=4.5, label="due", zorder=4)
    return list(marks) if tops else []
