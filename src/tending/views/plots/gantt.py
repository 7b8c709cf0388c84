"""The Gantt chart in Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from tending.model import Schedule, counted
from tending.solver import Result
from tending.views.plots.canvas import (
    BOUND_LINE,
    Inches,
    add_heading,
    axes_for,
    drawable,
    literal_style,
    number_axis,
)
from tending.views.plots.orders import draw_orders, order_rows
from tending.views.shared import palette
from tending.views.shared.bars import SHARES_NOTE, Bars, joined
from tending.views.shared.calendars import BREAK, MACHINE_BREAK, TimeOff
from tending.views.shared.chart import Chart, chart_of
from tending.views.shared.runs import STANDSTILL_KEY
from tending.views.shared.summary import caption
from tending.views.shared.wording import shortened

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.text import Text

_LONGEST_LANE_NAME = 24
_HATCHES = {BREAK: "////", MACHINE_BREAK: "..."}


def plot_gantt(
    schedule: Schedule | Result,
    ax: Axes | None = None,
    *,
    fold: bool | None = None,
    follow: str | int | None = None,
) -> Axes:
    """Draw a schedule with a lane for each machine and each server. Needs the extra `plot`.

    Each phase and each family has a colour, each lane's times off are shaded, and a dashed line
    marks the lower bound. A job's name appears whenever it fits, also after zooming. While a lane
    has too many bars in view to tell apart, it shows the phases' shares of the time.

    A list with lots or due dates is drawn by order instead. Each order has a colour, and the first
    ones have a row above the machines. A run is one bar until there is room to name its pieces. Due
    dates are marked and late jobs underlined, and the bound is left out.

    Args:
        schedule: A schedule, feasible or not, or the result of `solve`.
        ax: Where to draw; by default on a new pyplot figure.
        fold: Whether long breaks in which no machine works are drawn narrow. By default they are
            if the schedule is drawn by order.
        follow: The name of an order, or of one of its jobs, to follow from machine to machine. It
            stands out, together with the orders before and after it on its route.

    Returns:
        The Axes, with time in the user's unit along x.
    """
    chart = chart_of(schedule, fold, follow=follow)
    ax = axes_for(ax, gantt_size(chart))
    add_heading(ax, caption(schedule), draw_gantt(ax, chart, {}))
    return ax


def gantt_size(chart: Chart) -> Inches:
    """A figure size that gives each lane room, up to the height of a page."""
    lanes = len(chart.lanes)
    legend = 0.2 * ((len(chart.layers.in_legend()) + len(chart.off_labels)) // 7)
    height = min(1.3 + 0.48 * lanes, max(6.0, min(0.25 * lanes, 10.0)))
    return 10.0, legend + 0.24 * len(order_rows(chart)) + height


def draw_gantt(ax: Axes, chart: Chart, waits: dict[str, Bars]) -> list[Artist]:
    """Draw the chart, with a trace's waits if there are any, and return the legend's keys."""
    from matplotlib.patches import Patch

    from tending.views.plots.labels import add_labels
    from tending.views.plots.lanes import Lanes, add_paths, rectangles
    from tending.views.plots.routes import draw_route

    _draw_lane_axis(ax, chart)
    other_keys = [*_draw_calendars(ax, chart), *draw_time_axis(ax, chart), *draw_orders(ax, chart)]
    rest = len(chart.runs.book.orders) - len(order_rows(chart)) if chart.runs else 0
    unlisted = f"{counted(rest, 'other order')} not listed" if rest else ""
    _add_note(ax, "; ".join(filter(None, [unlisted, chart.left_out()])), "right")
    note = _add_note(ax, SHARES_NOTE, "left")
    layers = chart.layers
    machines = Lanes(
        ax, chart, layers.machine_bars | waits, layers.on_machines("job"), note, chart.runs
    )
    ax.add_artist(machines)
    ax.add_artist(Lanes(ax, chart, layers.server_bars, joined(*layers.operations.values()), note))
    if len(layers.late.job):
        path = rectangles(chart, chart.of_followed(layers.late), "late")
        add_paths(ax, [path], facecolor=palette.LATE, lw=0, zorder=1.2, label="late")
    add_labels(ax, chart, machines)
    draw_route(ax, chart)
    keys = [
        Patch(facecolor=layers.colour(name), label=name) for name in (*layers.in_legend(), *waits)
    ]
    if chart.runs and len(chart.runs.standstills.job):
        keys.append(
            Patch(
                facecolor=palette.STANDSTILL, edgecolor=palette.GREY, lw=0.5, label=STANDSTILL_KEY
            )
        )
    return [*keys, *other_keys]


def draw_time_axis(ax: Axes, chart: Chart) -> list[Artist]:
    """Draw the time axis, `now` and the bound, and return their keys for the legend."""
    from tending.views.plots.locators import TimeLocator

    if chart.folds.spans:
        ax.set_xscale("function", functions=(chart.folds.place, chart.folds.time))
    number_axis(ax.xaxis, chart.time_title, whole=chart.has_whole_times)
    ax.xaxis.set_major_formatter(lambda time, _: chart.label(round(float(time), 9)))
    if chart.clock.origin or chart.folds.spans:
        ax.xaxis.set_major_locator(TimeLocator(chart))
    ax.set_xlim(chart.origin, chart.end + chart.length / 100)
    keys: list[Artist] = []
    if chart.now is not None:
        keys.append(ax.axvline(chart.now, label="now", zorder=4, color=palette.INK, linewidth=1))
    if len(chart.machine_lane) and not chart.runs:
        keys.append(ax.axvline(chart.lower_bound, label=chart.bound_label, zorder=4, **BOUND_LINE))
    return keys


def shade(ax: Axes, chart: Chart, off: TimeOff, top: float, bottom: float, **style: Any) -> Artist:
    """Shade some times off between two heights. Hatching tells their kinds apart in print."""
    from matplotlib.collections import PolyCollection

    shades = PolyCollection(
        [[(start, top), (end, top), (end, bottom), (start, bottom)] for start, end in off.each()],
        facecolor=palette.FILLS[off.kind],
        edgecolor="#b5b5b5",
        hatch=_HATCHES.get(off.kind),
        linewidth=0,
        label=chart.off_labels[off.kind],
        **style,
    )
    return ax.add_collection(shades, autolim=False)


def _draw_calendars(ax: Axes, chart: Chart) -> list[Artist]:
    """Shade each lane's times off, and return a key for each kind."""
    centre, height = chart.lane_geometry()
    keys = {}
    for off in chart.layers.calendars:
        first, last = off.lanes[0], off.lanes[-1]
        half = palette.HALF_BAR if off.is_on_top else 0.5
        edges = centre[first] - half * height[first], centre[last] + half * height[last]
        keys[off.kind] = shade(ax, chart, off, *edges, zorder=1.2 if off.is_on_top else 0.6)
    return list(keys.values())


def _draw_lane_axis(ax: Axes, chart: Chart) -> None:
    from tending.views.plots.locators import LaneLocator

    centre, height = chart.lane_geometry()
    titles = [drawable(shortened(name, _LONGEST_LANE_NAME)) for name in chart.lanes]
    # A tick's label takes no `parse_math`, so its dollar signs are escaped.
    names = {y: name.replace("$", r"\$") for y, name in zip(centre.tolist(), titles, strict=True)}
    ax.set_ylim(centre[-1] + 0.6 * height[-1], -0.6)
    ax.yaxis.set_major_locator(LaneLocator(ax, centre, len(chart.machines)))
    ax.yaxis.set_major_formatter(lambda y, _: names.get(y, ""))
    ax.tick_params(axis="y", length=0, labelfontfamily=literal_style("".join(titles))["fontfamily"])
    ax.grid(axis="x", color=palette.GRID)
    ax.grid(axis="y", visible=False)
    first_server = len(chart.machines)
    ax.axhline(centre[first_server] - 0.6 * height[-1], color=palette.GREY, linewidth=0.5)


def _add_note(ax: Axes, note: str, side: Literal["left", "right"]) -> Text:
    """Write small print on one side of the time axis's title."""
    return ax.annotate(
        note,
        (int(side == "right"), 0),
        xytext=(0, -23),
        xycoords="axes fraction",
        textcoords="offset points",
        horizontalalignment=side,
        verticalalignment="top",
        fontsize=8,
        color=palette.GREY,
        in_layout=False,
    )
